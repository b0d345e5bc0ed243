"""Primitive ASN.1 values as people read them: one line of ASCII each."""

from hashlib import sha256

from cryptography.x509 import ObjectIdentifier

from rpki_validator.objects import ber, oids
from rpki_validator.objects.delegation import prefix_range
from rpki_validator.objects.extensions import usage_names
from rpki_validator.objects.schemas import BitString, bit_length, decode_der, last_bit
from rpki_validator.objects.times import exact_time
from rpki_validator.resources import Family
from rpki_validator.wording import escaped, timestamp

__all__ = ["address", "binary", "escaped", "key_usage", "primitive", "read_bits", "read_oid"]

_TEXTS = {ber.UTF8_STRING: "utf-8", 28: "utf-32-be", 30: "utf-16-be"}
_TEXTS |= dict.fromkeys((18, ber.PRINTABLE_STRING, 20, ber.IA5_STRING, 26), "latin-1")


def binary(data: bytes) -> str:
    """Hexadecimal. A long value is truncated, with a hash so that different values still differ."""
    if len(data) <= 32:
        return data.hex().upper() or "(empty)"
    digest = sha256(data).hexdigest()[:8].upper()
    return f"{data[:8].hex().upper()}... ({len(data)} octets, SHA-256 {digest}...)"


def read_oid(element: ber.Element) -> ObjectIdentifier | None:
    try:
        return decode_der(ObjectIdentifier, element.der())
    except ValueError:
        return None


def read_bits(content: bytes) -> BitString | None:
    try:
        return decode_der(BitString, ber.wrap(bytes([ber.BIT_STRING]), content))
    except ValueError:
        return None


def primitive(tag: int, content: bytes, *, with_type: bool) -> str:
    """`with_type` adds a string's ASN.1 type, for when it is one of several or unexpected."""
    name = ber.tag_name(bytes([tag]))
    if tag in (ber.UTC_TIME, ber.GENERALIZED_TIME):
        time = exact_time(tag, content)
        return f"{timestamp(time) if time else escaped(content.decode('latin-1'))} ({name})"
    if tag in _TEXTS:
        text = escaped(content.decode(_TEXTS[tag], "backslashreplace"))
        return f"{text} ({name})" if with_type else text
    if tag == ber.OCTET_STRING:
        return binary(content)
    return _scalar(tag, content) or f"{binary(content)} ({name})"


def _scalar(tag: int, content: bytes) -> str | None:
    if tag == ber.BOOLEAN and len(content) == 1:
        return "TRUE" if content[0] else "FALSE"
    if tag == ber.INTEGER and content:
        return str(int.from_bytes(content, signed=True)) if len(content) <= 32 else binary(content)
    if tag == ber.NULL and not content:
        return "NULL"
    if tag == ber.OID and (oid := read_oid(ber.Element(bytes([tag]), 0, 0, content))):
        name = oids.name_of(oid)
        return name if name == oid.dotted_string else f"{name} ({oid.dotted_string})"
    if tag == ber.BIT_STRING and (bits := read_bits(content)):
        unused = f", {bits.padding_bits()} bits unused" if bits.padding_bits() else ""
        return binary(bits.as_bytes()) + unused
    return None


def address(family: Family, field: str, bits: BitString) -> str | None:
    """A prefix, or the bound of a range with the number of bits that encode it."""
    found = prefix_range(family, bits)
    if found is None:
        return None
    if field in ("min", "max"):
        return f"{family.address(found[field == 'max'])} ({bit_length(bits)} bits)"
    return family.describe(*found)


def key_usage(bits: BitString) -> str:
    padded = f" (padded to {bit_length(bits)} bits)" if last_bit(bits) == 0 else ""
    return (", ".join(usage_names(bits)) or "none") + padded
