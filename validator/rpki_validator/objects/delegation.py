"""The IP and AS extensions, and their canonical form (RFC 3779; RFC 6487 §4.8.10, §4.8.11).

Whatever is wrong with the form, the resources that can be read are kept, sorted and merged.
"""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from cryptography.x509 import ObjectIdentifier

from rpki_validator.findings import Rule
from rpki_validator.objects import ber, oids, schemas
from rpki_validator.objects.reader import Reader
from rpki_validator.resources import MAX_ASN, Claim, Family, Range, Ranges, is_prefix, merged
from rpki_validator.rules import cert
from rpki_validator.rules import resources as rules
from rpki_validator.wording import listing, number, octets

FAMILIES = {b"\x00\x01": Family.IPV4, b"\x00\x02": Family.IPV6}


class Delegation(NamedTuple):
    claim: Claim
    has_ip: bool
    has_as: bool
    """Whether the extension is there, even if it holds nothing that can be read."""
    has_as_range: bool = False
    """Whether any AS numbers are written as a range, even a range of one number."""


class _Ordering(NamedTuple):
    order: Rule
    overlap: Rule
    not_merged: Rule


_IP_ORDERING = _Ordering(rules.IP_ORDER, rules.IP_OVERLAP, rules.IP_NOT_MERGED)
_AS_ORDERING = _Ordering(rules.AS_ORDER, rules.AS_OVERLAP, rules.AS_NOT_MERGED)
_OF_OTHER_POLICY = {
    oids.RPKI_POLICY: (oids.IP_RESOURCES_V2, oids.AS_RESOURCES_V2),
    oids.RPKI_POLICY_V2: (oids.IP_RESOURCES, oids.AS_RESOURCES),
}


def read_delegation(
    reader: Reader, values: Mapping[ObjectIdentifier, bytes], policy: ObjectIdentifier | None
) -> Delegation:
    if policy and (mixed := [oid for oid in _OF_OTHER_POLICY[policy] if oid in values]):
        names = listing(map(oids.name_of, mixed))
        reader.report(rules.MIXED_OIDS, f"the policy {oids.name_of(policy)} comes with {names}")
    ip = values.get(oids.IP_RESOURCES, values.get(oids.IP_RESOURCES_V2))
    asn = values.get(oids.AS_RESOURCES, values.get(oids.AS_RESOURCES_V2))
    if ip is None and asn is None:
        reader.report(rules.MISSING, "there is neither an IP nor an AS resources extension")
    addresses = {} if ip is None else _read_ip(reader, ip)
    items = [] if asn is None else _read_as(reader, asn)
    claim = Claim(
        addresses.get(Family.IPV4, ()),
        addresses.get(Family.IPV6, ()),
        None if items is None else _read_as_ranges(reader, items),
    )
    has_as_range = bool(items and schemas.ASRange in map(type, items))
    return Delegation(claim, ip is not None, asn is not None, has_as_range)


def prefix_range(family: Family, bits: schemas.BitString) -> Range | None:
    """The addresses that start with these bits, or None if the bits are too many (§2.2.3.8)."""
    free = family.bits - schemas.bit_length(bits)
    if free < 0:
        return None
    low = int.from_bytes(bits.as_bytes()) >> bits.padding_bits() << free
    return low, low | (1 << free) - 1


def _read_ip(reader: Reader, value: bytes) -> dict[Family, Ranges | None]:
    blocks = reader.decode(
        list[schemas.IPAddressFamily], value, cert.MALFORMED_EXTENSION, "ipAddrBlocks"
    )
    if blocks == []:
        reader.report(rules.IP_EMPTY, "ipAddrBlocks has no address family")
    found: dict[Family, Ranges | None] = {}
    seen: list[bytes] = []
    for block in blocks or ():
        family = _read_family(reader, block.addressFamily)
        if family is None:
            continue
        if block.addressFamily in seen:
            reader.report(rules.DUPLICATE_FAMILY, f"{family.label} occurs more than once")
        else:
            if seen and block.addressFamily < seen[-1]:
                order = f"{octets(block.addressFamily)} follows {octets(seen[-1])}"
                reader.report(rules.FAMILY_ORDER, f"addressFamily {order}")
            seen.append(block.addressFamily)
        ranges = _read_addresses(reader, family, block)
        found.setdefault(family, ranges)
    return found


def _read_family(reader: Reader, identifier: bytes) -> Family | None:
    """§2.2.3.3"""
    family = FAMILIES.get(identifier[:2])
    if family is None or len(identifier) > 3:
        reader.report(rules.ADDRESS_FAMILY, f"addressFamily is {octets(identifier)}")
        return None
    if len(identifier) == 3:
        reader.report(rules.SAFI, f"{family.label} has the SAFI {identifier[2]}")
    return family


def _read_addresses(
    reader: Reader, family: Family, block: schemas.IPAddressFamily
) -> Ranges | None:
    """§2.2.3.4 to §2.2.3.7"""
    if (block.inherit is None) == (block.addressesOrRanges is None):
        found = f"{family.label} has both or neither of inherit and addressesOrRanges"
        reader.report(cert.MALFORMED_EXTENSION, found)
        return ()
    if block.addressesOrRanges is None:
        return None
    if not block.addressesOrRanges:
        reader.report(rules.IP_EMPTY, f"{family.label} lists no addresses")
    ranges = [
        _read_range(reader, family, item)
        if isinstance(item, schemas.IPAddressRange)
        else _read_prefix(reader, family, item)
        for item in block.addressesOrRanges
    ]
    return _canonical(reader, family, ranges, _IP_ORDERING)


def _read_prefix(reader: Reader, family: Family, bits: schemas.BitString) -> Range | None:
    found = prefix_range(family, bits)
    if found is None:
        length = schemas.bit_length(bits)
        reader.report(rules.ADDRESS_TOO_LONG, f"an {family.label} address has {length} bits")
    return found


def _read_range(reader: Reader, family: Family, item: schemas.IPAddressRange) -> Range | None:
    """§2.2.3.9"""
    first, last = _read_prefix(reader, family, item.min), _read_prefix(reader, family, item.max)
    if first is None or last is None:
        return None
    low, high = first[0], last[1]
    if low > high:
        reader.report(rules.IP_RANGE_REVERSED, f"the range is {family.describe(low, high)}")
        return None
    # The clause also wants a one bit in every maximum, which removing the last one bits cannot
    # always leave. Where the two demands conflict, either encoding passes.
    max_is_padded = schemas.last_bit(item.max) == 1 and high & (high + 1) != 0
    if is_prefix(low, high):
        found = f"{family.describe(low, high)} is encoded as a range"
        reader.report(rules.IP_RANGE_IS_PREFIX, found)
    elif schemas.last_bit(item.min) == 0 or max_is_padded:
        found = f"{'max' if max_is_padded else 'min'} of {family.describe(low, high)}"
        reader.report(rules.IP_RANGE_NOT_MINIMAL, f"{found} has more bits than it needs")
    return low, high


def _read_as(reader: Reader, value: bytes) -> list[int | schemas.ASRange] | None:
    """§3.2.3. None stands for "inherit"."""
    malformed = cert.MALFORMED_EXTENSION
    identifiers = reader.decode(schemas.ASIdentifiers, value, malformed, "autonomousSysIds")
    if identifiers is None:
        return []
    if identifiers.rdi is not None:
        reader.report(rules.RDI, "rdi is present")
    elif identifiers.asnum is None:
        reader.report(rules.AS_EMPTY, "asnum is absent")
    if identifiers.asnum is None:
        return []
    choice = b"".join(map(schemas.encode_der, identifiers.asnum))
    if choice == bytes([ber.NULL, 0]):
        return None
    items = reader.decode(schemas.ASIdsOrRanges, choice, malformed, "asnum")
    if items == []:
        reader.report(rules.AS_EMPTY, "asnum lists no AS numbers")
    return items or []


def _read_as_ranges(reader: Reader, items: list[int | schemas.ASRange]) -> Ranges:
    ranges = [_read_as_range(reader, item) for item in items]
    return _canonical(reader, Family.ASN, ranges, _AS_ORDERING)


def _read_as_range(reader: Reader, item: int | schemas.ASRange) -> Range | None:
    low, high = (item, item) if isinstance(item, int) else (item.min, item.max)
    for asn in (low, high):
        if not 0 <= asn <= MAX_ASN:
            reader.report(rules.AS_OUT_OF_RANGE, f"an AS number is {number(asn)}")
            return None
    if low > high:
        reader.report(rules.AS_RANGE_REVERSED, f"the range is AS{low}-AS{high}")
        return None
    if low == high and not isinstance(item, int):
        reader.report(rules.AS_RANGE_IS_SINGLE, f"the range is AS{low}-AS{high}")
    return low, high


def _canonical(
    reader: Reader, family: Family, items: list[Range | None], broken: _Ordering
) -> Ranges:
    """§2.2.3.6 and §3.2.3.4: sorted, with a gap between any two."""
    ranges = tuple(filter(None, items))
    is_canonical = True
    for before, after in pairwise(ranges):
        if after[0] > before[1] + 1:
            continue
        is_canonical = False
        if after[0] == before[1] + 1:
            rule, verb = broken.not_merged, "adjoins"
        elif after[1] >= before[0]:
            rule, verb = broken.overlap, "overlaps"
        else:
            rule, verb = broken.order, "follows"
        reader.report(rule, f"{family.describe(*after)} {verb} {family.describe(*before)}")
    return ranges if is_canonical else merged(ranges)
