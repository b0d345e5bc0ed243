"""The content of a manifest (RFC 9286 §4). What it means for a CA's files is decided elsewhere."""

import re
from datetime import datetime
from importlib import import_module
from typing import NamedTuple

from rpki_validator.findings import Findings
from rpki_validator.objects import ber, cms, oids, schemas
from rpki_validator.objects.certificate import MAX_20_OCTETS
from rpki_validator.objects.model import ObjectType
from rpki_validator.objects.reader import Reader
from rpki_validator.objects.times import check_interval, read_time
from rpki_validator.resources import ResourceSet
from rpki_validator.rules import manifest as rules
from rpki_validator.wording import number, quoted, timestamp

_NAME = re.compile(r"[A-Za-z0-9_-]+\.[A-Za-z]{3}")
_HARMLESS_NAME = re.compile(r"(?!\.)[^/\\\x00-\x1f\x7f-\xff]+")
_EXTENSIONS = {"asa", "cer", "crl", "gbr", "mft", "roa", "sig", "spl", "tak"}
"""IANA's RPKI Repository Name Schemes, plus "spl": signed prefix lists are already in use."""


class Manifest(NamedTuple):
    number: int
    this_update: datetime
    next_update: datetime
    files: dict[str, bytes]
    """The SHA-256 hash for each name, in the order of the list."""

    def check(self, time: datetime, verified: ResourceSet, findings: Findings) -> None:
        start = ("thisUpdate", self.this_update, rules.PREMATURE)
        check_interval(findings, time, start, ("nextUpdate", self.next_update, rules.STALE))


def _read(reader: Reader, data: bytes) -> Manifest | None:
    content = reader.decode(schemas.Manifest, data, rules.MALFORMED, "Manifest")
    if content is None:
        return None
    cms.check_version_0(reader, content.version, rules.VERSION)
    if not 0 <= content.manifestNumber <= MAX_20_OCTETS:
        found = f"manifestNumber is {number(content.manifestNumber)}"
        reader.report(rules.NUMBER_OUT_OF_RANGE, found)
    start, end = (
        read_time(reader, field, name, rules.TIME_ENCODING, always_generalized=True)
        for name, field in (("thisUpdate", content.thisUpdate), ("nextUpdate", content.nextUpdate))
    )
    if start and end and end <= start:
        found = f"thisUpdate is {timestamp(start)}, nextUpdate is {timestamp(end)}"
        reader.report(rules.TIMES_REVERSED, found)
    if content.fileHashAlg != oids.SHA256:
        reader.report(rules.HASH_ALGORITHM, f"fileHashAlg is {oids.name_of(content.fileHashAlg)}")
    files = _read_files(reader, content.fileList)
    return Manifest(content.manifestNumber, start, end, files) if start and end else None


def _read_files(reader: Reader, entries: list[schemas.FileAndHash]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for entry in entries:
        name, digest = _read_name(reader, entry.file), entry.hash.as_bytes()
        if name is None:
            continue
        if (bits := schemas.bit_length(entry.hash)) != 256:
            reader.report(rules.HASH_LENGTH, f"the hash of {quoted(name)} has {bits} bits")
        if name not in files:
            files[name] = digest
        elif files[name] == digest:
            reader.report(rules.DUPLICATE_ENTRY, f"{quoted(name)} is listed more than once")
        else:
            reader.report(rules.CONFLICTING_ENTRIES, f"{quoted(name)} is listed with two hashes")
    return files


def _read_name(reader: Reader, field: schemas.TLV) -> str | None:
    """§4.2.2. A name that could lead out of the directory is dropped, even if rules are ignored."""
    name = str(field.data, "latin-1")
    if field.tag_bytes[0] != ber.IA5_STRING:
        found = f"the name {quoted(name)} has the type {ber.tag_name(field.tag_bytes)}"
        reader.report(rules.MALFORMED, found)
    if not _NAME.fullmatch(name):
        reader.report(rules.FILE_NAME, f"a file is named {quoted(name)}")
        return name if _HARMLESS_NAME.fullmatch(name) else None
    if name[-3:] not in _EXTENSIONS:
        reader.report(rules.UNREGISTERED_EXTENSION, f"a file is named {quoted(name)}")
    return name


MANIFEST = cms.SignedType(
    name=ObjectType.MANIFEST,
    extension=".mft",
    content_type=oids.define("1.2.840.113549.1.9.16.1.26", "id-ct-rpkiManifest"),
    content=Manifest,
    read_content=_read,
    check_ee=cms.require_inherit(rules.EE_NOT_INHERIT),
    syntax=lambda: import_module("pyasn1_modules.rfc6486").Manifest(),
)
