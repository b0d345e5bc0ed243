"""A DER writer that can also write invalid DER.

A value is an immutable tree of :class:`Node`. Each node is encoded when it is created, so a part
that many objects share is encoded once. A node's members are named after the RFCs' fields. An
absent OPTIONAL field keeps its place as ``None``, so that a fault can fill it in.
"""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from functools import cache, lru_cache
from typing import Literal

BOOLEAN = 0x01
INTEGER = 0x02
BIT_STRING = 0x03
OCTET_STRING = 0x04
OBJECT_IDENTIFIER = 0x06
UTF8_STRING = 0x0C
PRINTABLE_STRING = 0x13
IA5_STRING = 0x16
UTC_TIME = 0x17
GENERALIZED_TIME = 0x18
CONSTRUCTED = 0x20
SEQUENCE = 0x30
SET = 0x31
CONTEXT = 0x80

Members = Mapping[str, "Node | None"]
Length = Literal["minimal", "padded", "indefinite"]


class Node:
    """One tag, length and value. The value is raw octets, or other nodes by name."""

    __slots__ = ("content", "der", "length", "members", "sort", "tag")

    def __init__(
        self, tag: int, value: bytes | Members, sort: bool = False, length: Length = "minimal"
    ) -> None:
        self.tag = tag
        self.sort = sort
        self.length = length
        self.members: Members | None
        self.der: bytes
        if isinstance(value, bytes):
            self.members = None
            content = value
        else:
            self.members = value
            parts = []  # Hot path (about 60 nodes an object): a comprehension is slower.
            for member in value.values():
                if member is not None:
                    parts.append(member.der)
            if sort:
                parts.sort()
            content = b"".join(parts)
        self.content = content
        if length == "minimal":
            self.der = _header(tag, len(content)) + content
        elif length == "padded":
            self.der = _long_header(tag, len(content), padding=1) + content
        else:
            self.der = b"%c\x80%b\0\0" % (tag, content)

    def __getitem__(self, name: str) -> "Node":
        member = (self.members or {})[name]
        if member is None:
            raise KeyError(name)
        return member

    def holding(self, value: bytes | Members) -> "Node":
        """The same kind of node with another value."""
        return Node(self.tag, value, self.sort, self.length)

    def tagged(self, tag: int) -> "Node":
        """The same value under another tag."""
        value = self.content if self.members is None else self.members
        return Node(tag, value, self.sort, self.length)


@lru_cache(maxsize=4096)
def _header(tag: int, size: int) -> bytes:
    return bytes((tag, size)) if size < 0x80 else _long_header(tag, size, padding=0)


def _long_header(tag: int, size: int, padding: int) -> bytes:
    octets = (size.bit_length() + 7) // 8 + padding
    return b"%c%c%b" % (tag, 0x80 | octets, size.to_bytes(octets))


def raw(encoding: bytes) -> Node:
    """Exactly these octets, whether or not they are a tag, a length and a value."""
    node = Node(0, b"")
    node.der = encoding
    return node


def sequence(**members: Node | None) -> Node:
    return Node(SEQUENCE, members)


def sequence_of(items: Iterable[Node] | Members) -> Node:
    """Items without names are named by position, from ``0``."""
    return Node(SEQUENCE, _named(items))


def set_of(items: Iterable[Node] | Members) -> Node:
    return Node(SET, _named(items), sort=True)


def _named(items: Iterable[Node] | Members) -> Members:
    if isinstance(items, (dict, Mapping)):
        return items
    return {str(position): item for position, item in enumerate(items)}


def explicit(number: int, value: Node) -> Node:
    return Node(CONTEXT | CONSTRUCTED | number, {"value": value})


def implicit(number: int, value: Node) -> Node:
    return value.tagged(CONTEXT | value.tag & CONSTRUCTED | number)


def integer(value: int) -> Node:
    magnitude = value if value >= 0 else ~value
    return Node(INTEGER, value.to_bytes(magnitude.bit_length() // 8 + 1, signed=True))


def octets(value: bytes | Node) -> Node:
    """An OCTET STRING. One that wraps a node keeps it addressable, as ``value``."""
    return Node(OCTET_STRING, value if isinstance(value, bytes) else {"value": value})


def bits(value: bytes, unused: int = 0) -> Node:
    return Node(BIT_STRING, b"%c%b" % (unused, value))


def leading_bits(value: int, width: int, count: int) -> Node:
    """A BIT STRING of the first ``count`` bits of a number that is ``width`` bits wide."""
    unused = -count % 8
    return bits((value >> width - count << unused).to_bytes((count + 7) // 8), unused)


def named_bits(*positions: int) -> Node:
    """A BIT STRING with these bits set, without trailing zeros."""
    count = max(positions, default=-1) + 1
    return leading_bits(sum(1 << count - 1 - position for position in positions), count, count)


@cache
def oid(dotted: str) -> Node:
    first, second, *rest = map(int, dotted.split("."))
    content = bytearray()
    for arc in (40 * first + second, *rest):
        shifts = range((arc.bit_length() - 1) // 7 * 7, 0, -7)
        content += bytes(arc >> shift & 0x7F | 0x80 for shift in shifts)
        content.append(arc & 0x7F)
    return Node(OBJECT_IDENTIFIER, bytes(content))


def printable(text: str) -> Node:
    return Node(PRINTABLE_STRING, text.encode())


def ia5(text: str) -> Node:
    return Node(IA5_STRING, text.encode())


def utf8(text: str) -> Node:
    return Node(UTF8_STRING, text.encode())


def utc_time(moment: datetime) -> Node:
    return Node(UTC_TIME, generalized_time(moment).content[2:])


def generalized_time(moment: datetime) -> Node:
    return Node(
        GENERALIZED_TIME, b"%04d%02d%02d%02d%02d%02dZ" % moment.astimezone(UTC).timetuple()[:6]
    )


def time(moment: datetime) -> Node:
    """UTCTime where that can express the year, else GeneralizedTime (RFC 5280 §4.1.2.5)."""
    return utc_time(moment) if 1950 <= moment.year < 2050 else generalized_time(moment)


TRUE = Node(BOOLEAN, b"\xff")
FALSE = Node(BOOLEAN, b"\0")
NULL = Node(0x05, b"")
