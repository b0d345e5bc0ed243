"""Issuer and subject names (RFC 6487 §4.4, §4.5)."""

import re
from typing import NamedTuple

from rpki_validator.findings import Rule
from rpki_validator.objects import ber, oids, schemas
from rpki_validator.objects.model import Name
from rpki_validator.objects.reader import Reader, shared
from rpki_validator.wording import listing, quoted

_PRINTABLE = re.compile(rb"[A-Za-z0-9 '()+,\-./:=?]+")
_CODECS = {20: "latin-1", 28: "utf-32-be", 30: "utf-16-be"}


class NameField(NamedTuple):
    label: str
    rule: Rule
    allows_utf8: bool = False
    """RFC 8209 §3.1.1 lets a router's commonName be a UTF8String."""


def read_name(reader: Reader, data: bytes, field: NameField) -> Name | None:
    sequence = reader.decode(schemas.Name, data, field.rule, field.label)
    if sequence is None:
        return None
    texts, folded, types = [], [], []
    for rdn in sequence:
        members = []
        for attribute in rdn.as_list():
            label, value = oids.name_of(attribute.type), _value(reader, attribute, field)
            types.append(label)
            texts.append(f"{label}={quoted(value)}")
            members.append((label, value.casefold().split()))
        if not members:
            reader.report(field.rule, f"{field.label} has an empty RelativeDistinguishedName")
        folded.append(sorted(members))
    text = listing(texts)
    if sorted(types) not in (["commonName"], ["commonName", "serialNumber"]):
        reader.report(field.rule, f"the attributes of {field.label} are: {text}")
    return Name(text, repr(folded))


read_issuer = shared(read_name)


def _value(reader: Reader, attribute: schemas.AttributeTypeAndValue, field: NameField) -> str:
    tag, value = attribute.value.tag_bytes, bytes(attribute.value.data)
    text = value.decode(_CODECS.get(tag[0], "utf-8"), "replace")
    if tag[0] == ber.PRINTABLE_STRING and _PRINTABLE.fullmatch(value):
        return text
    is_common_name = attribute.type == oids.COMMON_NAME
    if is_common_name and field.allows_utf8 and tag[0] == ber.UTF8_STRING:
        problem = None if text and text.encode() == value else "is empty or not UTF-8"
    elif tag[0] == ber.PRINTABLE_STRING:
        problem = "has a character that PrintableString lacks" if value else "is empty"
    else:
        problem = f"has the type {ber.tag_name(tag)}"
    if problem and (is_common_name or attribute.type == oids.SERIAL_NUMBER):
        label = oids.name_of(attribute.type)
        reader.report(field.rule, f"{field.label} {label} {quoted(text)} {problem}")
    return text
