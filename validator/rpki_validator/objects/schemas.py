"""Every ASN.1 structure that the validator reads, under the RFCs' own field names.

This is the one module that names `cryptography.hazmat.asn1`, whose interface may change.

The schemas are looser than the RFCs on purpose, so that a defect meets a rule of its own instead
of a parse error: they have no SIZE constraints, a DEFAULT is OPTIONAL here, and a `TLV` holds what
is read in a second step (names, times, algorithms, and whatever a signature covers).
"""

from functools import cache, lru_cache
from typing import Annotated, Any, TypeVar, cast

from cryptography.hazmat import asn1
from cryptography.hazmat.asn1 import (
    TLV,
    BitString,
    Explicit,
    Implicit,
    Null,
    SetOf,
    sequence,
)
from cryptography.hazmat.asn1.asn1 import _normalize_field_type
from cryptography.hazmat.bindings._rust import declarative_asn1
from cryptography.x509 import ObjectIdentifier

from rpki_validator.objects import ber

__all__ = ["TLV", "BitString", "Explicit", "Null", "SetOf", "decode_der", "encode_der"]

T = TypeVar("T")


def decode_der(schema: type[T], data: bytes) -> T:
    """Raises ValueError."""
    value: T = declarative_asn1.decode_der(_analysed(cast(Any, schema)), data)
    return value


def encode_der(value: Any) -> bytes:
    """Most values are a `TLV` or one of a few OIDs, which the library is slow to recognise."""
    if type(value) is TLV:
        return ber.wrap(value.tag_bytes, value.data)
    return _encode_oid(value) if type(value) is ObjectIdentifier else asn1.encode_der(value)


_encode_oid = lru_cache(maxsize=64)(asn1.encode_der)


@cache
def _analysed(schema: Any) -> Any:
    """`asn1.decode_der` does this anew at every call, which takes as long as the decoding."""
    return _normalize_field_type(schema, str(schema))


def bit_length(bits: BitString) -> int:
    return 8 * len(bits.as_bytes()) - bits.padding_bits()


def last_bit(bits: BitString) -> int | None:
    content = bits.as_bytes()
    return content[-1] >> bits.padding_bits() & 1 if content else None


# Certificates and CRLs: RFC 5280 §4.1, §5.1


@sequence
class Signed:
    """Certificate and CertificateList have the same outer shape."""

    toBeSigned: TLV
    signatureAlgorithm: TLV
    signatureValue: BitString


@sequence
class AttributeTypeAndValue:
    type: ObjectIdentifier
    value: TLV


Name = list[SetOf[AttributeTypeAndValue]]


@sequence
class Validity:
    notBefore: TLV
    notAfter: TLV


@sequence
class SubjectPublicKeyInfo:
    algorithm: TLV
    subjectPublicKey: BitString


@sequence
class RSAPublicKey:
    modulus: int
    publicExponent: int


@sequence
class Extension:
    extnID: ObjectIdentifier
    critical: bool | None
    extnValue: bytes


@sequence
class TBSCertificate:
    version: Annotated[int | None, Explicit(0)]
    serialNumber: int
    signature: TLV
    issuer: TLV
    validity: Validity
    subject: TLV
    subjectPublicKeyInfo: SubjectPublicKeyInfo
    issuerUniqueID: Annotated[BitString | None, Implicit(1)]
    subjectUniqueID: Annotated[BitString | None, Implicit(2)]
    extensions: Annotated[list[Extension] | None, Explicit(3)]


TBSCertList = list[TLV]
"""An optional Time cannot be declared leniently, so `crl.py` tells the fields apart."""


@sequence
class RevokedCertificate:
    userCertificate: int
    revocationDate: TLV
    crlEntryExtensions: list[Extension] | None


# Extensions: RFC 5280 §4.2


@sequence
class BasicConstraints:
    cA: bool | None
    pathLenConstraint: int | None


@sequence
class AuthorityKeyIdentifier:
    keyIdentifier: Annotated[bytes | None, Implicit(0)]
    authorityCertIssuer: Annotated[list[TLV] | None, Implicit(1)]
    authorityCertSerialNumber: Annotated[int | None, Implicit(2)]


@sequence
class DistributionPoint:
    distributionPoint: Annotated[list[TLV] | None, Implicit(0)]
    """The explicit tag around the CHOICE, read as a list that should have one member."""
    reasons: Annotated[BitString | None, Implicit(1)]
    cRLIssuer: Annotated[list[TLV] | None, Implicit(2)]


@sequence
class AccessDescription:
    accessMethod: ObjectIdentifier
    accessLocation: TLV


@sequence
class PolicyQualifierInfo:
    policyQualifierId: ObjectIdentifier
    qualifier: TLV


@sequence
class PolicyInformation:
    policyIdentifier: ObjectIdentifier
    policyQualifiers: list[PolicyQualifierInfo] | None


# Resources: RFC 3779 §2.2.3, §3.2.3. Each CHOICE with inherit is two optional fields here.


@sequence
class IPAddressRange:
    min: BitString
    max: BitString


@sequence
class IPAddressFamily:
    addressFamily: bytes
    inherit: Null | None
    addressesOrRanges: list[BitString | IPAddressRange] | None


@sequence
class ASRange:
    min: int
    max: int


@sequence
class ASIdentifiers:
    asnum: Annotated[list[TLV] | None, Implicit(0)]
    rdi: Annotated[list[TLV] | None, Implicit(1)]


ASIdsOrRanges = list[int | ASRange]


# Signed objects: RFC 6488 §2


@sequence
class Attribute:
    attrType: ObjectIdentifier
    attrValues: SetOf[TLV]


@sequence
class SignerInfo:
    version: int
    sid: TLV
    digestAlgorithm: TLV
    signedAttrs: Annotated[list[TLV] | None, Implicit(0)]
    signatureAlgorithm: TLV
    signature: bytes
    unsignedAttrs: Annotated[list[TLV] | None, Implicit(1)]


@sequence
class EncapsulatedContentInfo:
    eContentType: ObjectIdentifier
    eContent: Annotated[bytes | None, Explicit(0)]


@sequence
class SignedData:
    version: int
    digestAlgorithms: SetOf[TLV]
    encapContentInfo: EncapsulatedContentInfo
    certificates: Annotated[list[TLV] | None, Implicit(0)]
    crls: Annotated[list[TLV] | None, Implicit(1)]
    signerInfos: SetOf[SignerInfo]


@sequence
class ContentInfo:
    contentType: ObjectIdentifier
    content: Annotated[SignedData, Explicit(0)]


# Manifests: RFC 9286 §4.2


@sequence
class FileAndHash:
    file: TLV
    hash: BitString


@sequence
class Manifest:
    version: Annotated[int | None, Explicit(0)]
    manifestNumber: int
    thisUpdate: TLV
    nextUpdate: TLV
    fileHashAlg: ObjectIdentifier
    fileList: list[FileAndHash]


# ROAs: RFC 9582 §4


@sequence
class ROAIPAddress:
    address: BitString
    maxLength: int | None


@sequence
class ROAIPAddressFamily:
    addressFamily: bytes
    addresses: list[ROAIPAddress]


@sequence
class RouteOriginAttestation:
    version: Annotated[int | None, Explicit(0)]
    asID: int
    ipAddrBlocks: list[ROAIPAddressFamily]


# ASPAs: draft-ietf-sidrops-aspa-profile §3


@sequence
class ASProviderAttestation:
    version: Annotated[int | None, Explicit(0)]
    customerASID: int
    providers: list[int]


# Trust anchor keys: RFC 9691 Appendix A


@sequence
class TAKey:
    comments: list[TLV]
    certificateURIs: list[TLV]
    subjectPublicKeyInfo: SubjectPublicKeyInfo


@sequence
class TAK:
    version: int | None
    current: TAKey
    predecessor: Annotated[TAKey | None, Explicit(0)]
    successor: Annotated[TAKey | None, Explicit(1)]


# Signed checklists: RFC 9323 §4


@sequence
class ResourceBlock:
    """Each explicit tag is read as a list that should have one member."""

    asID: Annotated[list[TLV] | None, Implicit(0)]
    ipAddrBlocks: Annotated[list[TLV] | None, Implicit(1)]


@sequence
class RpkiSignedChecklist:
    version: Annotated[int | None, Explicit(0)]
    resources: ResourceBlock
    digestAlgorithm: TLV
    checkList: list[list[TLV]]
