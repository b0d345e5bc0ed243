"""Worker processes, which turn bytes into summaries and touch neither store nor network."""

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import NamedTuple, TypeVar

from rpki_validator.errors import ValidatorError
from rpki_validator.objects import Ca, Summary, check_issued, decode
from rpki_validator.summaries import codec

_BATCH_OBJECTS = 128
_BATCH_BYTES = 1024 * 1024

Key = TypeVar("Key")


class Task(NamedTuple):
    data: bytes
    kind: str
    issuer: Ca


def summarise(tasks: list[Task], nesting: int) -> list[Summary]:
    """Run each stage over all tasks, so that its code stays in the processor's cache."""
    decoded = [decode(task.data, task.kind, nesting) for task in tasks]
    return [check_issued(each, task.issuer) for each, task in zip(decoded, tasks, strict=True)]


class Workers:
    """The processes start with the first batch."""

    def __init__(self, jobs: int, nesting: int) -> None:
        self._jobs = jobs
        self._nesting = nesting
        self._pool: Executor | None = None

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)

    def run(self, tasks: Iterator[tuple[Key, Task]]) -> Iterator[tuple[Key, bytes | None]]:
        """Each task's encoded summary. Only a few batches are in memory at any time."""
        self._pool = self._pool or _start(self._jobs)
        running: deque[tuple[list[Key], Future[list[bytes | None]]]] = deque()
        try:
            while True:
                while len(running) < 8 * self._jobs and (batch := _take(tasks)):
                    future = self._pool.submit(_work, [task for _, task in batch], self._nesting)
                    running.append(([key for key, _ in batch], future))
                if not running:
                    return
                keys, future = running.popleft()
                yield from zip(keys, future.result(), strict=True)
        except BrokenExecutor as error:
            raise ValidatorError("a worker process was killed; is memory short?") from error


def _take(tasks: Iterator[tuple[Key, Task]]) -> list[tuple[Key, Task]]:
    batch, size = [], 0
    for key, task in tasks:
        batch.append((key, task))
        size += len(task.data)
        if len(batch) == _BATCH_OBJECTS or size >= _BATCH_BYTES:
            break
    return batch


def _start(jobs: int) -> Executor:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # Forking saves each worker its imports, but is only safe where no other thread holds a lock.
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    return ProcessPoolExecutor(jobs, get_context("fork" if can_fork else "spawn"), _settle_in)


def _settle_in() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it even if it is killed outright."""
    from multiprocessing import parent_process

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=end_with_parent, daemon=True).start()


def _work(tasks: list[Task], nesting: int) -> list[bytes | None]:
    return [codec.dump(summary) for summary in summarise(tasks, nesting)]
