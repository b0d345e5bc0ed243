"""A validator's runs on the successive states of one repository, and their timing.

Validators count time in whole seconds. FORT does not fetch a URI twice in one second, and
rpki-client discards an RRDP session that it began in the current second. So each run starts in a
later second than the one before it ended, and no verdict depends on the machine's speed.
"""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from rpki_generator import Publication
from rpki_harness.adapters import Adapter, Job, Observation, Session, scratch_folder
from rpki_harness.servers import History, Servers

_CLOCK_TICK = 0.02
"""In seconds. C's `time()` reads a coarse clock, which can lag ours by this much."""


@dataclass(frozen=True)
class Settings:
    profile: str = "current"
    seed: int = 0
    time_limit: float = 60
    """In seconds, for each step."""


class Visits:
    """For each state: wait until `not_before`, then call `publish` and `validate`."""

    def __init__(self, servers: Servers, settings: Settings, stack: ExitStack) -> None:
        self.not_before = 0.0
        """A `time.time()`."""
        self.tals: list[Path] = []
        self._slurm: list[Path] = []
        self._servers = servers
        self._settings = settings
        self._stack = stack
        self._scratch = stack.enter_context(scratch_folder())
        self._session: Session | None = None
        self._history = History()
        self._times: list[datetime] = []

    def publish(self, publication: Publication, meant_for: datetime) -> None:
        self._times.append(meant_for)
        self._servers.publish(publication, len(self._times), self._history, self._moved_clock())
        files = {self._scratch / f"{name}.tal": data for name, data in publication.tals.items()}
        for file, data in files.items():
            file.write_bytes(data)
        self.tals = list(files)
        self._slurm = [self._scratch / f"{name}.slurm" for name in publication.slurm]
        for file, content in zip(self._slurm, publication.slurm.values(), strict=True):
            if content is None:
                file.unlink(missing_ok=True)
            else:
                file.write_bytes(content)

    def validate(self, adapter: Adapter, **details: Any) -> Observation:
        """Give the same adapter each time. `details` are further fields of the `Job`."""
        self._session = self._session or self._stack.enter_context(adapter.session())
        job = Job(
            self.tals,
            self._scratch,
            self._servers.tls_root,
            self._times[-1] if adapter.features.clock else None,
            self._settings.profile,
            self._settings.time_limit,
            moved_clock=self._moved_clock(),
            slurm=self._slurm,
            hold=self._servers.hold,
            **details,
        )
        seen = self._session(job)
        if adapter.features.needs_pause:
            self.not_before = int(time.time()) + 1 + _CLOCK_TICK
        return seen

    def _moved_clock(self) -> datetime | None:
        """None until the scenario moves the clock. Steps that share a time are a second apart."""
        now = self._times[-1]
        repeats = timedelta(seconds=self._times.count(now) - 1)
        return None if now == self._times[0] else now + repeats


@contextmanager
def visiting(servers: Servers, settings: Settings) -> Iterator[Visits]:
    """The validator's cache and session last for the block."""
    with ExitStack() as stack:
        yield Visits(servers, settings, stack)
