"""A snapshot with one of the faults that a notification file can have in its XML."""

from rpki_generator import faults
from rpki_scenarios import MUST, OPEN, Scenario
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import may_refuse, over_rrdp, refused, updated

_SCHEMA = "RFC 8182 §3.5.2.3", "RFC 8182 §3.4.3", "RFC 8182 §3.5.4"


@over_rrdp(MUST, *_SCHEMA)
def snapshot_no_bytes(s: Scenario) -> None:
    """After a good fetch, a new session has a snapshot of no bytes, with the right hash.

    It must not be read as a repository without objects. The validator should keep what it had.
    """
    updated(s, "The snapshot of a new session is empty")
    s.vary(s.repo, faults.new_session())
    s.fault(s.repo.snapshot, parts.emptied())
    s.expect(s.repo, refused("rrdp.not-well-formed"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_second_root(s: Scenario) -> None:
    """The snapshot holds its root element twice.

    Every object has arrived by the first closing tag, but a document with two roots is not
    well-formed.
    """
    s.fault(s.repo.snapshot, parts.written_twice())
    s.expect(s.repo, refused("rrdp.not-well-formed"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_nested(s: Scenario) -> None:
    """The snapshot ends with another snapshot element inside the first.

    A parser that goes by names alone may take the inner closing tag for the end of the file.
    """
    s.fault(s.repo.snapshot, parts.root_within_root())
    s.expect(s.repo, refused("rrdp.unexpected-element"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_no_namespace(s: Scenario) -> None:
    """The snapshot declares no namespace.

    Its elements are then not RRDP's, though they have the same names.
    """
    s.fault(s.repo.snapshot, faults.set_attribute("xmlns", None))
    s.expect(s.repo, refused("rrdp.namespace"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_utf16(s: Scenario) -> None:
    """The snapshot is in UTF-16, and the notification file has the hash of those bytes.

    General XML parsers detect the encoding and carry on, but a snapshot must be in US-ASCII.
    """
    s.fault(s.repo.snapshot, parts.in_utf16())
    s.expect(s.repo, refused("rrdp.encoding"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_no_version(s: Scenario) -> None:
    """The snapshot has no version attribute.

    The schema requires one in each file. That of the notification file does not stand in for it.
    """
    s.fault(s.repo.snapshot, faults.set_attribute("version", None))
    s.expect(s.repo, refused("rrdp.missing-attribute"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_no_serial(s: Scenario) -> None:
    """The snapshot has no serial.

    A validator that compares the serial only if the attribute is present accepts this snapshot.
    """
    s.fault(s.repo.snapshot, faults.set_attribute("serial", None))
    s.expect(s.repo, refused("rrdp.missing-attribute"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_serial_with_letter(s: Scenario) -> None:
    """The serial of the snapshot is `1a`.

    A conversion that stops at the first letter reads 1, which matches the notification file.
    """
    s.fault(s.repo.snapshot, faults.set_attribute("serial", "1a"))
    s.expect(s.repo, refused("rrdp.bad-serial"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_unknown_attribute(s: Scenario) -> None:
    """The root of the snapshot has an attribute that the schema lacks.

    The schema has no room for extensions, and a file that does not conform is rejected.
    """
    s.fault(s.repo.snapshot, faults.set_attribute("expires", "never"))
    s.expect(s.repo, refused("rrdp.unexpected-attribute"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_stray_text(s: Scenario) -> None:
    """There is text before the first object of the snapshot.

    The schema allows text only inside a publish element.
    """
    s.fault(s.repo.snapshot, parts.stray_text())
    s.expect(s.repo, refused("rrdp.unexpected-text"))


@over_rrdp(OPEN, "RFC 8182 §5", "RFC 8182 §3.5.4")
def snapshot_doctype(s: Scenario) -> None:
    """The snapshot has a DTD, which declares an entity for its version.

    The RFC does not forbid a DTD. A validator that refuses one in a notification file, because
    entities can expand without bound, has the same reason here.
    """
    s.fault(s.repo.snapshot, *parts.with_doctype("snapshot"))
    s.expect(s.repo, may_refuse("rrdp.doctype"))
