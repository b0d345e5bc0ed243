"""Runs many scenarios on several validators, in worker processes.

A probe comes first, for each validator and transport: a healthy tree, and then an update of it. If
it fails on the tree, no scenario could show anything, so none is run and all take the probe's
verdict. If it fails on the update, that goes for the scenarios with several steps.
"""

import shlex
import time
from collections.abc import Callable, Container, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rpki_generator.tree import Transport
from rpki_harness.adapters import Adapter, Unknowns
from rpki_harness.engine.probe import PROBE, learn
from rpki_harness.engine.runner import Runner, result_of
from rpki_harness.engine.skips import lacking
from rpki_harness.engine.twins import SharedTwins, shared_twins
from rpki_harness.engine.visits import Settings
from rpki_harness.errors import HarnessError
from rpki_harness.payload_kinds import KINDS
from rpki_harness.results import Pending, Result, Run, Trial, Validator, Verdict, probe_failure
from rpki_harness.servers import rsync_problem, start_servers
from rpki_harness.system.pausing import Pausing
from rpki_harness.system.workers import cores, pausing_workers
from rpki_scenarios.model.definition import Definition, ScenarioError

_WRAPPER_LINES = 4
_LAST_TASKS = 100
"""Enough work to fill the pauses of a scenario with several steps, and those of its twin."""


class Candidate(NamedTuple):
    adapter: Adapter
    options: Sequence[str] = ()
    """The command-line options that select this validator."""
    unlabelled: str = ""
    """The adapter's own name, where a label has replaced it."""
    wrapper: str = ""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the results so far."""

    def __init__(self, run: Run) -> None:
        self.run = run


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
    only: Container[tuple[str, str, str]] | None = None
    """If given, the scenarios, validators and transports to run, of all that there would be."""

    @property
    def size(self) -> int:
        """The number of results that a run will have."""
        return len(self._tasks())

    def _tasks(self) -> list[_Task]:
        names = [candidate.adapter.name for candidate in self.candidates]
        every = (_Task(d.id, name, transport) for d, transport in self.pairs for name in names)
        return [task for task in every if self.only is None or task in self.only]

    def run(
        self, jobs: int | None = None, on_result: Callable[[Result], None] = lambda _: None
    ) -> Run:
        """Raises `Interrupted` on Ctrl-C."""
        started, clock = datetime.now(UTC).replace(microsecond=0), time.monotonic()
        tasks = self._tasks()
        probes = list(filter(self._can_start, dict.fromkeys(map(_probe_for, tasks))))
        done: dict[_Task, _Done] = {}

        def so_far() -> Run:
            return Run(
                command="",
                started=started,
                seconds=time.monotonic() - clock,
                profile=self.settings.profile,
                seed=self.settings.seed,
                strict=False,
                validators=tuple(map(_described, self.candidates)),
                probes=tuple(done[task].result for task in probes if task in done),
                results=tuple(done[task].result for task in tasks if task in done),
                validator_seconds=sum(answer.validator_seconds for answer in done.values()),
                pending=tuple(Pending(*task) for task in tasks if task not in done),
            )

        try:
            with closing(self._answers(probes, tasks, jobs)) as answers:
                for task, answer in answers:
                    done[task] = answer
                    if task not in probes:
                        on_result(answer.result)
        except KeyboardInterrupt:
            raise Interrupted(so_far()) from None
        return so_far()

    def _answers(
        self, probes: Sequence[_Task], tasks: Sequence[_Task], jobs: int | None
    ) -> Generator[tuple[_Task, _Done], None, None]:
        self._prepare([candidate.adapter for candidate in self.candidates])
        count = min(jobs or self._default_jobs(), len(tasks))
        with (
            shared_twins() as twins,
            pausing_workers(partial(self._worker, twins), count) as run_all,
        ):
            probed = dict(run_all(probes))
            for task, answer in probed.items():
                _check_wrapper(self._candidate(task), answer.result)
                yield task, answer
            runnable = []
            for task in tasks:
                probe = probed.get(_probe_for(task))
                if probe and self._blocks(probe.result, task):
                    yield task, _Done(self._blocked(task, probe.result))
                else:
                    runnable.append(task)
            yield from run_all(self._without_idle_end(runnable))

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
        return self._steps(task) > 1

    def _without_idle_end(self, tasks: Sequence[_Task]) -> list[_Task]:
        """Of the last tasks, those that pause most go first, so that the rest run meanwhile."""

        def pauses(task: _Task) -> int:
            return (
                self._steps(task) - 1 if self._candidate(task).adapter.features.needs_pause else 0
            )

        return [*tasks[:-_LAST_TASKS], *sorted(tasks[-_LAST_TASKS:], key=pauses, reverse=True)]

    def _steps(self, task: _Task) -> int:
        try:
            return self._definition(task).outline(task.transport).steps
        except ScenarioError:
            return 1  # Running it reports the mistake.

    @contextmanager
    def _worker(self, twins: SharedTwins) -> Iterator[Callable[[_Task], Pausing[_Done]]]:
        with start_servers() as servers:
            runners = {
                (adapter.name, transport): Runner(adapter, servers, transport, self.settings, twins)
                for adapter, *_ in self.candidates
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


def _described(candidate: Candidate) -> Validator:
    adapter = candidate.adapter
    payloads = tuple(kind.name for kind in KINDS if kind in adapter.features.payloads)
    own_name = candidate.unlabelled or adapter.name
    return Validator(adapter.name, adapter.version, adapter.features.report, payloads, own_name)


def _check_wrapper(candidate: Candidate, probe: Result) -> None:
    """A wrapper that ends without starting the validator would look like one that rejects all."""
    steps = probe.trial.steps
    if candidate.wrapper and probe.verdict is Verdict.FAIL and not steps[0].requests:
        said = "".join(f"\n  {line}" for line in steps[0].log.splitlines()[-_WRAPPER_LINES:])
        raise HarnessError(
            f"{probe.validator} fetched nothing under `{candidate.wrapper}`, which may not have "
            "started it. A wrapper gets no input: for a debugger, add --debug."
            + (f" The output ended with:{said}" if said else "")
        )


def _probe_for(task: _Task) -> _Task:
    return task._replace(scenario=PROBE.id)
