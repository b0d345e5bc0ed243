"""One scenario on a daemon: start it, have it refresh at each step, and let routers query it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from dataclasses import replace

from rpki_harness.adapters.interface import Adapter, Ending, Job, Observation, Session
from rpki_harness.rtr.routers import Routers
from rpki_scenarios.model.script import UNANSWERED

_PATIENCE = 1 / 12
"""The part of the time limit for which a router waits for a PDU."""
_LEAST_PATIENCE = 2


class Cache(ABC):
    """A daemon that has been started."""

    port: int
    """Where it serves RTR, on 127.0.0.1."""
    is_running = True

    @abstractmethod
    def listens(self, is_fetching: Callable[[], bool]) -> bool:
        """Wait until it listens. False if it begins to fetch, or ends, before that."""

    @abstractmethod
    def cycle(self, job: Job) -> Observation:
        """Wait for the end of its first cycle or, later, start another. Gives no payloads."""

    @abstractmethod
    def afterwards(self, seen: Observation, *, is_suspect: bool) -> Observation:
        """Add what it has logged since, and its end if it has died. `is_suspect` says that a router
        got no answer, so that it may be dying."""


class DaemonAdapter(Adapter):
    @abstractmethod
    def start(self, job: Job) -> AbstractContextManager[Cache]:
        """The daemon is killed at the end of the block."""

    def daemon(self) -> Adapter:
        return self

    @contextmanager
    def session(self) -> Iterator[Session]:
        with closing(_Session(self)) as session:
            yield session.step

    def run(self, job: Job) -> Observation:
        with self.session() as step:
            return step(job)


class _Session:
    def __init__(self, adapter: DaemonAdapter) -> None:
        self._adapter = adapter
        self._running = ExitStack()
        self._cache: Cache | None = None
        self._configuration: object = None
        self._routers: Routers | None = None

    def close(self) -> None:
        self._running.close()
        if self._routers:
            self._routers.close()

    def step(self, job: Job) -> Observation:
        patience = max(_LEAST_PATIENCE, job.time_limit * _PATIENCE)
        routers = self._routers = self._routers or Routers(
            self._adapter.features.rtr_versions, patience
        )
        # An operator who changes these would restart it too.
        configuration = job.tuning, job.slurm, {tal.name: tal.read_bytes() for tal in job.tals}
        cache = self._cache
        anew = not (cache and cache.is_running and configuration == self._configuration)
        if cache is None or anew or job.script.restart:
            self._configuration = configuration
            cache = self._start(job, routers)
        else:
            routers.begin(cache.port, job.script.keys)
        seen = cache.cycle(job)
        if seen.ending is not Ending.FINISHED or not cache.is_running:
            return seen
        payloads = routers.read()
        if job.follow:
            routers.follow(anew=anew)
        elif job.script.acts:
            routers.play(job.script.acts)
            routers.read_again()
        exchange = routers.exchange
        seen = replace(seen, payloads=payloads, exchange=exchange, rtr_versions=routers.versions)
        is_suspect = any(flaw.rule == UNANSWERED for _, flaw in exchange.flaws)
        return cache.afterwards(seen, is_suspect=is_suspect)

    def _start(self, job: Job, routers: Routers) -> Cache:
        self._running.close()
        with ExitStack() as held:
            is_fetching = held.enter_context(job.hold()) if job.script.early and job.hold else None
            cache = self._cache = self._running.enter_context(self._adapter.start(job))
            routers.begin(cache.port, job.script.keys)
            if is_fetching and cache.listens(is_fetching):
                routers.play(job.script.early)
            elif is_fetching:
                routers.exchange.untested = "does not listen until it has data"
                routers.dismiss(job.script.early)
        return cache
