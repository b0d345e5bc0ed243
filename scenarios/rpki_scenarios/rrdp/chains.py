"""What is left in the cache after deltas that fail, or that leave a CA incomplete."""

import hashlib
from datetime import timedelta

from rpki_generator import faults
from rpki_generator.publishing import rrdp
from rpki_scenarios import MUST, OPEN, Scenario, fetched, missing, valid
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import (
    expect_deltas,
    expect_snapshot,
    may_accept,
    over_rrdp,
    refused,
    stocked,
    updated,
)


@over_rrdp(MUST, *parts.BY_DELTAS)
def broken_state_between_deltas(s: Scenario) -> None:
    """Of two deltas, the first has a manifest without its new ROA, and the second has that ROA.

    The CA is incomplete at serial 2 and complete at serial 3. Only the state after the last delta
    counts.
    """
    ca = stocked(s)
    s.step("Serial 3")
    late = ca.roa("late")
    s.fault(late, faults.dropped())
    s.publish()
    s.mend(late)
    s.expect(late, valid())
    expect_deltas(s)


@over_rrdp(MUST, "RFC 8182 §3.5.3.3", "RFC 8182 §3.4.2")
def delta_withdraws_then_fails(s: Scenario) -> None:
    """The delta withdraws a ROA and then breaks off, and the snapshot is missing too.

    An incomplete delta must not be processed, so the withdrawal has no effect and the ROA should
    stay. It goes once the server offers a good snapshot.
    """
    ca = stocked(s)
    gone = ca.roa("gone")
    s.step("Neither delta nor snapshot can be used")
    ca.withdraw(gone)
    first = faults.edit_xml(lambda root: root.children.reverse(), "has its withdrawal first")
    s.fault(s.repo.delta, first, faults.truncated())
    s.fault(s.repo.snapshot, faults.dropped())
    s.expect(s.repo, refused("rrdp.not-well-formed", "fetch.http-status"))
    s.step("The server offers a good snapshot")
    ca.roa("new")
    s.vary(s.repo, faults.keeps_deltas(0))
    expect_snapshot(s)


@over_rrdp(MUST, "RFC 8182 §3.4.2", "RFC 8182 §3.5.3.3")
def rejected_withdrawal_forgotten(s: Scenario) -> None:
    """A delta that lacks its closing tag withdraws a ROA, which the snapshot still has.

    A validator that saves up its deletions has to forget this one when it rejects the delta.
    Otherwise it deletes a file that the new manifest lists.
    """
    ca = stocked(s)
    kept = ca.roa("kept")
    s.step("The delta withdraws a listed ROA, and is not well-formed")
    s.expect(ca.roa("new"), valid())
    withdrawal = rrdp.withdraw(kept.uri, hashlib.sha256(kept.encode()).digest())
    s.fault(
        s.repo.delta, parts.adding(withdrawal, description="withdraws kept.roa"), parts.unclosed()
    )
    expect_snapshot(s, "rrdp.not-well-formed")


@over_rrdp(
    OPEN,
    "RFC 9286 §6.4",
    "RFC 9286 §6.6",
    "RFC 8182 §3.4.2",
    reports=("https://github.com/lolepezy/rpki-prover/issues/249",),
)
def delta_omits_listed_file(s: Scenario) -> None:
    """The delta lacks a new ROA that its manifest lists and that the snapshot has.

    Nothing in the delta shows that it is incomplete. The CA's fetch fails and its cached objects
    stay in use, unless the validator goes back for the snapshot.
    """
    ca = stocked(s)
    s.step("The delta leaves out the new ROA")
    new = ca.roa("new")
    s.fault(s.repo.delta, faults.omits(new.uri))
    s.expect(new, missing())


@over_rrdp(
    MUST,
    "RFC 8182 §3.4.2",
    "RFC 8182 §3.4.1",
    reports=(parts.RPKI_CLIENT_COMMIT + "1554c95de36d9b1fe74790a7db1a6b3f071eb6ff",),
)
def delta_with_overlong_name(s: Scenario) -> None:
    """The delta also has a file that no manifest lists, with a name of 300 characters.

    Few file systems can store it. A validator may pass over the file or take the snapshot, which
    does not have it, but must not stay at the old serial.
    """
    updated(s, "The delta has a file that cannot be stored")
    s.fault(
        s.repo.delta,
        *parts.stray_object(s, b"a" * 296 + b".roa", "gives it a name of 300 characters"),
    )
    s.expect(s.repo, fetched())


@over_rrdp(
    OPEN,
    "RFC 8182 §3.4.2",
    "RFC 9286 §6.4",
    reports=("https://github.com/lolepezy/rpki-prover/issues/33",),
)
def listed_days_after_delivery(s: Scenario) -> None:
    """A ROA is published for three days before a manifest lists it, and is not sent again.

    A validator that discards files that nothing uses no longer has it, and the CA's fetch fails.
    The RFC recommends storing every object, but does not say for how long.
    """
    ca = stocked(s)
    early = ca.roa("early")
    s.fault(early, faults.unlisted())
    s.step("The ROA is still not listed", after=timedelta(days=3))
    s.step("The manifest lists the ROA")
    s.mend(early)
    s.expect(s.repo, may_accept())


@over_rrdp(MUST, "RFC 8182 §3.5.4", "RFC 8182 §3.4.1")
def first_snapshot_without_objects(s: Scenario) -> None:
    """A new repository has a snapshot without objects, and then a delta with all of a CA's files.

    A server starts like that when a CA is certified before it has published. The validator has to
    pick up the files at its next visit.
    """
    ca = s.ta.ca("ca", repository=s.tree.repository("own"))
    files = ca.manifest, ca.crl, ca.roa("a")
    for file in files:
        s.fault(file, faults.dropped())
    s.step("The CA publishes")
    for file in files:
        s.mend(file)
    s.expect(files[-1], valid())


@over_rrdp(OPEN, "RFC 8182 §3.4.2", "RFC 8182 §3.5.3.3")
def delta_publishes_twice(s: Scenario) -> None:
    """The delta has two publish elements for the new ROA, with the same content.

    The RFC does not forbid that, though the second replaces a file without giving its hash. A
    validator may apply both or take the snapshot, and gets the ROA both ways.
    """
    updated(s, "The delta has the new ROA twice")
    twice = faults.edit_xml(lambda d: d.children.append(d.find("new.roa")), "repeats new.roa")
    s.fault(s.repo.delta, twice)
    s.expect(s.repo, fetched("rrdp.publish-existing"))
