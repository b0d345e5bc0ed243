"""Options that several subcommands share."""

import math
from datetime import UTC, datetime
from typing import Any

import click


class NumberRange(click.FloatRange):
    """Click's own lets "nan" through."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        return self.fail("it is not a number", param, ctx) if math.isnan(number) else number


class _Time(click.ParamType[datetime]):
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
    "--seed", type=int, default=0, show_default=True, help="What keys and session ids derive from."
)
