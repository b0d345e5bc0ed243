"""``rpki-harness explain``: what a scenario or a rule is about, without running a validator."""

import shutil
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from fnmatch import fnmatchcase
from glob import escape
from pathlib import Path

import click

from rpki_harness.cli.options.choices import profile_option
from rpki_harness.cli.options.common import files_option, seed_option, time_option
from rpki_harness.engine.mistakes import check_names
from rpki_harness.engine.selection import load_scenarios
from rpki_harness.errors import HarnessError
from rpki_harness.explain.lesson import lesson_of
from rpki_harness.explain.rules import candidates, rule_lesson
from rpki_harness.explain.terminal import Page
from rpki_harness.text import printable
from rpki_scenarios import catalogue
from rpki_scenarios.model.definition import Definition, ScenarioError
from rpki_validator.rules import all_rules

_WIDEST = 100


@click.command("explain")
@click.argument("name", metavar="SCENARIO|RULE")
@files_option("Your own scenarios, besides the catalogue. Repeatable.")
@profile_option("The profile whose outcomes the tree shows.")
@click.option("--full", is_flag=True, help="Also show healthy objects, signatures and hashes.")
@seed_option
@time_option
def command(
    name: str, files: Sequence[Path], profile: str, full: bool, seed: int, time: datetime | None
) -> None:
    """Explain a scenario, such as manifest/stale, or a rule, such as manifest.stale.

    `rpki-harness list` and `rpki-harness rules` give the names.
    """
    page = Page(min(shutil.get_terminal_size((_WIDEST, 0)).columns, _WIDEST), full=full)
    own = load_scenarios([], files) if files else []
    if rule := all_rules().get(name.strip().lower()):
        _show(page.rule(rule_lesson(rule, [*own, *candidates([rule])])))
    else:
        definition = _find(name, own)
        lesson = lesson_of(
            definition, profile=profile, seed=seed, time=time, fold=not full, check=check_names
        )
        _show(page.scenario(definition, lesson))


def _find(name: str, own: Sequence[Definition]) -> Definition:
    for definition in own:
        if definition.id == name:
            return definition
    wanted = name.strip().lower().replace("_", "-")
    if "/" in wanted.strip("/"):
        with suppress(ScenarioError):  # Loads one topic, not all.
            return catalogue.load([escape(wanted)])[0]
    names = [definition.id for definition in (*own, *catalogue.load())]
    if any(fnmatchcase(n, wanted) or n.startswith(f"{wanted.rstrip('/')}/") for n in names):
        raise HarnessError(
            f"explain takes one scenario; `rpki-harness list` shows those in {name!r}"
        )
    if name.endswith(".py"):
        raise HarnessError(f"{name} is a file: give it as --scenarios, with the name of a scenario")
    near = catalogue.nearest(wanted, [*names, *all_rules()]) if wanted else []
    hint = f"did you mean {' or '.join(near)}?" if near else "see `rpki-harness list` and `rules`"
    raise HarnessError(printable(f"there is no scenario or rule {name!r}; {hint}"))


def _show(lines: Iterable[str]) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    click.echo("\n".join(lines).encode(encoding, "replace").decode(encoding))
