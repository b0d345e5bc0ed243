"""Summaries as JSON, so that reading a cache can build these few types and run no code.

The form follows from the type annotations: a record is the list of its fields, bytes are hex, and
a content is preceded by its position in ``_CONTENTS``. So a new field needs no change here.
"""

import json
from collections.abc import Callable
from dataclasses import astuple
from datetime import datetime
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from rpki_validator import objects
from rpki_validator.findings import Finding
from rpki_validator.objects import Summary
from rpki_validator.objects.model import Content
from rpki_validator.store.database import Damaged

_CONTENTS = (
    objects.Ca,
    objects.Crl,
    objects.RouterKey,
    *(signed.content for signed in objects.SIGNED_TYPES.values()),
)
_Convert = Callable[[Any], Any]

_WRITERS: dict[type, _Convert] = {
    bytes: bytes.hex,
    datetime: datetime.isoformat,
    frozenset: list,
    Finding: astuple,
}
"""Converters for the types that `json` cannot write. It writes a named tuple as a list."""
_READERS: dict[Any, _Convert | None] = {
    int: None,
    bool: None,
    str: None,
    bytes: bytes.fromhex,
    datetime: datetime.fromisoformat,
}

_encode = json.JSONEncoder(
    separators=(",", ":"), check_circular=False, default=lambda value: _WRITERS[type(value)](value)
).encode
_decode = json.JSONDecoder().raw_decode


def dump(summary: Summary) -> bytes | None:
    """None if it holds an integer of thousands of digits, which Python will not write."""
    *fields, content = summary
    tagged = None if content is None else (_CONTENTS.index(type(content)), content)
    try:
        return _encode([*fields, tagged]).encode()
    except ValueError:
        return None


def load(data: bytes) -> Summary:
    try:
        summary: Summary = _record(Summary)(_decode(data.decode())[0])
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        raise Damaged("a stored summary is unreadable") from error
    return summary


def _reader(kind: Any) -> _Convert | None:
    """The function that converts JSON to this type, or None if no conversion is needed."""
    origin, arguments = get_origin(kind), get_args(kind)
    if kind in _READERS:
        return _READERS[kind]
    if kind is Content:
        contents = [_record(each) for each in _CONTENTS]
        return lambda pair: contents[pair[0]](pair[1])
    if origin in (UnionType, Union):
        (present,) = set(arguments) - {NoneType}
        return _reader(present)
    if origin is dict:
        read = _reader(arguments[1])
        return read and (lambda values: dict(zip(values, map(read, values.values()), strict=True)))
    if origin in (tuple, frozenset):
        (item,) = set(arguments) - {...}
        return _collection(origin, _reader(item))
    if issubclass(kind, Enum):
        return {member.value: member for member in kind}.__getitem__
    return _record(kind)


def _collection(build: _Convert, read: _Convert | None) -> _Convert:
    return build if read is None else lambda values: build(map(read, values))


@cache
def _record(kind: Any) -> _Convert:
    """The converter for a record. Null is handled only here, so only fields can be optional."""
    readers = enumerate(map(_reader, get_type_hints(kind).values()))
    needed = [(at, read) for at, read in readers if read is not None]

    def read_record(values: list[Any]) -> Any:
        for at, read in needed:
            if (value := values[at]) is not None:
                values[at] = read(value)
        return kind(*values)

    return read_record
