"""``rpki-harness compare``: several validators on the user's own mirror, offline."""

import json
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path

import click

from rpki_harness.adapters import RELYING_PARTIES, AdapterError, NotInstalledError, load_adapter
from rpki_harness.cli.options.choices import candidates, profile_option
from rpki_harness.cli.options.common import PATH, NumberRange, text_or_json_option, time_option
from rpki_harness.comparison import Input, Ready, as_json, as_text, check_input, compare, prepare
from rpki_harness.errors import HarnessError
from rpki_harness.text import printable

_REFERENCE, *_PROGRAMS = RELYING_PARTIES


@click.command("compare")
@click.option(
    "--tal", "tals", multiple=True, required=True, type=PATH, metavar="FILE", help="Repeatable."
)
@click.option(
    "--mirror", required=True, type=PATH, metavar="DIR", help="Has rsync://HOST/PATH at HOST/PATH."
)
@time_option
@click.option(
    "--validator",
    "validators",
    multiple=True,
    metavar="[LABEL:]NAME[=PROGRAM]|FILE.toml",
    help="Repeatable. The reference validator always takes part.  [default: all that can]",
)
@profile_option("The profile for the reference validator.")
@click.option(
    "--timeout",
    type=NumberRange(0.01, 86_400),
    default=3600,
    show_default=True,
    metavar="SECONDS",
    help="The time limit for each validator.",
)
@text_or_json_option
def command(
    tals: tuple[Path, ...],
    mirror: Path,
    time: datetime | None,
    validators: tuple[str, ...],
    profile: str,
    timeout: float,
    form: str,
) -> None:
    """Run validators on your own repository, and show the payloads on which they differ.

    Each works offline on a copy of the mirror. The exit status is 0 if they agree, 1 if they differ
    or one does not finish, and 2 for bad input.
    """
    given = Input(list(dict.fromkeys(tals)), mirror, time, profile, timeout)
    check_input(given)
    with_clock = time is not None
    reference = prepare(load_adapter(_REFERENCE), with_clock=with_clock)
    others = list(_named(validators, with_clock) if validators else _installed(with_clock))
    if not others:
        raise HarnessError(
            "there is no validator to compare with the reference: `rpki-harness validators` says "
            "how to get one, and `rpki-harness validate --mirror` runs the reference alone"
        )
    comparison = compare([reference, *others], given)
    click.echo(json.dumps(as_json(comparison), indent=2) if form == "json" else as_text(comparison))
    if not comparison.agree:
        raise SystemExit(1)


def _named(validators: Sequence[str], with_clock: bool) -> Iterator[Ready]:
    for candidate in candidates([_REFERENCE, *validators], "", ""):
        if not candidate.adapter.features.in_process:
            yield prepare(candidate.adapter, with_clock=with_clock)


def _installed(with_clock: bool) -> Iterator[Ready]:
    for name in _PROGRAMS:
        try:
            yield prepare(load_adapter(name), with_clock=with_clock)
        except NotInstalledError:
            continue
        except AdapterError as error:
            click.echo(printable(f"Left out: {str(error).splitlines()[0]}"), err=True)
