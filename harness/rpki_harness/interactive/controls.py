"""The two ways to ask for the next step: a line on standard input, and SIGUSR1."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from rpki_harness.system.interrupts import handling


@contextmanager
def controls(on_next: Callable[[], None]) -> Iterator[None]:
    """``on_next`` is called from a signal handler or from another thread."""
    # A background job that reads the terminal is stopped by SIGTTIN. Make the read fail instead.
    signal.signal(signal.SIGTTIN, signal.SIG_IGN)
    with handling([signal.SIGUSR1], lambda *_: on_next()):
        if sys.stdin is not None:
            threading.Thread(target=_read_lines, args=(on_next,), daemon=True).start()
        yield


def _read_lines(on_line: Callable[[], None]) -> None:
    """Unbuffered, since Python cannot exit cleanly while a thread holds the lock of sys.stdin."""
    with suppress(OSError):
        while block := os.read(sys.stdin.fileno(), 1024):
            for _ in range(block.count(b"\n")):
                on_line()
