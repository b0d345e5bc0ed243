"""RRDP's same-origin policy, and the rule that a repository may change only its own objects."""

import hashlib

from rpki_generator import faults
from rpki_generator.publishing import rrdp
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.roa import Roa
from rpki_scenarios import MUST, OPEN, Scenario, fetched, valid
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import may_accept, over_rrdp, refused, updated

_SAME_ORIGIN = "RFC 9674 §3.2"


def _expect_stay(s: Scenario, rule: str, elsewhere: str) -> None:
    s.expect(s.repo, refused(rule))
    s.expect_request(f"{elsewhere}/", made=False)


@over_rrdp(MUST, _SAME_ORIGIN)
def snapshot_at_other_origin(s: Scenario) -> None:
    """The notification file places the snapshot on another port of its host.

    The port is part of the origin. If such links were followed, one repository could direct every
    validator in the world at another's largest file.
    """
    s.fault(s.repo.snapshot, faults.at_origin(s.endpoints.other_https))
    _expect_stay(s, "rrdp.cross-origin-uri", s.endpoints.other_https)


@over_rrdp(MUST, _SAME_ORIGIN)
def snapshot_over_http(s: Scenario) -> None:
    """The notification file gives a plain HTTP URI for the snapshot.

    The scheme is part of the origin too. The hash would protect the file, but the same-origin
    policy still applies.
    """
    s.fault(s.repo.snapshot, faults.at_origin(s.endpoints.http))
    _expect_stay(s, "rrdp.cross-origin-uri", s.endpoints.http)


@over_rrdp(MUST, _SAME_ORIGIN)
def delta_at_other_origin(s: Scenario) -> None:
    """The notification file places the next delta at another origin.

    The notification file itself is rejected, so the validator cannot fall back to the snapshot,
    although that is good.
    """
    updated(s, "The delta lies elsewhere")
    s.fault(s.repo.delta, faults.at_origin(s.endpoints.other_https))
    _expect_stay(s, "rrdp.cross-origin-uri", s.endpoints.other_https)


@over_rrdp(MUST, _SAME_ORIGIN)
def unneeded_delta_at_other_origin(s: Scenario) -> None:
    """At the first visit, an old delta is listed at another origin.

    The validator would never fetch it, but the check covers every URI in the file.
    """
    parts.with_deltas(s)
    s.fault(s.repo.delta_at(2), faults.at_origin(s.endpoints.other_https))
    _expect_stay(s, "rrdp.cross-origin-uri", s.endpoints.other_https)


@over_rrdp(MUST, _SAME_ORIGIN, "RFC 9674 §3.1")
def host_in_upper_case(s: Scenario) -> None:
    """The notification file writes its own host in capitals, in the snapshot's URI.

    Host names are case-insensitive, so the origin is the same.
    """
    host = s.endpoints.https.removeprefix("https://")
    shout = parts.each_attribute("uri", lambda u: u.replace(host, host.upper()), "has capitals")
    s.vary(s.repo.notification, shout)
    s.expect(s.repo, fetched())


@over_rrdp(MUST, _SAME_ORIGIN, "RFC 8182 §3.4.1")
def child_at_other_origin(s: Scenario) -> None:
    """A child CA publishes on a server of its own.

    The same-origin policy applies only within one repository. A certificate may point anywhere,
    which is how delegated CAs work.
    """
    own = s.tree.repository("own")
    own.https_origin = s.endpoints.other_https
    s.ta.ca("parent").ca("child", repository=own)
    s.expect(own, fetched())


@over_rrdp(MUST, _SAME_ORIGIN)
def notification_redirects_away(s: Scenario) -> None:
    """The notification file redirects to another origin, which serves it unchanged.

    HTTP libraries follow redirects unless told not to. The target of this redirect must not even be
    requested.
    """
    elsewhere = s.endpoints.other_https
    s.fault(s.repo.notification, faults.redirected(elsewhere + rrdp.notification_path(s.repo)))
    _expect_stay(s, "rrdp.cross-origin-redirect", elsewhere)


@over_rrdp(MUST, _SAME_ORIGIN)
def notification_redirects_to_http(s: Scenario) -> None:
    """The notification file redirects to plain HTTP.

    Beyond the change of origin, anyone on the path could then choose what the validator sees.
    """
    elsewhere = s.endpoints.http
    s.fault(s.repo.notification, faults.redirected(elsewhere + rrdp.notification_path(s.repo)))
    _expect_stay(s, "rrdp.cross-origin-redirect", elsewhere)


@over_rrdp(MUST, _SAME_ORIGIN)
def snapshot_redirects_away(s: Scenario) -> None:
    """The snapshot is listed at the right origin, and redirects to another.

    A check of the notification file alone does not catch that.
    """
    elsewhere = s.endpoints.other_https
    s.fault(s.repo.snapshot, faults.redirected(elsewhere + parts.paths(s)(1, "snapshot"), 307))
    _expect_stay(s, "rrdp.cross-origin-redirect", elsewhere)


@over_rrdp(OPEN, _SAME_ORIGIN, "RFC 8182 §3.4.1")
def delta_redirects_away(s: Scenario) -> None:
    """The delta redirects to another origin, and the snapshot is good.

    The redirect must not be followed, and RRDP then cannot be used. A validator that took the
    snapshot without trying the delta has seen nothing wrong, so the new ROA is permitted too.
    """
    elsewhere, path = s.endpoints.other_https, parts.paths(s)
    updated(s, "The delta redirects")
    s.fault(s.repo.delta, faults.redirected(elsewhere + path(2, "delta")))
    s.expect(s.repo, parts.may_refuse("rrdp.cross-origin-redirect"))
    s.expect_request(f"{elsewhere}/", made=False, level=MUST)


@over_rrdp(OPEN, _SAME_ORIGIN, reports=("https://github.com/NICMx/FORT-validator/issues/71",))
def notification_redirects_within(s: Scenario) -> None:
    """The notification file has moved for good to another path of its origin.

    Certificates that name the old path live on for a year. No RFC obliges a validator to follow the
    redirect, but it may: only cross-origin redirects are forbidden.
    """
    moved = f"{s.endpoints.https}/alias{rrdp.notification_path(s.repo)}"
    s.vary(s.repo.notification, faults.redirected(moved, 301))
    s.expect(s.repo, may_accept())


@over_rrdp(OPEN, _SAME_ORIGIN)
def snapshot_redirects_within(s: Scenario) -> None:
    """The snapshot redirects with 308 to a location that is only a path.

    A relative reference cannot leave the origin, but it has to be resolved before it is compared.
    """
    s.vary(s.repo.snapshot, faults.redirected(f"/alias{parts.paths(s)(1, 'snapshot')}", 308))
    s.expect(s.repo, may_accept())


def _below_a_rival(s: Scenario) -> tuple[Ca, Roa]:
    """A CA in the repository ``rival``, and a ROA of its child in ``repo``.

    A parent is processed before its child, so ``rival`` is fetched before the ROA is validated.
    """
    parent = s.ta.ca("parent", repository=s.tree.repository("rival"))
    for number in range(6):
        parent.roa(f"stock-{number}")
    return parent, parent.ca("victim", repository=s.repo).roa("target")


def _both_move_on(s: Scenario, parent: Ca, target: Roa) -> bytes:
    """Add a ROA to both CAs, and return the hash of ``target``.

    The victim's new ROA shows whether its publication point is still complete.
    """
    parent.roa("new")
    s.expect(target.issuer.roa("new"), valid())
    s.expect(parent.repository, fetched("rrdp.unknown-object"))
    return hashlib.sha256(target.encode()).digest()


@over_rrdp(MUST, "RFC 8182 §3.4.2")
def withdraws_from_other_repository(s: Scenario) -> None:
    """One repository's delta withdraws a ROA of another, with the right URI and hash.

    The URI and the hash are public. A validator that keeps one store for all repositories must
    check where the object came from, or any repository could delete any object.
    """
    parent, target = _below_a_rival(s)
    s.step("The rival withdraws the victim's ROA")
    withdrawal = rrdp.withdraw(target.uri, _both_move_on(s, parent, target))
    s.fault(parent.repository.delta, parts.adding(withdrawal, description="withdraws target.roa"))


@over_rrdp(MUST, "RFC 8182 §3.4.2")
def replaces_in_other_repository(s: Scenario) -> None:
    """One repository's delta replaces a ROA of another with junk.

    The junk would never validate, but it would break the victim's manifest just as a deletion does.
    """
    parent, target = _below_a_rival(s)
    s.step("The rival replaces the victim's ROA")
    junk = rrdp.publish(target.uri, b"junk", _both_move_on(s, parent, target))
    s.fault(parent.repository.delta, parts.adding(junk, description="replaces target.roa"))


@over_rrdp(OPEN, "RFC 8182 §3.4.2", "RFC 8182 §5")
def snapshot_claims_other_repository(s: Scenario) -> None:
    """Other repositories publish junk in their snapshots, under the URI of a victim's ROA.

    The RFC forbids changing another repository's objects only for deltas, but the danger is the
    same. The other repositories may be refused, but the victim must keep its ROA. Their CAs come
    before, after and below the victim in the tree, so that no validator passes just because of the
    order in which it fetches.
    """
    before = s.ta.ca("before", repository=s.tree.repository("before"))
    target = s.ta.ca("victim").roa("target")
    after = s.ta.ca("yonder", repository=s.tree.repository("yonder"))
    below = target.issuer.ca("below", repository=s.tree.repository("below"))
    s.no_witness(below)
    junk = parts.adding(rrdp.publish(target.uri, b"junk"), description="publishes target.roa")
    choice = may_accept()
    for rival in (before, after, below):
        s.fault(rival.repository.snapshot, junk)
        s.expect(rival.repository, choice)
    s.expect(target, valid())


@over_rrdp(MUST, "RFC 8182 §3.4.1")
def session_id_shared(s: Scenario) -> None:
    """Two repositories use one session id, and move to serial 2 together.

    Anyone can copy a session id, so it names a session only along with the notification's URI. A
    validator that indexes its state by the id alone wrongly treats the second repository as up to
    date.
    """
    copycat = s.tree.repository("copycat")
    first, second = parts.stocked(s), s.ta.ca("second", repository=copycat)
    s.repo.apply(faults.new_session(parts.OTHER_SESSION))
    s.fault(copycat, faults.new_session(parts.OTHER_SESSION))
    s.step("Serial 2 of both")
    s.expect(first.roa("new"), valid())
    s.expect(second.roa("new"), valid())
    s.expect(copycat, fetched())
