"""Repositories that meet: each may change only its own objects, and has a session of its own."""

import hashlib

from rpki_generator import faults, oids, x509
from rpki_generator.publishing import rrdp
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.roa import Roa
from rpki_scenarios import (
    MUST,
    OPEN,
    SHOULD,
    Scenario,
    either,
    fetched,
    invalid,
    valid,
)
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import (
    may_accept,
    over_rrdp,
)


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
    junk = rrdp.publish(target.uri, parts.JUNK, _both_move_on(s, parent, target))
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
    junk = parts.adding(rrdp.publish(target.uri, parts.JUNK), description="publishes target.roa")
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


@over_rrdp(
    SHOULD,
    "RFC 8182 §3.4.3",
    "RFC 8182 §3.4.1",
    reports=(
        "https://github.com/NICMx/FORT-validator/commit/284023585ea74d64175c5e25ec674a563aa9e81c",
    ),
)
def two_notifications_one_snapshot(s: Scenario) -> None:
    """Two CAs name different notification URIs, and both files list the same snapshot.

    That happens while a server moves to a new path. Each location has a session of its own, so the
    validator should store the snapshot's objects for both.
    """
    second = s.ta.ca("second")
    location = f"{s.endpoints.https}/{s.repo.name}/moved.xml"
    s.vary(s.repo.notification, faults.copied("moved.xml"))
    s.vary(second, faults.set_field("rpkiNotify", x509.access(oids.RPKI_NOTIFY, location)))
    for ca in (s.sibling, second):
        s.expect(ca.manifest, either(valid(), invalid("manifest.missing")))
