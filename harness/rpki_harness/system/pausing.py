"""Work that has to wait for the wall clock, and a way to do other work meanwhile.

Such work is a generator. It yields the `time.time()` before which it must not go on, and returns
its result.
"""

import heapq
import time
from collections.abc import Generator, Iterable
from contextlib import ExitStack, closing
from itertools import count
from typing import Generic, TypeVar

T = TypeVar("T")
R = TypeVar("R")

Pausing = Generator[float, None, R]

_MOST_PAUSED = 32


def sleep_until(moment: float) -> None:
    while (left := moment - time.time()) > 0:
        time.sleep(left)


def wait_for(work: Pausing[R]) -> R:
    """Do the work to its end, sleeping through its pauses."""
    with closing(work):
        try:
            while True:
                sleep_until(next(work))
        except StopIteration as end:
            result: R = end.value
            return result


class Interleaver(Generic[T, R]):
    """Runs one task at a time, and turns to others while a task pauses."""

    def __init__(self) -> None:
        self._paused: list[tuple[float, int, T, Pausing[R]]] = []
        self._order = count()

    def __len__(self) -> int:
        return len(self._paused)

    def advance(self, new: Iterable[tuple[T, Pausing[R]]]) -> list[tuple[T, R]]:
        """Start the new tasks, resume those that are due, and return those that finished.

        Without new tasks, wait until at least one finishes.
        """
        before = len(self)
        for task, work in new:
            heapq.heappush(self._paused, (0, next(self._order), task, work))
        is_idle = len(self) == before
        finished: list[tuple[T, R]] = []
        while self._paused:
            due, _, task, work = self._paused[0]
            must_wait = len(self) > _MOST_PAUSED or (is_idle and not finished)
            if due > time.time() and not must_wait:
                break
            sleep_until(due)
            try:
                heapq.heapreplace(self._paused, (next(work), next(self._order), task, work))
            except StopIteration as end:
                heapq.heappop(self._paused)
                finished.append((task, end.value))
        return finished

    def close(self) -> None:
        """Let each unfinished task clean up."""
        with ExitStack() as stack:
            for *_, work in self._paused:
                stack.callback(work.close)
