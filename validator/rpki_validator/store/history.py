"""What was last found good: each CA key's manifest, and each TAL key's certificate."""

import sqlite3
from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import NamedTuple

from rpki_validator.store.database import Damaged, split_hashes


class LastGood(NamedTuple):
    """The manifest of a CA's last successful fetch (RFC 9286 §6.6). Times are in Unix seconds."""

    uri: str
    sha256: bytes
    number: int
    this_update: int
    next_update: int


class History:
    def __init__(self, db: sqlite3.Connection, now: int) -> None:
        self._db = db
        self._now = now

    def last_good(self, key: bytes) -> LastGood | None:
        query = "SELECT uri, hash, number, this_update, next_update FROM last_good WHERE key = ?"
        row = self._db.execute(query, (key,)).fetchone()
        if row is None:
            return None
        try:
            return LastGood(row[0], row[1], int(row[2], 16), int(row[3]), int(row[4]))
        except (ValueError, TypeError) as error:
            raise Damaged(f"the state of the CA {key.hex()} is unreadable") from error

    def set_last_good(self, key: bytes, state: LastGood, files: Iterable[bytes]) -> None:
        """Remember a manifest, and keep it and the files that it lists in the store."""
        uri, sha256, number, this_update, next_update = state
        values = (key, uri, sha256, f"{number:x}", this_update, next_update, b"".join(files))
        self._db.execute("INSERT OR REPLACE INTO last_good VALUES (?, ?, ?, ?, ?, ?, ?)", values)

    def anchor(self, key: bytes) -> tuple[str, bytes] | None:
        """The URI and hash of the certificate last used for a TAL's key."""
        query = "SELECT uri, hash FROM anchors WHERE key = ?"
        found: tuple[str, bytes] | None = self._db.execute(query, (key,)).fetchone()
        return found

    def set_anchor(self, key: bytes, uri: str, sha256: bytes) -> None:
        self._db.execute("INSERT OR REPLACE INTO anchors VALUES (?, ?, ?)", (key, uri, sha256))

    def forget_stale(self, age: timedelta) -> None:
        """Drop states stale for longer than ``age``. A replayed manifest would be stale too."""
        cutoff = self._now - age.total_seconds()
        self._db.execute("DELETE FROM last_good WHERE next_update < ?", (cutoff,))

    def hashes(self) -> Iterator[bytes]:
        for sha256, files in self._db.execute("SELECT hash, files FROM last_good"):
            yield sha256
            yield from split_hashes(files)
        yield from (sha256 for (sha256,) in self._db.execute("SELECT hash FROM anchors"))
