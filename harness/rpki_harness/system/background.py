"""A program that keeps running while the harness does other things."""

import os
import re
import selectors
import subprocess
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rpki_harness.system.process import LOG_LIMIT, Capture

_POLL_SECONDS = 0.02
_UNREAD_LINES = 10_000


@contextmanager
def watched(process: subprocess.Popen[bytes]) -> Iterator["Background"]:
    """`process` comes from `process.started`, with its output in one pipe."""
    background = Background(process)
    reader = threading.Thread(target=background.read, daemon=True)
    reader.start()
    try:
        yield background
    finally:
        background.is_wanted = False
        process.kill()  # That closes the pipe, which wakes the reader at once.
        reader.join()


class Background:
    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        self.pid = process.pid
        self.is_wanted = True
        self.status: int | None = None
        """As in `Completed`, once it has ended and all its output is read."""
        self._process = process
        self._news = threading.Condition()
        self._log = Capture(LOG_LIMIT // 2, LOG_LIMIT // 2)
        self._lines: deque[bytes] = deque(maxlen=_UNREAD_LINES)
        self._unfinished = b""

    def wait(self, seconds: float) -> int | None:
        """Its status, if it ends within that time."""
        with self._news:
            self._news.wait_for(lambda: self.status is not None, seconds)
        return self.status

    def wait_for_line(self, pattern: re.Pattern[str], deadline: float) -> bool:
        """Read on from the last line that was looked at. False if it ends, or the time runs out."""
        with self._news:
            while True:
                while self._lines:
                    if pattern.search(self._lines.popleft().decode(errors="replace")):
                        return True
                if self.status is not None or (left := deadline - time.monotonic()) <= 0:
                    return False
                self._news.wait(left)

    def skip_log(self) -> None:
        """`wait_for_line` will look only at what is logged from now on."""
        with self._news:
            self._lines.clear()

    def take_log(self) -> str:
        """What it has logged since this was last called."""
        with self._news:
            log, self._log = self._log, Capture(LOG_LIMIT // 2, LOG_LIMIT // 2)
        return log.text()

    def signal(self, number: int, port: int) -> None:
        """Signal the process that listens on the port, which under a wrapper is a descendant."""
        with suppress(ProcessLookupError):
            if self.status is None:
                os.kill(_listener(self.pid, port) or self.pid, number)

    def read(self) -> None:
        assert self._process.stdout
        with selectors.DefaultSelector() as selector:
            selector.register(self._process.stdout, selectors.EVENT_READ)
            while self.is_wanted:
                status = self._process.poll()
                ready = selector.select(_POLL_SECONDS if status is None else 0)
                if ready and (data := os.read(ready[0][0].fd, 1 << 16)):
                    self._add(data)
                elif status is not None:
                    break
                elif ready:  # The pipe is closed.
                    with suppress(subprocess.TimeoutExpired):
                        self._process.wait(_POLL_SECONDS)
        with self._news:
            self.status = self._process.returncode
            self._news.notify_all()

    def _add(self, data: bytes) -> None:
        with self._news:
            self._log.add(data)
            *lines, rest = (self._unfinished + data).split(b"\n")
            self._lines += lines
            self._unfinished = rest[-LOG_LIMIT:]
            self._news.notify_all()


def _listener(pid: int, port: int) -> int | None:
    """Which of a process and its descendants listens on a port. Only Linux can tell."""
    with suppress(OSError):
        children = [
            int(child)
            for task in Path(f"/proc/{pid}/task").iterdir()
            for child in (task / "children").read_text().split()
        ]
        if children and _holds(pid, port):
            return pid
        found = (_listener(child, port) for child in children)
        return next(filter(None, found), None) if children else pid
    return None


def _holds(pid: int, port: int) -> bool:
    rows = (line.split() for line in Path("/proc/net/tcp").read_text().splitlines())
    sockets = {f"socket:[{r[9]}]" for r in rows if r[1].endswith(f":{port:04X}") and r[3] == "0A"}
    return any(str(fd.readlink()) in sockets for fd in Path(f"/proc/{pid}/fd").iterdir())
