"""``rpki-harness run``: judge validators on scenarios, and report."""

import re
import shlex
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from rpki_harness.cli.options.choices import (
    candidates,
    ignore_option,
    jobs_option,
    profile_option,
    scenario_options,
    split_label,
    validator_options,
)
from rpki_harness.cli.options.common import PATH, seed_option
from rpki_harness.cli.options.outputs import Outputs, output_options
from rpki_harness.engine.selection import Selection
from rpki_harness.errors import HarnessError
from rpki_harness.reports import terminal
from rpki_harness.system.files import claim_folder

if TYPE_CHECKING:
    from rpki_harness.adapters import Adapter
    from rpki_harness.engine.rerun import Rerun
    from rpki_harness.engine.suite import Suite


def _shard(_context: click.Context, _option: click.Parameter, text: str | None) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,9})/(\d{1,9})", (text or "1/1").strip())
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise click.BadParameter(f"{text!r} is not I/N with I from 1 to N, such as 2/4")
    return int(found[1]), int(found[2])


@dataclass(frozen=True)
class _Options(Outputs):
    globs: Sequence[str]
    files: Sequence[Path]
    clauses: Sequence[str]
    levels: Sequence[str]
    shard: tuple[int, int]
    rerun: Path | None
    validators: Sequence[str]
    wrapper: str
    arguments: str
    timeout: float
    daemon: bool
    debug: bool
    jobs: int | None
    transport: str | None
    profile: str
    ignore: Sequence[str]
    keep: Path | None
    seed: int


@click.command("run")
@scenario_options
@click.option("--shard", callback=_shard, metavar="I/N", help="Only the Ith of N equal parts.")
@click.option("--rerun", type=PATH, metavar="RUN.json", help="Only what did not pass in that run.")
@validator_options
@click.option("--daemon", is_flag=True, help="Keep the validator running, and read it over RTR.")
@click.option(
    "--debug", is_flag=True, help="Open one scenario's failing step in gdb, or in the --wrapper."
)
@jobs_option
@click.option(
    "--transport",
    type=click.Choice(["rrdp", "rsync", "all"], case_sensitive=False),
    help="[default: rrdp]",
)
@profile_option("The profile to judge validators by.")
@ignore_option
@output_options
@click.option("--keep", type=PATH, metavar="DIR", help="The evidence for each departure.")
@seed_option
def command(**given: Any) -> None:
    """Judge validators on the scenarios that match any GLOB, such as 'manifest/*', or on all.

    Exit status: 0 if nothing fails, 1 if something does, and 2 for bad input, a fault of the
    harness or a run that judged nothing. After Ctrl-C the results so far are written, and it is
    130.
    """
    from rpki_harness.engine.suite import Interrupted

    options, rerun = _with_rerun(_Options(**given))
    if rerun and not rerun.tasks:
        click.echo(
            f"Nothing to repeat: {options.rerun} has no departure and is complete.", err=True
        )
        return
    suite, notes = _plan(options, rerun)
    debugged = _under_debugger(options) if options.debug else None
    baselines = options.load_baselines([c.adapter.name for c in suite.candidates], options.profile)
    _prepare_outputs(options)
    interrupted = False
    try:
        with terminal.progress(suite.size) as on_result:
            run = suite.run(options.jobs, on_result)
    except Interrupted as stop:
        run, interrupted = stop.run, True
    number, shards = options.shard
    run = replace(
        run,
        command=shlex.join(["rpki-harness", *sys.argv[1:]]),
        notes=tuple(notes),
        daemon=options.daemon,
        shard=f"{number}/{shards}" if shards > 1 else "",
    )
    run = options.judged(run, baselines)
    options.write(run, [definition for definition, _ in suite.pairs])
    if interrupted:
        raise KeyboardInterrupt
    if debugged:
        from rpki_harness.engine.debugging import debug

        debug(suite, run, debugged)
    raise SystemExit(run.exit_status)


def _with_rerun(options: _Options) -> tuple[_Options, "Rerun | None"]:
    """The profile, seed, validators, --strict and --daemon default to those of the saved run."""
    if not options.rerun:
        return options, None
    from rpki_harness.engine.rerun import Rerun

    rerun = Rerun(options.rerun)
    source = click.get_current_context().get_parameter_source
    saved: dict[str, Any] = {
        name: getattr(rerun.run, name)
        for name in ("profile", "seed", "strict", "daemon")
        if source(name) is ParameterSource.DEFAULT
    }
    validators = options.validators or rerun.validators()
    return replace(options, validators=validators, **saved), rerun


def _plan(options: _Options, rerun: "Rerun | None") -> tuple["Suite", list[str]]:
    from rpki_harness.engine.suite import Suite
    from rpki_harness.engine.visits import Settings

    selection = Selection(options.globs, options.files, options.clauses, options.levels)
    wrapper = "" if options.debug else options.wrapper
    if rerun:
        pairs, notes = rerun.pairs(selection, options.transport)
    else:
        definitions = selection.definitions()
        pairs = selection.pairs(definitions, options.transport)
        left = len(definitions) - len({definition.id for definition, _ in pairs})
        notes = [f"Left out {left} for the other transport: see --transport."] if left else []
    suited = list(dict.fromkeys(definition.id for definition, _ in pairs))
    ours = set(suited[options.shard[0] - 1 :: options.shard[1]])
    if not ours:
        raise HarnessError(f"this shard is empty: there are only {len(suited)} scenarios to share")
    chosen = candidates(
        options.validators, wrapper, options.arguments, options.ignore, daemon=options.daemon
    )
    suite = Suite(
        [pair for pair in pairs if pair[0].id in ours],
        chosen,
        Settings(options.profile, options.seed, options.timeout),
        options.files,
        options.keep,
        only=rerun.tasks_for([candidate.adapter.name for candidate in chosen]) if rerun else None,
    )
    if not suite.size:
        raise HarnessError(f"in {options.rerun}, these validators have nothing to repeat")
    if options.debug and (suite.size > 1 or chosen[0].adapter.features.in_process):
        raise HarnessError("--debug takes one scenario, one transport and one --validator program")
    if options.debug and (
        chosen[0].adapter.features.daemon or suite.pairs[0][0].outline().needs.daemon
    ):
        raise HarnessError("--debug cannot hand a daemon to the terminal")
    return suite, notes


def _prepare_outputs(options: _Options) -> None:
    """Check the output paths before the run, so that it does not fail at the end."""
    if options.html and options.keep and options.html.resolve() in options.keep.resolve().parents:
        raise HarnessError("the folder of --keep must not lie in that of --html, which is emptied")
    adapters = [Path(split_label(validator)[1]) for validator in options.validators]
    options.prepare([*options.files, *adapters, *([options.rerun] if options.rerun else [])])
    if options.keep:
        claim_folder(options.keep, "run --keep")


def _under_debugger(options: _Options) -> "Adapter":
    from rpki_harness.adapters.launch.launcher import locate
    from rpki_harness.engine.debugging import with_terminal

    if not options.wrapper:
        locate("gdb", "install it, or name another debugger with --wrapper")
    wrapper = with_terminal(options.wrapper or "gdb -q --args")
    return candidates(options.validators, wrapper, options.arguments)[0].adapter
