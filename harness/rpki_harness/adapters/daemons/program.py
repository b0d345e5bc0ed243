"""A daemon that is a separate program. Its log says when a cycle is over."""

import re
import shlex
import socket
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from rpki_harness.adapters.daemons import feeding
from rpki_harness.adapters.daemons.session import Cache, DaemonAdapter
from rpki_harness.adapters.interface import AdapterError, Clock, Ending, Job, Observation, Unknowns
from rpki_harness.adapters.launch import faketime
from rpki_harness.adapters.launch.external import ExternalAdapter, Serving
from rpki_harness.adapters.launch.launcher import Launch
from rpki_harness.adapters.launch.workspace import Workspace, copy_slurm, prepare
from rpki_harness.payload_kinds import OPTIONAL_KINDS, ROAS
from rpki_harness.rtr.connection import HOST, accepts
from rpki_harness.system.background import Background
from rpki_scenarios.model.case import Slurm

_POLL_SECONDS = 0.01
_SIGNAL_AGAIN_SECONDS = 1
_DYING_SECONDS = 2


class ProgramDaemon(DaemonAdapter):
    """`program` as `serving` describes it."""

    def __init__(self, program: ExternalAdapter, serving: Serving) -> None:
        features = program.features
        self.name, self.version = program.name, program.version
        self.program, self.serving = program, serving
        self.features = replace(
            features,
            payloads=frozenset({ROAS}),
            clock=None,
            report=False,
            slurm=features.slurm - {Slurm.ASPA},
            daemon=True,
            refreshes=serving.refresh is not None,
        )
        clocks = () if self.features.only_a_cache else (Clock.LIBFAKETIME,)
        self.unknowns = Unknowns(frozenset(OPTIONAL_KINDS), clocks, bool(self.features.slurm))

    @contextmanager
    def start(self, job: Job) -> Iterator[Cache]:
        with ExitStack() as stack:
            with self.program.own_faults():
                port = stack.enter_context(_free_port(hold=self.serving.reuses_address))
                space = prepare(job, job.tals)
                launch = self._launch(job, space, port)
                if not job.script.early:
                    self.feed(job, space)
                process = stack.enter_context(launch.start())
            yield _Running(self, launch, space, process, port, job)

    def shell_command(self, job: Job) -> str:
        with self.program.own_faults(), _free_port(hold=False) as port:
            space = prepare(job, job.tals)
            self.feed(job, space)
            return self._launch(job, space, port).shell()

    def feed(self, job: Job, space: Workspace) -> None:
        if self.features.only_a_cache:
            feeding.feed(job, space.payloads)

    def _launch(self, job: Job, space: Workspace, port: int) -> Launch:
        launch = self.program.launch(space, self.program.daemon_command(space, port))
        if not (job.moves_clock and self.features.clock):
            return replace(launch, clock=None)
        faketime.set_clock(space.root / "clock", job.moved_clock)
        return replace(launch, clock=space.root / "clock")


class _Running(Cache):
    def __init__(
        self,
        adapter: ProgramDaemon,
        launch: Launch,
        space: Workspace,
        process: Background,
        port: int,
        job: Job,
    ) -> None:
        self.port = port
        self._program, self._serving = adapter.program, adapter.serving
        self._feed = adapter.feed
        self._launch, self._space, self._process = launch, space, process
        self._needs_signal = adapter.features.only_a_cache and bool(job.script.early)
        """False while the cycle that it began by itself is still to be waited for."""
        self._deadline = time.monotonic() + job.time_limit

    def listens(self, is_fetching: Callable[[], bool]) -> bool:
        self._wait(lambda: is_fetching() or accepts(self.port))
        return accepts(self.port)

    def cycle(self, job: Job) -> Observation:
        started = time.monotonic()
        self._deadline = started + job.time_limit
        with self._program.own_faults():
            done = not self._needs_signal or self._refresh(job)
        self._needs_signal = True
        done = done and self._wait_for_line(self._serving.done, self._deadline)
        serves = done and self._wait(lambda: accepts(self.port))
        seconds = time.monotonic() - started
        command, log = shlex.join(self._launch.words), self._process.take_log()
        seen = Observation(Ending.FINISHED, frozenset(), log, command, seconds)
        if self._process.status is None and not serves:
            what = f"it did not listen on {HOST}" if done else "no cycle was over"
            cause = f"{what} after {seconds:.1f} s"
            return replace(seen, ending=Ending.TIMED_OUT, cause=cause)
        return self.afterwards(seen, is_suspect=False)

    def afterwards(self, seen: Observation, *, is_suspect: bool) -> Observation:
        status = self._process.wait(_DYING_SECONDS if is_suspect else 0)
        seen = replace(seen, log=seen.log + self._process.take_log())
        refused = self._program.refused_trust_anchor(status or 0, seen.log)
        if refused and len(self._space.tals) > 1:
            seen = replace(seen, untested="gives up on every trust anchor when one is unusable")
        if status is None:
            return seen
        self.is_running = False
        self._launch.check_started(status, seen.log)
        seen = replace(seen, payloads=frozenset())
        if self._program.refused_slurm(status, seen.log, self._space):
            return replace(seen, refused=True)
        return seen if refused and status > 0 else seen.crashed(status)

    def _refresh(self, job: Job) -> bool:
        """A signal is lost on some daemons unless they are idle, so it is repeated until heeded."""
        if self._serving.refresh is None:
            raise AdapterError(f"{self._program.name} cannot be told to refresh")
        if isinstance(self._launch.clock, Path):
            faketime.set_clock(self._launch.clock, job.moved_clock)
        copy_slurm(job)
        self._feed(job, self._space)
        self._process.skip_log()
        while True:
            self._process.signal(self._serving.refresh, self.port)
            again = min(self._deadline, time.monotonic() + _SIGNAL_AGAIN_SECONDS)
            if not self._serving.begun or self._wait_for_line(self._serving.begun, again):
                return True
            if self._process.status is not None or again == self._deadline:
                return False

    def _wait_for_line(self, pattern: str, deadline: float) -> bool:
        return self._process.wait_for_line(re.compile(pattern), deadline)

    def _wait(self, holds: Callable[[], bool]) -> bool:
        """Nothing announces that a port has been opened, so it is tried again and again."""
        while not holds():
            if self._process.wait(_POLL_SECONDS) is not None or time.monotonic() > self._deadline:
                return False
        return True


@contextmanager
def _free_port(*, hold: bool) -> Iterator[int]:
    """On Linux, a daemon that sets SO_REUSEADDR can listen on a port that we have only bound. So it
    can be held, and no other program gets it meanwhile."""
    with socket.socket() as held:
        held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        held.bind((HOST, 0))
        port = held.getsockname()[1]
        if not (hold and sys.platform == "linux"):
            held.close()
        yield port
