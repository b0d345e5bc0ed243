"""Options that the reference validator's commands share: `validate`, `inspect` and `rules`."""

from collections.abc import Callable

import click

from rpki_harness.cli.options.common import F, time_option, together
from rpki_validator import PROFILES


def judging_options(function: F) -> F:
    """Adds `time`, `profile` and `ignore`."""
    return together(
        time_option,
        click.option(
            "--profile",
            type=click.Choice(list(PROFILES), case_sensitive=False),
            default="current",
            show_default=True,
            help="Which specification to follow.",
        ),
        click.option(
            "--ignore", multiple=True, metavar="RULE", help="Switch a rule off. Repeatable."
        ),
    )(function)


def format_option(*forms: str, meaning: str | None = None) -> Callable[[F], F]:
    """Adds `output_format`, which is by default the first of the forms."""
    choices = click.Choice(forms, case_sensitive=False)
    return click.option(
        "--format", "output_format", type=choices, default=forms[0], show_default=True, help=meaning
    )
