"""URIs with control characters, or with letters outside ASCII."""

from rpki_generator import faults
from rpki_generator.publishing import rrdp
from rpki_scenarios import MUST, OPEN, Scenario, fetched
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import expect_snapshot, may_refuse, over_rrdp, refused, updated


def _query(s: Scenario, text: bytes, description: str) -> None:
    """Add a query to the snapshot's URI. The server ignores it, and so still has the file."""
    end = b"/snapshot.xml"
    query = faults.edit_bytes(lambda data: data.replace(end, end + b"?" + text), description)
    s.fault(s.repo.notification, query)


@over_rrdp(MUST, "RFC 8182 §3.5.1.3", "RFC 8182 §3.4.1")
def notification_control_octet(s: Scenario) -> None:
    """The notification file has the octet 0x01 in the query of the snapshot's URI.

    The octet is ASCII, but XML allows it nowhere, so the file is not well-formed. The server would
    answer such a request with the snapshot.
    """
    _query(s, b"a\x01b", "has a control octet in a URI")
    s.expect(s.repo, refused("rrdp.not-well-formed"))


@over_rrdp(OPEN, "RFC 8182 §3.5.4", "RFC 3986 §3")
def snapshot_uri_with_line_break(s: Scenario) -> None:
    """The snapshot's URI holds a line break, which the notification file writes as `&#13;&#10;`.

    That is good XML and no good URI. A validator may refuse it or escape it. One that copies it
    into its request lets the repository write HTTP headers.
    """
    _query(s, b"a&#13;&#10;b", "has a line break in a URI")
    s.expect(s.repo, may_refuse("fetch.bad-uri"))


@over_rrdp(OPEN, "RFC 8182 §3.5.4", "RFC 3986 §3")
def snapshot_uri_not_ascii(s: Scenario) -> None:
    """The snapshot's URI holds a letter outside ASCII, written as `&#252;`.

    The file stays in US-ASCII, and the schema's type for URIs allows the letter. RFC 3986 does not,
    so a validator may refuse it or escape it.
    """
    _query(s, b"z&#252;rich", "has a letter outside ASCII in a URI")
    s.expect(s.repo, may_refuse("fetch.bad-uri"))


@over_rrdp(MUST, "RFC 8182 §3.5.2.3", "RFC 8182 §3.4.3")
def snapshot_control_octet(s: Scenario) -> None:
    """The snapshot has the octet 0x01 in the URI of an object that no manifest lists.

    XML allows that octet nowhere. The file is not well-formed, so skipping the object is not
    enough.
    """
    s.fault(
        s.repo.snapshot, *parts.stray_object(s, b"a\x01b.roa", "has a control octet in its URI")
    )
    s.expect(s.repo, refused("rrdp.not-well-formed"))


@over_rrdp(OPEN, "RFC 8182 §4.1", "RFC 8182 §3.5.4")
def snapshot_object_with_line_break(s: Scenario) -> None:
    """The snapshot has an object whose URI holds a line break, written as `&#10;`.

    No manifest can list such a name. A validator may refuse the snapshot or pass over the object.
    """
    s.fault(s.repo.snapshot, *parts.stray_object(s, b"a&#10;b.roa", "has a line break in its URI"))
    s.expect(s.repo, may_refuse("rrdp.bad-object-uri"))


@over_rrdp(OPEN, "RFC 8182 §4.1", "RFC 8182 §3.5.4")
def snapshot_object_not_ascii(s: Scenario) -> None:
    """The snapshot has an object whose URI holds a letter outside ASCII, written as `&#252;`.

    The file stays in US-ASCII, but the URI is no rsync URI. A validator may refuse the snapshot or
    pass over the object.
    """
    s.fault(
        s.repo.snapshot,
        *parts.stray_object(s, b"z&#252;rich.roa", "has a letter outside ASCII in its URI"),
    )
    s.expect(s.repo, may_refuse("rrdp.bad-object-uri"))


@over_rrdp(OPEN, "RFC 8182 §4.1", "RFC 8182 §3.5.4")
def snapshot_object_with_empty_uri(s: Scenario) -> None:
    """The snapshot has an object whose URI is an empty string.

    The schema takes that for a URI, but it names no file. A validator may refuse the snapshot or
    pass over the object.
    """
    s.fault(
        s.repo.snapshot,
        parts.adding(rrdp.publish("", parts.JUNK), description="has an object with an empty URI"),
    )
    s.expect(s.repo, may_refuse("rrdp.bad-object-uri"))


@over_rrdp(MUST, "RFC 8182 §3.4.2", "RFC 8182 §3.5.3.3")
def delta_control_octet(s: Scenario) -> None:
    """The delta has a NUL in the URI of one more object.

    A program that ends its strings there sees an ordinary name. XML allows no NUL, so the validator
    has to take the snapshot.
    """
    updated(s, "The delta has a NUL")
    s.fault(s.repo.delta, *parts.stray_object(s, b"a.roa\0b", "has a NUL in its URI"))
    expect_snapshot(s, "rrdp.not-well-formed")


@over_rrdp(OPEN, "RFC 8182 §4.1", "RFC 8182 §3.5.4")
def delta_object_with_odd_name(s: Scenario) -> None:
    """The delta has one more object, whose URI holds a line break and a letter outside ASCII.

    Both are written as character references, so the XML is good. A validator may pass over the
    object or take the snapshot, and gets the new ROA both ways.
    """
    updated(s, "The delta has an object with an odd name")
    s.fault(
        s.repo.delta,
        *parts.stray_object(s, b"z&#252;&#10;rich.roa", "has odd characters in its URI"),
    )
    s.expect(s.repo, fetched("rrdp.bad-object-uri"))
