"""A malformed notification file is rejected, so the repository cannot be fetched over RRDP."""

from rpki_generator import faults
from rpki_scenarios import MUST, Scenario
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import over_rrdp, refused

_CLAUSES = "RFC 8182 §3.5.1.3", "RFC 8182 §3.4.1"
_SCHEMA = *_CLAUSES, "RFC 8182 §3.5.4"


@over_rrdp(MUST, *_CLAUSES)
def notification_unclosed(s: Scenario) -> None:
    """The notification file lacks its closing tag.

    A streaming parser has seen all that it needs by then, but the file is not well-formed. RRDP
    cannot be used, and without rsync the CAs of this repository yield nothing.
    """
    s.fault(s.repo.notification, parts.unclosed())
    s.expect(s.repo, refused("rrdp.not-well-formed"))


@over_rrdp(MUST, *_CLAUSES)
def notification_empty(s: Scenario) -> None:
    """After a good fetch, the notification file has no bytes at all.

    That is what a full disk leaves behind. It must not be read as an empty repository: the
    validator learns nothing new, and should keep what it had.
    """
    parts.updated(s, "The notification file is empty")
    s.fault(s.repo.notification, parts.emptied())
    s.expect(s.repo, refused("rrdp.not-well-formed"))


@over_rrdp(MUST, *_CLAUSES)
def notification_second_root(s: Scenario) -> None:
    """The notification file holds its root element twice.

    An XML document has one root. A parser that stops at the first closing tag misses the second.
    """
    s.fault(s.repo.notification, parts.written_twice())
    s.expect(s.repo, refused("rrdp.not-well-formed"))


@over_rrdp(MUST, *_SCHEMA)
def notification_wrong_root(s: Scenario) -> None:
    """The root element of the notification file is called `update`.

    Its attributes and children are right, so only a validator that reads the name notices.
    """
    s.fault(s.repo.notification, faults.replace_bytes(b"notification", b"update"))
    s.expect(s.repo, refused("rrdp.wrong-root"))


@over_rrdp(MUST, *_CLAUSES)
def notification_other_namespace(s: Scenario) -> None:
    """The notification file is in a namespace whose name only starts like RRDP's.

    Elements of another namespace are other elements, whatever they are called.
    """
    s.fault(s.repo.notification, faults.set_attribute("xmlns", parts.OTHER_NAMESPACE))
    s.expect(s.repo, refused("rrdp.namespace"))


@over_rrdp(MUST, *_CLAUSES)
def notification_no_namespace(s: Scenario) -> None:
    """The notification file declares no namespace.

    A validator that checks the declaration only where it finds one lets this through.
    """
    s.fault(s.repo.notification, faults.set_attribute("xmlns", None))
    s.expect(s.repo, refused("rrdp.namespace"))


@over_rrdp(MUST, *_CLAUSES)
def notification_not_ascii(s: Scenario) -> None:
    """A comment in the notification file has a letter outside ASCII, in UTF-8.

    This is good XML, but RRDP's files are in US-ASCII, and that is a rule for parsing them too.
    """
    s.fault(s.repo.notification, parts.not_ascii())
    s.expect(s.repo, refused("rrdp.encoding"))


@over_rrdp(MUST, *_CLAUSES)
def notification_utf16(s: Scenario) -> None:
    """The notification file is in UTF-16.

    General XML parsers detect that from the byte-order mark and carry on. RRDP allows US-ASCII
    alone.
    """
    s.fault(s.repo.notification, parts.in_utf16())
    s.expect(s.repo, refused("rrdp.encoding"))


@over_rrdp(MUST, *_CLAUSES)
def notification_version_2(s: Scenario) -> None:
    """The notification file has version 2.

    Nobody knows what its elements would mean in that version, so it cannot be used.
    """
    s.fault(s.repo.notification, faults.set_attribute("version", "2"))
    s.expect(s.repo, refused("rrdp.version"))


@over_rrdp(MUST, *_SCHEMA)
def notification_no_version(s: Scenario) -> None:
    """The notification file has no version attribute.

    The schema requires one, and gives it no default.
    """
    s.fault(s.repo.notification, faults.set_attribute("version", None))
    s.expect(s.repo, refused("rrdp.missing-attribute"))


@over_rrdp(MUST, *_SCHEMA)
def session_not_hexadecimal(s: Scenario) -> None:
    """The session id has the shape of a UUID, with letters that are no hex digits.

    Notification and snapshot agree on it, so a validator that only compares them accepts it.
    """
    s.fault(s.repo, faults.new_session("zzzzzzzz-zzzz-4zzz-8zzz-zzzzzzzzzzzz"))
    s.expect(s.repo, refused("rrdp.bad-session-id"))


@over_rrdp(MUST, *_CLAUSES)
def session_uuid_version_1(s: Scenario) -> None:
    """The session id is a time-based UUID, of version 1.

    It fits the schema, but the rules that hold "when creating or parsing" the file demand
    version 4.
    """
    s.fault(s.repo, faults.new_session("0b5e55ed-5e55-1104-8000-00000000cafe"))
    s.expect(s.repo, refused("rrdp.session-not-uuid4"))


@over_rrdp(MUST, *_SCHEMA)
def serial_zero(s: Scenario) -> None:
    """Notification and snapshot both have serial 0.

    Serials are positive. Zero is also what many programs store for "never fetched".
    """
    s.fault(s.repo, faults.at_serial(0))
    s.expect(s.repo, refused("rrdp.bad-serial"))


@over_rrdp(MUST, *_SCHEMA)
def serial_negative(s: Scenario) -> None:
    """Notification and snapshot both have serial -1.

    Read as an unsigned number it would be the highest serial, after which no update could follow.
    """
    s.fault(s.repo, faults.at_serial(-1))
    s.expect(s.repo, refused("rrdp.bad-serial"))


@over_rrdp(MUST, *_SCHEMA)
def serial_with_letter(s: Scenario) -> None:
    """The serial of the notification file is `1a`.

    A conversion that stops at the first letter reads 1, which matches the snapshot.
    """
    s.fault(s.repo.notification, faults.set_attribute("serial", "1a"))
    s.expect(s.repo, refused("rrdp.bad-serial"))


@over_rrdp(MUST, *_SCHEMA)
def notification_unknown_attribute(s: Scenario) -> None:
    """The root of the notification file has an attribute that the schema lacks.

    The schema has no room for extensions, and a file that does not conform is rejected.
    """
    s.fault(s.repo.notification, faults.set_attribute("expires", "never"))
    s.expect(s.repo, refused("rrdp.unexpected-attribute"))


@over_rrdp(MUST, *_SCHEMA)
def notification_unknown_element(s: Scenario) -> None:
    """The notification file has an element that the schema lacks.

    Decoders that map XML to records tend to skip what they do not know. Here they may not.
    """
    s.fault(s.repo.notification, parts.unknown_element())
    s.expect(s.repo, refused("rrdp.unexpected-element"))


@over_rrdp(MUST, *_SCHEMA)
def notification_stray_text(s: Scenario) -> None:
    """There is text between the elements of the notification file.

    The schema allows only white space there.
    """
    s.fault(s.repo.notification, parts.stray_text())
    s.expect(s.repo, refused("rrdp.unexpected-text"))


@over_rrdp(MUST, *_SCHEMA)
def notification_no_session(s: Scenario) -> None:
    """The notification file has no session id.

    Without one, the serial says nothing about what the validator already has.
    """
    s.fault(s.repo.notification, faults.set_attribute("session_id", None))
    s.expect(s.repo, refused("rrdp.missing-attribute"))


@over_rrdp(MUST, *_SCHEMA)
def notification_no_serial(s: Scenario) -> None:
    """The notification file has no serial.

    A validator that takes a missing serial for 0, or from the snapshot, accepts a file that breaks
    the schema.
    """
    s.fault(s.repo.notification, faults.set_attribute("serial", None))
    s.expect(s.repo, refused("rrdp.missing-attribute"))


@over_rrdp(MUST, *_SCHEMA)
def session_empty(s: Scenario) -> None:
    """The session id is an empty string, in notification and snapshot alike.

    The schema asks for at least one character. An empty string is also what many programs store for
    "no session yet".
    """
    for document in (s.repo.notification, s.repo.snapshot):
        s.fault(document, faults.set_attribute("session_id", ""))
    s.expect(s.repo, refused("rrdp.bad-session-id"))


@over_rrdp(MUST, *_SCHEMA)
def notification_nested(s: Scenario) -> None:
    """The notification file ends with another notification element inside the first.

    The name is one of the schema's, but it is allowed only as the root.
    """
    s.fault(s.repo.notification, parts.root_within_root())
    s.expect(s.repo, refused("rrdp.unexpected-element"))


@over_rrdp(MUST, *_CLAUSES)
def notification_is_html(s: Scenario) -> None:
    """After a good fetch, a maintenance page in HTML is served as the notification file.

    The status is 200 and the page is well-formed XML. The validator learns nothing from it, and
    should keep what it had.
    """
    text = b"<p>We are working on this service, and will be back soon.</p>\n" * 20
    page = b"<html><head><title>Maintenance</title></head><body>%b</body></html>\n" % text
    parts.updated(s, "The server shows a maintenance page")
    s.fault(s.repo.notification, faults.edit_bytes(lambda _: page, "is an HTML page"))
    s.expect(s.repo, refused("rrdp.wrong-root"))
