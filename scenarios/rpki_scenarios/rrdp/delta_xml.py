"""A delta with one of the faults that a notification file can have in its XML.

The snapshot brings the same files, so only the request for it shows that the delta was rejected.
"""

from rpki_generator import faults
from rpki_scenarios import MUST, OPEN, Scenario, fetched
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import expect_snapshot, over_rrdp, updated

_SCHEMA = "RFC 8182 §3.4.2", "RFC 8182 §3.5.3.3", "RFC 8182 §3.5.4"


@over_rrdp(MUST, *_SCHEMA)
def delta_no_bytes(s: Scenario) -> None:
    """The delta has no bytes at all, and the notification file has the hash of that.

    A validator that reads it as a delta without changes records the serial, and never gets the new
    ROA.
    """
    updated(s, "The delta is empty")
    s.fault(s.repo.delta, parts.emptied())
    expect_snapshot(s, "rrdp.not-well-formed")


@over_rrdp(MUST, *_SCHEMA)
def delta_second_root(s: Scenario) -> None:
    """The delta holds its root element twice.

    The changes are complete at the first closing tag, but the file is not well-formed. The
    validator has to take the snapshot.
    """
    updated(s, "The delta is written twice")
    s.fault(s.repo.delta, parts.written_twice())
    expect_snapshot(s, "rrdp.not-well-formed")


@over_rrdp(MUST, *_SCHEMA)
def delta_nested(s: Scenario) -> None:
    """The delta ends with another delta element inside the first.

    The name is allowed only as the root, so the validator has to take the snapshot.
    """
    updated(s, "The delta holds a delta")
    s.fault(s.repo.delta, parts.root_within_root())
    expect_snapshot(s, "rrdp.unexpected-element")


@over_rrdp(MUST, *_SCHEMA)
def delta_no_namespace(s: Scenario) -> None:
    """The delta declares no namespace.

    Its elements are then not RRDP's, so the validator has to take the snapshot.
    """
    updated(s, "The delta has no namespace")
    s.fault(s.repo.delta, faults.set_attribute("xmlns", None))
    expect_snapshot(s, "rrdp.namespace")


@over_rrdp(MUST, *_SCHEMA)
def delta_utf16(s: Scenario) -> None:
    """The delta is in UTF-16, and the notification file has the hash of those bytes.

    General XML parsers detect the encoding and carry on. A delta must be in US-ASCII, so the
    validator has to take the snapshot.
    """
    updated(s, "The delta is in UTF-16")
    s.fault(s.repo.delta, parts.in_utf16())
    expect_snapshot(s, "rrdp.encoding")


@over_rrdp(MUST, *_SCHEMA)
def delta_no_version(s: Scenario) -> None:
    """The delta has no version attribute.

    The schema requires one and gives it no default, so the validator has to take the snapshot.
    """
    updated(s, "The delta has no version")
    s.fault(s.repo.delta, faults.set_attribute("version", None))
    expect_snapshot(s, "rrdp.missing-attribute")


@over_rrdp(MUST, *_SCHEMA)
def delta_no_session(s: Scenario) -> None:
    """The delta has no session id.

    Nothing in it then ties its changes to this session, so the validator has to take the snapshot.
    """
    updated(s, "The delta has no session id")
    s.fault(s.repo.delta, faults.set_attribute("session_id", None))
    expect_snapshot(s, "rrdp.missing-attribute")


@over_rrdp(MUST, *_SCHEMA)
def delta_no_serial(s: Scenario) -> None:
    """The delta has no serial.

    The validator cannot verify that it follows the last one, and has to take the snapshot.
    """
    updated(s, "The delta has no serial")
    s.fault(s.repo.delta, faults.set_attribute("serial", None))
    expect_snapshot(s, "rrdp.missing-attribute")


@over_rrdp(MUST, *_SCHEMA)
def delta_serial_with_letter(s: Scenario) -> None:
    """The serial of the delta is `2a`.

    A conversion that stops at the first letter reads the expected 2. The validator has to take the
    snapshot.
    """
    updated(s, "The serial of the delta is no number")
    s.fault(s.repo.delta, faults.set_attribute("serial", "2a"))
    expect_snapshot(s, "rrdp.bad-serial")


@over_rrdp(MUST, *_SCHEMA)
def delta_unknown_attribute(s: Scenario) -> None:
    """The root of the delta has an attribute that the schema lacks.

    The schema has no room for extensions, so the validator has to take the snapshot.
    """
    updated(s, "The delta has an unknown attribute")
    s.fault(s.repo.delta, faults.set_attribute("expires", "never"))
    expect_snapshot(s, "rrdp.unexpected-attribute")


@over_rrdp(MUST, *_SCHEMA)
def delta_stray_text(s: Scenario) -> None:
    """There is text before the first change of the delta.

    The schema allows text only inside a publish element, so the validator has to take the snapshot.
    """
    updated(s, "The delta has stray text")
    s.fault(s.repo.delta, parts.stray_text())
    expect_snapshot(s, "rrdp.unexpected-text")


@over_rrdp(MUST, *_SCHEMA)
def delta_publish_without_uri(s: Scenario) -> None:
    """The delta publishes the new ROA without a URI.

    A validator that skips the element is left with a manifest that lists a missing file. It has to
    take the snapshot.
    """
    updated(s, "An object of the delta has no URI")
    s.fault(s.repo.delta, faults.set_attribute("uri", None, of="new.roa"))
    expect_snapshot(s, "rrdp.missing-attribute")


@over_rrdp(MUST, *_SCHEMA)
def delta_empty_hash(s: Scenario) -> None:
    """The delta replaces the manifest, and gives an empty string as the hash of the old one.

    The attribute may be left out, but the schema does not let it be empty. The validator has to
    take the snapshot.
    """
    updated(s, "A hash in the delta is empty")
    s.fault(s.repo.delta, faults.set_attribute("hash", "", of="ca.mft"))
    expect_snapshot(s, "rrdp.bad-hash")


@over_rrdp(OPEN, "RFC 8182 §5", "RFC 8182 §3.5.4")
def delta_doctype(s: Scenario) -> None:
    """The delta has a DTD, which declares an entity for its version.

    A validator may expand the entity, or refuse every DTD and take the snapshot. The new ROA
    arrives both ways.
    """
    updated(s, "The delta has a DTD")
    s.fault(s.repo.delta, *parts.with_doctype("delta"))
    s.expect(s.repo, fetched("rrdp.doctype"))
