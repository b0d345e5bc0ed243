"""Signed checklists (RFC 9323 §2 to §5)."""

import re
from collections import Counter
from datetime import datetime
from typing import Any, NamedTuple

from rpki_validator.findings import Findings, Severity
from rpki_validator.objects import algorithms, ber, cms, oids, schemas
from rpki_validator.objects.certificate import ParsedCertificate
from rpki_validator.objects.delegation import read_delegation
from rpki_validator.objects.model import Content
from rpki_validator.objects.reader import Reader
from rpki_validator.resources import NOTHING, Family, ResourceSet
from rpki_validator.rules import cert
from rpki_validator.rules import checklist as rules
from rpki_validator.wording import listing, octets, quoted

_PORTABLE_NAME = re.compile(rb"[A-Za-z0-9._-]*")


class Checklist(NamedTuple):
    resources: ResourceSet

    def check(self, time: datetime, verified: ResourceSet, findings: Findings) -> None:
        if any(lacking := self.resources.difference(verified)):
            found = f"the EE certificate's verified resources lack {lacking}"
            findings.report(rules.RESOURCES_NOT_HELD, found)


def read_checklist(reader: Reader, data: bytes) -> tuple[ParsedCertificate | None, Content | None]:
    """The template of RFC 6488, with its demand for an SIA reversed (§2), and then §5."""
    ee, content = cms.read_signed_object(reader, data, CHECKLIST)
    if ee is None:
        return ee, content
    found = reader.findings.items
    if {cert.SIA_MISSING.id, cert.NO_EXTENSIONS.id}.isdisjoint(each.rule for each in found):
        reader.report(rules.EE_HAS_SIA, "subjectInfoAccess is present in the EE certificate")
    found[:] = [each for each in found if each.rule != cert.SIA_MISSING.id]
    if isinstance(content, Checklist):
        held = content.resources
        for family in ee.delegation.claim.inherited:
            if held.asn if family is Family.ASN else held.ipv4 or held.ipv6:
                reader.report(rules.EE_INHERITS, f"the EE certificate inherits {family.label}")
    return ee, content


def _read(reader: Reader, data: bytes) -> Checklist | None:
    content = reader.decode(
        schemas.RpkiSignedChecklist, data, rules.MALFORMED, "RpkiSignedChecklist"
    )
    if content is None:
        return None
    cms.check_version_0(reader, content.version, rules.VERSION)
    resources = _read_resources(reader, content.resources)
    is_sha256 = algorithms.check_algorithm(
        reader,
        content.digestAlgorithm,
        algorithms.DIGESTS,
        rules.DIGEST_ALGORITHM,
        "digestAlgorithm",
    )
    _check_entries(reader, content.checkList, is_sha256=bool(is_sha256))
    return Checklist(resources)


def _read_resources(reader: Reader, block: schemas.ResourceBlock) -> ResourceSet:
    """§4.2. The two fields are encoded as a certificate's two extensions are."""
    fields = {oids.AS_RESOURCES: block.asID, oids.IP_RESOURCES: block.ipAddrBlocks}
    values = {
        oid: b"".join(map(schemas.encode_der, field))
        for oid, field in fields.items()
        if field is not None
    }
    if not values:
        reader.report(rules.NO_RESOURCES, "resources has neither asID nor ipAddrBlocks")
        return NOTHING
    inner = Reader(reader.max_nesting)
    claim = read_delegation(inner, values, None).claim
    for finding in inner.findings.items:
        if finding.severity is Severity.ERROR:
            reader.report(rules.RESOURCES_FORM, finding.message)
    if claim.inherited:
        inherited = listing(family.label for family in claim.inherited)
        reader.report(rules.RESOURCES_FORM, f"resources inherits {inherited}")
    return claim.listed


def _check_entries(reader: Reader, entries: list[list[schemas.TLV]], *, is_sha256: bool) -> None:
    """§4.4"""
    if not entries:
        reader.report(rules.EMPTY, "checkList is empty")
    names: Counter[bytes] = Counter()
    nameless: Counter[bytes] = Counter()
    for position, entry in enumerate(entries):
        tags = [field.tag_bytes[0] for field in entry]
        if tags not in ([ber.OCTET_STRING], [ber.IA5_STRING, ber.OCTET_STRING]):
            found = listing(ber.tag_name(field.tag_bytes) for field in entry)
            reader.report(rules.MALFORMED, f"checkList[{position}] holds: {found}")
            continue
        *name, digest = (bytes(field.data) for field in entry)
        if is_sha256 and len(digest) != 32:
            reader.report(rules.HASH_LENGTH, f"checkList[{position}] has {len(digest)} octets")
        names.update(name)
        nameless.update([] if name else [digest])
    for text, times in names.items():
        if not _PORTABLE_NAME.fullmatch(text):
            reader.report(rules.FILE_NAME, f"a file is called {quoted(text)}")
        if times > 1:
            reader.report(rules.DUPLICATE_NAME, f"{quoted(text)} is listed {times} times")
    for digest, times in nameless.items():
        if times > 1:
            reader.report(rules.DUPLICATE_HASH, f"{octets(digest)} is listed {times} times")


def _syntax() -> Any:
    from pyasn1.type import char, namedtype, tag, univ
    from pyasn1_modules import rfc3779, rfc5280

    def sequence(*fields: Any) -> Any:
        return univ.Sequence(componentType=namedtype.NamedTypes(*fields))

    def tagged(name: str, spec: Any, number: int) -> Any:
        explicit = tag.Tag(tag.tagClassContext, tag.tagFormatConstructed, number)
        return namedtype.OptionalNamedType(name, spec.subtype(explicitTag=explicit))

    resources = sequence(
        tagged("asID", rfc3779.ASIdentifiers(), 0),
        tagged("ipAddrBlocks", rfc3779.IPAddrBlocks(), 1),
    )
    entry = sequence(
        namedtype.OptionalNamedType("fileName", char.IA5String()),
        namedtype.NamedType("hash", univ.OctetString()),
    )
    return sequence(
        tagged("version", univ.Integer(), 0),
        namedtype.NamedType("resources", resources),
        namedtype.NamedType("digestAlgorithm", rfc5280.AlgorithmIdentifier()),
        namedtype.NamedType("checkList", univ.SequenceOf(componentType=entry)),
    )


CHECKLIST = cms.SignedType(
    name="checklist",
    extension=".sig",
    content_type=oids.define("1.2.840.113549.1.9.16.1.48", "id-ct-signedChecklist"),
    content=Checklist,
    read_content=_read,
    check_ee=lambda reader, ee: None,  # What is asked of it depends on the content.
    syntax=_syntax,
)
