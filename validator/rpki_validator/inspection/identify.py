"""Telling what a file is from its content, with its name to settle doubts."""

import base64
import codecs
import re
from typing import NamedTuple

from cryptography.x509 import ObjectIdentifier

from rpki_validator.errors import ValidatorError
from rpki_validator.inspection.values import read_oid
from rpki_validator.objects import MAX_NESTING, SIGNED_TYPES, ObjectType, ber, decode, oids, type_of

TAL, RRDP = "tal", "rrdp"
UNKNOWN = "unknown"
"""The type of a file that is no RPKI object."""

_PEM = re.compile(r"-----BEGIN [A-Z0-9 ]+-----([^-]*)", re.IGNORECASE)
_FIRST_LINE = re.compile(r"^[ \t]*([^#\s].*)", re.MULTILINE)
_STARTS_A_TAL = re.compile(r"(?i:rsync|https?)://\S*\s*$|(?:ca\.name|certificate\.location)\s*=")
_RRDP_ROOT = re.compile(r"<(?:\w+:)?(?:notification|snapshot|delta)\b")
_BY_CONTENT_TYPE = {each.content_type: kind for kind, each in SIGNED_TYPES.items()}
_BY_EXTENSION = {
    ".tal": TAL,
    ".xml": RRDP,
    ".spl": ObjectType.OTHER,
    **{each.extension: kind for kind, each in SIGNED_TYPES.items()},
}
_ATTRIBUTES = ber.CONTEXT | ber.CONSTRUCTED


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
    is_bare = _is_asn1(file.data) or announced_type(file.name) == TAL
    blocks = [] if is_bare else _PEM.findall(_text(file.data))
    try:
        objects = [base64.b64decode("".join(body.split()), validate=True) for body in blocks]
    except ValueError as error:
        raise ValidatorError(f"{file.name} is PEM, but its base64 is damaged: {error}") from error
    return [File(file.name, data) for data in objects] or [file]


def announced_type(name: str) -> str:
    """The type that a file's extension stands for."""
    name = name.lower()
    kind = type_of(name)
    return _BY_EXTENSION.get(name[-4:], UNKNOWN if kind == ObjectType.OTHER else kind)


def identify(file: File) -> str:
    """The name of an object type, TAL, RRDP or UNKNOWN. OTHER is any other signed object."""
    announced = announced_type(file.name)
    if _is_asn1(file.data):
        root = ber.parse(file.data, MAX_NESTING).root
        found = shape_of(root)
        if found is not None and announced in SIGNED_TYPES and _is_mislabelled(file.data, found):
            return announced
        return found or (UNKNOWN if _stranger(root) else announced)
    text = _text(file.data[:65536])
    if text.lstrip().startswith("<") and _RRDP_ROOT.search(text):
        return RRDP
    first = _FIRST_LINE.search(text.replace("\r", "\n"))
    return TAL if first and _STARTS_A_TAL.match(first[1]) else announced


def stranger(data: bytes) -> str | None:
    """What a file is, if it is one of those that are commonly taken for a certificate."""
    return _stranger(ber.parse(data, MAX_NESTING).root) if _is_asn1(data) else None


def _stranger(root: ber.Element | None) -> str | None:
    outer = _tags(root)
    inner = _tags(root.children[0]) if root and outer else []
    if inner == [ber.INTEGER, ber.SEQUENCE, ber.SEQUENCE, _ATTRIBUTES]:
        return "a certificate request"
    if outer == [ber.SEQUENCE, ber.BIT_STRING] and inner[:1] == [ber.OID]:
        return "a public key"
    if outer in ([ber.INTEGER, ber.SEQUENCE, ber.OCTET_STRING], [ber.INTEGER] * 9):
        return "a private key"
    return None


def _tags(element: ber.Element | None) -> list[int]:
    return [child.tag[0] for child in element.children] if element else []


def _is_mislabelled(data: bytes, found: str) -> bool:
    """Whether a signed object's eContentType, and not its file name, is what is wrong."""
    if found in SIGNED_TYPES:
        return decode(data, found).summary.content is None
    return found == ObjectType.OTHER


def content_type_of(root: ber.Element | None) -> ObjectIdentifier | None:
    """The eContentType of a signed object, even of one that is cut short."""
    for position in (1, 0, 2, 0):  # content, SignedData, encapContentInfo, eContentType
        children = root.children if root else []
        root = children[position] if position < len(children) else None
    return read_oid(root) if root else None


def shape_of(root: ber.Element | None) -> str | None:
    """The type that the outermost fields suggest."""
    if root is None or not root.children:
        return None
    first = root.children[0]
    if first.tag[0] == ber.OID:
        content_type = content_type_of(root)
        if content_type in _BY_CONTENT_TYPE:
            return _BY_CONTENT_TYPE[content_type]
        return ObjectType.OTHER if content_type or read_oid(first) == oids.SIGNED_DATA else None
    tags = _tags(first)
    if ber.UTC_TIME in tags or ber.GENERALIZED_TIME in tags:
        return ObjectType.CRL
    is_certificate = tags[:1] == [ber.CONTEXT | ber.CONSTRUCTED] or tags.count(ber.SEQUENCE) >= 5
    return ObjectType.CERTIFICATE if is_certificate else None
