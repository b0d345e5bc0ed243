"""Timing a command, and the rows that are made of such timings."""

import os
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

HARNESS = (sys.executable, "-m", "rpki_harness")
GIB = 2**30

_SLOWING = ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")
"""Variables that slow Python down. Containers often set them; a normal installation does not."""


class BenchmarkError(Exception):
    """A command failed or gave a wrong result, so its time would mean nothing."""


class Row(NamedTuple):
    work: str
    measured: str
    baseline: str = ""
    figure: float | None = None
    target: float | None = None
    unit: str = ""

    def __str__(self) -> str:
        figure = "" if self.figure is None else f"{self.figure:.2f}{self.unit}"
        target = "" if self.target is None else f"{self.target:g}{self.unit}"
        if self.figure is not None and self.target is not None and self.figure > self.target:
            target += ", **missed**"
        return f"| {self.work} | {self.measured} | {self.baseline} | {figure} | {target} |"


class Timing(NamedTuple):
    seconds: float
    peak_bytes: int
    """Peak memory of the process tree, shared pages counted once. 0 unless ``memory`` was set."""

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s"


def timed(
    *words: object, out: Path | None = None, statuses: Sequence[int] = (0,), memory: bool = False
) -> Timing:
    command = [str(word) for word in words]
    env = {name: value for name, value in os.environ.items() if name not in _SLOWING}
    os.sync()  # So that flushing the previous command's writes is not timed with this one.
    with tempfile.TemporaryFile() as log, (out or Path("/dev/null")).open("wb") as output:
        started = time.perf_counter()
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=log, env=env
        ) as run:
            done, samples = threading.Event(), [0]
            if memory:
                threading.Thread(target=_sample, args=(run.pid, done, samples), daemon=True).start()
            run.wait()
            seconds = time.perf_counter() - started
            done.set()
        if run.returncode not in statuses:
            log.seek(0)
            tail = log.read()[-2000:].decode(errors="replace")
            raise BenchmarkError(f"{shlex.join(command)} exited with {run.returncode}:\n{tail}")
    return Timing(seconds, max(samples))


def _sample(pid: int, done: threading.Event, samples: list[int]) -> None:
    while not done.wait(0.5):
        with suppress(psutil.Error):
            parent = psutil.Process(pid)
            family = (parent, *parent.children(recursive=True))
            samples.append(sum(process.memory_full_info().pss for process in family))
