"""The XML that RRDP's three files share: a root element with one level of children.

``read_elements`` streams the elements from the file, checked against the schema of RFC 8182 §3.5.4.
``rrdp_files`` interprets their values.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, NamedTuple
from xml.parsers import expat

from rpki_validator.fetch.log import enforce, reject
from rpki_validator.findings import Findings, Rule
from rpki_validator.limits import Limits
from rpki_validator.rules import rrdp as rules

_NAMESPACE = "http://www.ripe.net/rpki/rrdp"
_CHUNK = 256 * 1024
_SPACE = " \t\r\n"
_LONG_NAMESPACE = re.compile(
    rb"""xmlns(?<=\sxmlns)(?::[^\s=]*+)?\s*+=\s*+(?:"[^"]{257}|'[^']{257})"""
)


class _Attributes(NamedTuple):
    required: set[str]
    optional: frozenset[str] = frozenset()


_ROOT = _Attributes({"version", "session_id", "serial"})
_CHILDREN = {
    "notification": {
        "snapshot": _Attributes({"uri", "hash"}),
        "delta": _Attributes({"serial", "uri", "hash"}),
    },
    "snapshot": {"publish": _Attributes({"uri"})},
    "delta": {
        "publish": _Attributes({"uri"}, frozenset({"hash"})),
        "withdraw": _Attributes({"uri", "hash"}),
    },
}


@dataclass(slots=True)
class Element:
    name: str
    attributes: dict[str, str]
    line: int
    text: list[bytes] = field(default_factory=list)
    """Without white space, and cut off once it is too long to hold an object within the limit."""
    length: int = 0


def read_elements(
    stream: IO[bytes], root: str | None, findings: Findings, limits: Limits
) -> Iterator[Element]:
    """The root element, which must be ``root`` unless that is None, and then each child."""
    reader = _Reader(root, findings, limits)
    while True:
        chunk = stream.read(_CHUNK)
        reader.feed(chunk)
        yield from reader.ready
        reader.ready.clear()
        if not chunk:
            return


def report_once(findings: Findings, rule: Rule, line: int, message: str) -> None:
    """Report only the first violation of a rule, since a file can repeat it a million times."""
    if all(item.rule != rule.id for item in findings.items):
        findings.report(rule, f"line {line}: {message}")


class _Reader:
    def __init__(self, root: str | None, findings: Findings, limits: Limits) -> None:
        self.ready: list[Element] = []
        self._root = root
        self._findings = findings
        self._limits = limits
        self._longest_text = limits.object_size * 4 // 3 + 4
        self._depth = 0
        self._child: Element | None = None
        self._offset = 0
        self._unparsed = b""
        self._names: dict[str, str] = {}
        self._parser = expat.ParserCreate(namespace_separator=" ", intern=self._names)
        self._parser.StartNamespaceDeclHandler = lambda *_: None  # Prefixes then count as names.
        self._parser.buffer_text = True
        self._parser.XmlDeclHandler = self._declaration
        self._parser.StartDoctypeDeclHandler = self._doctype
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text

    def feed(self, chunk: bytes) -> None:
        if not chunk.isascii() or (self._offset == 0 and b"\0" in chunk[:2]):
            at, byte = next((n, b) for n, b in enumerate(chunk, self._offset) if not 0 < b < 128)
            enforce(self._findings, rules.ENCODING, f"byte {at} is {byte:#04x}")
        self._offset += len(chunk)
        # Expat copies a namespace's name into each name that uses it, and no handler can stop it
        # within a tag. The zeros are those of UTF-16, which is read if its rule is ignored.
        self._unparsed += chunk
        if _LONG_NAMESPACE.search(self._unparsed.replace(b"\0", b"")):
            message = "the name of a namespace is longer than 256 bytes"
            reject(self._findings, rules.MARKUP_TOO_LARGE, message)
        try:
            self._parser.Parse(chunk, not chunk)
        except (expat.ExpatError, LookupError, ValueError) as error:
            reject(self._findings, rules.NOT_WELL_FORMED, str(error))
        # Expat holds an unfinished tag in memory, and reads it again with every chunk.
        limit, unfinished = self._limits.markup_size, self._offset - self._parser.CurrentByteIndex
        self._unparsed = self._unparsed[-unfinished:] if unfinished else b""
        if chunk and unfinished > limit:
            message = f"a tag or comment is longer than the limit markup-size={limit} bytes"
            reject(self._findings, rules.MARKUP_TOO_LARGE, message)
        # Expat also keeps every distinct name that it has seen.
        if sum(map(len, filter(None, self._names))) > limit:
            message = f"the different names take more than the limit markup-size={limit} bytes"
            reject(self._findings, rules.MARKUP_TOO_LARGE, message)

    def _report(self, rule: Rule, message: str) -> None:
        report_once(self._findings, rule, self._parser.CurrentLineNumber, message)

    def _declaration(self, version: str, encoding: str | None, standalone: int) -> None:
        # UTF-8 is XML's default, and an all-ASCII file is valid UTF-8.
        if encoding is not None and encoding.upper() not in ("US-ASCII", "UTF-8"):
            enforce(self._findings, rules.ENCODING, f"the declared encoding is {encoding!a:.60}")

    def _doctype(self, *_: object) -> None:
        reject(self._findings, rules.DOCTYPE, "the file has a document type declaration")

    def _start(self, qualified: str, attributes: dict[str, str]) -> None:
        namespace, _, name = qualified.rpartition(" ")
        self._depth += 1
        if self._depth == 1:
            expected = [self._root] if self._root else list(_CHILDREN)
            if name not in expected:
                message = f"the root is {name!a:.60}, not {' or '.join(expected)}"
                reject(self._findings, rules.WRONG_ROOT, message)
            self._root = name
            self.ready.append(self._element(namespace, name, attributes, _ROOT))
        elif self._depth == 2 and (allowed := _CHILDREN[self._root or ""].get(name)):
            self._child = self._element(namespace, name, attributes, allowed)
        else:
            self._report(rules.UNEXPECTED_ELEMENT, f"{name!a:.60} is not allowed here")
            if self._depth > 16:  # Expat keeps every open element in memory.
                reject(self._findings, rules.UNEXPECTED_ELEMENT, "elements nest too deeply")

    def _element(
        self, namespace: str, name: str, attributes: dict[str, str], allowed: _Attributes
    ) -> Element:
        if namespace != _NAMESPACE:
            self._report(rules.NAMESPACE, f"{name} is in the namespace {namespace!a:.100}")
        if attributes.keys() != allowed.required:
            for key in sorted(allowed.required - attributes.keys()):
                self._report(rules.MISSING_ATTRIBUTE, f"{name} has no {key}")
            for key in sorted(attributes.keys() - allowed.required - allowed.optional):
                self._report(rules.UNEXPECTED_ATTRIBUTE, f"{name} has the attribute {key!a:.100}")
                del attributes[key]
        return Element(name, attributes, self._parser.CurrentLineNumber)

    def _end(self, qualified: str) -> None:
        self._depth -= 1
        if self._depth == 1 and self._child is not None:
            self.ready.append(self._child)
            self._child = None

    def _text(self, text: str) -> None:
        child = self._child
        if self._depth == 2 and child is not None and child.name == "publish":
            packed = text.encode().translate(None, b" \t\r\n")
            child.length += len(packed)
            if packed and child.length <= self._longest_text:
                child.text.append(packed)
        elif text.strip(_SPACE) and (self._depth == 1 or (self._depth == 2 and child)):
            self._report(rules.UNEXPECTED_TEXT, f"stray text {text.strip(_SPACE)!a:.40}")
