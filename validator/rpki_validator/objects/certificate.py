"""The checks of a resource certificate that do not need its issuer (RFC 6487 §4)."""

from collections.abc import Mapping
from datetime import datetime
from hashlib import sha1
from typing import NamedTuple

from cryptography.hazmat.primitives.asymmetric.rsa import RSAPublicNumbers
from cryptography.x509 import ObjectIdentifier

from rpki_validator.objects import access, algorithms, extensions, oids, router, schemas
from rpki_validator.objects.delegation import Delegation, read_delegation
from rpki_validator.objects.extensions import CA_ROLES, Extensions, Role
from rpki_validator.objects.model import Ca, Certificate, Content, Issuance, Name
from rpki_validator.objects.names import NameField, read_issuer, read_name
from rpki_validator.objects.reader import Reader
from rpki_validator.objects.schemas import encode_der
from rpki_validator.objects.times import read_time
from rpki_validator.resources import Claim
from rpki_validator.rules import cert, ta
from rpki_validator.wording import listing, number, timestamp

MAX_20_OCTETS = 2**159 - 1

_ISSUER = NameField("issuer", cert.ISSUER_NAME)
_SUBJECT = NameField("subject", cert.SUBJECT_NAME)
_ROUTER_SUBJECT = _SUBJECT._replace(allows_utf8=True)

_Values = Mapping[ObjectIdentifier, bytes]


class ParsedCertificate(NamedTuple):
    role: Role
    facts: Certificate
    issuance: Issuance
    ski: bytes
    rsa_key: RSAPublicNumbers | None
    delegation: Delegation
    content: Content | None


def read_certificate(reader: Reader, data: bytes, role: Role | None) -> ParsedCertificate | None:
    """Check a certificate in the given role, or else in the one that it most resembles."""
    signed = reader.decode(schemas.Signed, data, cert.MALFORMED, "Certificate")
    if signed is None:
        return None
    tbs = reader.decode(
        schemas.TBSCertificate, encode_der(signed.toBeSigned), cert.MALFORMED, "tbsCertificate"
    )
    if tbs is None:
        return None
    found = extensions.index(reader, tbs.extensions or (), cert.DUPLICATE_EXTENSION)
    key = tbs.subjectPublicKeyInfo
    role = role or _apparent_role(found, key)

    _check_numbers(reader, tbs)
    signature = algorithms.read_signature(
        reader, signed, tbs.signature, cert.SIGNATURE_ALGORITHM, cert.SIGNATURE_ALGORITHM_MISMATCH
    )
    issuer = read_issuer(reader, encode_der(tbs.issuer), _ISSUER)
    subject_field = _ROUTER_SUBJECT if role is Role.ROUTER else _SUBJECT
    subject = read_name(reader, encode_der(tbs.subject), subject_field)
    not_before, not_after = _read_validity(reader, tbs.validity)
    rsa_key = None if role is Role.ROUTER else algorithms.read_rsa_key(reader, key)

    if found:
        values = extensions.check_presence(reader, found, role)
    else:
        reader.report(cert.NO_EXTENSIONS, "the certificate has no extensions")
        values = {}
    ski, aki = _read_key_identifiers(reader, values, key)
    usage = values.get(oids.KEY_USAGE)
    usages = () if usage is None else extensions.read_key_usage(reader, usage, role)
    policies = values.get(oids.POLICIES)
    policy = (
        None
        if policies is None
        else extensions.read_policy(reader, policies, "certificatePolicies")
    )
    delegation = (
        read_delegation(reader, values, policy) if found else Delegation(Claim(), False, False)
    )

    content: Content | None = None
    if role in CA_ROLES:
        content = _read_ca(reader, values, subject, ski, encode_der(key), "cRLSign" in usages)
    elif role is Role.ROUTER:
        content = router.read_router(reader, key, ski, values.get(oids.EKU), delegation)
    if role is Role.TRUST_ANCHOR and (inherited := delegation.claim.inherited):
        reader.report(ta.INHERITS, f"it inherits {listing(each.label for each in inherited)}")
    facts = Certificate(
        tbs.serialNumber,
        not_before,
        not_after,
        delegation.claim,
        policy is not None and policy == oids.RPKI_POLICY_V2,
        *_read_uris(reader, values, role),
    )
    issuance = Issuance(issuer, aki, signature)
    return ParsedCertificate(role, facts, issuance, ski, rsa_key, delegation, content)


def _apparent_role(found: Extensions, key: schemas.SubjectPublicKeyInfo) -> Role:
    """Tell what a .cer file was meant to be by several signs, since any one may be the defect."""

    def mentions(extension: ObjectIdentifier, oid: ObjectIdentifier) -> bool:
        return extension in found and encode_der(oid) in found[extension].extnValue

    usages = oids.KEY_USAGE in found and extensions.read_key_usage(
        Reader(), found[oids.KEY_USAGE].extnValue, Role.CA
    )
    signs = {
        Role.CA: (
            oids.BASIC_CONSTRAINTS in found,
            "keyCertSign" in (usages or ()),
            mentions(oids.SIA, oids.CA_REPOSITORY),
        ),
        Role.ROUTER: (
            mentions(oids.EKU, oids.BGPSEC_ROUTER),
            encode_der(oids.EC_PUBLIC_KEY) in bytes(key.algorithm.data),
            bool(found) and oids.SIA not in found,
        ),
        Role.EE: (mentions(oids.SIA, oids.SIGNED_OBJECT),),
    }
    return max(signs, key=lambda role: sum(signs[role]))


def _check_numbers(reader: Reader, tbs: schemas.TBSCertificate) -> None:
    """§4.1, §4.2, and the two fields that §4 leaves out."""
    if tbs.version != 2:
        found = "absent" if tbs.version is None else number(tbs.version)
        reader.report(cert.VERSION, f"version is {found}; v3 is encoded as 2")
    if tbs.serialNumber <= 0:
        reader.report(cert.SERIAL_NOT_POSITIVE, f"serialNumber is {number(tbs.serialNumber)}")
    elif tbs.serialNumber > MAX_20_OCTETS:
        size = tbs.serialNumber.bit_length() // 8 + 1
        reader.report(cert.SERIAL_TOO_LONG, f"serialNumber takes {size} octets")
    if tbs.issuerUniqueID is not None:
        reader.report(cert.UNIQUE_ID, "issuerUniqueID is present")
    if tbs.subjectUniqueID is not None:
        reader.report(cert.UNIQUE_ID, "subjectUniqueID is present")


def _read_validity(
    reader: Reader, validity: schemas.Validity
) -> tuple[datetime | None, datetime | None]:
    """§4.6"""
    start = read_time(reader, validity.notBefore, "notBefore", cert.TIME_ENCODING)
    end = read_time(reader, validity.notAfter, "notAfter", cert.TIME_ENCODING)
    if start and end and end < start:
        found = f"notBefore is {timestamp(start)}, notAfter is {timestamp(end)}"
        reader.report(cert.VALIDITY_REVERSED, found)
    return start, end


def _read_key_identifiers(
    reader: Reader, values: _Values, key: schemas.SubjectPublicKeyInfo
) -> tuple[bytes, bytes | None]:
    """The SKI (the key's hash if the extension is absent or unreadable) and the AKI."""
    ski = sha1(key.subjectPublicKey.as_bytes(), usedforsecurity=False).digest()
    if (value := values.get(oids.SKI)) is not None:
        ski = extensions.read_ski(reader, value, ski) or ski
    if (value := values.get(oids.AKI)) is None:
        return ski, None
    return ski, extensions.read_aki(reader, value, (cert.MALFORMED_EXTENSION, cert.AKI_FORM))


def _read_uris(
    reader: Reader, values: _Values, role: Role
) -> tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...]]:
    """Where the certificate says that its CRL, its issuer and its signed object are."""
    crldp, aia, sia = values.get(oids.CRLDP), values.get(oids.AIA), values.get(oids.SIA)
    return (
        () if crldp is None else access.read_crldp(reader, crldp, "cRLDistributionPoints"),
        () if aia is None else access.read_aia(reader, aia, "authorityInfoAccess"),
        () if sia is None or role is not Role.EE else access.read_ee_sia(reader, sia),
    )


def _read_ca(
    reader: Reader, values: _Values, subject: Name | None, ski: bytes, key: bytes, signs_crls: bool
) -> Ca:
    if (constraints := values.get(oids.BASIC_CONSTRAINTS)) is not None:
        extensions.check_basic_constraints(reader, constraints)
    sia = values.get(oids.SIA)
    publication = access.Publication() if sia is None else access.read_ca_sia(reader, sia)
    return Ca(subject, ski, key, signs_crls, *publication)
