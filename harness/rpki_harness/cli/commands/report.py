"""``rpki-harness report``: any report or baseline, from saved runs."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from rpki_harness.cli.options.common import PATH, files_option
from rpki_harness.cli.options.outputs import Outputs, output_options
from rpki_harness.engine.selection import load_scenarios
from rpki_harness.results.json import read_run
from rpki_harness.results.merging import merged


@click.command("report")
@click.argument("saved", nargs=-1, required=True, type=PATH, metavar="RUN.json...")
@output_options
@files_option("Your own scenarios, so that --html can draw their trees. Repeatable.")
def command(saved: Sequence[Path], files: Sequence[Path], **given: Any) -> None:
    """Make reports or a baseline from what `run --json` wrote, and run no validator.

    Several files, such as the shards of a CI matrix, are joined into one run. The exit status is
    that of the run.
    """
    outputs = Outputs(**given)
    runs = [read_run(file) for file in dict.fromkeys(saved)]
    definitions = load_scenarios(["*"], files) if outputs.html or len(runs) > 1 else []
    ids = [definition.id for definition in definitions]
    run = merged(runs, ids) if len(runs) > 1 else runs[0]
    baselines = outputs.load_baselines([v.name for v in run.validators], run.profile)
    outputs.prepare([*saved, *files])
    run = outputs.judged(run, baselines)
    outputs.write(run, definitions)
    raise SystemExit(run.exit_status)
