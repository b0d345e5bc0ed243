"""Records where a fault was applied, so that an error at signing time can name that line."""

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
    """Wrap a fault so that its errors carry the call stack of this call."""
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
