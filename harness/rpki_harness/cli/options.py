"""Options that several subcommands share."""

from datetime import UTC, datetime
from typing import Any

import click


class _Time(click.ParamType):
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
        self.fail(f"{value!r} is not an RFC 3339 time, such as 2026-03-16T08:00:00Z", param, ctx)


time_option = click.option("--time", type=_Time(), help="An RFC 3339 time.  [default: now]")
seed_option = click.option(
    "--seed", type=int, default=0, show_default=True, help="What keys and session ids derive from."
)
