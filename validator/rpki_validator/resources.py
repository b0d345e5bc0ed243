"""Sets of IP addresses and AS numbers.

Each of the three families is a sorted tuple of inclusive ranges that neither overlap nor touch.
Every operation looks ranges up by bisection, so its cost follows the size of the certificate in
hand and not that of its issuer, which may hold tens of thousands of ranges.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from enum import IntEnum
from ipaddress import IPv6Address
from typing import NamedTuple

Range = tuple[int, int]
Ranges = tuple[Range, ...]

MAX_ASN = 2**32 - 1


class Family(IntEnum):
    """A kind of resource. Its value is its position in a `ResourceSet` or `Claim`."""

    IPV4 = 0
    IPV6 = 1
    ASN = 2

    @property
    def bits(self) -> int:
        return 128 if self == 1 else 32

    @property
    def label(self) -> str:
        return ("IPv4", "IPv6", "AS")[self]

    def address(self, value: int) -> str:
        if self is Family.ASN:
            return f"AS{value}"
        if self is Family.IPV4:
            return f"{value >> 24}.{value >> 16 & 255}.{value >> 8 & 255}.{value & 255}"
        return str(IPv6Address(value))

    def describe(self, low: int, high: int) -> str:
        """A range as people write it: 192.0.2.0/24, 192.0.2.1-192.0.2.5, AS64496-AS64499."""
        if self is not Family.ASN and is_prefix(low, high):
            return f"{self.address(low)}/{self.bits - (high - low).bit_length()}"
        return self.address(low) if low == high else f"{self.address(low)}-{self.address(high)}"


def is_prefix(low: int, high: int) -> bool:
    host_bits = low ^ high
    return not (host_bits & (host_bits + 1) or low & host_bits)


def merged(ranges: Iterable[Range]) -> Ranges:
    """The same numbers, sorted, with ranges that overlap or touch combined."""
    result: list[Range] = []
    for low, high in sorted(ranges):
        if result and low <= result[-1][1] + 1:
            result[-1] = (result[-1][0], max(high, result[-1][1]))
        else:
            result.append((low, high))
    return tuple(result)


def covers(ranges: Ranges, low: int, high: int) -> bool:
    index = bisect_left(ranges, (low + 1,))
    return index > 0 and ranges[index - 1][1] >= high


def _within(ranges: Ranges, low: int, high: int) -> Iterator[Range]:
    """The parts of `ranges` that lie between `low` and `high`."""
    first = max(bisect_left(ranges, (low + 1,)) - 1, 0)
    for start, end in ranges[first : bisect_left(ranges, (high + 1,))]:
        if end >= low:
            yield max(start, low), min(end, high)


def _outside(ranges: Ranges, low: int, high: int) -> Iterator[Range]:
    """The parts between `low` and `high` that `ranges` leaves out."""
    for start, end in _within(ranges, low, high):
        if start > low:
            yield low, start - 1
        low = end + 1
    if low <= high:
        yield low, high


class ResourceSet(NamedTuple):
    ipv4: Ranges = ()
    ipv6: Ranges = ()
    asn: Ranges = ()

    def intersection(self, other: "ResourceSet") -> "ResourceSet":
        return ResourceSet._make(
            tuple(part for low, high in mine for part in _within(theirs, low, high))
            for mine, theirs in zip(self, other, strict=True)
        )

    def difference(self, other: "ResourceSet") -> "ResourceSet":
        return ResourceSet._make(
            tuple(part for low, high in mine for part in _outside(theirs, low, high))
            for mine, theirs in zip(self, other, strict=True)
        )

    def __str__(self) -> str:
        return ", ".join(family.describe(*each) for family in Family for each in self[family])


NOTHING = ResourceSet()
EVERYTHING = ResourceSet(((0, 2**32 - 1),), ((0, 2**128 - 1),), ((0, MAX_ASN),))


class Claim(NamedTuple):
    """The resources that a certificate says it has. None stands for "inherit"."""

    ipv4: Ranges | None = ()
    ipv6: Ranges | None = ()
    asn: Ranges | None = ()

    def resolve(self, issuer: ResourceSet) -> ResourceSet:
        """The claim with each inherited family replaced by the issuer's."""
        ipv4, ipv6, asn = self
        return ResourceSet(
            issuer.ipv4 if ipv4 is None else ipv4,
            issuer.ipv6 if ipv6 is None else ipv6,
            issuer.asn if asn is None else asn,
        )

    def lies_within(self, issuer: ResourceSet) -> bool:
        for claimed, held in zip(self, issuer, strict=True):
            for low, high in claimed or ():
                if not covers(held, low, high):
                    return False
        return True

    @property
    def listed(self) -> ResourceSet:
        """What is claimed explicitly."""
        return self.resolve(NOTHING)

    @property
    def inherited(self) -> list[Family]:
        return [family for family in Family if self[family] is None]
