"""Finds the call in a scenario that passed an argument of the wrong type.

Such a value often does harm only later, when the tree is signed, and the error then names neither
the argument nor its line. So a scenario that has failed is run once more, while each call that it
makes to our API is compared with that function's annotations.
"""

import inspect
import sys
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import reduce
from types import FrameType, NoneType, UnionType
from typing import Any, Union, get_args, get_origin

from rpki_generator import TreeError
from rpki_scenarios.model.misfit import MisfitError

_OUR_PACKAGES = ("rpki_generator.", "rpki_scenarios.model.")
_WORDS = {
    "int": "a number",
    "str": "text",
    "bytes": "bytes",
    "Fault": "a fault",
    "Node": "an ASN.1 value, such as der.integer(1)",
}


def wrong_argument(
    describe: Callable[[], object], file: str, *, only_uncalled: bool
) -> MisfitError | None:
    """The first wrong argument that `describe` passes in a call from this file, if any.

    `only_uncalled` looks only for a function, such as a fault, that was passed without brackets.
    """

    def watch(frame: FrameType, event: str, _: object) -> None:
        caller = frame.f_back
        if event != "call" or caller is None or caller.f_code.co_filename != file:
            return
        if complaint := _complaint(frame, only_uncalled):
            raise MisfitError(TreeError(complaint), [(file, caller.f_lineno)])

    before = sys.getprofile()
    sys.setprofile(watch)
    try:
        describe()
    except (Exception, SystemExit) as error:
        return error if isinstance(error, MisfitError) else None
    finally:
        sys.setprofile(before)
    return None


def _complaint(call: FrameType, only_uncalled: bool) -> str:
    module = call.f_globals.get("__name__", "")
    if not module.startswith(_OUR_PACKAGES):
        return ""
    with suppress(AttributeError, TypeError):  # A property, or a function inside a function.
        function: Any = reduce(getattr, call.f_code.co_qualname.split("."), sys.modules[module])
        for name, parameter in inspect.signature(function).parameters.items():
            given = call.f_locals[name]
            if parameter.kind is parameter.VAR_KEYWORD:
                given = given.values()
            elif parameter.kind is not parameter.VAR_POSITIONAL:
                given = [given]
            for value in filter(inspect.isfunction, given) if only_uncalled else given:
                if not _fits(value, parameter.annotation):
                    return _message(function.__name__, name, parameter.annotation, value)
    return ""


def _fits(value: object, kind: Any) -> bool:
    """True also where the annotation is of a form that this does not check."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return any(_fits(value, part) for part in parts)
    outer = origin or kind
    if kind in (Any, inspect.Parameter.empty) or not isinstance(outer, type):
        return True
    if not isinstance(value, int | float if outer is float else outer):
        return False
    if len(parts) == 1 and isinstance(value, Collection) and not isinstance(value, Mapping):
        return all(_fits(item, parts[0]) for item in value)
    return True


def _message(function: str, name: str, kind: Any, value: object) -> str:
    if inspect.isfunction(value):
        called = value.__name__
        return f"{function}() was given {called} without its brackets: write {called}()"
    return f"in {function}(), {name} must be {_in_words(kind)}, not {value!r}"


def _in_words(kind: Any) -> str:
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return " or ".join(_in_words(part) for part in parts if part is not NoneType)
    if len(parts) == 1:
        return f"a list in which each item is {_in_words(parts[0])}"
    name = getattr(origin or kind, "__name__", str(kind))
    return _WORDS.get(name, f"of type {name}")
