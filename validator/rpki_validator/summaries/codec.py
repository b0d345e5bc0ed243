"""Summaries as JSON, so that reading a cache can build these few types and run no code.

The form follows from the type annotations: a record is the list of its fields, bytes are hex, and
a content is preceded by its position in ``_CONTENTS``. So a new field needs no change here.
"""

import json
from collections.abc import Callable
from datetime import datetime
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, NamedTuple, Union, get_args, get_origin, get_type_hints

from rpki_validator import objects
from rpki_validator.objects import Summary
from rpki_validator.objects.model import Content
from rpki_validator.store.database import Damaged

_CONTENTS = (
    objects.Ca,
    objects.Crl,
    objects.Manifest,
    objects.Roa,
    objects.Aspa,
    objects.RouterKey,
    objects.Ghostbusters,
)
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
_decode = json.JSONDecoder().raw_decode

_Convert = Callable[[Any], Any]


class _Form(NamedTuple):
    dump: _Convert
    load: _Convert


def dump(summary: Summary) -> bytes | None:
    """None if it holds an integer of thousands of digits, which Python will not write."""
    try:
        return _encode(_form(Summary).dump(summary)).encode()
    except ValueError:
        return None


def load(data: bytes) -> Summary:
    try:
        summary: Summary = _form(Summary).load(_decode(data.decode())[0])
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        raise Damaged("a stored summary is unreadable") from error
    return summary


def _same(value: Any) -> Any:
    return value


_PLAIN = _Form(_same, _same)
_SCALARS: dict[Any, _Form] = {
    int: _PLAIN,
    bool: _PLAIN,
    str: _PLAIN,
    bytes: _Form(bytes.hex, bytes.fromhex),
    datetime: _Form(datetime.isoformat, datetime.fromisoformat),
}


@cache
def _form(kind: Any) -> _Form:
    origin, arguments = get_origin(kind), get_args(kind)
    if kind in _SCALARS:
        return _SCALARS[kind]
    if kind is Content:
        return _content()
    if origin in (UnionType, Union):
        (present,) = set(arguments) - {NoneType}
        return _optional(_form(present))
    if origin is dict:
        return _mapping(_form(arguments[1]))
    if origin in (tuple, frozenset):
        (item,) = set(arguments) - {...}
        return _collection(origin, _form(item))
    if issubclass(kind, Enum):
        return _Form(_same, {member.value: member for member in kind}.__getitem__)
    return _record(kind)


def _optional(form: _Form) -> _Form:
    dump, load = form
    return _Form(lambda v: None if v is None else dump(v), lambda v: None if v is None else load(v))


def _mapping(form: _Form) -> _Form:
    dump, load = form
    return _Form(
        lambda values: {key: dump(value) for key, value in values.items()},
        lambda values: {key: load(value) for key, value in values.items()},
    )


def _collection(build: _Convert, form: _Form) -> _Form:
    if form is _PLAIN:
        return _Form(list, build)
    dump, load = form
    return _Form(lambda values: list(map(dump, values)), lambda values: build(map(load, values)))


def _record(kind: Any) -> _Form:
    hints = get_type_hints(kind)
    forms = [_form(hint) for hint in hints.values()]
    dumps = [(name, form.dump) for name, form in zip(hints, forms, strict=True)]
    loads = [(at, form.load) for at, form in enumerate(forms) if form is not _PLAIN]

    def load(values: list[Any]) -> Any:
        for at, convert in loads:
            values[at] = convert(values[at])
        return kind(*values)

    return _Form(lambda record: [dump(getattr(record, name)) for name, dump in dumps], load)


def _content() -> _Form:
    forms = [_record(kind) for kind in _CONTENTS]

    def dump(content: Any) -> list[Any]:
        at = _CONTENTS.index(type(content))
        return [at, forms[at].dump(content)]

    return _Form(dump, lambda pair: forms[pair[0]].load(pair[1]))
