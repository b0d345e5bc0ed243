"""The resources that CAs and objects get when the author names none.

All come from private or documentation space, so 192.0.2.0/24, 198.51.100.0/24, 203.0.113.0/24 and
the AS numbers below 4200000000 are held by nobody until a tree asks for them.
"""

from rpki_generator.errors import TreeError
from rpki_generator.resources import WIDTH, Resources
from rpki_generator.tree.objects.roa import RoaPrefix

_ANCHOR = Resources.parse("10.0.0.0/8, 2001:db8::/32, AS4200000000-AS4294967294")
_BLOCK_SIZE = {"ipv4": 1 << 16, "ipv6": 1 << 80, "asn": 1000}
_ROA_LENGTH = {"ipv4": 24, "ipv6": 56}
_FIRST_ORIGIN = 64496


def block(index: int, *, anchor: bool) -> Resources:
    """A /16, a /48 and a thousand AS numbers for the tree's nth CA; all of them for an anchor."""
    if anchor:
        return _ANCHOR
    starts = ((_ANCHOR.spans(f)[0][0] + index * size, size) for f, size in _BLOCK_SIZE.items())
    return Resources._make(((start, start + size - 1),) for start, size in starts)


def origin(turn: int) -> int:
    """An AS number that no other object of the tree is given, which makes its payload unique."""
    return _FIRST_ORIGIN + turn


def prefix(pool: Resources, turn: int) -> RoaPrefix:
    """A prefix from the pool's first block of addresses."""
    for family, width in WIDTH.items():
        for first, last in pool.spans(family):
            for length in range(_ROA_LENGTH[family], width + 1):
                size = 1 << width - length
                start = -(-first // size) * size
                if room := max(0, last + 1 - start) // size:
                    return RoaPrefix(family, start + turn % room * size, length)
    raise TreeError(f"a CA that holds {pool} has no address for a ROA")


def asn(pool: Resources, turn: int) -> int:
    for first, last in pool.spans("asn"):
        return first + turn % (last - first + 1)
    raise TreeError(f"a CA that holds {pool} has no AS number")
