"""The RFCs' ASN.1 modules as pyasn1 has them. They are used only to name fields in a dump."""

from typing import Any

from pyasn1.type import char, univ
from pyasn1_modules import rfc3779, rfc5280, rfc5652, rfc8017

from rpki_validator.objects import SIGNED_TYPES, ObjectType, ber, oids

Spec = Any
"""An instance of a pyasn1 type."""

_UNIVERSAL = (
    (univ.Any, None),
    (char.IA5String, ber.IA5_STRING),
    (univ.OctetString, ber.OCTET_STRING),
    (univ.BitString, ber.BIT_STRING),
    (univ.Integer, ber.INTEGER),
)

ANY = univ.Any()
RSA_KEY = rfc8017.RSAPublicKey()
OUTERMOST: dict[str | None, Spec] = {
    None: ANY,
    ObjectType.CERTIFICATE: rfc5280.Certificate(),
    ObjectType.CRL: rfc5280.CertificateList(),
}
CONTENT_INFO = rfc5652.ContentInfo()
SIGNED_DATA = rfc5652.SignedData()

BY_OID: dict[str, Spec] = {
    **{str(oid): spec for oid, spec in rfc5280.certificateExtensionsMap.items()},
    oids.SIA.dotted_string: rfc5280.SubjectInfoAccessSyntax(),
    oids.IP_RESOURCES.dotted_string: rfc3779.IPAddrBlocks(),
    oids.IP_RESOURCES_V2.dotted_string: rfc3779.IPAddrBlocks(),
    oids.AS_RESOURCES.dotted_string: rfc3779.ASIdentifiers(),
    oids.AS_RESOURCES_V2.dotted_string: rfc3779.ASIdentifiers(),
    **{s.content_type.dotted_string: s.syntax() for s in SIGNED_TYPES.values() if s.syntax},
}
"""What an extension's value or an eContent holds, by the OID that comes before it."""
TEXT_CONTENTS = {s.content_type for s in SIGNED_TYPES.values() if s.syntax is None}


def is_choice(spec: Spec) -> bool:
    return isinstance(spec, univ.Choice)


def is_list(spec: Spec) -> bool:
    return isinstance(spec, univ.SequenceOf | univ.SetOf)


def is_structure(spec: Spec) -> bool:
    return isinstance(spec, univ.Sequence) and not is_choice(spec)


def explicit_tags(spec: Spec) -> int:
    """How many elements are wrapped around the value. A CHOICE or ANY has no tag of its own."""
    return len(spec.tagSet) - (0 if isinstance(spec, univ.Choice | univ.Any) else 1)


def own_tag(spec: Spec) -> int | None:
    """The universal tag of a primitive type, which implicit tagging hides."""
    return next((number for kind, number in _UNIVERSAL if isinstance(spec, kind)), None)


def fits(spec: Spec, identifier: int) -> bool:
    """Whether an element that starts with this octet can be of this type."""
    if len(spec.tagSet):
        outer = spec.tagSet[-1]
        return bool(outer.tagClass | outer.tagId == identifier & ~0x20)
    if is_choice(spec):
        return any(fits(each.asn1Object, identifier) for each in spec.componentType.namedTypes)
    return True
