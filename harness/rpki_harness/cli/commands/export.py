"""``rpki-harness export``: write scenarios as fixtures that need neither Python nor a server."""

import sys
import textwrap
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from rpki_harness.cli.options.choices import jobs_option, profile_option, scenario_options
from rpki_harness.engine.mistakes import check_names
from rpki_harness.engine.selection import Selection
from rpki_harness.folders.export import Entry, export
from rpki_harness.folders.export.fixture import END
from rpki_harness.folders.export.writing import INDEX
from rpki_harness.system.workers import cores
from rpki_harness.text import count, printable

_MOST_NAMED = 12


@click.command("export")
@scenario_options
@click.option("--out", required=True, type=click.Path(), metavar="DIR", help="The folder to write.")
@profile_option("The profile for each expected.json.")
@jobs_option
def command(out: str, profile: str, jobs: int | None, **selection: Any) -> None:
    """Write every scenario that a mirror can show as a fixture for your own test suite.

    Each gets a folder as from `generate`, and index.json lists them. They last for twenty years,
    and one version of rpki-harness always writes the same bytes.
    """
    if not out:
        raise click.UsageError("--out names no folder")
    definitions = Selection(**selection).definitions()
    with click.progressbar(
        length=len(definitions), label="Signing", file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as progress:
        entries = export(
            Path(out), definitions, profile, jobs or cores(), check_names, progress.update
        )
    written = [entry for entry in entries.values() if not entry.left_out]
    timed = sum(entry.needs_clock for entry in written)
    click.echo(f"Wrote {count(len(written), 'scenario')}, listed in {Path(out, INDEX)}.")
    if written:
        click.echo(
            f"Valid until {END:%Y-%m-%d}: {len(written) - timed}. With needs_clock: {timed}."
        )
    if local := sum(bool(entry.slurm) for entry in written):
        click.echo(f"With SLURM files, and so listed apart under slurm_scenarios: {local}.")
    _say_left_out(entries)


def _say_left_out(entries: Mapping[str, Entry]) -> None:
    by_reason = defaultdict(list)
    for name, entry in entries.items():
        if entry.left_out:
            by_reason[entry.left_out].append(name)
    for reason, names in by_reason.items():
        more = len(names) - _MOST_NAMED
        text = ", ".join(names[:_MOST_NAMED])
        text += f", and {more} more under left_out in the index" if more > 0 else ""
        click.echo(f"\nLeft out {len(names)}, because {reason}:")
        lines = textwrap.wrap(printable(text), 98, break_on_hyphens=False)
        click.echo("\n".join(f"  {line}" for line in lines))
