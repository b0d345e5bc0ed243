"""Worker processes. Each is given whole publication points, and gives back only their outcomes."""

import gc
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress
from itertools import chain, islice

from rpki_validator.authority import Authority
from rpki_validator.errors import ValidatorError
from rpki_validator.holdings import MOST_PACKED_BYTES, Holdings, NotPacked
from rpki_validator.points.visit import Outcome, Terms, visit

BATCH_BYTES = 256 * 1024
_BATCH_POINTS = 64
_MOST_BYTES_OUT = 2 * MOST_PACKED_BYTES

Point = tuple[Authority, Holdings] | None
"""With its holdings packed. None stands for one that the main process must visit."""


class Workers:
    """The processes start with the first level of CAs that has more than one batch."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._pool: Executor | None = None

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
            self._pool = None

    def visit(self, points: Iterator[Point], terms: Terms) -> Iterator[Outcome | None]:
        """Each point's outcome in order, or None where the main process must visit it.

        The workers go on with the next points while the caller deals with this one.
        """
        batches = _batches(points)
        first = list(islice(batches, 2))
        if len(first) < 2:
            yield from (outcome for batch in first for outcome in _work(batch, terms))
            return
        self._pool = self._pool or _start(self.jobs)
        running: deque[tuple[int, Future[list[Outcome | None]]]] = deque()
        try:
            for batch in chain(first, batches):
                running.append((_size(batch), self._pool.submit(_work, batch, terms)))
                while running and self._is_enough(running):
                    yield from running.popleft()[1].result()
            while running:
                yield from running.popleft()[1].result()
        except BrokenExecutor as error:
            raise ValidatorError("a worker process was killed; is memory short?") from error

    def _is_enough(self, running: deque[tuple[int, Future[list[Outcome | None]]]]) -> bool:
        return len(running) > 16 * self.jobs or sum(size for size, _ in running) > _MOST_BYTES_OUT


def _batches(points: Iterator[Point]) -> Iterator[list[Point]]:
    batch: list[Point] = []
    for point in points:
        batch.append(point)
        if len(batch) == _BATCH_POINTS or _size(batch) >= BATCH_BYTES:
            yield batch
            batch = []
    if batch:
        yield batch


def _size(batch: list[Point]) -> int:
    return sum(point[1].size for point in batch if point)


def _work(batch: list[Point], terms: Terms) -> list[Outcome | None]:
    outcomes: list[Outcome | None] = [None] * len(batch)
    for index, point in enumerate(batch):
        with suppress(NotPacked):
            outcomes[index] = point and visit(*point, terms)
    return outcomes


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

    gc.freeze()  # The collector would walk, and so copy, all that was inherited.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=end_with_parent, daemon=True).start()
