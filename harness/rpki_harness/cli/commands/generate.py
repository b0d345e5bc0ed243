"""``rpki-harness generate``: write a scenario, or a tree of a given size, to a folder."""

import shlex
import sys
from pathlib import Path
from typing import Any

import click

from rpki_generator import Endpoints
from rpki_generator.large.plan import Size, plan
from rpki_harness.cli.options.building import Building, building_options, refuse
from rpki_harness.cli.options.choices import profile_option
from rpki_harness.cli.options.common import NumberRange
from rpki_harness.folders.bulk import Order, write_large_tree
from rpki_harness.folders.layout import generating
from rpki_harness.folders.scenario import write_scenario
from rpki_harness.system.workers import cores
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
    **options: Any,
) -> None:
    """Write a SCENARIO, or a tree of --cas CAs and --roas ROAs, to a folder.

    The folder gets ta.tal and, for each step, step-N/ with mirror/, rrdp/ and expected.json. The
    same seed and time give the same bytes.
    """
    building = Building.of(**options)
    if not out:
        raise click.UsageError("--out names no folder")
    if scenario or building.files:
        refuse(["cas", "roas", "fault_rate", "steps", "churn"], "does not go with a scenario")
        written, steps = _scenario(Path(out), scenario, profile, building)
    elif cas is None or roas is None:
        raise click.UsageError("name a scenario, or give both --cas and --roas")
    else:
        refuse(["twin"] if profile == CURRENT else ["profile"], "goes only with a scenario")
        refuse(["churn"] if steps == 1 else [], "needs --steps 2 or more")
        written = _large(Path(out), Size(cas, roas, steps, churn), fault_rate, jobs, building)
    in_steps = f" in {steps} steps" if steps > 1 else ""
    click.echo(f"Wrote {written}{in_steps}. To serve it: rpki-harness serve {shlex.quote(out)}")


def _scenario(out: Path, name: str | None, profile: str, building: Building) -> tuple[str, int]:
    definition = building.find(name)
    case = building.build(definition, building.endpoints)
    with generating(out) as draft:
        write_scenario(draft, definition, case, profile)
    return f"the twin of {definition.id}" if building.twin else definition.id, len(case.steps)


def _large(out: Path, size: Size, fault_rate: float, jobs: int | None, building: Building) -> str:
    with generating(out) as draft:
        points = plan(size, building.seed)
        if (longest := max(point.listed for point in points)) > _LONG_MANIFEST:
            warning = f"one manifest lists {longest:,} files, which some validators will refuse"
            click.echo(f"Warning: {warning}", err=True)
        endpoints = building.endpoints or Endpoints()
        order = Order(
            draft, size, fault_rate, building.seed, building.time, endpoints, building.transport
        )
        objects = 1 + sum(point.listed + 1 for point in points)
        with click.progressbar(
            length=objects, label=f"Signing {objects:,} objects", file=sys.stderr
        ) as progress:
            write_large_tree(
                order, points, jobs or min(cores(), _MOST_JOBS_UNASKED), progress.update
            )
    return f"{size.cas:,} CAs and {size.roas:,} ROAs"
