"""Everything that the validator keeps, in one SQLite database.

Each object's bytes are held once, under their hash, in the table ``content``. Four modules keep
the tables that refer to them:

- ``repositories``: what each repository publishes now;
- ``objects``: all that was fetched and not yet cleaned up, to be found by key and hash;
- ``history``: each CA's last good state, and each TAL's last good certificate;
- ``summaries``: the results of the checks that do not depend on the time.

Without a cache the database is a temporary one, which stays in memory until it grows large.
"""

import hashlib
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from functools import cached_property
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from rpki_validator.store.database import Damaged, rows_for, transaction
from rpki_validator.store.history import History
from rpki_validator.store.objects import ObjectStore
from rpki_validator.store.repositories import Repositories
from rpki_validator.store.summaries import SummaryTable


class Store:
    def __init__(
        self, db: sqlite3.Connection, cache: Path | None, time: datetime, stack: ExitStack
    ) -> None:
        self._db = db
        self._cache = cache
        self._stack = stack
        now = int(time.timestamp())
        self.persistent = cache is not None
        self.repositories = Repositories(db, now)
        self.objects = ObjectStore(db, now)
        self.history = History(db, now)
        self.summaries = SummaryTable(db)

    @cached_property
    def rsync_folder(self) -> Path:
        """rsync's working copies. Validation never reads them, only what was loaded from them."""
        if self._cache is not None:
            return self._cache / "rsync"
        return Path(self._stack.enter_context(TemporaryDirectory(prefix="rpki-rsync-")))

    def has(self, sha256: bytes) -> bool:
        query = "SELECT 1 FROM content WHERE hash = ?"
        return self._db.execute(query, (sha256,)).fetchone() is not None

    def read(self, sha256: bytes) -> bytes:
        row = self._db.execute("SELECT data FROM content WHERE hash = ?", (sha256,)).fetchone()
        if not (row and isinstance(row[0], bytes) and _hash(row[0]) == sha256):
            raise Damaged(f"the object with the hash {sha256.hex()} is missing or corrupt")
        return row[0]

    def contents(self, hashes: Iterable[bytes]) -> Iterator[tuple[bytes, bytes]]:
        """The hash and bytes of each that is there. They are not checked against each other."""
        return rows_for(
            self._db, "SELECT hash, CAST(data AS BLOB) FROM content WHERE hash IN", hashes
        )

    def write(self, data: bytes) -> bytes:
        sha256 = _hash(data)
        self._db.execute("INSERT OR IGNORE INTO content VALUES (?, ?)", (sha256, data))
        return sha256

    def collect_garbage(self) -> None:
        """Drop the bytes, and the summaries, of every object to which nothing refers."""
        users = (self.repositories, self.objects, self.history)
        live = set(chain.from_iterable(user.hashes() for user in users))
        dead = [row for row in self._db.execute("SELECT hash FROM content") if row[0] not in live]
        self._db.executemany("DELETE FROM content WHERE hash = ?", dead)
        self._db.executemany("DELETE FROM summaries WHERE hash = ?", dead)


@contextmanager
def open_store(cache: Path | None, time: datetime) -> Iterator[Store]:
    """Open the store for one run. Its changes are committed unless the block raises."""
    with transaction(cache) as db, ExitStack() as stack:
        yield Store(db, cache, time, stack)


def _hash(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()
