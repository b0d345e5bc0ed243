"""The options of ``generate`` for a tree that other servers publish, for longer than a week."""

import re
from datetime import timedelta
from typing import Any

import click

from rpki_generator import Endpoints
from rpki_harness.cli.options.common import F, together
from rpki_harness.folders.origins import parse_origin

_UNITS = {
    "h": timedelta(hours=1),
    "d": timedelta(days=1),
    "w": timedelta(weeks=1),
    "y": timedelta(days=365.25),
}
_MOST_YEARS = 999


class _Lifetime(click.ParamType):  # type: ignore[type-arg]  # Not generic in click 8.2.
    name = "span"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> timedelta:
        found = re.fullmatch(r"([0-9]{1,6}) *(h|d|w|y)(?:our|ay|eek|ear)?s?", value.strip().lower())
        if not found:
            self.fail(f"{value!r} is not a span such as 12h, 90d, 6w or 20y", param, ctx)
        span = int(found[1]) * _UNITS[found[2]]
        if not timedelta() < span <= _MOST_YEARS * _UNITS["y"]:
            self.fail(f"it must lie between 1h and {_MOST_YEARS}y", param, ctx)
        return span


class _Origin(click.ParamType):  # type: ignore[type-arg]
    name = "url"

    def __init__(self, scheme: str) -> None:
        self._scheme = scheme

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        text: str = value.strip().lower().removesuffix("/")
        origin = parse_origin(text)
        if origin is None or origin.scheme != self._scheme:
            form = f"{self._scheme}://HOST or {self._scheme}://HOST:PORT"
            self.fail(f"{value!r} is not of the form {form}, with no path", param, ctx)
        return text


def lab_options(function: F) -> F:
    """Adds `https_origin`, `rsync_origin` and `lifetime`."""
    return together(
        click.option(
            "--https-origin",
            type=_Origin("https"),
            help="Where your web server will have the RRDP files, such as https://rrdp.lab.example",
        ),
        click.option(
            "--rsync-origin",
            type=_Origin("rsync"),
            help="Where your rsync daemon will have the objects. With only one of the two origins, "
            "the other is on the same host.",
        ),
        click.option(
            "--lifetime",
            type=_Lifetime(),
            help="How long healthy objects last, such as 90d or 20y.  [default: a week]",
        ),
    )(function)


def lab_endpoints(https: str | None, rsync: str | None) -> Endpoints | None:
    given = parse_origin(https or rsync or "")
    if given is None:
        return None
    return Endpoints(https=https or f"https://{given.host}", rsync=rsync or f"rsync://{given.host}")
