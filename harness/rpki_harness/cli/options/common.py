"""Options that several subcommands share."""

import math
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeVar

import click

F = TypeVar("F", bound=Callable[..., Any])

PATH = click.Path(path_type=Path)


class NumberRange(click.FloatRange):
    """A FloatRange that rejects "nan", which Click's accepts."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        return self.fail("it is not a number", param, ctx) if math.isnan(number) else number


class _Time(click.ParamType):  # type: ignore[type-arg]  # Not generic in click 8.2.
    name = "time"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> datetime:
        try:
            moment = datetime.fromisoformat(value.strip().upper())
            if moment.tzinfo is not None:
                return moment.astimezone(UTC)
        except (ValueError, OverflowError):
            pass
        example = "2026-03-16T08:00:00Z"
        return self.fail(f"{value!r} is not an RFC 3339 time, such as {example}", param, ctx)


time_option = click.option("--time", type=_Time(), help="An RFC 3339 time.  [default: now]")
seed_option = click.option(
    "--seed", type=int, default=0, show_default=True, help="Seed for keys and RRDP session ids."
)
text_or_json_option = click.option(
    "--format", "form", type=click.Choice(["text", "json"]), default="text", show_default=True
)


def files_option(meaning: str) -> Callable[[F], F]:
    return click.option(
        "--scenarios", "files", multiple=True, type=PATH, metavar="FILE.py", help=meaning
    )


def together(*options: Callable[[F], F]) -> Callable[[F], F]:
    """One decorator that adds all these options, in this order."""

    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate
