"""``rpki-harness validate``: the reference validator."""

import gc
import re
import sys
from collections.abc import Iterable
from contextlib import closing
from dataclasses import fields
from datetime import timedelta
from io import TextIOWrapper
from pathlib import Path
from typing import Any

import click

from rpki_harness.cli.options.reference import format_option, judging_options
from rpki_harness.cli.options.routers import Endpoint, rtr_option, slurm_option
from rpki_harness.errors import HarnessError
from rpki_harness.system.interrupts import cleanups
from rpki_harness.text import printable
from rpki_validator import Limits, Report, ValidatorError
from rpki_validator.formats import WRITERS
from rpki_validator.settings import Settings

_SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400}
_MULTIPLES = {"": 1, "k": 2**10, "m": 2**20, "g": 2**30}
_BOUNDLESS = 2**60
"""The cap on any limit: more than a disk holds, but within SQLite's and rsync's integers."""
_LIMITS = {field.name.replace("_", "-"): field for field in fields(Limits)}


def _amount(text: str, units: dict[str, int]) -> int | None:
    match = re.fullmatch(r"([0-9]{1,12}) ?([a-z]?)(?:i?b)?", text.strip().lower())
    return int(match[1]) * units[match[2]] if match and match[2] in units else None


class _Duration(click.ParamType):  # type: ignore[type-arg]  # Not generic in click 8.2.
    name = "duration"

    def __init__(self, least: int) -> None:
        self._least = least

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> timedelta:
        seconds = _amount(value, _SECONDS)
        if seconds is None or not self._least <= seconds < 10**9:
            self.fail(f"{value!r} is not a duration such as 90s, 5m or 4h", param, ctx)
        return timedelta(seconds=seconds)


def _limits(ctx: click.Context, param: click.Parameter, settings: tuple[str, ...]) -> Limits:
    values = {}
    for setting in settings:
        name, _, text = setting.partition("=")
        field = _LIMITS.get(name.strip().lower().replace("_", "-"))
        if field is None:
            raise click.BadParameter(f"{name!r} is not one of {', '.join(_LIMITS)}")
        unit = field.metadata["unit"]
        value = _amount(text, {"bytes": _MULTIPLES, "seconds": _SECONDS}.get(unit, {"": 1}))
        if not value or (unit == "seconds" and value >= 10**9):
            raise click.BadParameter(f"{name} needs a positive number of {unit}, not {text!r}")
        values[field.name] = min(value, _BOUNDLESS)
    return Limits(**values)


def _limits_help() -> str:
    lines = (
        f"{name:<19}{field.default:>11} {field.metadata['unit']}: {field.metadata['what']}"
        for name, field in _LIMITS.items()
    )
    return "\b\nLimits and their defaults:\n" + "\n".join(lines)


@click.command("validate", epilog=_limits_help())
@click.option(
    "--tal",
    "tals",
    multiple=True,
    required=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A trust anchor locator. Repeat it, or name more files after it.",
)
@click.argument(
    "more_tals",
    nargs=-1,
    metavar="[TAL]...",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
)
@click.option(
    "--mirror",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Fetch nothing: read rsync://HOST/PATH from this folder's HOST/PATH.",
)
@click.option(
    "--cache",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep state from run to run in this folder.",
)
@click.option(
    "--ca-file",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Trust these PEM certificates for TLS, in place of the system's.",
)
@judging_options
@click.option(
    "--limit",
    "limits",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_limits,
    help="Change a limit, as in object-size=4M or fetch-time=2m. Repeatable.",
)
@click.option(
    "--jobs",
    type=click.IntRange(1),
    help="Worker processes for a large tree.  [default: cores, up to 8]",
)
@click.option(
    "--refetch-after",
    type=_Duration(0),
    help="Do not fetch what was fetched this recently.  [default: the profile's]",
)
@slurm_option
@click.option(
    "--watch", is_flag=True, help="Keep polling, and report again on a new manifest or SIGUSR1."
)
@rtr_option
@click.option(
    "--rrdp-interval",
    type=_Duration(1),
    default="5m",
    show_default=True,
    help="With --watch, how often to poll an RRDP repository or the mirror. Less than 1m holds "
    "only for the mirror and on loopback (RFC 8182, section 3.4.4).",
)
@click.option(
    "--rsync-interval",
    type=_Duration(1),
    default="4h",
    show_default=True,
    help="With --watch, how often to poll an rsync module.",
)
@format_option(*WRITERS, meaning="CSV holds the VRPs alone.")
def command(
    tals: tuple[Path, ...],
    more_tals: tuple[Path, ...],
    slurm_files: tuple[Path, ...],
    watch: bool,
    rtr: Endpoint | None,
    rrdp_interval: timedelta,
    rsync_interval: timedelta,
    output_format: str,
    **options: Any,
) -> None:
    """Run the reference validator.

    The exit status is 0 when it finished, whatever it rejected, 1 when a trust anchor was
    unusable, and 2 for bad usage, a bad SLURM file or an unusable cache.
    """
    from rpki_validator import slurm
    from rpki_validator.fetch.fetcher import Intervals
    from rpki_validator.run import run_once

    if rtr and not watch:
        raise click.UsageError("--rtr needs --watch")
    # Collect garbage rarely: a run keeps most of its objects, and makes few reference cycles.
    gc.set_threshold(100_000)
    try:
        settings = Settings(tals=tals + more_tals, **options)
        intervals = Intervals(rrdp_interval, rsync_interval)
        with cleanups() as stack:  # A signal then ends rsync and the workers, and tidies up.
            if watch:
                from rpki_validator.daemon import cycles
                from rpki_validator.rtr.server import Address

                stream = cycles(settings, intervals, slurm_files, rtr and Address(*rtr), _log)
                reports: Iterable[Report] = stack.enter_context(closing(stream))
            else:
                reports = [slurm.apply(slurm.load(slurm_files), run_once(settings))]
            for report in reports:
                _print(report, output_format)
    except ValidatorError as error:
        raise HarnessError(printable(str(error))) from error
    if not report.anchors_usable:
        sys.exit(1)


def _log(line: str) -> None:
    click.echo(printable(line), err=True)


def _print(report: Report, output_format: str) -> None:
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # The same bytes under every locale.
    try:
        WRITERS[output_format](report, sys.stdout)
        sys.stdout.flush()
    except BrokenPipeError:
        raise  # Click ends quietly, as a reader such as `head` expects.
    except OSError as error:
        raise HarnessError(f"cannot write the report: {error.strerror}") from error
    if output_format == "csv":  # CSV has no place for errors, so use stderr.
        for anchor in report.trust_anchors:
            if not anchor.usable:
                _log(f"Trust anchor {anchor.name} is unusable; --format text says why.")
