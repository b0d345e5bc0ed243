"""Repositories that offer rsync as well as RRDP."""

from rpki_generator import faults
from rpki_scenarios import MUST, OPEN, SHOULD, Scenario, either, fetched
from rpki_scenarios.model.outcomes import NOTHING_NEW
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import over_rrdp, refused, updated

_FAILURES = "RFC 8182 §3.4.5"


def _may_fall_back(s: Scenario, rule: str) -> None:
    s.expect(s.repo, either(fetched(rule), NOTHING_NEW))


@over_rrdp(SHOULD, "RFC 8182 §3.4.1")
def preferred_to_rsync(s: Scenario) -> None:
    """A healthy repository offers both RRDP and rsync.

    A validator that finds an RRDP notification URI in the certificate should use it: rsync costs
    the server far more.
    """
    s.repo.rsync = True
    s.expect(s.repo, fetched())
    s.expect_request(s.repo.notification)


@over_rrdp(
    OPEN,
    _FAILURES,
    reports=(parts.RPKI_CLIENT_CHANGES, "https://github.com/NLnetLabs/routinator/issues/855"),
)
def rsync_at_first_visit(s: Scenario) -> None:
    """RRDP is down at the first visit, and rsync serves a good copy.

    Falling back is optional, but with nothing cached it is the only way to these payloads.
    """
    s.repo.rsync = True
    s.fault(s.repo, faults.down(rsync=False))
    _may_fall_back(s, "fetch.http-status")


@over_rrdp(OPEN, _FAILURES, "RFC 8182 §3.4.3")
def rsync_after_bad_snapshot(s: Scenario) -> None:
    """The notification file is good, the snapshot has the wrong hash, and rsync works.

    The failure is detected only after the snapshot's objects have been read. A validator that falls
    back to rsync has to discard them all.
    """
    s.repo.rsync = True
    s.fault(s.repo.snapshot, parts.longer_than_hashed())
    _may_fall_back(s, "rrdp.hash-mismatch")


@over_rrdp(OPEN, _FAILURES, "RFC 8182 §4.3")
def rsync_after_bad_tls(s: Scenario) -> None:
    """The RRDP server's TLS certificate is not trusted, and rsync works.

    A validator that refuses the certificate may turn to rsync, which has no authentication at all.
    The objects' own signatures are what counts.
    """
    s.repo.rsync = True
    parts.move_to(s, s.endpoints.untrusted_https)
    _may_fall_back(s, "fetch.tls-certificate")


@over_rrdp(OPEN, _FAILURES)
def rsync_and_back(s: Scenario) -> None:
    """RRDP is down for one visit while rsync has a new ROA, and then returns with one more.

    A validator may fall back at once, or spare the rsync server and use its cache. Either way its
    RRDP state is still that of serial 1, and the third visit must bring everything.
    """
    s.repo.rsync = True
    ca = updated(s, "Only rsync works")
    s.fault(s.repo, faults.down(rsync=False))
    _may_fall_back(s, "fetch.http-status")
    s.step("RRDP is back")
    ca.roa("newer")
    s.expect(s.repo, fetched())


@over_rrdp(
    SHOULD,
    "RFC 9286 §6.6",
    _FAILURES,
    reports=("https://github.com/NLnetLabs/routinator/issues/509",),
)
def both_down(s: Scenario) -> None:
    """After a good fetch over RRDP, neither RRDP nor rsync answers.

    The attempt at rsync leaves an empty local directory, which should not replace the cached
    objects, which are still current.
    """
    s.repo.rsync = True
    parts.stocked(s)
    s.step("The repository is down")
    s.fault(s.repo, faults.down())
    s.expect(s.repo, refused("fetch.http-status"))


@over_rrdp(MUST, "RFC 6481 §3", "RFC 8182 §4.1")
def rsync_only_ca_between(s: Scenario) -> None:
    """A CA without RRDP has a parent and a child that use it.

    RRDP is optional for each CA, and rsync is not. The choice is made anew at every certificate.
    """
    plain = s.tree.repository("plain")
    plain.rrdp, plain.rsync = False, True
    s.ta.ca("parent").ca("middle", repository=plain).ca("child", repository=s.repo)
    s.expect(plain, fetched())
