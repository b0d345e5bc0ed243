"""``rpki-harness generate``: write a scenario, or a tree of a given size, to a folder."""

import shlex
import sys
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

import click

from rpki_generator import Endpoints
from rpki_generator.large.plan import Size, plan
from rpki_harness.cli.options.building import Building, building_options, refuse
from rpki_harness.cli.options.choices import profile_option
from rpki_harness.cli.options.common import NumberRange
from rpki_harness.cli.options.lab import lab_endpoints, lab_options
from rpki_harness.errors import HarnessError
from rpki_harness.folders.ageing import first_change
from rpki_harness.folders.bulk import Order, write_large_tree
from rpki_harness.folders.lab import recipe, write_configuration
from rpki_harness.folders.layout import generating
from rpki_harness.folders.origins import needs_own_servers
from rpki_harness.folders.scenario import write_scenario
from rpki_harness.system.workers import cores
from rpki_harness.text import timestamp
from rpki_scenarios.model.case import Case
from rpki_scenarios.model.profiles import CURRENT

_MAX_CAS, _MAX_ROAS, _MAX_STEPS = 1_000_000, 10_000_000, 100
_MOST_JOBS_UNASKED = 8
_LONG_MANIFEST = 60_000
"""In entries. Not far above this, a manifest exceeds the 4 MB that rpki-client 8 reads."""


class _Share(NumberRange):
    name = "share"


@click.command("generate", context_settings={"show_default": True})
@click.argument("scenario", required=False)
@click.option("--out", required=True, type=click.Path(), metavar="DIR", help="The folder to write.")
@click.option("--cas", type=click.IntRange(0, _MAX_CAS), help="CAs below the trust anchor.")
@click.option("--roas", type=click.IntRange(0, _MAX_ROAS), help="ROAs in all.")
@click.option(
    "--fault-rate", type=_Share(0, 1), default=0, help="The share of ROAs and CAs with a fault."
)
@click.option("--steps", type=click.IntRange(1, _MAX_STEPS), default=1, help="States of the tree.")
@click.option(
    "--churn", type=_Share(0, 1), default=0.01, help="The share of CAs that change in a step."
)
@click.option("--jobs", type=click.IntRange(1), help="Processes.  [default: one a core, up to 8]")
@profile_option("The profile for a scenario's expected.json.")
@building_options("28443 to 28449, and 28873")
@lab_options
def command(
    scenario: str | None,
    out: str,
    cas: int | None,
    roas: int | None,
    fault_rate: float,
    steps: int,
    churn: float,
    jobs: int | None,
    profile: str,
    https_origin: str | None,
    rsync_origin: str | None,
    lifetime: timedelta | None,
    **options: Any,
) -> None:
    """Write a SCENARIO, or a tree of --cas CAs and --roas ROAs, to a folder.

    The folder gets ta.tal and, for each step, step-N/ with mirror/, rrdp/ and expected.json. The
    same seed and time give the same bytes.
    """
    lab = lab_endpoints(https_origin, rsync_origin)
    refuse(["port"] if lab else [], "does not go with an origin, which has its own port")
    building = Building.of(**options)
    building = replace(building, endpoints=lab or building.endpoints, lifetime=lifetime)
    if not out:
        raise click.UsageError("--out names no folder")
    notes = []
    if scenario or building.files:
        refuse(["cas", "roas", "fault_rate", "steps", "churn"], "does not go with a scenario")
        definition = building.find(scenario)
        case = building.build(definition, building.endpoints)
        _check(definition.id, case, for_lab=bool(lab))
        fill = partial(write_scenario, definition=definition, case=case, profile=profile)
        written = f"the twin of {definition.id}" if building.twin else definition.id
        steps = len(case.steps)
        notes = _notes(definition.id, case)
    elif cas is None or roas is None:
        raise click.UsageError("name a scenario, or give both --cas and --roas")
    else:
        refuse(["twin"] if profile == CURRENT else ["profile"], "goes only with a scenario")
        refuse(["churn"] if steps == 1 else [], "needs --steps 2 or more")
        size = Size(cas, roas, steps, churn)
        fill = partial(_large, size=size, fault_rate=fault_rate, jobs=jobs, building=building)
        written = f"{cas:,} CAs and {roas:,} ROAs"
    with generating(Path(out)) as draft:
        fill(draft)
        if lab:
            write_configuration(draft)
    in_steps = f" in {steps} steps" if steps > 1 else ""
    how = f"\n{recipe(Path(out), lab)}" if lab else f" rpki-harness serve {shlex.quote(out)}"
    click.echo(f"Wrote {written}{in_steps}. To serve it:{how}")
    for note in notes:
        click.echo(note)


def _notes(name: str, case: Case) -> list[str]:
    """What a scenario has besides its tree."""
    notes = {
        "Give the validator the SLURM files too: they are in step-N/slurm/.": case.needs.slurm,
        f"The folder has no routers. `rpki-harness run` plays those of {name}.": case.has_routers,
    }
    return [note for note, applies in notes.items() if applies]


def _check(name: str, case: Case, *, for_lab: bool) -> None:
    """Say where a lifetime, or a lab's servers, would change what the scenario shows."""
    lifetime = case.tree.lifetime
    if lifetime and case.needs.clock:
        raise HarnessError(
            f"{name} moves the clock past dates of its own, so it takes no --lifetime"
        )
    if lifetime and (change := first_change(case, case.tree.clock() + lifetime)):
        _warn(
            f"{name} has a date of its own, so it may show something else after {timestamp(change)}"
        )
    if for_lab and needs_own_servers(case):
        _warn(f"{name} needs replies or further origins that only `rpki-harness serve` provides")


def _warn(text: str) -> None:
    click.echo(f"Warning: {text}", err=True)


def _large(
    draft: Path, size: Size, fault_rate: float, jobs: int | None, building: Building
) -> None:
    points = plan(size, building.seed)
    if (longest := max(point.listed for point in points)) > _LONG_MANIFEST:
        _warn(f"one manifest lists {longest:,} files, which some validators will refuse")
    order = Order(
        draft,
        size,
        fault_rate,
        building.seed,
        building.time,
        building.endpoints or Endpoints(),
        building.transport,
        building.lifetime,
    )
    objects = 1 + sum(point.listed + 1 for point in points)
    label = f"Signing {objects:,} objects"
    with click.progressbar(length=objects, label=label, file=sys.stderr) as progress:
        write_large_tree(order, points, jobs or min(cores(), _MOST_JOBS_UNASKED), progress.update)
