"""``rpki-harness diff``: what was fixed and what regressed between two saved runs."""

from pathlib import Path

import click

from rpki_harness.cli.options.common import PATH
from rpki_harness.cli.options.outputs import say, write_report
from rpki_harness.errors import HarnessError
from rpki_harness.reports import markdown, terminal
from rpki_harness.results.changes import between_runs
from rpki_harness.results.json import read_run


@click.command("diff")
@click.argument("old", type=PATH, metavar="OLD.json")
@click.argument("new", type=PATH, metavar="NEW.json")
@click.option(
    "--markdown", "file", type=PATH, metavar="FILE", help="As Markdown too; - is standard output."
)
def command(old: Path, new: Path, file: Path | None) -> None:
    """List what was fixed and what regressed between two files of `run --json`, by cause.

    Exit status: 1 if something regressed, 2 for bad input or if the runs have nothing in common,
    and otherwise 0.
    """
    if file and file.resolve() in (old.resolve(), new.resolve()):
        raise HarnessError(f"{file} is named for two purposes")
    every = between_runs(read_run(old), read_run(new))
    if not any(c.regressed or c.fixed or c.altered or c.unchanged for c in every):
        raise HarnessError(f"no scenario was judged in both {old} and {new}")
    say("\n\n".join(map(terminal.changes, every)), [file])
    if file:
        write_report(file, markdown.changes(every))
    raise SystemExit(int(any(changes.regressed for changes in every)))
