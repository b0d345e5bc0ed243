"""IP addresses and AS numbers: as people write them, and as RFC 3779 encodes them."""

import ipaddress
import re
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from rpki_generator import der
from rpki_generator.errors import TreeError

Span = tuple[int, int]
"""The first and the last number of a block."""
Holding = tuple[Span, ...] | Literal["inherit"]

WIDTH = {"ipv4": 32, "ipv6": 128}
AFI = {"ipv4": der.octets(b"\0\1"), "ipv6": der.octets(b"\0\2")}


class Resources(NamedTuple):
    """What a certificate holds in each family. Blocks are sorted and merged."""

    ipv4: Holding = ()
    ipv6: Holding = ()
    asn: Holding = ()

    @classmethod
    def parse(cls, text: str) -> "Resources":
        """Read ``10.0.0.0/8, 192.0.2.1-192.0.2.9, AS1, AS5-AS9, ipv6=inherit`` or ``inherit``."""
        result = cls()
        for item in re.findall(r"[^,\s]+", text.lower()):
            family, _, word = item.rpartition("=")
            if word == "inherit" and family in ("", *cls._fields):
                result |= cls._make("inherit" if family in ("", f) else () for f in cls._fields)
            else:
                family, span = parse_block(item)
                result |= cls(**{family: (span,)})
        return result

    def __or__(self, other: "Resources") -> "Resources":
        """The union. A family that either side inherits stays inherited."""
        return Resources._make(
            "inherit" if isinstance(a, str) or isinstance(b, str) else merge(a + b)
            for a, b in zip(self, other, strict=True)
        )

    def __and__(self, other: "Resources") -> "Resources":
        """The intersection, ignoring inherited families."""
        return Resources._make(
            tuple(
                (max(a[0], b[0]), min(a[1], b[1]))
                for a in self.spans(family)
                for b in other.spans(family)
                if a[0] <= b[1] and b[0] <= a[1]
            )
            for family in self._fields
        )

    def __str__(self) -> str:
        return ", ".join(self._words()) or "nothing"

    def _words(self) -> Iterator[str]:
        for family, holding in zip(self._fields, self, strict=True):
            if holding == "inherit":
                yield f"{family}=inherit"
            yield from (_show(family, span) for span in self.spans(family))

    def spans(self, family: str) -> tuple[Span, ...]:
        """The explicit blocks of one family."""
        holding: Holding = getattr(self, family)
        return () if holding == "inherit" else holding

    def inheriting(self, issuer: "Resources") -> "Resources":
        """These resources, with the issuer's in place of each ``inherit``."""
        return Resources._make(
            b if a == "inherit" else a for a, b in zip(self, issuer, strict=True)
        )


def merge(spans: Iterable[Span]) -> tuple[Span, ...]:
    merged: list[Span] = []
    for first, last in sorted(spans):
        if merged and first <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(last, merged[-1][1])
        else:
            merged.append((first, last))
    return tuple(merged)


def parse_block(text: str) -> tuple[str, Span]:
    """The family and extent of one prefix, address range, AS number or AS range."""
    first, _, last = text.lower().partition("-")
    try:
        if first.startswith("as"):
            return "asn", (int(first[2:]), int((last or first).removeprefix("as")))
        low, high = ipaddress.ip_network(first), ipaddress.ip_network(last or first)
    except ValueError as error:
        raise TreeError(f"cannot read the resource {text!r}: {error}") from None
    return f"ipv{low.version}", (int(low.network_address), int(high.broadcast_address))


def show_address(family: str, address: int) -> str:
    return str((ipaddress.IPv4Address if family == "ipv4" else ipaddress.IPv6Address)(address))


def _prefix_length(family: str, span: Span) -> int | None:
    first, last = span
    size = last - first + 1
    is_prefix = size > 0 and size & size - 1 == 0 and first % size == 0
    return WIDTH[family] - size.bit_length() + 1 if is_prefix else None


def _show(family: str, span: Span) -> str:
    first, last = span
    if family == "asn":
        return f"AS{first}" if first == last else f"AS{first}-AS{last}"
    length = _prefix_length(family, span)
    end = f"-{show_address(family, last)}" if length is None else f"/{length}"
    return show_address(family, first) + end


def encode_block(family: str, span: Span) -> der.Node:
    """An IPAddressOrRange or ASIdOrRange, in canonical form."""
    first, last = span
    if family == "asn":
        low = der.integer(first)
        return low if first == last else der.sequence(min=low, max=der.integer(last))
    length = _prefix_length(family, span)
    if length is None:
        return encode_range(family, span)
    return der.leading_bits(first, WIDTH[family], length)


def encode_range(family: str, span: Span) -> der.Node:
    """An IPAddressRange: min loses its trailing zeros, and max its ones (RFC 3779 §2.1.2)."""
    first, last = span
    width = WIDTH[family]

    def significant(number: int) -> int:
        return width - (number & -number).bit_length() + 1 if number else 0

    return der.sequence(
        min=der.leading_bits(first, width, significant(first)),
        max=der.leading_bits(last, width, significant(last + 1)),
    )


def _choice(family: str, holding: Holding) -> der.Node:
    if holding == "inherit":
        return der.NULL
    return der.sequence_of([encode_block(family, span) for span in holding])


def ip_addr_blocks(resources: Resources) -> der.Node:
    """The families are named ``ipv4`` and ``ipv6``."""
    return der.sequence_of(
        {
            family: der.sequence(
                addressFamily=AFI[family], ipAddressChoice=_choice(family, holding)
            )
            for family, holding in (("ipv4", resources.ipv4), ("ipv6", resources.ipv6))
            if holding
        }
    )


def as_identifiers(resources: Resources) -> der.Node:
    return der.sequence(asnum=der.explicit(0, _choice("asn", resources.asn)), rdi=None)
