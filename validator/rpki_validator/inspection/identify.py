"""Telling what a file is from its content, with its name to settle doubts."""

import base64
import codecs
import re
from typing import NamedTuple

from rpki_validator.errors import ValidatorError
from rpki_validator.objects import MAX_NESTING, SIGNED_TYPES, ObjectType, ber, decode, type_of
from rpki_validator.objects.schemas import encode_der

TAL, RRDP = "tal", "rrdp"

_PEM = re.compile(r"-----BEGIN [A-Z0-9 ]+-----([^-]*)", re.IGNORECASE)
_BY_CONTENT_TYPE = {encode_der(each.content_type): kind for kind, each in SIGNED_TYPES.items()}


class File(NamedTuple):
    name: str
    data: bytes


def _text(data: bytes) -> str:
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if is_utf16 else "utf-8-sig", "replace")


def _is_asn1(data: bytes) -> bool:
    return len(data) > 1 and data[0] == ber.SEQUENCE and not data[:64].isascii()


def unarmoured(file: File) -> list[File]:
    """The objects in a PEM file, or else the file itself."""
    blocks = [] if _is_asn1(file.data) else _PEM.findall(_text(file.data))
    try:
        objects = [base64.b64decode("".join(body.split()), validate=True) for body in blocks]
    except ValueError as error:
        raise ValidatorError(f"{file.name} is PEM, but its base64 is damaged: {error}") from error
    return [File(file.name, data) for data in objects] or [file]


def announced_type(name: str) -> str:
    name = name.lower()
    return {".tal": TAL, ".xml": RRDP}.get(name[-4:]) or type_of(name)


def identify(file: File) -> str | None:
    """The name of an object type, TAL or RRDP; None if neither the content nor the name tells."""
    announced = announced_type(file.name)
    if _is_asn1(file.data):
        found = shape_of(ber.parse(file.data, MAX_NESTING).root)
        if found is not None and announced in SIGNED_TYPES and _is_mislabelled(file.data, found):
            return announced
        if found is not None:
            return found
    text = _text(file.data[:65536])
    if text.lstrip().startswith("<"):
        return RRDP
    if "://" in text and "\0" not in text:
        return TAL
    return None if announced == ObjectType.OTHER else announced


def _is_mislabelled(data: bytes, found: str) -> bool:
    """Whether a signed object's eContentType, and not its file name, is what is wrong."""
    if found in SIGNED_TYPES:
        return decode(data, found).summary.content is None
    return found == ObjectType.OTHER


def shape_of(root: ber.Element | None) -> str | None:
    """The type that the outermost fields suggest. OTHER is any other CMS object."""
    if root is None or not root.children:
        return None
    first = root.children[0]
    if first.tag[0] == ber.OID:
        content_type: ber.Element | None = root
        for position in (1, 0, 2, 0):  # content, SignedData, encapContentInfo, eContentType
            children = content_type.children if content_type else []
            content_type = children[position] if position < len(children) else None
        return _BY_CONTENT_TYPE.get(content_type.der() if content_type else b"", ObjectType.OTHER)
    tags = [child.tag[0] for child in first.children]
    if ber.UTC_TIME in tags or ber.GENERALIZED_TIME in tags:
        return ObjectType.CRL
    is_certificate = tags[:1] == [ber.CONTEXT | ber.CONSTRUCTED] or tags.count(ber.SEQUENCE) >= 5
    return ObjectType.CERTIFICATE if is_certificate else None
