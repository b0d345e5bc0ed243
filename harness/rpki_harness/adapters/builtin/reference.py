"""The reference validator, run inside this process."""

import os
import shlex
import shutil
import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from importlib import import_module
from pathlib import Path
from types import FrameType
from typing import TYPE_CHECKING, Any

from rpki_harness import __version__
from rpki_harness.adapters.interface import (
    Adapter,
    AdapterError,
    Clock,
    Ending,
    Features,
    Job,
    Observation,
)
from rpki_harness.adapters.payload_reader import json_payloads
from rpki_harness.payload_kinds import KINDS
from rpki_harness.system.interrupts import handling
from rpki_harness.text import timestamp
from rpki_scenarios.model.case import Slurm
from rpki_validator.errors import SlurmError

if TYPE_CHECKING:
    from rpki_validator.report import Report
    from rpki_validator.settings import Settings


class _OutOfTime(BaseException):
    """Not an Exception, so that the validator cannot take it for a fault in an object."""


class Reference(Adapter):
    name = "reference"
    features = Features(
        payloads=frozenset(KINDS),
        clock=Clock.OPTION,
        report=True,
        profiles=True,
        exact=True,
        tunable=True,
        in_process=True,
        needs_pause=False,
        slurm=frozenset(Slurm),
    )

    def __init__(self, ignore: Iterable[str] = ()) -> None:
        self.version = __version__
        self._ignore = tuple(ignore)

    def preload(self) -> None:
        import_module("rpki_validator.run")

    def offline(self) -> Adapter:
        return self

    def daemon(self) -> Adapter:
        from rpki_harness.adapters.builtin.reference_daemon import ReferenceDaemon

        return ReferenceDaemon(self)

    def run(self, job: Job) -> Observation:
        from rpki_validator import slurm
        from rpki_validator.run import run_once

        return self.observe(
            job, lambda: slurm.apply(slurm.load(job.slurm), run_once(self.settings(job)))
        )

    def settings(self, job: Job) -> "Settings":
        from rpki_validator.limits import Limits
        from rpki_validator.settings import Settings

        return Settings(
            tals=job.tals,
            mirror=job.mirror,
            cache=None if job.alone else job.scratch / "cache",
            ca_file=job.tls_root,
            time=job.time,
            profile=job.profile,
            ignore=(*self._ignore, *job.tuning.ignore),
            limits=Limits(**dict(job.tuning.limits)),
            jobs=None if job.mirror else 1,
            refetch_after=timedelta(0),
        )

    def observe(self, job: Job, validate: Callable[[], "Report"]) -> Observation:
        if job.profile not in import_module("rpki_validator.profiles").PROFILES:
            raise AdapterError(f"the reference validator has no profile {job.profile!r}")
        seen = Observation(Ending.FINISHED, frozenset(), "", shlex.join(self._words(job)), 0)
        started = time.monotonic()
        try:
            with _time_zone(job.tuning.time_zone), _time_limit(job.time_limit):
                report = validate().to_json()
        except _OutOfTime:
            cause = f"still running after {job.time_limit:.1f} s"
            seen = replace(seen, ending=Ending.TIMED_OUT, cause=cause, log=traceback.format_exc())
        except SlurmError as error:
            seen = replace(seen, refused=True, refused_for=error.rule.id, log=f"{error}\n")
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            seen = replace(seen, ending=Ending.CRASHED, cause=cause, log=traceback.format_exc())
        else:
            seen = replace(seen, payloads=json_payloads(report), report=report, log=_log(report))
        return replace(seen, seconds=time.monotonic() - started)

    def shell_command(self, job: Job) -> str:
        program, *arguments = self._words(job)
        start = [program] if shutil.which(program) else [sys.executable, "-m", "rpki_harness"]
        return shlex.join([*start, *arguments])

    def _words(self, job: Job) -> list[str]:
        paths: list[tuple[str, Path]] = [("--tal", tal) for tal in job.tals]
        paths += [] if job.alone else [("--cache", job.scratch / "cache")]
        paths += [("--mirror", job.mirror) if job.mirror else ("--ca-file", job.tls_root)]
        paths += [("--slurm", file) for file in job.slurm]
        options = [(option, str(path.absolute())) for option, path in paths]
        options += [("--time", timestamp(job.time))] if job.time else []
        options += [("--profile", job.profile)]
        options += [("--ignore", rule) for rule in (*self._ignore, *job.tuning.ignore)]
        options += [("--limit", f"{name}={value}") for name, value in job.tuning.limits]
        return ["rpki-harness", "validate", *(word for option in options for word in option)]


def _log(report: Mapping[str, Any]) -> str:
    return "".join(
        f"{entry['uri']}: {finding['severity']} {finding['rule']}: {finding['message']}\n"
        for entry in (*report["sources"], *report["objects"])
        for finding in entry["findings"]
    )


@contextmanager
def _time_zone(zone: str) -> Iterator[None]:
    """Change this process's time zone for the duration of the block."""
    before = os.environ.get("TZ")
    os.environ["TZ"] = zone
    time.tzset()
    try:
        yield
    finally:
        del os.environ["TZ"]
        if before is not None:
            os.environ["TZ"] = before
        time.tzset()


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """Raise _OutOfTime in the block when the time is up. Only the main thread can be stopped."""

    def expire(_number: int, _frame: FrameType | None) -> None:
        raise _OutOfTime

    with handling([signal.SIGALRM], expire) as possible:
        earlier = signal.setitimer(signal.ITIMER_REAL, seconds) if possible else None
        try:
            yield
        finally:
            if earlier:
                signal.setitimer(signal.ITIMER_REAL, *earlier)
