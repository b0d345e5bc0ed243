"""Route origin authorizations (RFC 9582 §4, §5)."""

from datetime import datetime
from importlib import import_module
from itertools import pairwise
from typing import NamedTuple

from rpki_validator.findings import Findings
from rpki_validator.objects import cms, oids, schemas
from rpki_validator.objects.delegation import FAMILIES, Delegation, prefix_range
from rpki_validator.objects.reader import Reader
from rpki_validator.resources import MAX_ASN, Family, ResourceSet, covers
from rpki_validator.rules import roa as rules
from rpki_validator.wording import listing, number, octets


class RoaPrefix(NamedTuple):
    """These sort in the canonical order of §4.3.3. As a string, one reads 192.0.2.0/24."""

    family: Family
    address: int
    length: int
    max_length: int

    @property
    def last(self) -> int:
        return self.address | (1 << self.family.bits - self.length) - 1

    def __str__(self) -> str:
        return f"{self.family.address(self.address)}/{self.length}"


class Roa(NamedTuple):
    asn: int
    prefixes: tuple[RoaPrefix, ...]

    def check(self, time: datetime, verified: ResourceSet, findings: Findings) -> None:
        lost = [p for p in self.prefixes if not covers(verified[p.family], p.address, p.last)]
        if lost:
            found = f"the EE certificate's verified resources lack {listing(map(str, lost))}"
            findings.report(rules.PREFIX_NOT_HELD, found)


def _read(reader: Reader, data: bytes) -> Roa | None:
    content = reader.decode(
        schemas.RouteOriginAttestation, data, rules.MALFORMED, "RouteOriginAttestation"
    )
    if content is None:
        return None
    cms.check_version_0(reader, content.version, rules.VERSION)
    prefixes = _read_blocks(reader, content.ipAddrBlocks)
    if not 0 <= content.asID <= MAX_ASN:
        reader.report(rules.ASN_OUT_OF_RANGE, f"asID is {number(content.asID)}")
        return None
    return Roa(content.asID, prefixes)


def _read_blocks(reader: Reader, blocks: list[schemas.ROAIPAddressFamily]) -> tuple[RoaPrefix, ...]:
    """§4.3.1"""
    if not blocks:
        reader.report(rules.EMPTY, "ipAddrBlocks is empty")
    prefixes: list[RoaPrefix] = []
    seen = set()
    for block in blocks:
        family = FAMILIES.get(block.addressFamily)
        if family is None:
            reader.report(rules.ADDRESS_FAMILY, f"addressFamily is {octets(block.addressFamily)}")
            continue
        if family in seen:
            reader.report(rules.DUPLICATE_FAMILY, f"{family.label} occurs more than once")
        seen.add(family)
        if not block.addresses:
            reader.report(rules.EMPTY, f"{family.label} has no addresses")
        prefixes += filter(None, [_read_prefix(reader, family, each) for each in block.addresses])
    if len(prefixes) > 1:
        _check_order(reader, prefixes)
    return tuple(prefixes)


def _read_prefix(reader: Reader, family: Family, entry: schemas.ROAIPAddress) -> RoaPrefix | None:
    """§4.3.2"""
    length, max_length = schemas.bit_length(entry.address), entry.maxLength
    addresses = prefix_range(family, entry.address)
    if addresses is None:
        reader.report(rules.PREFIX_TOO_LONG, f"an {family.label} prefix has {length} bits")
        return None
    prefix = RoaPrefix(family, addresses[0], length, length if max_length is None else max_length)
    if family is Family.IPV6 and length >= 96 and prefix.address >> 32 == 0xFFFF:
        reader.report(rules.IPV4_MAPPED, f"{prefix} is IPv4-mapped")
    if max_length == length:
        reader.report(rules.SUPERFLUOUS_MAX_LENGTH, f"{prefix} has maxLength {length}")
    elif not length <= prefix.max_length <= family.bits:
        reader.report(rules.MAX_LENGTH, f"{prefix} has maxLength {number(prefix.max_length)}")
        return prefix._replace(max_length=min(max(prefix.max_length, length), family.bits))
    return prefix


def _check_order(reader: Reader, prefixes: list[RoaPrefix]) -> None:
    """§4.3.2.3, §4.3.3"""
    for before, after in pairwise(prefixes):
        if after < before:
            reader.report(rules.NOT_SORTED, f"{after} follows {before}")
            break
    for before, after in pairwise(sorted(prefixes)):
        if before[:3] == after[:3]:
            reader.report(rules.DUPLICATE_PREFIX, f"{after} is listed more than once")


def _check_ee(reader: Reader, ee: Delegation) -> None:
    """§5"""
    if not ee.has_ip:
        reader.report(rules.EE_NO_IP_RESOURCES, "the EE certificate has no IP resources extension")
    for family in (Family.IPV4, Family.IPV6):
        if ee.claim[family] is None:
            reader.report(rules.EE_INHERITS, f"the EE certificate inherits {family.label}")
    if ee.has_as:
        reader.report(rules.EE_HAS_AS_RESOURCES, "the EE certificate has an AS resources extension")


ROA = cms.SignedType(
    name="roa",
    extension=".roa",
    content_type=oids.define("1.2.840.113549.1.9.16.1.24", "id-ct-routeOriginAuthz"),
    content=Roa,
    read_content=_read,
    check_ee=_check_ee,
    syntax=lambda: import_module("pyasn1_modules.rfc6482").RouteOriginAttestation(),
)
