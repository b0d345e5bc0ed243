"""Running many fetches at once, although the store has only one connection.

A fetch is a generator. It runs in the calling thread, where it may use the store, and yields each
transfer: a function that waits for the network and leaves the store alone. Only transfers run in
threads. Other fetches go on at each ``yield``, so none may lie inside a savepoint.
"""

from collections import Counter, deque
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from threading import Event, Thread
from time import monotonic
from typing import Any, TypeVar

from rpki_validator.fetch.log import Rejected
from rpki_validator.limits import Limits
from rpki_validator.rules.fetch import TIMEOUT
from rpki_validator.uri import HttpsUri, Origin, RsyncUri

Location = RsyncUri | HttpsUri
_T = TypeVar("_T")
_RSYNC_PORT = 873


class Deadline:
    """When a transfer must end, and what to report if it is not done by then."""

    def __init__(self, seconds: float, message: str) -> None:
        self.message = message
        self.interrupt: Callable[[], None] = lambda: None
        """Set by the transfer: how another thread can end what it is waiting for."""
        self._end = monotonic() + seconds
        self._expired = Event()

    def left(self) -> float:
        return 0 if self._expired.is_set() else max(0, self._end - monotonic())

    def sleep(self, seconds: float) -> None:
        self._expired.wait(seconds)

    def expire(self) -> None:
        self._expired.set()
        self.interrupt()


Fetch = Generator[Callable[[Deadline], Any], Future[Any], _T]


def transfer(work: Callable[[Deadline], _T]) -> Fetch[_T]:
    """``yield from transfer(work)`` gives what ``work`` returns, or raises what it raises."""
    done: Future[_T] = yield work
    return done.result()


@dataclass(eq=False, slots=True)
class _Job:
    server: Origin
    fetch: Fetch[None]


class Scheduler:
    """Keeps one run to the limits ``fetches``, ``host-fetches``, ``fetch-time`` and ``run-time``.

    A server's first few fetches in a batch try it out, and no other starts until one of them has
    an answer. If they all time out, the server is not asked again in this run. Which fetches those
    are follows from the order of the batch, and not from the order of replies.
    """

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._end = monotonic() + limits.run_time
        # At least two, since one silent repository must not cost the others.
        self._trials = max(limits.host_fetches, 2)
        self._timeouts: Counter[Origin] = Counter()
        self._answered: set[Origin] = set()
        self._running: dict[_Job, tuple[Thread, Deadline]] = {}
        self._ended: SimpleQueue[tuple[_Job, Future[Any]]] = SimpleQueue()

    def run(self, batch: Mapping[Location, Fetch[None]]) -> None:
        """Take each fetch to its end. No thread is left afterwards, so the caller may fork."""
        waiting: dict[str, deque[_Job]] = {}
        for uri, fetch in batch.items():
            server = _server(uri)
            waiting.setdefault(server.host, deque()).append(_Job(server, fetch))
        self._answered.clear()
        try:
            while waiting or self._running:
                if job := self._next(waiting):
                    self._advance(job, None)
                else:
                    self._advance(*self._wait())
        finally:
            self._abandon()
            for fetch in batch.values():
                fetch.close()

    def _next(self, waiting: dict[str, deque[_Job]]) -> _Job | None:
        if len(self._running) >= self._limits.fetches:
            return None
        for host, jobs in waiting.items():
            if self._has_room(jobs[0].server):
                if len(jobs) == 1:
                    del waiting[host]
                return jobs.popleft()
        return None

    def _has_room(self, server: Origin) -> bool:
        at_host = [job.server for job in self._running if job.server.host == server.host]
        if len(at_host) >= self._limits.host_fetches:
            return False
        if server in self._answered or self._is_given_up(server):
            return True
        return self._timeouts[server] + at_host.count(server) < self._trials

    def _is_given_up(self, server: Origin) -> bool:
        return self._timeouts[server] >= self._trials

    def _advance(self, job: _Job, done: Future[Any] | None) -> None:
        """Run a fetch up to its next transfer, and start that."""
        try:
            work = next(job.fetch) if done is None else job.fetch.send(done)
        except StopIteration:
            return
        deadline = self._deadline(job.server)
        thread = Thread(target=self._transfer, args=(job, work, deadline), daemon=True)
        self._running[job] = thread, deadline
        thread.start()

    def _transfer(self, job: _Job, work: Callable[[Deadline], Any], deadline: Deadline) -> None:
        done: Future[Any] = Future()
        try:
            done.set_result(work(deadline))
        except BaseException as error:
            done.set_exception(error)
        self._ended.put((job, done))

    def _wait(self) -> tuple[_Job, Future[Any]]:
        job, done = self._next_ended()
        self._running.pop(job)[0].join()
        if job.server not in self._answered and not self._is_given_up(job.server):
            error = done.exception()
            if isinstance(error, Rejected) and error.rule is TIMEOUT:
                self._timeouts[job.server] += 1
            else:
                self._answered.add(job.server)
                del self._timeouts[job.server]
        return job, done

    def _next_ended(self) -> tuple[_Job, Future[Any]]:
        """A signal that reaches another thread does not end a wait. Its handler runs in between."""
        while True:
            with suppress(Empty):
                return self._ended.get(timeout=0.2)

    def _deadline(self, server: Origin) -> Deadline:
        limits, left = self._limits, self._end - monotonic()
        if self._is_given_up(server) and left > 0:
            found = f"not asked, because {self._trials} other fetches from this server timed out"
            return Deadline(0, found)
        if left < limits.fetch_time:
            found = f"the run is past the limit run-time={limits.run_time} seconds"
            return Deadline(left, f"{found}, so whatever the cache holds stands in")
        found = f"not done within the limit fetch-time={limits.fetch_time} seconds"
        return Deadline(limits.fetch_time, found)

    def _abandon(self) -> None:
        """End the transfers that an error or a signal has left running.

        The look-up of a host name cannot be interrupted, so a thread may be left to end by itself.
        """
        running = list(self._running.values())
        self._running, self._ended = {}, SimpleQueue()
        end = monotonic() + 1
        while running and monotonic() < end:
            for _, deadline in running:  # Repeatedly, since one may be just about to connect.
                deadline.expire()
            if running[0][0].is_alive():
                running[0][0].join(0.05)
            running = [each for each in running if each[0].is_alive()]


def _server(uri: Location) -> Origin:
    if isinstance(uri, HttpsUri):
        return uri.origin
    host, _, port = uri.authority.rpartition(":")
    return (
        Origin(host, int(port)) if host and port.isdigit() else Origin(uri.authority, _RSYNC_PORT)
    )
