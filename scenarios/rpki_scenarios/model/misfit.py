"""Remembering where a fault was put in: that it does not fit shows only when the tree is signed."""

import inspect
import traceback
from typing import Any

from rpki_generator import TreeError
from rpki_generator.faults.base import ByteEdit, Fault, FieldEdit, XmlEdit

Places = list[tuple[str, int | None]]
"""The file and line of each call, from the innermost."""


class MisfitError(TreeError):
    def __init__(self, cause: TreeError, places: Places) -> None:
        super().__init__(str(cause))
        self.places = places


def traced(fault: Fault) -> Fault:
    """The same fault, whose errors tell from where this function was called."""
    if not isinstance(fault, FieldEdit | ByteEdit | XmlEdit):
        return fault
    calls = traceback.walk_stack(inspect.currentframe())
    places: Places = [(f.f_code.co_filename, line) for f, line in calls]

    def apply(value: Any) -> Any:
        try:
            return fault.apply(value)
        except TreeError as error:
            raise MisfitError(error, places) from error

    return type(fault)(fault.description, apply)
