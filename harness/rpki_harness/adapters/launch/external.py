"""What all validators that are separate programs have in common.

A subclass gives the command line and names the output files. This class runs it, tells a
crash from a refused trust anchor, and reads the payloads.
"""

import re
import shlex
import time
from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

from rpki_harness.adapters.interface import (
    Adapter,
    AdapterError,
    Clock,
    Ending,
    Features,
    Job,
    Observation,
    Unknowns,
)
from rpki_harness.adapters.launch.launcher import Access, Launch, locate, ways_to_reach
from rpki_harness.adapters.launch.workspace import Workspace, prepare, read_result, scratch_folder
from rpki_harness.adapters.payload_reader import Output, read_output
from rpki_harness.payload_kinds import OPTIONAL_KINDS
from rpki_harness.system.process import OUTPUT_LIMIT, Completed
from rpki_scenarios.model.case import Slurm

STANDARD_OUTPUT = "-"

_ANSWER_SECONDS = 30


@dataclass(frozen=True)
class Extras:
    """What the user adds to a validator's command line."""

    wrapper: Sequence[str] = ()
    arguments: Sequence[str] = ()


@dataclass(frozen=True)
class Serving:
    """How a program is driven as a daemon."""

    done: str
    """Matches the log line after which a cycle's payloads are being served."""
    refresh: int | None = None
    """The signal that starts a cycle."""
    begun: str = ""
    """Matches a log line that shows that the signal was heeded, if it can be lost."""
    reuses_address: bool = False
    """Whether its listener is known to have SO_REUSEADDR."""


class ExternalAdapter(Adapter):
    serving: Serving | None = None
    """A subclass that sets this also gives a `daemon_command`."""
    is_only_a_daemon = False
    output_format = "json"
    one_tal_at_a_time = False
    """Each TAL gets a run and a cache of its own."""

    def __init__(self, extras: Extras) -> None:
        wrapper = [locate(extras.wrapper[0]), *extras.wrapper[1:]] if extras.wrapper else []
        self.extras = Extras(wrapper, list(extras.arguments))
        self.access = Access.DIRECT
        self._daemon: Adapter | None = None

    @abstractmethod
    def command(self, space: Workspace) -> list[str]:
        """The program and its arguments, `extras.arguments` among them."""

    @abstractmethod
    def outputs(self, space: Workspace) -> Sequence[str]:
        """The files that hold payloads, relative to `space.out`, or STANDARD_OUTPUT."""

    @abstractmethod
    def refused_trust_anchor(self, status: int, log: str) -> bool:
        """Whether a failing exit status is the validator's way to reject a TAL or its anchor."""

    def refused_slurm(self, status: int, log: str, space: Workspace) -> bool:
        """Whether it has exited because of a SLURM file. A signal is a crash, whatever it said."""
        return status > 0 and bool(space.slurm) and "slurm" in log.lower()

    def settings(self, space: Workspace) -> Mapping[str, str]:
        """Environment variables that the validator needs."""
        return {}

    def lay_out(self, space: Workspace, mirror: Path) -> None:
        """Copy a mirror to where the offline mode reads it. `command` must then use that mode."""
        raise AdapterError(f"{self.name} was given a mirror outside its offline mode")

    def daemon_command(self, space: Workspace, port: int) -> list[str]:
        """The command that serves RTR at this port of 127.0.0.1, and listens nowhere else."""
        raise AdapterError(f"{self.name} has no command for a daemon")

    def daemon(self) -> Adapter:
        from rpki_harness.adapters.daemons.program import ProgramDaemon

        if self.serving and not self._daemon:  # Kept, with what the probe learns about it.
            self._daemon = ProgramDaemon(self, self.serving)
        return self._daemon or super().daemon()

    def run(self, job: Job) -> Observation:
        deadline = time.monotonic() + job.time_limit
        with self.own_faults():
            if self.one_tal_at_a_time:
                return _merged(self._run_each(job, deadline))
            together, refused = self._run(prepare(job, job.tals), deadline)
            if not refused or len(job.tals) == 1:
                return together
            # Giving up on all trust anchors when one is unusable is a policy that no RFC forbids.
            return _merged([together, *self._run_each(job, deadline)])

    def shell_command(self, job: Job) -> str:
        with self.own_faults():
            spaces = self._each(job) if self.one_tal_at_a_time else [prepare(job, job.tals)]
            return "; ".join(self.launch(space, self.command(space)).shell() for space in spaces)

    def ask(self, words: Sequence[str]) -> str:
        """What the program prints when asked for its version or its usage."""
        with self.own_faults(), scratch_folder() as scratch:
            scratch.chmod(0o755)
            folder = scratch / "empty"
            folder.mkdir()
            folder.chmod(0o755)
            return Launch(words, {}, folder, self.access).run(_ANSWER_SECONDS).log

    def _each(self, job: Job) -> list[Workspace]:
        own_cache = self.one_tal_at_a_time
        return [
            prepare(
                job,
                [tal],
                cache=f"cache-{tal.stem}" if own_cache else "cache",
                run=f"run-{tal.stem}",
            )
            for tal in job.tals
        ]

    def _run_each(self, job: Job, deadline: float) -> list[Observation]:
        return [self._run(space, deadline)[0] for space in self._each(job)]

    def launch(self, space: Workspace, command: Sequence[str]) -> Launch:
        if space.mirror:
            self.lay_out(space, space.mirror)
        words = [*self.extras.wrapper, *command]
        environment = space.environment() | dict(self.settings(space))
        clock = space.moved_clock if self.features.clock is Clock.LIBFAKETIME else None
        return Launch(words, environment, space.out, self.access, clock)

    def _run(self, space: Workspace, deadline: float) -> tuple[Observation, bool]:
        """One run, and whether it ended in refusing a trust anchor."""
        launch = self.launch(space, self.command(space))
        keep_output = STANDARD_OUTPUT in self.outputs(space)
        done = launch.run(deadline - time.monotonic(), keep_output=keep_output)
        seen = Observation(
            Ending.FINISHED, frozenset(), done.log, shlex.join(launch.words), done.seconds
        )
        if done.status is None:
            cause = f"still running after {done.seconds:.1f} s"
            return replace(seen, ending=Ending.TIMED_OUT, cause=cause), False
        if self.refused_slurm(done.status, done.log, space):
            return replace(seen, refused=True), False
        refused = done.status > 0 and self.refused_trust_anchor(done.status, done.log)
        if done.status != 0 and not refused:
            return seen.crashed(done.status), False
        outputs = [self._read(name, space, done) for name in self.outputs(space)]
        payloads = frozenset().union(*(output.payloads for output in outputs))
        report = _joined([output.report for output in outputs])
        if report is None and self.features.report:
            if refused:
                # A report would have said why. Without one, the status may be any fatal error's.
                return seen.crashed(done.status), False
            report = {"format": 1, "objects": []}
        return replace(seen, payloads=payloads, report=report), refused

    def _read(self, name: str, space: Workspace, done: Completed) -> Output:
        try:
            data = done.output if name == STANDARD_OUTPUT else read_result(space.out / name)
            if data is None:
                raise ValueError(f"it is longer than {OUTPUT_LIMIT >> 20} MiB")
            return read_output(data, self.output_format)
        except ValueError as error:
            where = "standard output" if name == STANDARD_OUTPUT else f"output {Path(name).name}"
            raise AdapterError(f"cannot read the {where} of {self.name}: {error}") from error

    @contextmanager
    def own_faults(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise AdapterError(f"cannot run {self.name}: {error}") from error


class KnownAdapter(ExternalAdapter):
    """A validator that the harness knows by name."""

    how_to_get: ClassVar[str]
    version_option: ClassVar[str]
    version_pattern: ClassVar[str]
    """Matches the answer to `version_option`, with the version as its group."""

    def __init__(self, program: str | None, extras: Extras) -> None:
        super().__init__(extras)
        self.features = Features()
        self.unknowns = Unknowns(frozenset(OPTIONAL_KINDS), (Clock.LIBFAKETIME,))
        self.program = locate(program or self.name, self.how_to_get)
        others = [*self.extras.wrapper, *self.extras.arguments]
        ways = ways_to_reach([self.program, *others])
        # The version query below tests whether a copy of the program works. It cannot test all that
        # a script, wrapper or argument needs, so these get the widest access.
        if ways_to_reach(others) != [Access.DIRECT] or _is_script(self.program):
            ways = ways[-1:]
        for way in ways:
            self.access = way
            try:
                answer = self.ask([self.program, self.version_option])
            except AdapterError:
                if way is ways[-1]:
                    raise
                continue
            if found := re.search(self.version_pattern, answer, re.IGNORECASE | re.MULTILINE):
                self.version = found[1] or "unknown"
                self.detect()
                return
        raise AdapterError(
            f"{self.program} does not answer {self.version_option} as {self.name} does: "
            + (answer.strip()[:300] or "it printed nothing")
        )

    def takes_slurm(self, *more: Slurm) -> None:
        self.features = replace(self.features, slurm=frozenset({Slurm.FILE, *more}))
        self.unknowns = replace(self.unknowns, slurm_aspa=True)

    @abstractmethod
    def detect(self) -> None:
        """Find out which options this release takes. What it can do is left to the probe."""


def _is_script(program: str) -> bool:
    with Path(program).open("rb") as file:
        return file.read(2) == b"#!"


def _merged(runs: Sequence[Observation]) -> Observation:
    whole = Observation(
        Ending.FINISHED,
        frozenset(),
        log="".join(run.log for run in runs),
        command="; ".join(run.command for run in runs),
        seconds=sum(run.seconds for run in runs),
    )
    for run in runs:
        if run.ending is not Ending.FINISHED:
            return replace(whole, ending=run.ending, cause=run.cause)
    payloads = frozenset().union(*(run.payloads for run in runs))
    return replace(whole, payloads=payloads, report=_joined([run.report for run in runs]))


def _joined(reports: Sequence[Mapping[str, Any] | None]) -> dict[str, Any] | None:
    """One report with the entries of all, each once."""
    joined: dict[str, Any] = {}
    for report in filter(None, reports):
        for key, value in report.items():
            known = joined.setdefault(key, value)
            if known is not value and isinstance(known, list) and isinstance(value, list):
                joined[key] = known + [entry for entry in value if entry not in known]
    return joined or None
