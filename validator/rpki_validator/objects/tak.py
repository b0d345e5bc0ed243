"""Trust anchor key objects (RFC 9691 §2). A successor key is reported, and never followed."""

from datetime import datetime
from hashlib import sha1
from typing import Any, NamedTuple

from rpki_validator.findings import Findings
from rpki_validator.objects import ber, cms, oids, schemas
from rpki_validator.objects.reader import Reader
from rpki_validator.resources import ResourceSet
from rpki_validator.rules import tak as rules
from rpki_validator.uri import UriError, parse_either
from rpki_validator.wording import listing, octets, quoted


class TaKey(NamedTuple):
    ski: bytes
    public_key: bytes
    """The SubjectPublicKeyInfo in DER, as in a TAL."""
    uris: tuple[str, ...]


class Tak(NamedTuple):
    current: TaKey
    predecessor: TaKey | None
    successor: TaKey | None

    def check(self, time: datetime, verified: ResourceSet, findings: Findings) -> None:
        if key := self.successor:
            found = f"the successor key is {octets(key.ski)}, at {listing(map(quoted, key.uris))}"
            findings.report(rules.SUCCESSOR, found)

    def check_issuer(self, public_key: bytes, findings: Findings, *, is_anchor: bool) -> None:
        """The checks of the second stage that §2.3 adds."""
        if not is_anchor:
            findings.report(rules.ISSUER_NOT_ANCHOR, "the issuer is a CA below a trust anchor")
        if self.current.public_key != public_key:
            found = f"the current key {octets(self.current.ski)} is not the issuer's key"
            findings.report(rules.KEY_MISMATCH, found)


def _read(reader: Reader, data: bytes) -> Tak | None:
    content = reader.decode(schemas.TAK, data, rules.MALFORMED, "TAK")
    if content is None:
        return None
    cms.check_version_0(reader, content.version, rules.VERSION)
    before, after = content.predecessor, content.successor
    return Tak(
        _read_key(reader, content.current, "current"),
        None if before is None else _read_key(reader, before, "predecessor"),
        None if after is None else _read_key(reader, after, "successor"),
    )


def _read_key(reader: Reader, key: schemas.TAKey, what: str) -> TaKey:
    """§2.2.1. The key may be of any algorithm, since a rollover is the way to a new one."""
    for comment in key.comments:
        _read_text(reader, comment, ber.UTF8_STRING, f"a comment of {what}")
    if not key.certificateURIs:
        reader.report(rules.NO_URI, f"{what} has no certificateURIs")
    uris = []
    for field in key.certificateURIs:
        if (text := _read_text(reader, field, ber.IA5_STRING, f"a URI of {what}")) is not None:
            try:
                uris.append(str(parse_either(text)))
            except UriError as error:
                reader.report(rules.BAD_URI, f"in {what}, {error}")
    info = key.subjectPublicKeyInfo
    ski = sha1(info.subjectPublicKey.as_bytes(), usedforsecurity=False).digest()
    return TaKey(ski, schemas.encode_der(info), tuple(uris))


def _read_text(reader: Reader, field: schemas.TLV, tag: int, what: str) -> str | None:
    data, expected = bytes(field.data), ber.tag_name(bytes([tag]))
    if field.tag_bytes[0] != tag:
        found = f"{what} has the type {ber.tag_name(field.tag_bytes)}, not {expected}"
        reader.report(rules.MALFORMED, found)
        return None
    try:
        return data.decode("utf-8" if tag == ber.UTF8_STRING else "ascii")
    except UnicodeDecodeError:
        reader.report(rules.MALFORMED, f"{what}, {quoted(data)}, is no {expected}")
        return None


def _syntax() -> Any:
    from pyasn1.type import char, namedtype, tag, univ
    from pyasn1_modules import rfc5280

    key = univ.Sequence(
        componentType=namedtype.NamedTypes(
            namedtype.NamedType("comments", univ.SequenceOf(componentType=char.UTF8String())),
            namedtype.NamedType("certificateURIs", univ.SequenceOf(componentType=char.IA5String())),
            namedtype.NamedType("subjectPublicKeyInfo", rfc5280.SubjectPublicKeyInfo()),
        )
    )
    first, second = (tag.Tag(tag.tagClassContext, tag.tagFormatConstructed, n) for n in (0, 1))
    fields = namedtype.NamedTypes(
        namedtype.OptionalNamedType("version", univ.Integer()),
        namedtype.NamedType("current", key),
        namedtype.OptionalNamedType("predecessor", key.subtype(explicitTag=first)),
        namedtype.OptionalNamedType("successor", key.subtype(explicitTag=second)),
    )
    return univ.Sequence(componentType=fields)


TAK = cms.SignedType(
    name="tak",
    extension=".tak",
    content_type=oids.define("1.2.840.113549.1.9.16.1.50", "id-ct-signedTAL"),
    content=Tak,
    read_content=_read,
    check_ee=cms.require_inherit(rules.EE_NOT_INHERIT),
    syntax=_syntax,
)
