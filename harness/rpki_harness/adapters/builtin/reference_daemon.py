"""The reference validator as a daemon, inside this process.

It is made of the same parts as `validate --watch --rtr`. A call stands in for SIGUSR1, since
starting Python for each scenario would take ten times as long as all the rest.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from ipaddress import IPv4Address

from rpki_harness.adapters.builtin.reference import Reference
from rpki_harness.adapters.daemons.session import Cache, DaemonAdapter
from rpki_harness.adapters.interface import Job, Observation
from rpki_harness.rtr.connection import HOST
from rpki_scenarios.model.messages import VERSIONS
from rpki_validator.daemon import Outlet
from rpki_validator.fetch.fetcher import Intervals
from rpki_validator.report import Report
from rpki_validator.rtr.server import Address, Server, listening
from rpki_validator.watch import Watcher

_OPTIONS = f"--watch --rtr {HOST}:0"
_NEVER = Intervals(timedelta(days=1), timedelta(days=1))


class ReferenceDaemon(DaemonAdapter):
    def __init__(self, reference: Reference) -> None:
        self.name, self.version, self._reference = reference.name, reference.version, reference
        self.features = replace(
            reference.features, daemon=True, refreshes=True, rtr_versions=frozenset(VERSIONS)
        )

    @contextmanager
    def start(self, job: Job) -> Iterator[Cache]:
        log: list[str] = []
        with listening(Address(IPv4Address(HOST), 0), log.append) as server:
            yield _Running(self._reference, server, log)

    def shell_command(self, job: Job) -> str:
        return f"{self._reference.shell_command(job)} {_OPTIONS}"


class _Running(Cache):
    def __init__(self, reference: Reference, server: Server, log: list[str]) -> None:
        self.port = server.address.port
        self._reference, self._server, self._log = reference, server, log
        self._watcher = Watcher(_NEVER)
        self._outlet: Outlet | None = None

    def listens(self, is_fetching: Callable[[], bool]) -> bool:
        return True

    def cycle(self, job: Job) -> Observation:
        job = replace(job, alone=False)

        def validate() -> Report:
            self._outlet = self._outlet or Outlet(job.slurm, self._log.append)
            report = self._watcher.round(self._reference.settings(job))
            assert report is not None
            self._watcher.hurry()
            return self._outlet.serve(report, self._server)[0]

        seen = self._reference.observe(job, validate)
        self.is_running = not seen.refused
        return replace(seen, command=f"{seen.command} {_OPTIONS}")

    def afterwards(self, seen: Observation, *, is_suspect: bool) -> Observation:
        lines, self._log[:] = self._log[:], []
        return replace(seen, log=seen.log + "".join(f"{line}\n" for line in lines))
