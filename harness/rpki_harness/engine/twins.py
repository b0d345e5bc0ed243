"""Shares the results of twins between workers, since many scenarios have the same twin."""

import pickle
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from rpki_harness.results import Trial
from rpki_harness.system.interrupts import cleanups, uninterrupted


class PassedTwin(NamedTuple):
    trial: Trial
    log_patterns: frozenset[str]


@dataclass(frozen=True)
class SharedTwins:
    """The twins that passed in any worker, as files in a folder that only this user can enter.

    It only saves time: a twin that cannot be written or read back is run again.
    """

    folder: Path

    def get(self, key: str) -> PassedTwin | None:
        try:
            twin: PassedTwin = pickle.loads((self.folder / key).read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):  # Absent, or still being written.
            return None
        return twin

    def add(self, key: str, twin: PassedTwin) -> None:
        with suppress(OSError), (self.folder / key).open("xb") as file:
            pickle.dump(twin, file)


@contextmanager
def shared_twins() -> Iterator[SharedTwins]:
    with cleanups() as stack:
        with uninterrupted():
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="rpki-harness-"))
        yield SharedTwins(Path(folder))
