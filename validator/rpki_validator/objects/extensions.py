"""Which extensions a certificate has, and the values of the plain ones (RFC 6487 §4.8).

Those that hold URIs are read in `access.py`, and those that hold resources in `delegation.py`.
"""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import NamedTuple

from cryptography.x509 import ObjectIdentifier

from rpki_validator.findings import Rule
from rpki_validator.objects import ber, oids, schemas
from rpki_validator.objects.reader import Reader, shared
from rpki_validator.rules import cert, der, resources, router, ta
from rpki_validator.wording import listing, number, octets

Extensions = Mapping[ObjectIdentifier, schemas.Extension]


class Role(StrEnum):
    TRUST_ANCHOR = "a trust anchor"
    CA = "a CA certificate"
    EE = "an EE certificate"
    ROUTER = "a router certificate"


CA_ROLES = (Role.TRUST_ANCHOR, Role.CA)


class _Profile(NamedTuple):
    """For one role, the rule that is broken if an extension is absent, or present."""

    required: Mapping[ObjectIdentifier, Rule]
    forbidden: Mapping[ObjectIdentifier, Rule]


_ALWAYS = {
    oids.SKI: cert.SKI_MISSING,
    oids.KEY_USAGE: cert.KEY_USAGE_MISSING,
    oids.POLICIES: cert.POLICIES_MISSING,
}
_ISSUED = {oids.AKI: cert.AKI_MISSING, oids.CRLDP: cert.CRLDP_MISSING, oids.AIA: cert.AIA_MISSING}
_SIA = {oids.SIA: cert.SIA_MISSING}
_CA = {oids.BASIC_CONSTRAINTS: cert.BASIC_CONSTRAINTS_MISSING}
_NOT_CA = {oids.BASIC_CONSTRAINTS: cert.BASIC_CONSTRAINTS_FORBIDDEN}
_NO_EKU = {oids.EKU: cert.EKU_FORBIDDEN}
_PROFILES = {
    Role.TRUST_ANCHOR: _Profile(
        _ALWAYS | _CA | _SIA, _NO_EKU | {oids.CRLDP: ta.HAS_CRLDP, oids.AIA: ta.HAS_AIA}
    ),
    Role.CA: _Profile(_ALWAYS | _ISSUED | _CA | _SIA, _NO_EKU),
    Role.EE: _Profile(_ALWAYS | _ISSUED | _SIA, _NOT_CA | _NO_EKU),
    Role.ROUTER: _Profile(
        _ALWAYS | _ISSUED | {oids.EKU: router.EKU_MISSING}, _NOT_CA | {oids.SIA: router.HAS_SIA}
    ),
}

_CRITICALITY = {
    oids.BASIC_CONSTRAINTS: (True, cert.BASIC_CONSTRAINTS_NOT_CRITICAL),
    oids.SKI: (False, cert.SKI_CRITICAL),
    oids.AKI: (False, cert.AKI_CRITICAL),
    oids.KEY_USAGE: (True, cert.KEY_USAGE_NOT_CRITICAL),
    oids.EKU: (False, router.EKU_CRITICAL),
    oids.CRLDP: (False, cert.CRLDP_CRITICAL),
    oids.AIA: (False, cert.AIA_CRITICAL),
    oids.SIA: (False, cert.SIA_CRITICAL),
    oids.POLICIES: (True, cert.POLICIES_NOT_CRITICAL),
    oids.IP_RESOURCES: (True, resources.IP_NOT_CRITICAL),
    oids.AS_RESOURCES: (True, resources.AS_NOT_CRITICAL),
    oids.IP_RESOURCES_V2: (True, resources.IP_NOT_CRITICAL),
    oids.AS_RESOURCES_V2: (True, resources.AS_NOT_CRITICAL),
}

_KEY_USAGES = (
    "digitalSignature",
    "nonRepudiation",
    "keyEncipherment",
    "dataEncipherment",
    "keyAgreement",
    "keyCertSign",
    "cRLSign",
    "encipherOnly",
    "decipherOnly",
)


def index(reader: Reader, extensions: Iterable[schemas.Extension], duplicate: Rule) -> Extensions:
    """The first extension of each kind, in a certificate or a CRL."""
    found: dict[ObjectIdentifier, schemas.Extension] = {}
    for extension in extensions:
        if extension.critical is False:
            reader.default_encoded(f"critical of {oids.name_of(extension.extnID)}")
        if found.setdefault(extension.extnID, extension) is not extension:
            reader.report(duplicate, f"{oids.name_of(extension.extnID)} occurs more than once")
    return found


def check_presence(reader: Reader, found: Extensions, role: Role) -> dict[ObjectIdentifier, bytes]:
    """Check which extensions there are and which are critical. Return the allowed ones' values."""
    required, forbidden = _PROFILES[role]
    for oid, rule in required.items():
        if oid not in found:
            reader.report(rule, f"{oids.name_of(oid)} is absent from {role}")
    values = {}
    for oid, extension in found.items():
        criticality = _CRITICALITY.get(oid)
        if criticality is None:
            rule = cert.UNKNOWN_CRITICAL_EXTENSION if extension.critical else cert.UNKNOWN_EXTENSION
            reader.report(rule, f"the certificate has the extension {oids.name_of(oid)}")
            reader.skim(extension.extnValue, oids.name_of(oid))
        elif oid in forbidden:
            reader.report(forbidden[oid], f"{oids.name_of(oid)} is present in {role}")
        else:
            values[oid] = extension.extnValue
            if bool(extension.critical) != criticality[0]:
                state = "critical" if extension.critical else "not critical"
                reader.report(criticality[1], f"{oids.name_of(oid)} is {state}")
    return values


def check_basic_constraints(reader: Reader, value: bytes) -> None:
    """§4.8.1"""
    constraints = reader.decode(
        schemas.BasicConstraints, value, cert.MALFORMED_EXTENSION, "basicConstraints"
    )
    if constraints is None:
        return
    if not constraints.cA:
        reader.report(cert.BASIC_CONSTRAINTS_NOT_CA, "cA is FALSE")
    if constraints.pathLenConstraint is not None:
        length = number(constraints.pathLenConstraint)
        reader.report(cert.PATH_LENGTH, f"pathLenConstraint is {length}")


def read_ski(reader: Reader, value: bytes, key_hash: bytes) -> bytes | None:
    """§4.8.2"""
    if value == b"\x04\x14" + key_hash:
        return key_hash
    ski = reader.decode(bytes, value, cert.MALFORMED_EXTENSION, "subjectKeyIdentifier")
    if ski is not None and ski != key_hash:
        found = f"subjectKeyIdentifier is {octets(ski)}, the key's hash is {octets(key_hash)}"
        reader.report(cert.SKI_MISMATCH, found)
    return ski


@shared
def read_aki(reader: Reader, value: bytes, rules: tuple[Rule, Rule]) -> bytes | None:
    """§4.8.3, in a certificate or a CRL. `rules` are those for bad syntax and for a bad form."""
    malformed, form = rules
    aki = reader.decode(schemas.AuthorityKeyIdentifier, value, malformed, "authorityKeyIdentifier")
    if aki is None:
        return None
    if aki.authorityCertIssuer is not None:
        reader.report(form, "authorityCertIssuer is present")
    if aki.authorityCertSerialNumber is not None:
        reader.report(form, "authorityCertSerialNumber is present")
    if aki.keyIdentifier is None:
        reader.report(form, "keyIdentifier is absent")
    elif len(aki.keyIdentifier) != 20:
        reader.report(form, f"keyIdentifier has {len(aki.keyIdentifier)} octets")
    return aki.keyIdentifier


@shared
def read_key_usage(reader: Reader, value: bytes, role: Role) -> tuple[str, ...]:
    """§4.8.4"""
    bits = reader.decode(schemas.BitString, value, cert.MALFORMED_EXTENSION, "keyUsage")
    if bits is None:
        return ()
    usages = usage_names(bits)
    if usages != (("keyCertSign", "cRLSign") if role in CA_ROLES else ("digitalSignature",)):
        reader.report(cert.KEY_USAGE, f"keyUsage of {role} is: {listing(usages)}")
    elif schemas.last_bit(bits) == 0:
        reader.report(der.NOT_DER, "keyUsage has zero bits after its last one bit")
    return usages


def usage_names(bits: schemas.BitString) -> tuple[str, ...]:
    digits = "".join(f"{octet:08b}" for octet in bits.as_bytes())
    names = tuple(name for name, digit in zip(_KEY_USAGES, digits, strict=False) if digit == "1")
    return (*names, "bits without a name") if "1" in digits[len(_KEY_USAGES) :] else names


@shared
def read_policy(reader: Reader, value: bytes, what: str) -> ObjectIdentifier | None:
    """§4.8.9 and RFC 7318 §2. Gives the policy if it is one of the RPKI's two."""
    policies = reader.decode(list[schemas.PolicyInformation], value, cert.MALFORMED_EXTENSION, what)
    if policies is None:
        return None
    for policy in policies:
        if policy.policyQualifiers is not None:
            _check_qualifiers(reader, policy.policyQualifiers)
    found = [policy.policyIdentifier for policy in policies]
    if found not in ([oids.RPKI_POLICY], [oids.RPKI_POLICY_V2]):
        reader.report(cert.POLICY, f"the policies are: {listing(map(oids.name_of, found))}")
        return None
    return found[0]


def _check_qualifiers(reader: Reader, qualifiers: list[schemas.PolicyQualifierInfo]) -> None:
    found = [qualifier.policyQualifierId for qualifier in qualifiers]
    if found != [oids.CPS]:
        names = listing(map(oids.name_of, found))
        reader.report(cert.POLICY_QUALIFIER, f"the qualifiers are: {names}")
        return
    pointer = qualifiers[0].qualifier
    if pointer.tag_bytes[0] != ber.IA5_STRING or not bytes(pointer.data).isascii():
        reader.report(cert.POLICY_QUALIFIER, "the CPS pointer is not an IA5String")
