"""Prints the table of docs/performance.md."""

import os
import platform
import shutil
import tempfile
from pathlib import Path

import click

from benchmarks.groups import GROUPS
from benchmarks.measure import BenchmarkError
from benchmarks.peers import PEERS


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(GROUPS)))
def main(names: tuple[str, ...]) -> None:
    """Measure these groups, or all. Linux only; `whole` needs about 15 GB of scratch space."""
    cores = len(os.sched_getaffinity(0))
    click.echo(f"{cores} cores, {platform.machine()}, Python {platform.python_version()}")
    if absent := [peer for peer in PEERS if not shutil.which(peer)]:
        click.echo(f"Not on the PATH, and so left out: {', '.join(absent)}")
    click.echo("\n| Work | Measured | Baseline | Figure |\n| --- | --- | --- | --- |")
    for name in names or GROUPS:
        with tempfile.TemporaryDirectory(prefix="rpki-benchmark-") as scratch:
            try:
                for row in GROUPS[name](Path(scratch)):
                    click.echo(row)
            except BenchmarkError as error:
                raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
