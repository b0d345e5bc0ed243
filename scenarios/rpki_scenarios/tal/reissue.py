"""A trust anchor's certificate over time: reissued, replayed, replaced and withdrawn.

RFC 10097 says when a cached certificate is preferred to the one just retrieved. These scenarios
were written from its last draft, draft-ietf-sidrops-rpki-ta-tiebreaker-06, which has that as a
MUST. Until the RFC's own text has been read, their level is SHOULD.
"""

from datetime import timedelta

from rpki_generator import faults
from rpki_generator.faults import Fault
from rpki_generator.keys import RsaKey
from rpki_generator.publishing import rrdp
from rpki_generator.tree.objects.roa import Roa
from rpki_scenarios import (
    MUST,
    OPEN,
    SHOULD,
    TRIMMING,
    Scenario,
    either,
    fetched,
    invalid,
    not_fetched,
    scenario,
    valid,
)
from rpki_scenarios.model.outcomes import NOTHING_NEW
from rpki_scenarios.model.profiles import TREE_VALIDATION
from rpki_scenarios.tal._parts import WEB_PAGE, not_found

_USE = "RFC 8630 §3"
_CERTIFICATE = "RFC 8630 §2.3"
_TIEBREAKER = "RFC 10097 §2"
_PREFIX = "198.51.100.0/24"
_OVERCLAIM = invalid("resources.overclaim")
_NOT_HELD = invalid("roa.prefix-not-held")
_CACHED = "tal.cached-certificate"


def _with_extra_prefix(s: Scenario) -> tuple[Roa, Fault]:
    """A ROA of the trust anchor, and the change that takes its prefix out of the certificate."""
    narrower = faults.claims(str(s.ta.held))
    return s.ta.roa("extra", _PREFIX), narrower


def _gains_prefix(s: Scenario, title: str) -> Roa:
    """Publish a ROA for a prefix that the trust anchor lacks, then reissue its certificate with it.

    Whether the ROA is valid shows which of the two certificates the validator uses.
    """
    extra, narrower = _with_extra_prefix(s)
    s.fault(s.ta, narrower)
    s.expect(extra, _OVERCLAIM, under={TRIMMING: _NOT_HELD})
    s.step(title)
    s.mend(s.ta)
    s.expect(extra, either(valid(), _OVERCLAIM))
    return extra


def _expect_cached_to_win(s: Scenario, extra: Roa) -> None:
    """The tree-validation draft has no tie-break, and takes whatever it retrieves."""
    superseded = not_fetched("tal.superseded-certificate")
    s.expect(s.ta.tal, either(superseded, fetched()), under={TREE_VALIDATION: fetched()})
    s.expect(extra, either(valid(), _OVERCLAIM), under={TREE_VALIDATION: _OVERCLAIM})


@scenario(SHOULD, _USE, _CERTIFICATE)
def reissued_with_more(s: Scenario) -> None:
    """The trust anchor's certificate is reissued with one more prefix, for which there is a ROA.

    A TAL holds only the key so that the resources can change. The certificate should be fetched
    anew at every run.
    """
    _gains_prefix(s, "The anchor gains a prefix")


@scenario(SHOULD, _USE, _CERTIFICATE)
def reissued_with_less(s: Scenario) -> None:
    """The trust anchor's certificate is reissued without the prefix of one of its ROAs.

    Nothing else changes, so a validator that remembers its verdict on the ROA keeps a payload that
    the trust anchor's resources no longer cover.
    """
    extra, narrower = _with_extra_prefix(s)
    s.step("The anchor gives up a prefix")
    s.fault(s.ta, narrower)
    s.expect(extra, either(_OVERCLAIM, valid()), under={TRIMMING: either(_NOT_HELD, valid())})


@scenario(SHOULD, _TIEBREAKER, _USE)
def older_certificate_replayed(s: Scenario) -> None:
    """After a reissue with one more prefix, the server has the first certificate again.

    No CRL can revoke a trust anchor certificate, so an on-path attacker can replay the old one
    until it expires. RFC 10097 keeps the cached certificate, whose notBefore is later, so the ROA
    for that prefix stays valid.
    """
    extra = _gains_prefix(s, "The anchor gains a prefix")
    s.step("The first certificate is back")
    s.fault(s.ta, faults.old_copy(1))
    _expect_cached_to_win(s, extra)


@scenario(SHOULD, _TIEBREAKER, _USE)
def same_start_later_end(s: Scenario) -> None:
    """The retrieved certificate starts with the cached one, ends later, and lacks a prefix.

    If notBefore is equal, RFC 10097 prefers the shorter validity period. That lets a trust anchor
    supersede a certificate that it once issued for a century.
    """
    extra, narrower = _with_extra_prefix(s)
    longer = faults.validity(not_before=s.ta.not_before, not_after=timedelta(days=3650))
    s.step("A certificate with a longer life")
    s.fault(s.ta, narrower, longer)
    _expect_cached_to_win(s, extra)


@scenario(SHOULD, _TIEBREAKER, _USE)
def same_start_earlier_end(s: Scenario) -> None:
    """The retrieved certificate starts with the cached one, ends sooner, and has one more prefix.

    RFC 8630 uses the new certificate because it is the one retrieved, and RFC 10097 because its
    validity period is shorter.
    """
    shorter = faults.validity(not_before=s.ta.not_before, not_after=timedelta(days=90))
    _gains_prefix(s, "A certificate with a shorter life")
    s.vary(s.ta, shorter)


@scenario(SHOULD, _TIEBREAKER, _USE)
def same_validity(s: Scenario) -> None:
    """The retrieved certificate has the dates of the cached one, and one more prefix.

    Nothing tells which is the newer, so RFC 10097 too takes the one that is published now.
    """
    same = faults.validity(not_before=s.ta.not_before, not_after=s.ta.not_after)
    _gains_prefix(s, "A certificate with the same dates")
    s.vary(s.ta, same)


@scenario(SHOULD, _TIEBREAKER, _USE, transport="rrdp")
def server_down_with_cache(s: Scenario) -> None:
    """The TAL's URI is answered with 503 at the second visit, while the repositories move on.

    RFC 10097 falls back to the cached certificate, and finds the new ROA. RFC 8630 does not cover
    this case, though without the cache one web server's outage costs a whole tree.
    """
    s.step("The anchor's server is down")
    s.sibling.roa("new")
    s.fault(s.ta, faults.http_status(503))
    s.expect(s.ta.tal, either(not_fetched("fetch.http-status", _CACHED), NOTHING_NEW))


@scenario(SHOULD, _TIEBREAKER, _CERTIFICATE)
def certificate_removed(s: Scenario) -> None:
    """The certificate disappears from the TAL's URI for one visit.

    Under RFC 8630 that is how a trust anchor is withdrawn. Under RFC 10097 it is a failed
    retrieval, and the validator falls back to the cached certificate. Once the file is back, the
    tree is valid either way.
    """
    s.step("The certificate is gone")
    s.fault(s.ta, faults.dropped())
    s.expect(s.ta.tal, either(not_fetched(not_found(s), _CACHED), NOTHING_NEW))
    s.step("It is back")
    s.mend(s.ta)
    s.mend(s.ta.tal)
    s.expect(s.sibling.roa("new"), valid())


@scenario(SHOULD, _TIEBREAKER, _USE)
def replaced_by_stranger(s: Scenario) -> None:
    """At the second visit, the TAL's URI serves a certificate with another key.

    That certificate must not be used. RFC 10097 falls back to the cached one, while RFC 8630 alone
    leaves the validator without this trust anchor.
    """
    stranger = s.tree.anchor("control")
    s.step("Another certificate lies there")
    s.fault(s.ta, faults.altered(lambda _: stranger.encode()))
    mismatch = "tal.key-mismatch"
    s.expect(
        s.ta.tal,
        either(not_fetched(mismatch, _CACHED), NOTHING_NEW),
        under={TREE_VALIDATION: not_fetched(mismatch)},
    )


@scenario(SHOULD, _TIEBREAKER, _USE)
def replaced_by_forgery(s: Scenario) -> None:
    """At the second visit, the certificate is newer, has the TAL's key, and has a bad signature.

    It lacks the prefix of a ROA. The signature is checked before the dates are compared, so the
    cached certificate stays in use, and with it that ROA.
    """
    extra, narrower = _with_extra_prefix(s)
    s.step("A forged certificate lies there")
    s.fault(s.ta, narrower, faults.bad_signature())
    s.expect(s.ta, invalid("ta.bad-signature"))
    s.expect(s.ta.tal, either(fetched(_CACHED), NOTHING_NEW))
    s.expect(extra, valid())


@scenario(SHOULD, _TIEBREAKER, _USE)
def replaced_by_web_page(s: Scenario) -> None:
    """At the second visit, the TAL's URI serves a maintenance page, while the repositories move on.

    The download succeeds, so a validator that writes it over its cached certificate has nothing to
    fall back on. It should use the cached one, and find the new ROA.
    """
    s.step("A web page lies there")
    s.sibling.roa("new")
    s.fault(s.ta, WEB_PAGE)
    s.expect(s.ta, invalid("cert.malformed"))
    s.expect(s.ta.tal, either(fetched(_CACHED), NOTHING_NEW))


@scenario(SHOULD, _TIEBREAKER, _USE)
def reissued_too_early(s: Scenario) -> None:
    """At the second visit, the certificate is a reissue that becomes valid only tomorrow.

    Its notBefore is the later one, but it is not current, so it never reaches the tiebreak. The
    cached certificate stays in use. The tree-validation draft has already replaced it.
    """
    s.step("A certificate for tomorrow")
    s.fault(s.ta, faults.not_yet_valid())
    s.expect(s.ta, invalid("cert.not-yet-valid"))
    kept = either(fetched(_CACHED), NOTHING_NEW)
    s.expect(s.ta.tal, kept, under={TREE_VALIDATION: fetched()})


@scenario(SHOULD, _USE, _TIEBREAKER)
def cached_winner_expires(s: Scenario) -> None:
    """The cached certificate has expired, and the server has a current one that starts earlier.

    By notBefore the cached one would win. But a trust anchor's certificate has to be current, so
    the retrieved one is the only candidate.
    """
    s.vary(s.ta, faults.validity(not_after=timedelta(hours=1)))
    s.step("Two hours later, an older certificate", after=timedelta(hours=2))
    s.mend(s.ta)
    s.vary(s.ta, faults.validity(not_before=timedelta(days=-60)))
    s.expect(s.ta.tal, either(fetched(), NOTHING_NEW))


@scenario(MUST, _CERTIFICATE, _USE)
def key_changed_in_tal(s: Scenario) -> None:
    """The operator puts another key in the TAL, and the server still has the old certificate.

    That may be because the old key was stolen. The cached certificate must be checked against the
    current TAL, so the whole tree is lost.
    """
    s.tree.anchor("control")
    s.step("The TAL has another key")
    s.fault(s.ta.tal, faults.tal_key(RsaKey("successor")))
    s.expect(s.ta.tal, not_fetched("tal.key-mismatch"))


@scenario(MUST, _CERTIFICATE, _USE)
def key_rolled(s: Scenario) -> None:
    """The trust anchor takes a new key under the same URI, and the TAL is updated with it.

    The cached certificate belongs to the old key and is ignored, though its notBefore is later than
    that of the new one.
    """
    s.tree.anchor("control")
    s.step("A new key, in certificate and TAL")
    earlier = faults.validity(not_before=timedelta(days=-60))
    s.vary(s.ta, faults.subject_key(RsaKey("successor")), earlier)
    s.expect(s.ta.roa("new"), valid())


@scenario(MUST, _USE, _CERTIFICATE)
def cached_certificate_expires(s: Scenario) -> None:
    """The TAL's URI has no file, and the cached certificate has expired meanwhile.

    Whether or not a validator falls back to its cache, a trust anchor's certificate has to be
    current.
    """
    s.fault(s.ta, faults.validity(not_after=timedelta(hours=1)))
    s.step("Two hours later, the certificate is gone", after=timedelta(hours=2))
    s.fault(s.ta, faults.dropped())
    s.expect(s.ta.tal, not_fetched(not_found(s), _CACHED))


@scenario(OPEN, "draft-ietf-sidr-rpki-tree-validation-01 §3.1", _TIEBREAKER, transport="rrdp")
def second_certificate_in_repository(s: Scenario) -> None:
    """A TAL's URI has no file, and another tree's repository publishes a reissue under that URI.

    The tree-validation draft keeps all objects in one store, finds two certificates that match the
    TAL, and gives up. A validator that stores trust anchor certificates separately continues with
    the cached one, or with none.
    """
    second = s.tree.anchor("second")
    second.repository.rsync = True
    second.tal.apply(faults.tal_uris(second.uri))
    s.step("The certificate turns up in a repository")
    second.reissue()
    stray = rrdp.publish(second.uri, second.encode())
    s.sibling.roa("new")
    s.fault(second, faults.dropped())
    s.fault(s.repo.delta, faults.edit_xml(lambda d: d.children.append(stray), "has second.cer"))
    s.expect(s.repo, either(fetched(), NOTHING_NEW))
    s.expect(
        second.tal,
        either(not_fetched("rsync.failed", _CACHED), NOTHING_NEW),
        under={TREE_VALIDATION: not_fetched("rsync.failed", "tal.ambiguous-certificate")},
    )
