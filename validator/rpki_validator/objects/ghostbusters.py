"""Ghostbusters records: a vCard that tells whom to contact about a CA (RFC 6493 §5, §6)."""

import re
from datetime import datetime
from typing import NamedTuple

from rpki_validator.findings import Findings
from rpki_validator.objects import cms, oids
from rpki_validator.objects.reader import Reader
from rpki_validator.resources import ResourceSet
from rpki_validator.rules import ghostbusters as rules
from rpki_validator.wording import listing, quoted

_FOLD = re.compile(rb"\r?\n[ \t]")
_PROPERTY = re.compile(r"(?:[A-Za-z0-9-]+\.)?([A-Za-z0-9-]+)(?:;[^:]*)?:")
_CONTACTS = {"ADR", "TEL", "EMAIL"}
_ALLOWED = {"VERSION", "FN", "N", "ORG", *_CONTACTS}


class Ghostbusters(NamedTuple):
    lines: tuple[str, ...]

    def check(self, time: datetime, verified: ResourceSet, findings: Findings) -> None:
        """A record has no times or resources of its own."""


def _read(reader: Reader, data: bytes) -> Ghostbusters | None:
    try:
        text = _FOLD.sub(b"", data).decode()
    except UnicodeDecodeError as error:
        reader.report(rules.MALFORMED, f"the vCard is not UTF-8: {error.reason}")
        return None
    lines = text.replace("\r\n", "\n").rstrip("\n").split("\n")
    if (lines[0].upper(), lines[-1].upper()) != ("BEGIN:VCARD", "END:VCARD"):
        found = f"the first line is {quoted(lines[0])}, the last is {quoted(lines[-1])}"
        reader.report(rules.MALFORMED, found)
        return None
    if lines[1].upper() != "VERSION:4.0":
        reader.report(rules.VERSION, f"the second line is {quoted(lines[1])}")
    _check_properties(reader, lines[1:-1])
    return Ghostbusters(tuple(lines))


def _check_properties(reader: Reader, lines: list[str]) -> None:
    names = []
    for line in lines:
        if match := _PROPERTY.match(line):
            names.append(match[1].upper())
        else:
            reader.report(rules.MALFORMED, f"the line {quoted(line)} is not a property")
    if extra := [quoted(name) for name in names if name not in _ALLOWED]:
        reader.report(rules.EXTRA_PROPERTY, f"the vCard has {listing(extra)}")
    if "N" in names:
        reader.report(rules.STRUCTURED_NAME, "the vCard has the property N")
    if names.count("VERSION") > 1:
        reader.report(rules.VERSION, "VERSION occurs more than once")
    if "FN" not in names:
        reader.report(rules.NAME_MISSING, "the vCard has no FN")
    if _CONTACTS.isdisjoint(names):
        reader.report(rules.NO_CONTACT, f"the vCard has only: {listing(map(quoted, names))}")


GHOSTBUSTERS = cms.SignedType(
    name="ghostbusters",
    extension=".gbr",
    content_type=oids.define("1.2.840.113549.1.9.16.1.35", "id-ct-rpkiGhostbusters"),
    content=Ghostbusters,
    read_content=_read,
    check_ee=cms.require_inherit(rules.EE_NOT_INHERIT),
    syntax=None,
)
