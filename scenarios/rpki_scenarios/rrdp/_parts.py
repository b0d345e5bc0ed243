"""Helpers for the RRDP scenarios. rsync is not available unless a scenario says otherwise."""

from collections.abc import Callable
from functools import partial

from rpki_generator import faults
from rpki_generator.faults import Fault
from rpki_generator.publishing import rrdp
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.xml import Element
from rpki_scenarios import SHOULD, Scenario, either, fetched, invalid, not_fetched, scenario, valid
from rpki_scenarios.model.outcomes import NOTHING_NEW, Either, Outcome

over_rrdp = partial(scenario, transport="rrdp")

BY_DELTAS = "RFC 8182 §3.4.2", "RFC 8182 §3.4.3"
OTHER_SESSION = "0b5e55ed-5e55-4104-8000-00000000cafe"
OTHER_NAMESPACE = "http://www.ripe.net/rpki/rrdp/2"
JUNK = b"This is no RPKI object.\n" * 10
"""Long enough that no validator refuses it for its size."""
RPKI_CLIENT_COMMIT = "https://github.com/rpki-client/rpki-client-openbsd/commit/"
RPKI_CLIENT_CHANGES = "https://github.com/rpki-client/rpki-client-portable"


def refused(*rules: str) -> Outcome:
    """RRDP cannot be used, and the fallback to rsync fails because there is no such module."""
    return not_fetched(*rules, "rsync.failed")


def may_refuse(rule: str) -> Either:
    return either(refused(rule), fetched())


def may_accept() -> Either:
    """The reference validator accepts the repository. Others may refuse it, so no rule is named."""
    return either(fetched(), NOTHING_NEW)


def may_be_lost(rule: str) -> Either:
    """For a good object that a validator may never receive if it does not apply this rule."""
    return either(valid(), invalid(rule))


def stocked(s: Scenario) -> Ca:
    """A CA in a repository large enough that a few deltas are far smaller than the snapshot."""
    for number in range(12):
        s.sibling.roa(f"stock-{number}")
    ca = s.ta.ca("ca")
    ca.roa("old")
    return ca


def updated(s: Scenario, title: str) -> Ca:
    """Let the validator see serial 1, and start a step whose delta adds ``new.roa``."""
    ca = stocked(s)
    s.step(title)
    ca.roa("new")
    return ca


def add_serials(s: Scenario, ca: Ca, *names: str) -> None:
    """Add each ROA in a serial of its own. The last belongs to the step being described."""
    for name in names[:-1]:
        ca.roa(name)
        s.publish()
    ca.roa(names[-1])


def with_deltas(s: Scenario) -> None:
    """Make the validator's first run find serial 4, with deltas 4, 3 and 2 in that order."""
    add_serials(s, stocked(s), "a", "b", "c", "d")


def expect_snapshot(s: Scenario, *rules: str) -> None:
    """Expect a request for the snapshot.

    Snapshot and deltas lead to the same files, so only that request shows which was used.
    """
    s.expect(s.repo, fetched(*rules))
    s.expect_request(s.repo.snapshot)


def expect_deltas(s: Scenario) -> None:
    """Expect the validator to use deltas, and not to request the snapshot.

    RFC 8182 §3.4.2 requires deltas, and §3.4.3 allows the snapshot only where they are unavailable
    or rejected. But §3.4.1 says that a validator MAY use them, so a request for the snapshot gets
    an advisory and is not a failure. A scenario that calls this cites ``BY_DELTAS``.
    """
    s.expect(s.repo, fetched())
    s.expect_request(s.repo.snapshot, made=False, level=SHOULD)


def paths(s: Scenario) -> Callable[[int, str], str]:
    """Return a function for the path of a serial's snapshot or delta. Call at the first step."""
    return partial(rrdp.path, s.repo, rrdp.derive_session_id(s.repo))


def move_to(s: Scenario, origin: str) -> None:
    """Serve the notification file and the snapshot from another origin.

    The certificates then point to the new notification URI. Use in one-step scenarios only.
    """
    s.fault(s.repo.notification, faults.at_origin(origin))
    s.fault(s.repo.snapshot, faults.at_origin(origin))


def adding(*elements: Element, description: str) -> Fault:
    return faults.edit_xml(lambda root: root.children.extend(elements), description)


def each_attribute(name: str, change: Callable[[str], str], description: str) -> Fault:
    """Rewrite this attribute on every child of the root that has it."""

    def edit(root: Element) -> None:
        for child in root.children:
            if value := child.attributes.get(name):
                child.attributes[name] = change(value)

    return faults.edit_xml(edit, description)


def each_object(change: Callable[[bytes], bytes], description: str) -> Fault:
    """Rewrite the base64 text of every publish element."""

    def edit(root: Element) -> None:
        for child in root.children:
            child.text = child.text and change(child.text)

    return faults.edit_xml(edit, description)


def prologue(text: bytes, description: str) -> Fault:
    return faults.edit_bytes(lambda data: text + data, description)


def unclosed() -> Fault:
    return faults.edit_bytes(lambda data: data[: data.rindex(b"</")], "lacks its closing tag")


def not_ascii() -> Fault:
    return faults.append_bytes("<!-- Zürich -->\n".encode())


def unknown_element() -> Fault:
    return adding(Element("note", {}), description="has a note element")


def longer_than_hashed() -> Fault:
    """Append a newline, so that the file is still well-formed but no longer matches its hash."""
    return faults.altered(lambda data: data + b"\n")


def emptied() -> Fault:
    return faults.edit_bytes(lambda _: b"", "is empty")


def written_twice() -> Fault:
    return faults.edit_bytes(lambda data: data * 2, "is written twice")


def in_utf16() -> Fault:
    return faults.edit_bytes(lambda data: data.decode().encode("utf-16"), "is in UTF-16")


def stray_text() -> Fault:
    return faults.edit_xml(lambda root: setattr(root, "text", b"latest:"), "has stray text")


def root_within_root() -> Fault:
    def nest(root: Element) -> None:
        root.children.append(Element(root.tag, dict(root.attributes)))

    return faults.edit_xml(nest, "holds a copy of its root element")


def with_doctype(root: str) -> tuple[Fault, Fault]:
    declaration = b'<!DOCTYPE %b [<!ENTITY one "1">]>\n' % root.encode()
    return faults.replace_bytes(b'version="1"', b'version="&one;"'), prologue(
        declaration, "has a DTD"
    )


def stray_object(s: Scenario, name: bytes, description: str) -> tuple[Fault, Fault]:
    """Publish one more object, in no CA's directory. ``name`` goes into the XML unescaped."""
    stray = rrdp.publish(f"{s.repo.uri}elsewhere/stray.roa", JUNK)
    rename = faults.edit_bytes(lambda data: data.replace(b"/stray.roa", b"/" + name), description)
    return adding(stray, description="has one more object"), rename
