"""Faults in one ASN.1 field, named by a path (see :mod:`rpki_generator.faults.fieldpath`)."""

import re
from collections.abc import Callable

from rpki_generator import der
from rpki_generator.der import Members, Node
from rpki_generator.errors import TreeError
from rpki_generator.faults import fieldpath
from rpki_generator.faults.base import FieldEdit
from rpki_generator.x509 import Extension

_WRAPPERS = re.compile(r"(\.extnValue|\.attrValues)?(\.value)?$")


def set_field(path: str, value: Node) -> FieldEdit:
    """Replace a field, or fill in an optional one."""
    return FieldEdit(
        f"has another {_field(path)}",
        lambda root: fieldpath.splice(root, path, lambda n, _: {n: value}),
    )


def _splice(description: str, path: str, change: Callable[[str, Node], Members]) -> FieldEdit:
    def present(name: str, field: Node | None) -> Members:
        if field is None:
            raise TreeError(f"{path!r} is absent from the healthy object")
        return change(name, field)

    return FieldEdit(description, lambda root: fieldpath.splice(root, path, present))


def edit_field(path: str, change: Callable[[Node], Node], description: str = "") -> FieldEdit:
    """Replace a field with a function of its healthy value."""
    return _splice(
        description or f"has another {_field(path)}", path, lambda n, field: {n: change(field)}
    )


def remove_field(path: str) -> FieldEdit:
    return _splice(f"lacks {_part(path)}", path, lambda name, _: {name: None})


def repeat_field(path: str) -> FieldEdit:
    """The copy is called ``NAME-again``."""
    return _splice(f"repeats {_part(path)}", path, lambda n, field: {n: field, f"{n}-again": field})


def add_field(path: str, name: str, value: Node, *, first: bool = False) -> FieldEdit:
    """Give the SEQUENCE or SET at ``path`` one more member."""

    def add(field: Node) -> Node:
        members = _members(path, field)
        if members.get(name) is not None:
            raise TreeError(f"{path!r} already has a member called {name!r}")
        return field.holding(
            {name: None, **members} | {name: value} if first else {**members, name: value}
        )

    return edit_field(path, add, f"has an extra {name}")


def add_extension(extension: Extension) -> FieldEdit:
    """For a certificate or a CRL."""
    return add_field("extensions.value", *extension)


def reverse_fields(path: str) -> FieldEdit:
    """Write the members of a SEQUENCE or SET in the opposite order."""

    def reverse(field: Node) -> Node:
        members = [item for item in _members(path, field).items() if item[1] is not None]
        if field.sort:
            members.sort(key=lambda item: field[item[0]].der)
        return Node(field.tag, dict(reversed(members)))

    members = f"the members of {_field(path)}" if path else "its fields"
    return edit_field(path, reverse, f"has {members} in reverse order")


def empty_field(path: str) -> FieldEdit:
    return edit_field(path, lambda field: field.holding(b""), f"has an empty {_field(path)}")


def retag(path: str, tag: int) -> FieldEdit:
    return edit_field(path, lambda field: field.tagged(tag), f"has {_part(path)} with another type")


def ber_length(path: str, form: der.Length) -> FieldEdit:
    """A length that BER allows and DER does not: ``padded`` or ``indefinite``."""
    return edit_field(
        path,
        lambda field: Node(field.tag, field.members or field.content, field.sort, form),
        f"has {_part(path) or 'its outermost value'} with a BER length ({form})",
    )


def ber_segments(path: str) -> FieldEdit:
    """Write an OCTET STRING in BER's constructed form, in two pieces."""

    def split(field: Node) -> Node:
        half = len(field.content) // 2
        pieces = {"0": der.octets(field.content[:half]), "1": der.octets(field.content[half:])}
        return Node(field.tag | der.CONSTRUCTED, pieces)

    return edit_field(path, split, f"has {_part(path)} in segments")


def _field(path: str) -> str:
    """The field as a reader knows it, without the wrappers around its value."""
    return _WRAPPERS.sub("", path)


def _part(path: str) -> str:
    return path if _field(path) == path else f"the value of {_field(path)}"


def _members(path: str, field: Node) -> Members:
    if field.members is None:
        raise TreeError(f"{path!r} is a simple value, without members")
    return field.members
