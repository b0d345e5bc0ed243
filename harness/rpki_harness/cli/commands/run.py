"""``rpki-harness run``: judge validators on scenarios, and report."""

import re
import shlex
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rpki_harness.cli.options.choices import (
    baseline_option,
    candidates,
    ignore_option,
    jobs_option,
    profile_option,
    scenario_options,
    validator_options,
)
from rpki_harness.cli.options.common import PATH, seed_option
from rpki_harness.engine.selection import Selection
from rpki_harness.errors import HarnessError
from rpki_harness.reports import terminal
from rpki_harness.results import Run
from rpki_harness.system.files import check_writable, claim_folder, write_atomically
from rpki_scenarios.model.definition import Definition

if TYPE_CHECKING:
    from rpki_harness.baseline import Baseline
    from rpki_harness.engine.suite import Suite

_STANDARD_OUTPUT = Path("-")
_RENDERERS = {"json": "results.json", "junit": "reports.junit", "markdown": "reports.markdown"}


def _shard(_context: click.Context, _option: click.Parameter, text: str | None) -> slice:
    found = re.fullmatch(r"(\d{1,9})/(\d{1,9})", (text or "1/1").strip())
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise click.BadParameter(f"{text!r} is not I/N with I from 1 to N, such as 2/4")
    return slice(int(found[1]) - 1, None, int(found[2]))


@dataclass(frozen=True)
class _Options:
    globs: Sequence[str]
    files: Sequence[Path]
    clauses: Sequence[str]
    levels: Sequence[str]
    shard: slice
    validators: Sequence[str]
    wrapper: str
    arguments: str
    timeout: float
    jobs: int | None
    transport: str | None
    profile: str
    ignore: Sequence[str]
    strict: bool
    baselines: Sequence[Path]
    update_baseline: bool
    json: Path | None
    junit: Path | None
    markdown: Path | None
    html: Path | None
    keep: Path | None
    seed: int

    @property
    def reports(self) -> dict[str, Path]:
        """The report files, keyed by the module that renders each."""
        return {
            module: file for form, module in _RENDERERS.items() if (file := getattr(self, form))
        }


@click.command("run")
@scenario_options
@click.option("--shard", callback=_shard, metavar="I/N", help="Only the Ith of N equal parts.")
@validator_options
@jobs_option
@click.option(
    "--transport",
    type=click.Choice(["rrdp", "rsync", "all"], case_sensitive=False),
    help="[default: rrdp]",
)
@profile_option("The profile to judge validators by.")
@ignore_option
@click.option("--strict", is_flag=True, help="Advisories fail the run too.")
@baseline_option
@click.option("--update-baseline", is_flag=True, help="Write what this run finds to the baseline.")
@click.option("--json", type=PATH, metavar="FILE", help="All results; - is standard output.")
@click.option("--junit", type=PATH, metavar="FILE", help="JUnit XML.")
@click.option("--markdown", type=PATH, metavar="FILE", help="A summary for a pull request.")
@click.option("--html", type=PATH, metavar="DIR", help="A static HTML report.")
@click.option("--keep", type=PATH, metavar="DIR", help="The evidence for each departure.")
@seed_option
def command(**given: Any) -> None:
    """Judge validators on the scenarios that match any GLOB, such as 'manifest/*', or on all.

    Exit status: 0 if nothing fails, 1 if something does, and 2 for bad input, a fault of the
    harness or a run that judged nothing.
    """
    options = _Options(**given)
    suite, notes = _plan(options)
    baselines = _baselines(options, suite)
    _prepare_outputs(options)
    with terminal.progress(len(suite.pairs) * len(suite.candidates)) as on_result:
        run = suite.run(options.jobs, on_result)
    line = shlex.join(["rpki-harness", *sys.argv[1:]])
    run = replace(run, command=line, strict=options.strict, notes=tuple(notes))
    for baseline in baselines:
        if options.update_baseline:
            baseline = baseline.update(run)
            run = replace(run, notes=(*run.notes, f"Wrote the baseline {baseline.file}."))
        run = baseline.apply(run)
    _report(run, options, list({d.id: d for d, _ in suite.pairs}.values()))
    raise SystemExit(run.exit_status)


def _plan(options: _Options) -> tuple["Suite", list[str]]:
    from rpki_harness.engine.suite import Suite
    from rpki_harness.engine.visits import Settings

    selection = Selection(options.globs, options.files, options.clauses, options.levels)
    definitions = selection.definitions()
    pairs = selection.pairs(definitions, options.transport)
    suited = list(dict.fromkeys(definition.id for definition, _ in pairs))
    ours = set(suited[options.shard])
    if not ours:
        raise HarnessError(f"this shard is empty: there are only {len(suited)} scenarios to share")
    suite = Suite(
        [pair for pair in pairs if pair[0].id in ours],
        candidates(options.validators, options.wrapper, options.arguments, options.ignore),
        Settings(options.profile, options.seed, options.timeout),
        options.files,
        options.keep,
    )
    left = len(definitions) - len(suited)
    return suite, [f"Left out {left} for the other transport: see --transport."] if left else []


def _baselines(options: _Options, suite: "Suite") -> list["Baseline"]:
    if not options.baselines:
        if options.update_baseline:
            raise click.UsageError("--update-baseline needs --baseline FILE")
        return []
    from rpki_harness.baseline import load_baselines

    names = [candidate.adapter.name for candidate in suite.candidates]
    return load_baselines(options.baselines, names, options.profile, create=options.update_baseline)


def _prepare_outputs(options: _Options) -> None:
    """Check the output paths before the run, so that it does not fail at the end."""
    reports = list(options.reports.values())
    for file in (*reports, *(options.baselines if options.update_baseline else ())):
        if file != _STANDARD_OUTPUT:
            check_writable(file)
    read = [*options.files, *options.baselines, *map(Path, options.validators)]
    for file in reports:
        if sum(file.resolve() == other.resolve() for other in (*reports, *read)) > 1:
            raise HarnessError(f"{file} is named for two purposes")
    if options.html and options.keep and options.html.resolve() in options.keep.resolve().parents:
        raise HarnessError("the folder of --keep must not lie in that of --html, which is emptied")
    for folder, purpose in ((options.html, "run --html"), (options.keep, "run --keep")):
        if folder:
            claim_folder(folder, purpose)


def _report(run: Run, options: _Options, definitions: Sequence[Definition]) -> None:
    # If a reader such as `head` closes the pipe, still write the reports and the exit status.
    with suppress(BrokenPipeError):
        click.echo(terminal.render(run), err=_STANDARD_OUTPUT in options.reports.values())
    if options.html:  # First, since it empties a folder that the other reports may go in.
        import_module("rpki_harness.reports.html").write_site(run, definitions, options.html)
    for module, file in options.reports.items():
        text = import_module(f"rpki_harness.{module}").render(run)
        if file == _STANDARD_OUTPUT:
            click.echo(text, nl=False)
        else:
            write_atomically(file, text)
