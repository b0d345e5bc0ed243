"""`run --debug`: plays a scenario again, and gives the terminal to a debugger at the failing step.

The steps before that one run as usual, so that the validator has the cache that it failed with.
"""

import os
import shlex
import signal
import subprocess
from datetime import UTC, datetime

import click

from rpki_harness.adapters import Adapter, Ending, Job, Observation
from rpki_harness.engine.suite import Suite
from rpki_harness.engine.visits import visiting
from rpki_harness.errors import HarnessError
from rpki_harness.results import Run, Verdict
from rpki_harness.servers import start_servers
from rpki_harness.system.interrupts import handling
from rpki_harness.system.pausing import sleep_until
from rpki_harness.text import printable


class _Debugged(Adapter):
    """Runs as `plain` does until `attached` is set, and then as `wrapped` in the foreground."""

    def __init__(self, plain: Adapter, wrapped: Adapter) -> None:
        self.name, self.version, self.features = plain.name, plain.version, plain.features
        wrapped.features = plain.features  # The probe has found these.
        self._plain, self._wrapped = plain, wrapped
        self.attached = False

    def run(self, job: Job) -> Observation:
        if not self.attached:
            return self._plain.run(job)
        line = self.shell_command(job)
        click.echo(f"$ {printable(line)}", err=True)
        # Ctrl-C is for the debugger, so both this process and the shell sit it out.
        with handling([signal.SIGINT], lambda *_: None):
            subprocess.run(f"trap : INT; {line}", shell=True, check=False)
        return Observation(Ending.FINISHED, frozenset(), "", line, 0)

    def shell_command(self, job: Job) -> str:
        return self._wrapped.shell_command(job)


def with_terminal(debugger: str) -> str:
    """The wrapper for a debugger. Validators get an empty environment, and it needs `TERM`."""
    return f"env TERM={shlex.quote(os.environ.get('TERM', 'dumb'))} {debugger}"


def debug(suite: Suite, run: Run, wrapped: Adapter) -> None:
    """`run` is that of `suite`, which has one result. Without a failure, the last step is taken."""
    (result,) = run.results
    if result.verdict in (Verdict.SKIPPED, Verdict.ERROR):
        raise HarnessError(f"there is nothing to debug: {result.trial.reason or result.verdict}")
    twin = result.inconclusive and not result.trial.verdict.departs
    trial = result.twin if twin and result.twin else result.trial
    failing = (step.number for step in trial.steps if step.verdict.departs)
    definition, transport = next(p for p in suite.pairs if p[0].id == result.scenario)
    adapter = _Debugged(suite.candidates[0].adapter, wrapped)
    with start_servers() as servers, visiting(servers, suite.settings) as visits:
        case = definition.build(
            transport=transport,
            endpoints=servers.endpoints,
            seed=suite.settings.seed,
            time=datetime.now(UTC),
            twin=twin,
        )
        steps = case.steps[: next(failing, len(case.steps))]
        for step in steps:
            sleep_until(visits.not_before)
            visits.publish(step.publication, step.time)
            if step is steps[-1]:
                adapter.attached = True
                which = f"step {step.number} of {'the twin of ' * twin}{printable(result.scenario)}"
                click.echo(f"\nServing {which} until the debugger ends.", err=True)
            visits.validate(adapter, tuning=step.tuning, alone=len(case.steps) == 1)
