"""Says where well-formed ASN.1 departs from a schema, which the strict decoder does not tell."""

from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

from cryptography.x509 import ObjectIdentifier

from rpki_validator.objects import ber, schemas

_TAGS = {
    bool: ber.BOOLEAN,
    int: ber.INTEGER,
    bytes: ber.OCTET_STRING,
    schemas.BitString: ber.BIT_STRING,
    schemas.Null: ber.NULL,
    ObjectIdentifier: ber.OID,
}


def first_mismatch(schema: Any, element: ber.Element, path: str) -> str:
    return _mismatch(schema, element, path) or f"{path} does not follow its syntax"


def _unwrapped(schema: Any) -> tuple[list[Any], Any]:
    """The types that a field may have, and its tagging."""
    tagging = None
    if get_origin(schema) is Annotated:
        schema, tagging = get_args(schema)
    is_union = get_origin(schema) in (Union, UnionType)
    return list(get_args(schema)) if is_union else [schema], tagging


def _tag(kind: Any) -> int:
    return _TAGS.get(kind, ber.SET if get_origin(kind) is schemas.SetOf else ber.SEQUENCE)


def _fits(schema: Any, element: ber.Element) -> bool:
    kinds, tagging = _unwrapped(schema)
    if tagging is not None:
        return element.tag[0] & ~ber.CONSTRUCTED == ber.CONTEXT | int(tagging[0])
    return any(
        kind is schemas.TLV or _tag(kind) == element.tag[0]
        for kind in kinds
        if kind is not NoneType
    )


def _mismatch(schema: Any, element: ber.Element, path: str) -> str | None:
    kinds, tagging = _unwrapped(schema)
    kinds = [kind for kind in kinds if kind is not NoneType]
    if not _fits(schema, element):
        names = " or ".join(ber.tag_name(bytes([_tag(kind)])) for kind in kinds)
        expected = names if tagging is None else f"[{tagging[0]}]"
        return f"{path}: found {ber.tag_name(element.tag)} where {expected} belongs"
    if isinstance(tagging, schemas.Explicit):
        if len(element.children) != 1:
            return f"{path} holds {len(element.children)} values, not one"
        return _mismatch(kinds[0], element.children[0], path)
    kind = next((each for each in kinds if _fits(each, element)), kinds[0])
    if kind is schemas.TLV:
        return None
    if kind in _TAGS:
        return None if tagging else _primitive_mismatch(kind, element, path)
    if get_origin(kind) is None:
        return _field_mismatch(kind, element, path)
    members = enumerate(element.children)
    found = (_mismatch(get_args(kind)[0], child, f"{path}[{n}]") for n, child in members)
    return next(filter(None, found), None)


def _primitive_mismatch(kind: Any, element: ber.Element, path: str) -> str | None:
    try:
        schemas.decode_der(kind, element.der())
    except ValueError:
        content = element.content[:20].hex().upper() or "nothing"
        return f"{path}: {content} is no {ber.tag_name(element.tag)}"
    return None


def _field_mismatch(structure: Any, element: ber.Element, path: str) -> str | None:
    rest = element.children[::-1]
    for name, schema in get_type_hints(structure, include_extras=True).items():
        if NoneType in _unwrapped(schema)[0] and not (rest and _fits(schema, rest[-1])):
            continue
        if not rest:
            return f"{path}.{name} is absent"
        if found := _mismatch(schema, rest.pop(), f"{path}.{name}"):
            return found
    return f"{path} has an unexpected {ber.tag_name(rest[-1].tag)}" if rest else None
