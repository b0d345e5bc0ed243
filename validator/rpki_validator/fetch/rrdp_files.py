"""Reading RRDP's notification, snapshot and delta files (RFC 8182 §3.5), with no I/O of its own.

A defect is reported and reading goes on, leaving out what cannot be understood. A defect that makes
further reading impossible raises ``Rejected``. Callers must check ``findings.failed`` after reading
to the end.
"""

import binascii
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, NamedTuple

from rpki_validator.fetch.log import Rejected
from rpki_validator.fetch.rrdp_xml import Element, read_elements, report_once
from rpki_validator.findings import Findings, Rule
from rpki_validator.limits import Limits
from rpki_validator.rules import rrdp as rules
from rpki_validator.uri import RsyncUri, UriError
from rpki_validator.wording import number

_SESSION = re.compile(r"[-0-9a-fA-F]+")
_UUID4 = re.compile(r"[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}")
# Serials are unbounded. Python parses about 4,000 digits, more than any session will need.
_SERIAL = re.compile(r" *\+?0*([1-9][0-9]{0,3999}) *")
_HASH = re.compile(r"[0-9a-fA-F]{64}")


class Header(NamedTuple):
    """The root element. A value is None where it is absent or malformed."""

    kind: str
    session_id: str | None
    serial: int | None


class FileReference(NamedTuple):
    serial: int
    uri: str
    sha256: bytes


@dataclass(frozen=True, slots=True)
class Notification:
    session_id: str
    serial: int
    snapshot: FileReference
    deltas: tuple[FileReference, ...]
    """In the order of their serials."""


class Publish(NamedTuple):
    uri: str
    replaces: bytes | None
    content: bytes | None
    """None if the object is larger than the limit."""


class Withdraw(NamedTuple):
    uri: str
    sha256: bytes


class RrdpFile:
    """A file whose header has been read. Call ``notification`` or ``changes`` once for the rest."""

    def __init__(
        self, stream: IO[bytes], findings: Findings, limits: Limits, kind: str | None = None
    ) -> None:
        self._findings = findings
        self._limits = limits
        self._elements = read_elements(stream, kind, findings, limits)
        root = next(self._elements)
        version = root.attributes.get("version", "1")
        if version.strip(" ") != "1":
            self._report(root, rules.VERSION, f"the version is {version!a:.40}")
        session = self._value(root, "session_id", _SESSION, rules.BAD_SESSION_ID)
        self.header = Header(root.name, session[0].lower() if session else None, self._serial(root))

    def notification(self) -> Notification:
        _, session_id, serial = self.header
        first, snapshots, listed = None, [], []
        for element in self._elements:  # One at a time, since a file can hold millions.
            first = first or element
            if element.name == "snapshot":
                snapshots.append(self._reference(element, serial))
            else:
                listed.append(self._reference(element, self._serial(element)))
        if session_id is not None and not _UUID4.fullmatch(session_id):
            self._findings.report(rules.SESSION_NOT_UUID4, f"the session id is {session_id:.80}")
        deltas = sorted(delta for delta in listed if delta is not None)
        if len(snapshots) != 1:
            self._findings.report(rules.SNAPSHOT_COUNT, f"{len(snapshots)} snapshots are listed")
        elif first and first.name != "snapshot":
            self._report(first, rules.ELEMENT_ORDER, "a delta comes before the snapshot")
        if deltas and len(deltas) == len(listed) and serial is not None:
            self._check_sequence([delta.serial for delta in deltas], serial)
        if session_id is None or serial is None or not snapshots or snapshots[0] is None:
            raise Rejected
        return Notification(session_id, serial, snapshots[0], tuple(deltas))

    def changes(self) -> Iterator[Publish | Withdraw]:
        """The content of a snapshot or delta, one object at a time."""
        empty = True
        for element in self._elements:
            empty = False
            uri, digest = self._object_uri(element), self._hash(element)
            if element.name == "withdraw":
                if uri is not None and digest is not None:
                    yield Withdraw(uri, digest)
                continue
            try:
                content = self._content(element)
            except binascii.Error as error:
                self._report(element, rules.BAD_BASE64, f"the object is not base64: {error}")
                continue
            if uri is not None:
                yield Publish(uri, digest, content)
        if empty and self.header.kind == "delta" and not self._findings.failed:
            self._findings.report(rules.EMPTY_DELTA, "there is no publish or withdraw element")

    def _report(self, element: Element, rule: Rule, message: str) -> None:
        report_once(self._findings, rule, element.line, message)

    def _value(
        self, element: Element, name: str, pattern: re.Pattern[str], rule: Rule
    ) -> re.Match[str] | None:
        text = element.attributes.get(name)
        if text is None:
            return None
        match = pattern.fullmatch(text)
        if match is None:
            self._report(element, rule, f"the {name} of {element.name} is {text!a:.80}")
        return match

    def _serial(self, element: Element) -> int | None:
        match = self._value(element, "serial", _SERIAL, rules.BAD_SERIAL)
        return int(match[1]) if match else None

    def _hash(self, element: Element) -> bytes | None:
        match = self._value(element, "hash", _HASH, rules.BAD_HASH)
        return bytes.fromhex(match[0]) if match else None

    def _reference(self, element: Element, serial: int | None) -> FileReference | None:
        uri, digest = element.attributes.get("uri"), self._hash(element)
        if serial is None or uri is None or digest is None:
            return None
        return FileReference(serial, uri.strip(" "), digest)

    def _check_sequence(self, serials: list[int], current: int) -> None:
        counts = Counter(serials)
        repeated, times = counts.most_common(1)[0]
        if times > 1:
            message = f"delta {number(repeated)} is listed {times} times"
            self._findings.report(rules.DELTA_REPEATED, message)
        if serials[-1] != current:
            message = (
                f"the last delta is {number(serials[-1])}, and the serial is {number(current)}"
            )
            self._findings.report(rules.DELTA_GAP, message)
        elif absent := next((n + 1 for n in counts if n < current and n + 1 not in counts), None):
            self._findings.report(rules.DELTA_GAP, f"delta {number(absent)} is not listed")

    def _object_uri(self, element: Element) -> str | None:
        if "uri" not in element.attributes:
            return None
        try:
            return str(RsyncUri.of_file(element.attributes["uri"].strip(" ")))
        except UriError as error:
            self._report(element, rules.BAD_OBJECT_URI, str(error))
            return None

    def _content(self, element: Element) -> bytes | None:
        text = b"".join(element.text)
        if len(text) < element.length:
            return None
        if len(text) % 4 or text.endswith(b"==="):
            raise binascii.Error("its length or padding is wrong")
        content = binascii.a2b_base64(text, strict_mode=True)
        return content if len(content) <= self._limits.object_size else None
