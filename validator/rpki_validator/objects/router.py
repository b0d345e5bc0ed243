"""What a BGPsec router certificate has that other EE certificates do not (RFC 8209, RFC 8608)."""

from datetime import datetime
from typing import NamedTuple

from cryptography.hazmat.primitives.asymmetric.ec import SECP256R1, EllipticCurvePublicKey
from cryptography.x509 import ObjectIdentifier

from rpki_validator.findings import Findings
from rpki_validator.objects import algorithms, oids, schemas
from rpki_validator.objects.delegation import Delegation
from rpki_validator.objects.reader import Reader
from rpki_validator.resources import ResourceSet, covers
from rpki_validator.rules import cert
from rpki_validator.rules import router as rules
from rpki_validator.wording import listing, octets

_MAX_ASNS = 10_000
"""Each AS number becomes a payload of its own, so a range cannot be left unbounded."""
_P256_KEYS = {algorithms.identifier(oids.EC_PUBLIC_KEY, oids.P256)}


class RouterKey(NamedTuple):
    asns: tuple[int, ...]
    ski: bytes
    public_key: bytes
    """The SubjectPublicKeyInfo in DER."""

    def check(self, time: datetime, verified: ResourceSet, findings: Findings) -> None:
        if lost := [f"AS{asn}" for asn in self.asns if not covers(verified.asn, asn, asn)]:
            findings.report(rules.ASN_NOT_HELD, f"the verified resources lack {listing(lost)}")


def read_router(
    reader: Reader,
    key: schemas.SubjectPublicKeyInfo,
    ski: bytes,
    eku: bytes | None,
    delegation: Delegation,
) -> RouterKey:
    _check_key(reader, key)
    if eku is not None:
        _check_purposes(reader, eku)
    return RouterKey(_read_asns(reader, delegation), ski, schemas.encode_der(key))


def _check_key(reader: Reader, key: schemas.SubjectPublicKeyInfo) -> None:
    """RFC 8608 §3.1"""
    what = "subjectPublicKeyInfo.algorithm"
    if not algorithms.check_algorithm(reader, key.algorithm, _P256_KEYS, rules.KEY, what):
        return
    point = key.subjectPublicKey.as_bytes()
    if point[:1] != b"\x04" or schemas.bit_length(key.subjectPublicKey) != 65 * 8:
        reader.report(rules.KEY, f"the key is not an uncompressed point: {octets(point)}")
        return
    try:
        EllipticCurvePublicKey.from_encoded_point(SECP256R1(), point)
    except ValueError:
        reader.report(rules.KEY, f"the point is not on the curve: {octets(point)}")


def _check_purposes(reader: Reader, eku: bytes) -> None:
    """RFC 8209 §3.1.3.2"""
    purposes = reader.decode(list[ObjectIdentifier], eku, cert.MALFORMED_EXTENSION, "extKeyUsage")
    if purposes is not None and oids.BGPSEC_ROUTER not in purposes:
        found = listing(map(oids.name_of, purposes))
        reader.report(rules.EKU_MISSING, f"the purposes in extKeyUsage are: {found}")


def _read_asns(reader: Reader, delegation: Delegation) -> tuple[int, ...]:
    """RFC 8209 §3.1.3.4, §3.1.3.5"""
    if delegation.has_ip:
        reader.report(rules.HAS_IP_RESOURCES, "the IP resources extension is present")
    if not delegation.has_as:
        reader.report(rules.NO_AS_RESOURCES, "the AS resources extension is absent")
    ranges = delegation.claim.asn
    if ranges is None:
        reader.report(rules.INHERITS, "asnum is inherit")
        return ()
    if (count := sum(high - low + 1 for low, high in ranges)) > _MAX_ASNS:
        reader.report(rules.TOO_MANY_ASNS, f"the certificate names {count} AS numbers")
        return ()
    return tuple(asn for low, high in ranges for asn in range(low, high + 1))
