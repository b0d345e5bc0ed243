"""Worker processes that each hold something of their own, such as servers, for many tasks.

Workers are forked, so only tasks and results need to be picklable. The work function need not be,
which matters because a user's scenario is not. Only the parent handles Ctrl-C: it stops each worker
once and waits for it to clean up.
"""

import gc
import multiprocessing
import os
import signal
import traceback
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence, Sized
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Generic, TypeVar

from rpki_harness.errors import HarnessError
from rpki_harness.system.interrupts import cleanups, uninterrupted
from rpki_harness.system.pausing import Interleaver, Pausing

T = TypeVar("T")
R = TypeVar("R")

Work = Callable[[], AbstractContextManager[Callable[[T], R]]]
"""Sets a worker up, and yields the function that does one task."""
Mapper = Callable[[Sequence[T]], Iterator[tuple[T, R]]]
"""Gives each task with its result, as they are finished."""

_SECONDS_TO_CLEAN_UP = 15


def cores() -> int:
    """The number of cores that this process may use."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return usable or 1


def workers(work: Work[T, R], count: int) -> AbstractContextManager[Mapper[T, R]]:
    """Start `count` workers. With a count of 1, the work is done in this process."""

    @contextmanager
    def never_pausing() -> Iterator[Callable[[T], Pausing[R]]]:
        with work() as do:

            def start(task: T) -> Pausing[R]:
                yield from ()
                return do(task)

            yield start

    return pausing_workers(never_pausing, count)


@contextmanager
def pausing_workers(work: Work[T, Pausing[R]], count: int) -> Iterator[Mapper[T, R]]:
    """Like `workers`. While one task pauses, its worker takes on others."""
    if count <= 1:
        with _interleaved(work) as (advance, paused):

            def run_all(tasks: Sequence[T]) -> Iterator[tuple[T, R]]:
                for task in tasks:
                    yield from advance([task])
                while paused:
                    yield from advance([])

            yield run_all
        return
    with cleanups() as stack:
        pool = _Pool(work)
        stack.callback(pool.close)
        for _ in range(count):
            pool.add()
        yield pool.map


@contextmanager
def _interleaved(
    work: Work[T, Pausing[R]],
) -> Iterator[tuple[Callable[[list[T]], list[tuple[T, R]]], Sized]]:
    """A function like `Interleaver.advance` that takes bare tasks, and the paused tasks."""
    with work() as start, closing(Interleaver[T, R]()) as paused:
        yield lambda tasks: paused.advance((task, start(task)) for task in tasks), paused


class _Pool(Generic[T, R]):
    def __init__(self, work: Work[T, Pausing[R]]) -> None:
        self._work = work
        self._processes: dict[Connection, BaseProcess] = {}
        self._busy: set[Connection] = set()
        self._unfinished: dict[Connection, list[T]] = defaultdict(list)

    def add(self) -> None:
        ours, theirs = multiprocessing.Pipe()
        process = multiprocessing.get_context("fork").Process(
            target=self._serve, args=(theirs, [ours, *self._processes])
        )
        with uninterrupted():
            process.start()
            self._processes[ours] = process
        theirs.close()

    def map(self, tasks: Sequence[T]) -> Iterator[tuple[T, R]]:
        waiting = deque(tasks)
        for pipe in self._processes:
            self._assign(pipe, waiting)
        while self._busy:
            ready = wait(list(self._busy))
            for pipe in [pipe for pipe in self._busy if pipe in ready]:
                finished = self._receive(pipe)
                self._busy.remove(pipe)
                for task, _ in finished:
                    self._unfinished[pipe].remove(task)
                self._assign(pipe, waiting)
                yield from finished

    def close(self) -> None:
        for pipe, process in self._processes.items():
            if pipe in self._busy:
                process.terminate()
            pipe.close()
        for process in self._processes.values():
            process.join(_SECONDS_TO_CLEAN_UP)
            process.kill()
            process.join()

    def _assign(self, pipe: Connection, waiting: deque[T]) -> None:
        """Send the next task or, when none is left, an empty list: "finish what is paused"."""
        new = [waiting.popleft()] if waiting else []
        self._unfinished[pipe] += new
        if self._unfinished[pipe]:
            self._busy.add(pipe)
            with suppress(ConnectionError):  # `_receive` reports a dead worker.
                pipe.send(new)

    def _receive(self, pipe: Connection) -> list[tuple[T, R]]:
        try:
            answer: list[tuple[T, R]] | Exception = pipe.recv()
        except (EOFError, ConnectionError):
            task, hint = self._unfinished[pipe][-1], "if memory ran out, try fewer --jobs"
            raise HarnessError(f"a worker process died while on {task}; {hint}") from None
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _serve(self, pipe: Connection, inherited: Sequence[Connection]) -> None:
        for other in inherited:  # So that each worker sees its pipe close when the parent ends.
            other.close()
        gc.freeze()  # The collector would walk, and so copy, all that was inherited.
        signal.signal(signal.SIGINT, lambda *_: None)
        for number in (signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)
        with suppress(EOFError, ConnectionError):
            try:
                with _interleaved(self._work) as (advance, _):
                    while True:
                        pipe.send(advance(pipe.recv()))
            except (EOFError, ConnectionError):
                raise
            except (HarnessError, OSError) as error:
                pipe.send(error)
            except Exception:
                pipe.send(HarnessError(f"a worker process failed:\n{traceback.format_exc()}"))
