"""Timing a command, and the rows that are made of such timings."""

import os
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

HARNESS = (sys.executable, "-m", "rpki_harness")
GIB = 2**30

_PACKAGES = ("generator", "scenarios", "validator", "harness")
_SLOWING = ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")
"""Variables that slow Python down. Containers often set them; a normal installation does not."""


class BenchmarkError(Exception):
    """A command failed or gave a wrong result, so its time would mean nothing."""


class Row(NamedTuple):
    work: str
    measured: str
    baseline: str = ""
    figure: float | None = None
    unit: str = ""

    def __str__(self) -> str:
        figure = "" if self.figure is None else f"{self.figure:.2f}{self.unit}"
        return f"| {self.work} | {self.measured} | {self.baseline} | {figure} |"


class Timing(NamedTuple):
    seconds: float
    peak_bytes: int
    """Peak memory of the process tree, shared pages counted once. 0 unless ``memory`` was set."""
    parent_share: float
    """The part of all the processor time that the first process used."""

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s"


def timed(
    *words: object,
    out: Path | None = None,
    statuses: Sequence[int] = (0,),
    memory: bool = False,
    source: Path | None = None,
) -> Timing:
    """``source`` is a checkout whose packages Python is to use in place of the installed ones."""
    command = [str(word) for word in words]
    env = {name: value for name, value in os.environ.items() if name not in _SLOWING}
    if source:
        env["PYTHONPATH"] = os.pathsep.join(str(source / name) for name in _PACKAGES)
    os.sync()  # So that flushing the previous command's writes is not timed with this one.
    with tempfile.TemporaryFile() as log, (out or Path("/dev/null")).open("wb") as output:
        started = time.perf_counter()
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=log, env=env
        ) as run:
            done, samples = threading.Event(), [0]
            if memory:
                threading.Thread(target=_sample, args=(run.pid, done, samples), daemon=True).start()
            os.waitid(os.P_PID, run.pid, os.WEXITED | os.WNOWAIT)  # Its times can still be read.
            seconds = time.perf_counter() - started
            done.set()
            used = psutil.Process(run.pid).cpu_times()
        if run.returncode not in statuses:
            log.seek(0)
            tail = log.read()[-2000:].decode(errors="replace")
            raise BenchmarkError(f"{shlex.join(command)} exited with {run.returncode}:\n{tail}")
    own, others = used.user + used.system, used.children_user + used.children_system
    return Timing(seconds, max(samples), own / (own + others) if others else 1)


def medians(*measures: Callable[[], Timing], rounds: int = 3) -> list[Timing]:
    """The median of each. They take turns, so that a slow spell of the machine hits all alike."""
    timings = [[measure() for measure in measures] for _ in range(rounds)]
    return [sorted(each)[rounds // 2] for each in zip(*timings, strict=True)]


def _sample(pid: int, done: threading.Event, samples: list[int]) -> None:
    while not done.wait(0.5):
        with suppress(psutil.Error):
            parent = psutil.Process(pid)
            family = (parent, *parent.children(recursive=True))
            samples.append(sum(process.memory_full_info().pss for process in family))
