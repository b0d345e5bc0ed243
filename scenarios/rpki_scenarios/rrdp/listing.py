"""The notification file's list of a snapshot and deltas."""

from rpki_generator import faults
from rpki_generator.xml import Element
from rpki_scenarios import MUST, OPEN, Scenario
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import may_refuse, over_rrdp, refused

_CLAUSES = "RFC 8182 §3.5.1.3", "RFC 8182 §3.4.1"
_SCHEMA = *_CLAUSES, "RFC 8182 §3.5.4"


@over_rrdp(MUST, *_CLAUSES)
def notification_without_snapshot(s: Scenario) -> None:
    """The notification file lists the delta that the validator needs, and no snapshot.

    The update would work, but the file must name exactly one snapshot. The new ROA stays unseen.
    """
    parts.updated(s, "No snapshot is listed")
    s.fault(s.repo.notification, faults.edit_xml(lambda n: n.children.pop(0), "lists no snapshot"))
    s.expect(s.repo, refused("rrdp.snapshot-count"))


@over_rrdp(MUST, *_CLAUSES)
def notification_two_snapshots(s: Scenario) -> None:
    """The notification file lists its snapshot twice.

    If the two entries differed, a validator that takes the first and one that takes the last would
    see different repository contents.
    """
    twice = faults.edit_xml(lambda n: n.children.append(n.find("snapshot")), "lists two snapshots")
    s.fault(s.repo.notification, twice)
    s.expect(s.repo, refused("rrdp.snapshot-count"))


@over_rrdp(MUST, *_SCHEMA)
def notification_no_hash(s: Scenario) -> None:
    """The notification file gives no hash for the snapshot.

    The hash is all that ties a snapshot, which any cache may serve, to the notification.
    """
    s.fault(s.repo.notification, faults.set_attribute("hash", None, of="snapshot"))
    s.expect(s.repo, refused("rrdp.missing-attribute"))


@over_rrdp(MUST, *_CLAUSES)
def notification_short_hash(s: Scenario) -> None:
    """The notification file gives only the first half of the snapshot's hash.

    A validator that compares only as many digits as the notification file gives finds a match.
    """
    s.fault(s.repo.notification, parts.each_attribute("hash", lambda h: h[:32], "halves its hash"))
    s.expect(s.repo, refused("rrdp.bad-hash"))


@over_rrdp(MUST, *_CLAUSES)
def deltas_with_gap(s: Scenario) -> None:
    """The notification file of serial 4 lists deltas 4 and 2.

    The deltas must form a contiguous sequence. Otherwise the file is rejected, even by a validator
    that needs only the snapshot.
    """
    parts.with_deltas(s)
    s.fault(s.repo.notification, faults.edit_xml(lambda n: n.children.pop(2), "omits delta 3"))
    s.expect(s.repo, refused("rrdp.delta-gap"))


@over_rrdp(MUST, *_CLAUSES)
def deltas_end_early(s: Scenario) -> None:
    """The notification file of serial 3 lists only delta 2.

    The sequence of deltas must reach the current serial. A validator that applies what is listed
    and records serial 3 is out of sync from then on, without knowing it.
    """
    ca = parts.stocked(s)
    s.step("The last delta is not listed")
    parts.add_serials(s, ca, "a", "b")
    s.fault(s.repo.notification, faults.edit_xml(lambda n: n.children.pop(1), "omits delta 3"))
    s.expect(s.repo, refused("rrdp.delta-gap"))


@over_rrdp(OPEN, *_CLAUSES)
def delta_listed_twice(s: Scenario) -> None:
    """The notification file lists one delta twice, with the same URI and hash.

    Whether 4, 3, 2, 2 is "a contiguous sequence" can be argued either way.
    """
    parts.with_deltas(s)
    twice = faults.edit_xml(lambda n: n.children.append(n.children[-1]), "repeats delta 2")
    s.fault(s.repo.notification, twice)
    s.expect(s.repo, may_refuse("rrdp.delta-repeated"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_listed_last(s: Scenario) -> None:
    """The notification file lists its snapshot after the deltas.

    The schema puts the snapshot first, and a file that does not conform must be rejected. The note
    that "the elements may not be ordered" belongs to the rule on the serials of the deltas.
    """

    def rotate(root: Element) -> None:
        root.children.append(root.children.pop(0))

    parts.with_deltas(s)
    s.fault(s.repo.notification, faults.edit_xml(rotate, "lists the snapshot last"))
    s.expect(s.repo, refused("rrdp.element-order"))


@over_rrdp(MUST, *_SCHEMA)
def notification_lists_nothing(s: Scenario) -> None:
    """The notification file has a root element and nothing in it.

    At a first visit there is then nothing to fetch. The run has to go on without this repository.
    """
    s.fault(s.repo.notification, faults.edit_xml(lambda n: n.children.clear(), "lists nothing"))
    s.expect(s.repo, refused("rrdp.snapshot-count"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_listed_without_uri(s: Scenario) -> None:
    """The notification file gives a hash for the snapshot, and no URI.

    The schema requires both. The run has to go on without this repository.
    """
    s.fault(s.repo.notification, faults.set_attribute("uri", None, of="snapshot"))
    s.expect(s.repo, refused("rrdp.missing-attribute"))


@over_rrdp(MUST, "RFC 9674 §3.2", "RFC 8182 §3.4.3")
def snapshot_listed_with_empty_uri(s: Scenario) -> None:
    """The notification file gives an empty URI for the snapshot.

    Taken as a relative reference, it would lead back to the notification file, which is no
    snapshot.
    """
    s.fault(s.repo.notification, faults.set_attribute("uri", "", of="snapshot"))
    s.expect(s.repo, refused("rrdp.cross-origin-uri"))


@over_rrdp(MUST, *_SCHEMA)
def delta_listed_without_serial(s: Scenario) -> None:
    """The notification file lists a delta without its serial.

    At a first visit no delta is needed, but the whole file has to fit the schema.
    """
    parts.with_deltas(s)
    s.fault(s.repo.notification, faults.set_attribute("serial", None, of="/2/delta.xml"))
    s.expect(s.repo, refused("rrdp.missing-attribute"))


@over_rrdp(MUST, *_SCHEMA)
def delta_listed_without_hash(s: Scenario) -> None:
    """The notification file lists a delta without its hash.

    The schema requires a hash for every delta, even for one that this validator does not need.
    """
    parts.with_deltas(s)
    s.fault(s.repo.notification, faults.set_attribute("hash", None, of="/2/delta.xml"))
    s.expect(s.repo, refused("rrdp.missing-attribute"))


@over_rrdp(MUST, *_CLAUSES)
def delta_listed_ahead(s: Scenario) -> None:
    """The notification file of serial 4 also lists a delta 5.

    The sequence of deltas must end at the current serial. A validator that applies all that are
    listed gets ahead of the serial that it records.
    """

    def add(root: Element) -> None:
        newest = root.find("delta").attributes
        uri = str(newest["uri"]).replace("/4/", "/5/")
        root.children.insert(1, Element("delta", {**newest, "serial": "5", "uri": uri}))

    parts.with_deltas(s)
    s.fault(s.repo.notification, faults.edit_xml(add, "lists a delta 5"))
    s.expect(s.repo, refused("rrdp.delta-gap"))
