"""Runs many scenarios on several validators, in worker processes.

A probe comes first, for each validator and transport: a healthy tree, and then an update of it. If
it fails on the tree, no scenario could show anything, so none is run and all take the probe's
verdict. If it fails on the update, that goes for the scenarios with several steps.
"""

import shlex
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rpki_generator.tree import Transport
from rpki_harness.adapters import Adapter, Unknowns
from rpki_harness.engine.probe import PROBE, learn
from rpki_harness.engine.runner import Runner, lacking, result_of
from rpki_harness.engine.twins import SharedTwins, shared_twins
from rpki_harness.engine.visits import Settings
from rpki_harness.payload_kinds import KINDS
from rpki_harness.results import Result, Run, Trial, Validator, probe_failure
from rpki_harness.servers import rsync_problem, start_servers
from rpki_harness.system.pausing import Pausing
from rpki_harness.system.workers import cores, pausing_workers
from rpki_scenarios.model.definition import Definition, ScenarioError


class Candidate(NamedTuple):
    adapter: Adapter
    options: Sequence[str] = ()
    """The command-line options that select this validator."""


class _Task(NamedTuple):
    scenario: str
    validator: str
    transport: Transport

    def __str__(self) -> str:
        return f"{self.scenario} with {self.validator} over {self.transport}"


class _Done(NamedTuple):
    result: Result
    validator_seconds: float = 0


@dataclass(frozen=True)
class Suite:
    pairs: Sequence[tuple[Definition, Transport]]
    candidates: Sequence[Candidate]
    settings: Settings = field(default_factory=Settings)
    files: Sequence[Path] = ()
    """The user's scenario files, for the command that repeats a result."""
    keep: Path | None = None
    twins: bool = True

    def run(
        self, jobs: int | None = None, on_result: Callable[[Result], None] = lambda _: None
    ) -> Run:
        started, clock = datetime.now(UTC), time.monotonic()
        adapters = [candidate.adapter for candidate in self.candidates]
        tasks = [_Task(d.id, a.name, transport) for d, transport in self.pairs for a in adapters]
        probes = list(filter(self._can_start, dict.fromkeys(map(_probe_for, tasks))))
        self._prepare(adapters)
        count = min(jobs or self._default_jobs(), len(tasks))
        with (
            shared_twins() as twins,
            pausing_workers(partial(self._worker, twins), count) as run_all,
        ):
            done = dict(run_all(probes))
            for task in tasks:
                probe = done.get(_probe_for(task))
                if probe and self._blocks(probe.result, task):
                    done[task] = _Done(self._blocked(task, probe.result))
                    on_result(done[task].result)
            for task, answer in run_all([task for task in tasks if task not in done]):
                done[task] = answer
                on_result(answer.result)
        return Run(
            command="",
            started=started,
            seconds=time.monotonic() - clock,
            profile=self.settings.profile,
            seed=self.settings.seed,
            strict=False,
            validators=tuple(
                Validator(a.name, a.version, a.features.report, _payload_names(a)) for a in adapters
            ),
            probes=tuple(done[task].result for task in probes),
            results=tuple(done[task].result for task in tasks),
            validator_seconds=sum(answer.validator_seconds for answer in done.values()),
        )

    def _default_jobs(self) -> int:
        waits = any(transport == "rsync" for _, transport in self.pairs) or not all(
            candidate.adapter.features.in_process for candidate in self.candidates
        )
        return min(cores() * (3 if waits else 1), 32)

    def _candidate(self, task: _Task) -> Candidate:
        return next(c for c in self.candidates if c.adapter.name == task.validator)

    def _definition(self, task: _Task) -> Definition:
        return next((d for d, _ in self.pairs if d.id == task.scenario), PROBE)

    def _can_start(self, task: _Task) -> bool:
        return not lacking(self._candidate(task).adapter, task.transport)

    def _prepare(self, adapters: Sequence[Adapter]) -> None:
        """Do once, before the workers are forked, what each of them would otherwise do."""
        for adapter in adapters:
            adapter.preload()
            if adapter.unknowns != Unknowns():
                with start_servers() as servers:
                    learn(adapter, servers, self.settings)
        rsync_problem()

    def _blocks(self, probe: Result, task: _Task) -> bool:
        if not probe.verdict.fails() or len(probe.trial.steps) < 2:
            return probe.verdict.fails()
        try:
            return self._definition(task).outline(task.transport).steps > 1
        except ScenarioError:
            return False  # Running it reports the mistake.

    @contextmanager
    def _worker(self, twins: SharedTwins) -> Iterator[Callable[[_Task], Pausing[_Done]]]:
        with start_servers() as servers:
            runners = {
                (adapter.name, transport): Runner(adapter, servers, transport, self.settings, twins)
                for adapter, _ in self.candidates
                for transport in {transport for _, transport in self.pairs}
            }
            yield lambda task: self._do(task, runners[task.validator, task.transport])

    def _do(self, task: _Task, runner: Runner) -> Pausing[_Done]:
        definition = self._definition(task)
        twin = self.twins and definition is not PROBE
        result, evidence = yield from runner.start(definition, twin=twin)
        result = replace(result, repeat=self._repeat(task))
        if self.keep:
            from rpki_harness.engine.keep import keep

            result = keep(self.keep, result, definition, self._candidate(task).adapter, evidence)
        return _Done(result, runner.take_seconds())

    def _blocked(self, task: _Task, probe: Result) -> Result:
        reason = f"not run: {task.validator} {probe_failure(probe)} over {task.transport}"
        trial = Trial(probe.verdict, reason=reason)
        result = result_of(self._definition(task), *task[1:], self.settings.profile, trial)
        return replace(result, blocked=True, repeat=self._repeat(task))

    def _repeat(self, task: _Task) -> str:
        name = task.scenario
        # The probe cannot be selected by name, but running any scenario runs it first.
        if name == PROBE.id:
            name = next(d.id for d, transport in self.pairs if transport == task.transport)
        options = self._candidate(task).options
        return repeat_command(name, options, task.transport, self.files, self.settings)


def repeat_command(
    scenario: str, options: Sequence[str], transport: str, files: Sequence[Path], ours: Settings
) -> str:
    """The shell line that runs one scenario again. `options` choose the validator."""
    usual = Settings()
    words = ["rpki-harness", "run", scenario, *options, "--transport", transport]
    words += [word for file in files for word in ("--scenarios", str(file))]
    words += ["--profile", ours.profile] if ours.profile != usual.profile else []
    words += ["--seed", str(ours.seed)] if ours.seed != usual.seed else []
    words += ["--timeout", f"{ours.time_limit:g}"] if ours.time_limit != usual.time_limit else []
    return shlex.join(words)


def _payload_names(adapter: Adapter) -> tuple[str, ...]:
    return tuple(kind.name for kind in KINDS if kind in adapter.features.payloads)


def _probe_for(task: _Task) -> _Task:
    return task._replace(scenario=PROBE.id)
