"""A pool of processes that leaves Ctrl-C to its parent, and never outlives it."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager

from rpki_harness.errors import HarnessError
from rpki_harness.interrupts import cleanups


@contextmanager
def workers(count: int) -> Iterator[Executor]:
    """By the end of the block no worker is left, so what they wrote can safely be removed."""
    try:
        with cleanups() as stack:
            pool = ProcessPoolExecutor(count, initializer=_follow_parent)
            stack.callback(pool.shutdown, cancel_futures=True)
            yield pool
    except BrokenProcessPool:
        raise HarnessError("a worker was killed; if memory ran out, try fewer --jobs") from None


def _follow_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
