"""What the runner asks of a validator, and what it gets back."""

import re
import signal
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import Enum, StrEnum, auto
from pathlib import Path
from typing import Any

from rpki_generator.payloads import Payload
from rpki_harness.errors import HarnessError
from rpki_harness.payload_kinds import ROAS, PayloadKind, kind_of
from rpki_harness.rtr.exchange import Exchange
from rpki_scenarios.model.case import Slurm
from rpki_scenarios.model.script import Script
from rpki_scenarios.model.step import Tuning

TRANSPORTS = frozenset({"rrdp", "rsync"})

_PATH_CHARACTER = r"[\w./:@%+~-]"


class AdapterError(HarnessError):
    """The harness or an adapter is at fault. It says nothing about the validator."""


class NotInstalledError(AdapterError):
    """The validator's program was not found."""


class Clock(Enum):
    OPTION = auto()
    """The validator takes the time as an argument."""
    LIBFAKETIME = auto()
    """It reads the system clock, which that library replaces."""


@dataclass(frozen=True)
class Unknowns:
    """What a validator may be able to do. `engine.probe` tries each on a healthy tree."""

    payloads: frozenset[PayloadKind] = frozenset()
    clocks: tuple[Clock, ...] = ()
    """The best way first."""
    slurm_aspa: bool = False


@dataclass(frozen=True)
class Features:
    """What a validator can do, and how the harness has to treat it."""

    payloads: frozenset[PayloadKind] = frozenset({ROAS})
    """The kinds of payload that the validator outputs."""
    clock: Clock | None = None
    """How its validation time can be set, if at all."""
    transports: frozenset[str] = TRANSPORTS
    report: bool = False
    """It gives the status of each object, not only payloads."""
    profiles: bool = False
    """It follows `Job.profile`."""
    exact: bool = False
    """Its report uses the reference validator's rule ids, which must match the scenario's."""
    tunable: bool = False
    """Its rules can be switched off and its limits lowered: it follows all of `Job.tuning`."""
    in_process: bool = False
    """It runs inside the harness, so it has no command line to wrap or to add options to."""
    needs_pause: bool = True
    """It may behave differently if it runs twice within one second of the wall clock."""
    slurm: frozenset[Slurm] = frozenset()
    daemon: bool = False
    """It keeps running from step to step, and its payloads are read over RTR."""
    refreshes: bool = False
    """As a daemon, it can be told to start a cycle."""
    rtr_versions: frozenset[int] = frozenset()
    """Those that it offers as a daemon. Empty if they are not known."""
    only_a_cache: bool = False
    """It serves what the reference validator gives it, and is judged on RTR and SLURM only."""

    def shows(self, payload: Payload) -> bool:
        """Whether the validator outputs payloads of this kind."""
        return kind_of(payload) in self.payloads


@dataclass(frozen=True)
class Job:
    """One run of a validator."""

    tals: Sequence[Path]
    """Copied for the validator, so they may lie anywhere."""
    scratch: Path
    """For one validator only. Its cache is kept here: give the same folder at each step."""
    tls_root: Path
    time: datetime | None = None
    """None is now. Ignored without `Features.clock`."""
    profile: str = "current"
    """Ignored without `Features.profiles`."""
    time_limit: float = 60
    """In seconds."""
    tuning: Tuning = field(default_factory=Tuning)
    alone: bool = False
    """True if this is the only run in `scratch`, so that no cache is needed."""
    moved_clock: datetime | None = None
    """For `Clock.LIBFAKETIME`: the time at which to hold the clock. None leaves it alone."""
    mirror: Path | None = None
    """For `Adapter.offline`: fetch nothing, and validate this folder, which is left unchanged."""
    slurm: Sequence[Path] = ()
    """SLURM files, copied like the TALs. One that does not exist is named all the same."""
    script: Script = field(default_factory=Script)
    """For a daemon: what its routers do."""
    follow: bool = False
    """For a daemon: in place of a script, an ordinary router keeps itself up to date."""
    moves_clock: bool = False
    """For a daemon: this step or a later one has a `moved_clock`."""
    hold: Callable[[], AbstractContextManager[Callable[[], bool]]] | None = None
    """Within its block, the web server answers nothing. It yields whether a request is waiting."""


class Ending(StrEnum):
    FINISHED = "finished"
    CRASHED = "crashed"
    TIMED_OUT = "timed out"


@dataclass(frozen=True)
class Observation:
    """The outcome of a job. After a crash or timeout it has no payloads and no report."""

    ending: Ending
    payloads: frozenset[Payload]
    log: str
    command: str
    """The command line, quoted for a shell."""
    seconds: float
    cause: str = ""
    """Why it did not finish, such as "killed by SIGSEGV"."""
    report: Mapping[str, Any] | None = None
    """The JSON of `rpki-harness validate`, from a validator with `Features.report`."""
    refused: bool = False
    """It exited because of a SLURM file, and so has no payloads."""
    refused_for: str = ""
    """From a validator with `Features.exact`: the rule that the file breaks."""
    exchange: Exchange | None = None
    """From a daemon: what it told its routers."""
    rtr_versions: frozenset[int] = frozenset()
    untested: str = ""
    """What the validator does that no RFC forbids, and that leaves nothing to judge."""

    def crashed(self, status: int) -> "Observation":
        """With an exit status, or minus the number of a signal."""
        names = {number.value: number.name for number in signal.Signals}
        killed = f"killed by {names.get(-status, f'signal {-status}')}"
        cause = f"exit status {status}" if status >= 0 else killed
        return replace(self, ending=Ending.CRASHED, cause=cause)

    def lines_about(self, uri: str, key_identifier: bytes = b"") -> list[str]:
        """The log lines that name an object by its URI, its path in a cache or its file name.

        A file of the same name in another directory is another object. OctoRPKI names only the
        subject key identifier of an object's certificate, so give that too where it is known.
        """
        path = "/" + uri.split("/", 3)[-1].rstrip("/")
        name = path.rpartition("/")[2]
        key = f"ski:{key_identifier.hex()}" if key_identifier else None
        if name not in self.log and not (key and key in self.log):  # Saves compiling a pattern.
            return []
        mention = re.compile(
            rf"(?<!{_PATH_CHARACTER}){_PATH_CHARACTER}*?{re.escape(name)}(?![\w-]|[./]\w)"
        )

        def is_ours(found: str) -> bool:
            return found.endswith(path) or path.endswith("/" + found.rpartition(":")[2])

        return [
            line
            for line in self.log.splitlines()
            if (name and name in line and any(map(is_ours, mention.findall(line))))
            or (key and key in line)
        ]


Session = Callable[[Job], Observation]
"""Runs a validator. It is called once for each step of one scenario, in order."""


class Adapter(ABC):
    """One installed validator. An adapter holds no open resources, and can be pickled."""

    name: str
    version: str
    features: Features
    unknowns = Unknowns()

    def preload(self) -> None:  # noqa: B027
        """Do any slow set-up now, so that worker processes inherit it instead of repeating it."""

    def offline(self) -> "Adapter":
        """The adapter for jobs with a `mirror`. Raises AdapterError if the validator must fetch."""
        raise AdapterError(f"{self.name} has no offline mode, so it cannot be given a mirror")

    def daemon(self) -> "Adapter":
        """The adapter that keeps the validator running. Raises AdapterError if there is none."""
        raise AdapterError(f"{self.name} cannot run as a daemon that serves RTR")

    @contextmanager
    def session(self) -> Iterator[Session]:
        """The validator for one scenario. By default, its program is run anew at each step."""
        yield self.run

    @abstractmethod
    def run(self, job: Job) -> Observation:
        """Validate once. AdapterError means a fault of the harness, not of the validator."""

    @abstractmethod
    def shell_command(self, job: Job) -> str:
        """Set up `job.scratch`, and return the line that runs the job from a shell."""
