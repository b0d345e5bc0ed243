"""``rpki-harness explore``: look for disagreements in random trees."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from rpki_generator.tree import Transport
from rpki_harness.baseline import load_baselines
from rpki_harness.cli.options.choices import (
    baseline_option,
    candidates,
    ignore_option,
    one_transport_option,
    profile_option,
    refuse_caches,
    validator_options,
)
from rpki_harness.cli.options.common import PATH
from rpki_harness.engine.suite import repeat_command
from rpki_harness.engine.visits import Settings
from rpki_harness.errors import HarnessError
from rpki_harness.explore.search import Found, Search
from rpki_harness.reports import terminal
from rpki_harness.system.files import check_writable, write_atomically
from rpki_harness.text import printable


@click.command("explore")
@validator_options
@one_transport_option
@profile_option("The profile to judge validators by.")
@click.option("--seed", type=int, default=0, show_default=True, help="Seed for the random trees.")
@click.option(
    "--budget",
    type=click.IntRange(1),
    default=200,
    show_default=True,
    metavar="TREES",
    help="How many trees to try on each validator, not counting those tried while shrinking.",
)
@baseline_option
@ignore_option
@click.option("--strict", is_flag=True, help="Count advisories as disagreements.")
@click.option(
    "--out", type=PATH, default=".", metavar="DIR", help="Where to write scenarios.  [default: .]"
)
def command(
    validators: Sequence[str],
    wrapper: str,
    arguments: str,
    timeout: float,
    transport: Transport,
    profile: str,
    seed: int,
    budget: int,
    baselines: Sequence[Path],
    ignore: Sequence[str],
    strict: bool,
    out: Path,
) -> None:
    """Try random trees on validators. If a result is not the expected one, shrink the tree and
    write it as a scenario file.

    Exit status: 0 if all agree, 1 if a file was written, 2 for bad input or a fault of the harness.
    """
    chosen = candidates(validators, wrapper, arguments, ignore)
    refuse_caches(chosen)
    known = load_baselines(baselines, [c.adapter.name for c in chosen], profile, create=False)
    check_writable(out / "found.py")
    settings = Settings(profile, seed, timeout)
    disagreed = False
    for candidate in chosen:
        name = printable(candidate.adapter.name)
        baseline = next((each for each in known if each.is_for(candidate.adapter.name)), None)
        search = Search(candidate.adapter, transport, settings, baseline, strict, _show_progress)
        found = search.run(budget)
        if sys.stderr.isatty():
            click.echo("\r\x1b[K", nl=False, err=True)
        if found is None:
            click.echo(f"{name}: no disagreement in {search.tried} trees (seed {seed}).")
            continue
        disagreed = True
        file = _save(found, out)
        repeat = repeat_command(
            found.result.scenario, candidate.options, transport, [file], settings
        )
        click.echo(
            f"{name} disagrees on tree {search.tried} (seed {seed}). "
            f"Shrunk in {search.shrinks} more, it is {printable(str(file))}:\n"
        )
        click.echo(found.script.source.partition("\n\n\n")[2])
        result = replace(found.result, repeat=repeat + " --strict" * strict)
        click.echo("\n".join([*terminal.details(result), ""]))
    raise SystemExit(1 if disagreed else 0)


def _show_progress(search: Search) -> None:
    doing = f", shrinking ({search.shrinks})" if search.shrinks else ""
    line = f"{printable(search.adapter.name)}: tree {search.tried}{doing}"
    if sys.stderr.isatty():
        click.echo(f"\r{line}\x1b[K", nl=False, err=True)
    elif (search.tried + search.shrinks) % 100 == 0:
        click.echo(line, err=True)


def _save(found: Found, folder: Path) -> Path:
    file = folder / f"{found.script.name}.py"
    if file.exists() and file.read_bytes() != found.script.source.encode():
        raise HarnessError(f"{file} was edited, and is not overwritten: choose another --out")
    write_atomically(file, found.script.source)
    return file
