"""A server changes a delta that it has already listed (RFC 9697)."""

from rpki_generator import faults
from rpki_generator.xml import Element
from rpki_scenarios import SHOULD, Scenario
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import (
    add_serials,
    expect_deltas,
    expect_snapshot,
    over_rrdp,
    stocked,
)


@over_rrdp(
    SHOULD,
    "RFC 9697 §5",
    "RFC 9697 §4",
    *parts.BY_DELTAS,
    reports=(
        "https://github.com/NICMx/FORT-validator/issues/113",
        "https://github.com/NLnetLabs/routinator/pull/951",
    ),
)
def delta_rewritten(s: Scenario) -> None:
    """The server adds a ROA to delta 2, which the validator has already applied, and moves on.

    Delta 3 applies cleanly and leaves the validator without that ROA. Only the new hash of delta 2
    in the notification file reveals the change, and should make the validator fetch the snapshot.
    Delta 2 is the oldest that is listed, and the comparison has to include it.
    """
    moved: list[Element] = []

    def take_out(root: Element) -> None:
        moved[:] = [e for e in root.children if ca.directory in str(e.attributes["uri"])]
        root.children = [e for e in root.children if e not in moved]

    ca = stocked(s)
    s.step("Serial 2")
    s.sibling.roa("second")
    expect_deltas(s)
    s.step("Serial 3, and another delta 2")
    s.sibling.roa("third")
    late = ca.roa("late")
    # Deltas are written newest first.
    s.fault(s.repo.delta_at(3), faults.edit_xml(take_out, "leaves out the changes of ca"))
    s.fault(s.repo.delta_at(2), faults.edit_xml(lambda d: d.children.extend(moved), "gains them"))
    expect_snapshot(s, "rrdp.delta-mutated")
    s.expect(late, parts.may_be_lost("rrdp.delta-mutated"))


@over_rrdp(SHOULD, "RFC 9697 §5", "RFC 9697 §3")
def unused_delta_rewritten(s: Scenario) -> None:
    """A delta that the validator saw listed, and never fetched, is listed with another hash.

    The validator began with the snapshot of serial 4, and so never needed delta 4. The comparison
    covers every serial of the last notification file, not only those that were applied: a server
    that rewrites old deltas may have rewritten the snapshot too.
    """
    ca = stocked(s)
    add_serials(s, ca, "a", "b", "c", "d")
    s.step("Serial 5")
    ca.roa("e")
    expect_deltas(s)
    s.step("Serial 6, and another delta 4")
    ca.roa("f")
    s.fault(s.repo.delta_at(4), faults.append_bytes(b"\n"))
    expect_snapshot(s, "rrdp.delta-mutated")
