"""A lenient reader of BER, for what the strict decoder refuses.

It needs no schema, never raises, and keeps all that it could read: `parse` gives a tree of
elements, `Element.der` re-encodes one, and each departure from DER is noted with its offset.
A healthy object needs only the tags and `wrap`.
"""

from dataclasses import dataclass, field

BOOLEAN, INTEGER, BIT_STRING, OCTET_STRING, NULL, OID = range(1, 7)
UTF8_STRING, PRINTABLE_STRING, IA5_STRING, UTC_TIME, GENERALIZED_TIME = 12, 19, 22, 23, 24
SEQUENCE, SET = 0x30, 0x31
CONSTRUCTED, CONTEXT = 0x20, 0x80

_TAG_NAMES = {
    BOOLEAN: "BOOLEAN",
    INTEGER: "INTEGER",
    BIT_STRING: "BIT STRING",
    OCTET_STRING: "OCTET STRING",
    NULL: "NULL",
    OID: "OBJECT IDENTIFIER",
    UTF8_STRING: "UTF8String",
    PRINTABLE_STRING: "PrintableString",
    20: "TeletexString",
    IA5_STRING: "IA5String",
    UTC_TIME: "UTCTime",
    GENERALIZED_TIME: "GeneralizedTime",
    30: "BMPString",
    SEQUENCE: "SEQUENCE",
    SET: "SET",
}
_STRINGS = {BIT_STRING, OCTET_STRING, UTF8_STRING, *range(18, 31)}
_DEEPEST = 200
"""The reader recurses, so no setting takes it deeper than this."""
_MOST_ELEMENTS = 500_000
"""A two-octet element takes about 200 bytes of memory. The largest real objects have far fewer."""


def tag_name(tag: bytes) -> str:
    if tag[0] & 0xC0 == CONTEXT and len(tag) == 1:
        return f"[{tag[0] & 0x1F}]"
    return _TAG_NAMES.get(tag[0], f"tag {tag[:8].hex()}")


def wrap(tag: bytes, content: bytes | memoryview) -> bytes:
    """One element in DER."""
    size = len(content)
    if size < 0x80:
        return tag + bytes([size]) + content
    octets = size.to_bytes((size.bit_length() + 7) // 8)
    return tag + bytes([0x80 | len(octets)]) + octets + content


@dataclass(slots=True)
class Element:
    tag: bytes
    start: int
    end: int
    content: bytes = b""
    """The content of a primitive element, normalised to DER."""
    children: list["Element"] = field(default_factory=list)

    @property
    def constructed(self) -> bool:
        return bool(self.tag[0] & CONSTRUCTED)

    def der(self) -> bytes:
        parts = [child.der() for child in self.children]
        if self.tag[0] == SET:
            parts.sort()
        return wrap(self.tag, self.content + b"".join(parts))


@dataclass(slots=True)
class Parsed:
    root: Element | None = None
    departures: dict[str, int] = field(default_factory=dict)
    """Each way in which the input is not DER, and the offset of its first occurrence."""
    trailing: int = 0
    broken: str | None = None
    """Why reading stopped early, if it did."""
    too_deep: bool = False
    """Whether that reason is the limit on nesting."""
    is_cut_short: bool = False
    """Whether that reason is a value that is longer than the octets that remain."""


def parse(data: bytes, max_nesting: int) -> Parsed:
    parser = _Parser(data, min(max_nesting, _DEEPEST))
    result = parser.result
    top: list[Element] = []
    try:
        parser.read(top, 0, len(data), 1)
        result.trailing = len(data) - top[0].end
    except _Unreadable as error:
        result.broken = result.broken or str(error)
    result.root = top[0] if top else None
    return result


class _Unreadable(Exception):
    pass


class _Parser:
    def __init__(self, data: bytes, max_nesting: int) -> None:
        self.data = data
        self.max_nesting = max_nesting
        self.result = Parsed()
        self.count = 0

    def read(self, siblings: list[Element], start: int, limit: int, depth: int) -> int:
        """Add the element at `start` to `siblings`, even if only part of it can be read."""
        if depth > self.max_nesting:
            self.result.too_deep = self.result.broken is None
            raise _Unreadable(f"values nest more than {self.max_nesting} deep at offset {start}")
        self.count += 1
        if self.count > _MOST_ELEMENTS:
            raise _Unreadable(f"reading stops after {_MOST_ELEMENTS} values")
        tag = self._tag(start, limit)
        position, length = self._length(start + len(tag), limit)
        if length is not None and position + length > limit:
            self.result.is_cut_short |= self.result.broken is None
            self.result.broken = self.result.broken or (
                f"the {tag_name(tag)} at offset {start} is cut short: "
                f"it has {limit - position} of {length} octets"
            )
        end = limit if length is None else min(position + length, limit)
        element = Element(tag, start, end)
        siblings.append(element)
        if element.constructed:
            self._children(element, position, length is None, depth)
        elif length is None:
            raise _Unreadable(f"the primitive value at offset {start} has an indefinite length")
        else:
            element.content = self._primitive(tag[0], self.data[position:end], start)
        return element.end

    def _note(self, departure: str, offset: int) -> None:
        self.result.departures.setdefault(departure, offset)

    def _tag(self, start: int, limit: int) -> bytes:
        end = start + 1
        if end < limit and self.data[start] & 0x1F == 0x1F:
            while end < limit and self.data[end] & 0x80:
                end += 1
            end += 1
        if end >= limit:
            raise _Unreadable(f"the data ends at offset {limit}, where a tag and length should be")
        if self.data[start] == 0:
            raise _Unreadable(f"there is no tag at offset {start}, only a zero")
        return self.data[start:end]

    def _length(self, start: int, limit: int) -> tuple[int, int | None]:
        first = self.data[start]
        if first < 0x80:
            return start + 1, first
        if first == 0x80:
            self._note("an indefinite length", start)
            return start + 1, None
        end = start + 1 + (first & 0x7F)
        length = int.from_bytes(self.data[start + 1 : end])
        if end > limit or length >> 64:
            raise _Unreadable(f"the length at offset {start} is truncated or too large")
        if length < 0x80 or self.data[start + 1] == 0:
            self._note("a length in more octets than it needs", start)
        return end, length

    def _children(self, parent: Element, position: int, indefinite: bool, depth: int) -> None:
        while indefinite or position < parent.end:
            if indefinite and self.data.startswith(b"\0\0", position, parent.end):
                parent.end = position + 2
                break
            position = self.read(parent.children, position, parent.end, depth + 1)
        if parent.tag[0] ^ CONSTRUCTED in _STRINGS:
            self._join(parent)
        elif parent.tag[0] == SET and len(parent.children) > 1:
            members = [self.data[child.start : child.end] for child in parent.children]
            if members != sorted(members):
                self._note("a SET OF that is not sorted", parent.start)

    def _join(self, string: Element) -> None:
        self._note("a string in constructed form", string.start)
        tag = string.tag[0] ^ CONSTRUCTED
        allowed = (tag,) if tag == BIT_STRING else (tag, OCTET_STRING)
        if any(child.tag[0] not in allowed for child in string.children):
            raise _Unreadable(f"the string at offset {string.start} has a part of another type")
        parts = [child.content for child in string.children]
        if tag == BIT_STRING and parts:
            # Each part starts with its count of unused bits, and only the last may have any.
            whole = parts[:-1] if len(parts[-1]) > 1 else parts
            if any(part[:1] != b"\0" for part in whole):
                raise _Unreadable(f"the BIT STRING at offset {string.start} has a malformed part")
            parts = [parts[-1][:1], *(part[1:] for part in parts)]
        string.tag, string.content, string.children = bytes([tag]), b"".join(parts), []

    def _primitive(self, tag: int, content: bytes, offset: int) -> bytes:
        if tag == BOOLEAN and len(content) == 1 and content not in b"\x00\xff":
            self._note("a TRUE that is not FF", offset)
            return b"\xff"
        if tag == INTEGER and len(content) > 1 and content[0] in (0, 0xFF):
            value = int.from_bytes(content, signed=True)
            size = max(value, ~value).bit_length() // 8 + 1
            if size < len(content):
                self._note("an INTEGER in more octets than it needs", offset)
            return content[-size:]
        if tag == BIT_STRING and len(content) > 1 and content[0] < 8:
            last = content[-1] >> content[0] << content[0]
            if last != content[-1]:
                self._note("a BIT STRING whose unused bits are not zero", offset)
            return content[:-1] + bytes([last])
        return content
