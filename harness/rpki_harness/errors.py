"""The error that users are meant to see."""

from collections.abc import Iterator
from contextlib import contextmanager


class HarnessError(Exception):
    """Bad input or an unusable machine. The message names the cause and needs no traceback."""


@contextmanager
def as_harness_errors() -> Iterator[None]:
    """Report a mistake in a scenario as a `HarnessError`. The command and the plugin use this."""
    try:
        yield
    except Exception as error:
        # Imported late, so that the commands which use no scenario start quickly.
        from rpki_scenarios.model.definition import ScenarioError

        if isinstance(error, ScenarioError):
            raise HarnessError(str(error)) from error
        raise
