"""Runs a program that may hang, fork or flood its output, and leaves nothing of it behind.

The program leads a session of its own, so one signal ends it with its ordinary children. A child
that leaves the session is caught on Linux, where this process adopts orphans while a program
runs: once its parents are dead it is our child, and can be found and ended too. If this
process is killed outright, a watchdog ends the program.
"""

import ctypes
import os
import selectors
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from rpki_harness.system.interrupts import cleanups, uninterrupted

LOG_LIMIT = 1 << 20
OUTPUT_LIMIT = 256 << 20

_PR_SET_CHILD_SUBREAPER = 36
_POLL_SECONDS = 0.02
_LONGEST_PAUSE = 1.0
_DRAIN_READS = 16

_lock = threading.Lock()
_running: set[int] = set()


@dataclass(frozen=True)
class User:
    uid: int
    gid: int


@dataclass(frozen=True)
class Completed:
    status: int | None
    """The exit status, or minus the number of the fatal signal. None if the time ran out."""
    log: str
    """The log. If it is longer than LOG_LIMIT, only its beginning and its end."""
    output: bytes | None
    """Standard output, if it was asked for and is no longer than OUTPUT_LIMIT."""
    seconds: float
    pid: int


def run(
    command: Sequence[str],
    *,
    folder: Path,
    environment: Mapping[str, str],
    time_limit: float,
    user: User | None = None,
    keep_output: bool = False,
) -> Completed:
    """Run a command to its end or its time limit. Raises OSError if it cannot be started.

    Standard output joins the log, unless `keep_output` is set.
    """
    began = time.monotonic()
    log, output = Capture(LOG_LIMIT // 2, LOG_LIMIT // 2), Capture(OUTPUT_LIMIT, 0)
    with started(command, folder, environment, user, keep_output=keep_output) as process:
        streams = [(process.stdout, output if keep_output else log), (process.stderr, log)]
        pipes = {stream.fileno(): capture for stream, capture in streams if stream}
        status = _watch(process, pipes, began + time_limit)
        seconds = time.monotonic() - began
    whole_output = bytes(output.head) if keep_output and not output.dropped else None
    return Completed(status, log.text(), whole_output, seconds, process.pid)


@contextmanager
def started(
    command: Sequence[str],
    folder: Path,
    environment: Mapping[str, str],
    user: User | None,
    *,
    keep_output: bool = False,
) -> Iterator[subprocess.Popen[bytes]]:
    """The program, and all that it starts, is killed at the end of the block."""
    with cleanups() as stack:
        with uninterrupted(), _lock:
            earlier = _children()
            _adopt_orphans(True)
            stack.callback(_stop_adopting)
            process = subprocess.Popen(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE if keep_output else subprocess.STDOUT,
                start_new_session=True,
                umask=0o022,
                user=user.uid if user else None,
                group=user.gid if user else None,
                extra_groups=[] if user else None,
            )
            _running.add(process.pid)
            stack.enter_context(process)
            stack.callback(_end, process, earlier)
            watchdog = stack.enter_context(_watchdog(process.pid))
            stack.callback(watchdog.kill)
        yield process


def _watchdog(group: int) -> subprocess.Popen[bytes]:
    """A shell that kills a process group when its input ends, as it does if we get SIGKILL."""
    return subprocess.Popen(
        ["/bin/sh", "-c", f"read line; kill -s KILL -- -{group}"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        process_group=0,
    )


class Capture:
    """Keeps the head and the tail of a stream."""

    def __init__(self, head_size: int, tail_size: int) -> None:
        self._head_size, self._tail_size = head_size, tail_size
        self.head, self._tail = bytearray(), bytearray()
        self.dropped = 0

    def add(self, data: bytes) -> None:
        room = self._head_size - len(self.head)
        self.head += data[:room]
        self._tail += data[room:]
        excess = max(0, len(self._tail) - self._tail_size)
        del self._tail[:excess]
        self.dropped += excess

    def text(self) -> str:
        gap = f"\n[{self.dropped} bytes left out]\n".encode() if self.dropped else b""
        return (self.head + gap + self._tail).decode(errors="replace")


def _watch(
    process: subprocess.Popen[bytes], pipes: Mapping[int, Capture], deadline: float
) -> int | None:
    """Read the pipes until the program ends. Its children may hold them open for longer."""
    with ExitStack() as stack:
        selector = stack.enter_context(selectors.DefaultSelector())
        for pipe, capture in pipes.items():
            selector.register(pipe, selectors.EVENT_READ, capture)
        # Where the system has process descriptors, the end of the program wakes us at once.
        pause = _POLL_SECONDS
        with suppress(AttributeError, OSError):
            descriptor = os.pidfd_open(process.pid)
            stack.callback(os.close, descriptor)
            selector.register(descriptor, selectors.EVENT_READ)
            pause = _LONGEST_PAUSE
        while process.poll() is None and (left := deadline - time.monotonic()) > 0:
            _read(selector, min(pause, left))
        for _ in range(_DRAIN_READS):
            if not _read(selector, 0):
                break
    return process.returncode


def _read(selector: selectors.BaseSelector, timeout: float) -> bool:
    """Take what is waiting in the pipes, and say whether there was anything."""
    ready = [key for key, _ in selector.select(timeout) if key.data]
    for key in ready:
        if data := os.read(key.fd, 1 << 16):
            key.data.add(data)
        else:
            selector.unregister(key.fd)
    return bool(ready)


def _end(process: subprocess.Popen[bytes], earlier: set[int]) -> None:
    """Kill the program and all that it started. Killing one may orphan more."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    with _lock:
        _running.discard(process.pid)
        while orphans := [pid for pid in _children() - earlier if _is_stray(pid)]:
            for pid in orphans:
                try:
                    os.kill(pid, signal.SIGKILL)
                    os.waitpid(pid, 0)
                except OSError:
                    earlier.add(pid)


def _is_stray(pid: int) -> bool:
    """Whether a child is in neither our session nor that of a program that is still running."""
    try:
        return os.getsid(pid) not in {os.getsid(0), *_running}
    except OSError:
        return False


def _children() -> set[int]:
    """The children of the main thread, which is the one that inherits orphans."""
    try:
        listing = Path(f"/proc/self/task/{os.getpid()}/children").read_bytes()
    except OSError:
        return set()
    return set(map(int, listing.split()))


def _stop_adopting() -> None:
    with _lock:
        _adopt_orphans(bool(_running))


def _adopt_orphans(adopt: bool) -> None:
    if sys.platform == "linux":
        _libc().prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(adopt), 0, 0, 0)


@cache
def _libc() -> ctypes.CDLL:
    return ctypes.CDLL(None)
