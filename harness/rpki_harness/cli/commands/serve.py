"""``rpki-harness serve``: serve a scenario or a generated folder for validators to fetch."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import click

from rpki_harness.cli.options.building import Building, building_options, refuse
from rpki_harness.errors import HarnessError
from rpki_harness.folders.layout import INDEX
from rpki_harness.interactive import Programme, from_folder, from_scenario, serve
from rpki_scenarios.model.definition import ScenarioError


@click.command("serve")
@click.argument("target", required=False, metavar="SCENARIO | DIR")
@click.option(
    "--validator",
    "validators",
    multiple=True,
    metavar="NAME[=PROGRAM] | FILE.toml",
    help="Print a command line for this validator.  [default: all that are installed]",
)
@click.option("--step", type=click.IntRange(1), default=1, help="Start at this step.")
@click.option(
    "--status",
    type=click.Path(dir_okay=False, path_type=Path),
    help="For scripts: keep the step, the paths and the command lines in this JSON file.",
)
@building_options("any that are free")
def command(
    target: str | None, validators: tuple[str, ...], step: int, status: Path | None, **options: Any
) -> None:
    """Serve a scenario or a generated folder over RRDP and rsync, until Ctrl-C.

    Prints the TAL, the TLS root and a command line for each validator, then the requests as they
    come. Enter, or the signal USR1, moves to the next step.
    """
    with suppress(KeyboardInterrupt):
        serve(_programme(target, options), validators, step, status)


def _programme(target: str | None, options: dict[str, Any]) -> Programme:
    if target and (Path(target) / INDEX).exists():
        refuse(list(options), "was settled when the folder was generated")
        return from_folder(Path(target))
    building = Building.of(**options)
    if not (target or building.files):
        raise click.UsageError("name a scenario, or a folder that generate wrote")
    try:
        definition = building.find(target)
    except (ScenarioError, HarnessError):
        if target and Path(target).exists() and not target.endswith(".py"):
            raise HarnessError(f"{target} is no generated folder: it has no {INDEX}") from None
        if target and target.startswith(("/", ".")):
            raise HarnessError(f"{target} does not exist") from None
        raise
    return from_scenario(definition.id, building.endpoints, partial(building.build, definition))
