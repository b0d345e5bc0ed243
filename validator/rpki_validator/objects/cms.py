"""The envelope of a signed object (RFC 6488 §2 and §3, as updated by RFC 9589)."""

from collections.abc import Callable
from hashlib import sha256
from typing import Any, NamedTuple

from cryptography.x509 import ObjectIdentifier

from rpki_validator.findings import Rule
from rpki_validator.objects import algorithms, ber, oids, schemas
from rpki_validator.objects.certificate import ParsedCertificate, read_certificate
from rpki_validator.objects.delegation import Delegation
from rpki_validator.objects.extensions import Role
from rpki_validator.objects.model import Content, Signature
from rpki_validator.objects.reader import Reader
from rpki_validator.objects.schemas import TLV, encode_der
from rpki_validator.objects.times import read_time
from rpki_validator.rules import cms as rules
from rpki_validator.rules import der
from rpki_validator.wording import listing, number, octets

_REQUIRED_ATTRIBUTES = {
    oids.CONTENT_TYPE: rules.CONTENT_TYPE_MISSING,
    oids.MESSAGE_DIGEST: rules.MESSAGE_DIGEST_MISSING,
    oids.SIGNING_TIME: rules.SIGNING_TIME_MISSING,
}
_SEQUENCE, _SET, _SIGNED_ATTRS = b"\x30", b"\x31", b"\xa0"


class SignedType(NamedTuple):
    """All that one type of signed object adds to the template (RFC 6488 §4)."""

    name: str
    """The name of the type in reports."""
    extension: str
    content_type: ObjectIdentifier
    content: type[Content]
    """The named tuple that `read_content` returns, which the cache stores."""
    read_content: Callable[[Reader, bytes], Content | None]
    check_ee: Callable[[Reader, Delegation], None]
    syntax: Callable[[], Any] | None
    """Returns the content's pyasn1 type, from which `inspect` takes its field names. It is a
    function because pyasn1 is slow to import. None means that the content is lines of text."""


def read_signed_object(
    reader: Reader, data: bytes, kind: SignedType
) -> tuple[ParsedCertificate | None, Content | None]:
    info = reader.decode(schemas.ContentInfo, data, rules.MALFORMED, "ContentInfo")
    if info is None:
        return None, None
    if info.contentType != oids.SIGNED_DATA:
        reader.report(rules.NOT_SIGNED_DATA, f"contentType is {oids.name_of(info.contentType)}")
    signed = info.content
    _check_signed_data(reader, signed)
    signers = signed.signerInfos.as_list()
    ee = _read_ee(reader, signed.certificates or [], signers)
    if len(signers) != 1:
        reader.report(rules.SIGNER_COUNT, f"there are {len(signers)} SignerInfos")
    else:
        _check_signer(reader, signers[0], ee)
    if signers:
        _check_signature(reader, signers[0], signed.encapContentInfo, ee)
    return ee, _read_content(reader, signed.encapContentInfo, kind, ee)


def check_version_0(reader: Reader, version: int | None, rule: Rule) -> None:
    """The `version [0] INTEGER DEFAULT 0` with which most contents start."""
    if version == 0:
        reader.default_encoded("version")
    elif version is not None:
        reader.report(rule, f"version is {number(version)}")


def require_inherit(rule: Rule) -> Callable[[Reader, Delegation], None]:
    """Build the check that an EE certificate inherits its resources and lists none."""

    def check_ee(reader: Reader, ee: Delegation) -> None:
        if any(ee.claim):
            reader.report(rule, f"the EE certificate lists {ee.claim.listed}")

    return check_ee


def _check_signed_data(reader: Reader, signed: schemas.SignedData) -> None:
    """§2.1.1, §2.1.2, §2.1.5"""
    if signed.version != 3:
        reader.report(rules.VERSION, f"SignedData.version is {number(signed.version)}")
    digests = signed.digestAlgorithms.as_list()
    if len(digests) == 1:
        algorithms.check_algorithm(
            reader, digests[0], algorithms.DIGESTS, rules.DIGEST_ALGORITHMS, "digestAlgorithms"
        )
    else:
        found = listing(algorithms.describe(encode_der(digest)) for digest in digests)
        reader.report(rules.DIGEST_ALGORITHMS, f"digestAlgorithms holds: {found}")
    if signed.crls is not None:
        reader.report(rules.HAS_CRLS, f"crls is present and holds {len(signed.crls)}")


def _read_ee(
    reader: Reader, certificates: list[TLV], signers: list[schemas.SignerInfo]
) -> ParsedCertificate | None:
    """§2.1.4. Of several certificates, the one containing the signer's id is taken as the EE's."""
    encoded = [encode_der(certificate) for certificate in certificates]
    if len(encoded) != 1:
        reader.report(rules.CERTIFICATE_COUNT, f"there are {len(encoded)} certificates")
        sid = bytes(signers[0].sid.data) if signers else b""
        encoded.sort(key=lambda certificate: sid not in certificate)
    return read_certificate(reader, encoded[0], Role.EE) if encoded else None


def _check_signer(reader: Reader, signer: schemas.SignerInfo, ee: ParsedCertificate | None) -> None:
    """§2.1.6, except the signature and the signed attributes."""
    if signer.version != 3:
        reader.report(rules.SIGNER_VERSION, f"SignerInfo.version is {number(signer.version)}")
    tag, sid = signer.sid.tag_bytes, bytes(signer.sid.data)
    if tag[0] != ber.CONTEXT:
        found = "an issuerAndSerialNumber" if tag == _SEQUENCE else ber.tag_name(tag)
        reader.report(rules.SIGNER_ID, f"sid is {found}, not a subjectKeyIdentifier")
    elif ee and sid != ee.ski:
        found = f"sid is {octets(sid)}, the EE certificate's SKI is {octets(ee.ski)}"
        reader.report(rules.SIGNER_ID, found)
    algorithms.check_algorithm(
        reader,
        signer.digestAlgorithm,
        algorithms.DIGESTS,
        rules.SIGNER_DIGEST_ALGORITHM,
        "digestAlgorithm",
    )
    algorithms.check_algorithm(
        reader,
        signer.signatureAlgorithm,
        algorithms.CMS_SIGNATURES,
        rules.SIGNATURE_ALGORITHM,
        "SignerInfo.signatureAlgorithm",
    )
    if signer.unsignedAttrs is not None:
        found = f"unsignedAttrs is present and holds {len(signer.unsignedAttrs)}"
        reader.report(rules.HAS_UNSIGNED_ATTRIBUTES, found)


def _check_signature(
    reader: Reader,
    signer: schemas.SignerInfo,
    content: schemas.EncapsulatedContentInfo,
    ee: ParsedCertificate | None,
) -> None:
    """§2.1.6.4, §2.1.6.6 and RFC 5652 §5.4"""
    if signer.signedAttrs is None:
        reader.report(rules.SIGNED_ATTRIBUTES_MISSING, "signedAttrs is absent")
        messages = [content.eContent or b""]
    else:
        members = [encode_der(attribute) for attribute in signer.signedAttrs]
        joined = b"".join(members)
        _check_attributes(reader, ber.wrap(_SEQUENCE, joined), content)
        messages = [_SET + form[1:] for form in reader.forms(ber.wrap(_SIGNED_ATTRS, joined))]
        if members != sorted(members):
            reader.report(der.NOT_DER, "signedAttrs is a SET OF that is not sorted")
            messages.append(ber.wrap(_SET, b"".join(sorted(members))))
    signature = Signature(signer.signature, tuple(messages))
    if ee and not algorithms.verifies(algorithms.load_key(ee.rsa_key), signature):
        found = f"the EE certificate's key {octets(ee.ski)} does not verify the signature"
        reader.report(rules.BAD_SIGNATURE, found)


def _check_attributes(
    reader: Reader, encoded: bytes, content: schemas.EncapsulatedContentInfo
) -> None:
    attributes = reader.decode(list[schemas.Attribute], encoded, rules.MALFORMED, "signedAttrs")
    if attributes is None:
        return
    found = _index_attributes(reader, attributes)
    # One correct value is enough here: a separate rule checks the number of values.
    types = [encode_der(value) for value in found.get(oids.CONTENT_TYPE, ())]
    if types and encode_der(content.eContentType) not in types:
        oid = reader.decode(ObjectIdentifier, types[0], rules.CONTENT_TYPE_MISMATCH, "content-type")
        if oid is not None:
            names = f"{oids.name_of(oid)}, eContentType is {oids.name_of(content.eContentType)}"
            reader.report(rules.CONTENT_TYPE_MISMATCH, f"content-type is {names}")
    digests = found.get(oids.MESSAGE_DIGEST)
    if digests and content.eContent is not None:
        actual = sha256(content.eContent).digest()
        if b"\x04\x20" + actual not in map(encode_der, digests):
            stated = f"the {ber.tag_name(digests[0].tag_bytes)} {octets(bytes(digests[0].data))}"
            message = f"message-digest is {stated}, eContent hashes to {octets(actual)}"
            reader.report(rules.MESSAGE_DIGEST_MISMATCH, message)
    for time in found.get(oids.SIGNING_TIME, ()):
        read_time(reader, time, "signing-time", rules.SIGNING_TIME_ENCODING)


def _index_attributes(
    reader: Reader, attributes: list[schemas.Attribute]
) -> dict[ObjectIdentifier, list[TLV]]:
    found: dict[ObjectIdentifier, list[TLV]] = {}
    for attribute in attributes:
        oid, values = attribute.attrType, attribute.attrValues.as_list()
        if oid not in _REQUIRED_ATTRIBUTES:
            reader.report(rules.EXTRA_ATTRIBUTE, f"there is an attribute {oids.name_of(oid)}")
            reader.skim(encode_der(attribute), oids.name_of(oid))
        if oid in found:
            reader.report(rules.DUPLICATE_ATTRIBUTE, f"{oids.name_of(oid)} occurs more than once")
        if len(values) != 1:
            count = f"{oids.name_of(oid)} has {len(values)} values"
            reader.report(rules.ATTRIBUTE_VALUE_COUNT, count)
        found.setdefault(oid, []).extend(values)
    for oid, rule in _REQUIRED_ATTRIBUTES.items():
        if oid not in found:
            reader.report(rule, f"signedAttrs has no {oids.name_of(oid)}")
    return found


def _read_content(
    reader: Reader,
    content: schemas.EncapsulatedContentInfo,
    kind: SignedType,
    ee: ParsedCertificate | None,
) -> Content | None:
    """§2.1.3"""
    if content.eContentType != kind.content_type:
        names = f"{oids.name_of(content.eContentType)}, not {oids.name_of(kind.content_type)}"
        reader.report(rules.WRONG_CONTENT_TYPE, f"eContentType is {names}")
        return None
    if ee is not None:
        kind.check_ee(reader, ee.delegation)
    if content.eContent is None:
        reader.report(rules.CONTENT_MISSING, "eContent is absent")
        return None
    return kind.read_content(reader, content.eContent)
