"""Equivalent ways to write the same XML, which make no difference to a conforming XML parser."""

import base64
import re

from rpki_generator import faults
from rpki_generator.faults import Fault
from rpki_generator.publishing import rrdp
from rpki_generator.xml import Element
from rpki_scenarios import MUST, OPEN, Scenario, fetched
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import expect_deltas, over_rrdp, updated

_SCHEMA = "RFC 8182 §3.5.4"


def _in_both_files(s: Scenario, variation: Fault) -> None:
    s.vary(s.repo.notification, variation)
    s.vary(s.repo.snapshot, variation)


@over_rrdp(MUST, "RFC 8182 §3.5.1.3", "RFC 8182 §3.5.2.3")
def declares_ascii(s: Scenario) -> None:
    """Notification and snapshot open with an XML declaration that names US-ASCII.

    That is the very encoding that the RFC demands, but some XML libraries know only UTF-8.
    """
    declaration = b'<?xml version="1.0" encoding="US-ASCII"?>\n'
    _in_both_files(s, parts.prologue(declaration, "declares US-ASCII"))
    s.expect(s.repo, fetched())


@over_rrdp(OPEN, "RFC 8182 §3.5.1.3", "RFC 8182 §3.5.2.3")
def declares_utf8(s: Scenario) -> None:
    """Notification and snapshot declare UTF-8, and hold nothing but ASCII.

    Many XML writers do that by default. The bytes conform to the RFC, but the declaration does not.
    """
    declaration = b'<?xml version="1.0" encoding="UTF-8"?>\n'
    _in_both_files(s, parts.prologue(declaration, "declares UTF-8"))
    s.expect(s.repo, parts.may_accept())


@over_rrdp(MUST, _SCHEMA)
def comments(s: Scenario) -> None:
    """Notification and snapshot have XML comments before, between and after their elements.

    Comments are no part of what a schema describes.
    """
    comment = b"<!-- <publish> -->\n"
    spread = faults.edit_bytes(
        lambda data: comment + data.replace(b"\n", b"\n" + comment), "has comments"
    )
    _in_both_files(s, spread)
    s.expect(s.repo, fetched())


@over_rrdp(MUST, _SCHEMA, "RFC 8182 §3.5.1.3")
def namespace_prefix(s: Scenario) -> None:
    """Notification and snapshot bind RRDP's namespace to a prefix, as in `<r:snapshot>`.

    The RFC fixes the namespace, not the way in which it is declared.
    """

    def prefix(root: Element) -> None:
        root.attributes["xmlns:r"] = root.attributes.pop("xmlns")
        for element in (root, *root.children):
            element.tag = f"r:{element.tag}"

    _in_both_files(s, faults.edit_xml(prefix, "uses a namespace prefix"))
    s.expect(s.repo, fetched())


@over_rrdp(MUST, _SCHEMA)
def free_layout(s: Scenario) -> None:
    """Attributes come in reverse order, in single quotes, each on a line that ends with CRLF.

    None of that means anything in XML.
    """

    def reverse(root: Element) -> None:
        for element in (root, *root.children):
            element.attributes = dict(reversed(element.attributes.items()))

    def spread(data: bytes) -> bytes:
        return re.sub(rb' (\w+)="([^"]*)"', rb"\r\n\t\1 = '\2'", data)

    _in_both_files(s, faults.edit_xml(reverse, "has its attributes reversed"))
    _in_both_files(s, faults.edit_bytes(spread, "has one attribute on each line"))
    s.expect(s.repo, fetched())


@over_rrdp(MUST, _SCHEMA, *parts.BY_DELTAS)
def closing_tags(s: Scenario) -> None:
    """Elements without content are written with a closing tag, in notification and delta.

    `<withdraw ...></withdraw>` is the same element as `<withdraw .../>`.
    """
    spelled = faults.edit_bytes(
        lambda data: re.sub(rb"<(\w+)([^<>]*)/>", rb"<\1\2></\1>", data), "has closing tags"
    )
    ca = parts.stocked(s)
    gone = ca.roa("gone")
    s.step("A ROA is withdrawn")
    ca.withdraw(gone)
    s.vary(s.repo.notification, spelled)
    s.vary(s.repo.delta, spelled)
    expect_deltas(s)


@over_rrdp(MUST, _SCHEMA)
def character_references(s: Scenario) -> None:
    """The dots in every URI are written as `&#46;`.

    An XML parser resolves character references in attribute values before the application sees
    them.
    """
    _in_both_files(
        s,
        faults.edit_bytes(
            lambda data: re.sub(rb'uri="[^"]*"', lambda m: m[0].replace(b".", b"&#46;"), data),
            "has character references in its URIs",
        ),
    )
    s.expect(s.repo, fetched())


@over_rrdp(MUST, _SCHEMA, "RFC 8182 §3.5.2.3")
def base64_in_lines(s: Scenario) -> None:
    """The objects of the snapshot are in indented lines of 76 characters.

    The schema's base64 type allows white space anywhere, and the RFC's own examples indent.
    """

    def fold(text: bytes) -> bytes:
        return (b"\n" + base64.encodebytes(base64.b64decode(text))).replace(b"\n", b"\n\t  ")

    s.vary(s.repo.snapshot, parts.each_object(fold, "folds its base64"))
    s.expect(s.repo, fetched())


@over_rrdp(MUST, _SCHEMA)
def base64_in_cdata(s: Scenario) -> None:
    """The objects of the snapshot are in CDATA sections.

    To XML that is text like any other, but pull parsers report it as an event of its own.
    """
    s.vary(s.repo.snapshot, parts.each_object(lambda t: b"<![CDATA[%b]]>" % t, "uses CDATA"))
    s.expect(s.repo, fetched())


@over_rrdp(MUST, _SCHEMA, *parts.BY_DELTAS)
def upper_case_hashes(s: Scenario) -> None:
    """The hashes in notification and delta are in upper case.

    The schema allows both cases, so hashes cannot be compared as text.
    """
    upper = parts.each_attribute("hash", str.upper, "has its hashes in upper case")
    updated(s, "Serial 2")
    s.vary(s.repo.notification, upper)
    s.vary(s.repo.delta, upper)
    expect_deltas(s)


@over_rrdp(MUST, _SCHEMA, *parts.BY_DELTAS)
def upper_case_session(s: Scenario) -> None:
    """The session id is in upper case, in every file.

    The schema allows both cases. The validator has to recognise the id on its next visit.
    """
    ca = parts.stocked(s)
    s.vary(s.repo, faults.new_session(parts.OTHER_SESSION.upper()))
    s.step("Serial 2")
    ca.roa("new")
    expect_deltas(s)


@over_rrdp(MUST, _SCHEMA, "RFC 8182 §3.5.1.3")
def serial_with_leading_zeros(s: Scenario) -> None:
    """The notification file writes serial 10 as `010`.

    That is a positive decimal integer, and equal to the snapshot's. It is not octal.
    """
    s.vary(s.repo, faults.at_serial(10))
    s.vary(s.repo.notification, faults.set_attribute("serial", "010"))
    s.expect(s.repo, fetched())


@over_rrdp(MUST, _SCHEMA, "RFC 6481 §3")
def empty_object(s: Scenario) -> None:
    """The snapshot publishes a file of no bytes, which no manifest lists.

    The schema allows an empty publish element. If it made validators reject the snapshot, any one
    customer of a publication server could make the objects of all the others unavailable.
    """
    empty = rrdp.publish(f"{s.repo.uri}elsewhere/empty.roa", b"")
    s.vary(s.repo.snapshot, parts.adding(empty, description="has an empty object"))
    s.expect(s.repo, fetched())


@over_rrdp(OPEN, "RFC 8182 §5", _SCHEMA)
def doctype_with_entity(s: Scenario) -> None:
    """The notification file has a DTD, which declares an entity for its version.

    The file is well-formed and fits the schema. But entities that refer to entities can expand
    without bound, so a validator has good reason to refuse every DTD.
    """
    s.fault(s.repo.notification, *parts.with_doctype("notification"))
    s.expect(s.repo, parts.may_refuse("rrdp.doctype"))
