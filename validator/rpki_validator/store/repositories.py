"""What each repository publishes, as of its last good fetch.

A repository is an RRDP notification URI or an rsync module. Each has a copy of its own, so none
can replace or withdraw another's objects (RFC 8182 §3.4.2).
"""

import hashlib
import json
import sqlite3
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager
from datetime import timedelta
from typing import NamedTuple

from rpki_validator.store.database import Damaged, savepoint
from rpki_validator.uri import split

_AT = "repository = ? AND directory = ? AND name = ?"


class Session(NamedTuple):
    """The RRDP state of a copy, with the delta hashes by serial that RFC 9697 §3 compares."""

    id: str
    serial: int
    delta_hashes: dict[str, str]
    conditions: tuple[tuple[str, str], ...]


class Repository:
    def __init__(self, db: sqlite3.Connection, row: int, uri: str) -> None:
        self._db = db
        self.row = row
        self.uri = uri

    def hash_at(self, uri: str) -> bytes | None:
        query = f"SELECT hash FROM published WHERE {_AT}"
        found = self._db.execute(query, (self.row, *split(uri))).fetchone()
        return found[0] if found else None

    def listing(self, directory: str) -> list[tuple[str, bytes]]:
        """The name and hash of each file directly in a directory."""
        query = "SELECT name, hash FROM published WHERE repository = ? AND directory = ?"
        return self._db.execute(query, (self.row, directory)).fetchall()

    def manifest_hashes(self) -> set[bytes]:
        query = "SELECT hash FROM published WHERE repository = ? AND name GLOB '*.mft'"
        return {sha256 for (sha256,) in self._db.execute(query, (self.row,))}

    def directories(self) -> set[str]:
        query = "SELECT DISTINCT directory FROM published WHERE repository = ?"
        return {directory for (directory,) in self._db.execute(query, (self.row,))}

    def stamps(self, directory: str) -> dict[str, str | None]:
        """For each name, the source file's inode, size and ctime, used to detect changes."""
        query = "SELECT name, stamp FROM published WHERE repository = ? AND directory = ?"
        return dict(self._db.execute(query, (self.row, directory)))

    def atomic(self) -> AbstractContextManager[None]:
        return savepoint(self._db)

    def add(self, uri: str, content: bytes, stamp: str | None) -> bool:
        """False, and no change, if the URI is taken."""
        sha256 = hashlib.sha256(content).digest()
        self._db.execute("INSERT OR IGNORE INTO content VALUES (?, ?)", (sha256, content))
        values = (self.row, *split(uri), sha256, len(content), stamp)
        query = "INSERT OR IGNORE INTO published VALUES (?, ?, ?, ?, ?, ?)"
        return self._db.execute(query, values).rowcount == 1

    def remove(self, uri: str) -> int | None:
        """The size of what was removed, if there was anything."""
        at = (self.row, *split(uri))
        found = self._db.execute(f"SELECT size FROM published WHERE {_AT}", at).fetchone()
        self._db.execute(f"DELETE FROM published WHERE {_AT}", at)
        return found[0] if found else None

    def clear(self) -> None:
        self._db.execute("DELETE FROM published WHERE repository = ?", (self.row,))

    def extent(self) -> tuple[int, int]:
        """The number of objects, and their bytes."""
        count, size = self._get("objects, size")
        return count, size

    def set_extent(self, count: int, size: int) -> None:
        self._set("objects = ?, size = ?", count, size)

    def fetched_at(self) -> float | None:
        """By the machine's clock, whatever time is being validated for."""
        fetched_at: float | None = self._get("fetched_at")[0]
        return fetched_at

    def mark_fetched(self) -> None:
        self._set("fetched_at = ?", time.time())

    def session(self) -> Session | None:
        (text,) = self._get("session")
        if text is None:
            return None
        try:
            session_id, serial, hashes, conditions = json.loads(text)
            return Session(session_id, int(serial), dict(hashes), tuple(map(tuple, conditions)))
        except (ValueError, TypeError) as error:
            raise Damaged(f"the session of {self.uri} is unreadable") from error

    def set_session(self, session: Session) -> None:
        self._set("session = ?", json.dumps(session))

    def forget_session(self) -> None:
        self._set("session = NULL")

    def _get(self, columns: str) -> sqlite3.Row:
        query = f"SELECT {columns} FROM repositories WHERE id = ?"
        row: sqlite3.Row | None = self._db.execute(query, (self.row,)).fetchone()
        if row is None:
            raise Damaged(f"the state of {self.uri} is missing")
        return row

    def _set(self, assignments: str, *values: object) -> None:
        self._db.execute(f"UPDATE repositories SET {assignments} WHERE id = ?", (*values, self.row))


class Repositories:
    def __init__(self, db: sqlite3.Connection, now: int) -> None:
        self._db = db
        self._now = now
        self._open: dict[str, Repository] = {}

    def get(self, uri: str) -> Repository:
        """The copy of a repository, which is empty if it was never fetched."""
        if uri not in self._open:
            self._db.execute(
                "INSERT INTO repositories (uri, wanted_at) VALUES (?, ?)"
                " ON CONFLICT (uri) DO UPDATE SET wanted_at = excluded.wanted_at",
                (uri, self._now),
            )
            (row,) = self._db.execute("SELECT id FROM repositories WHERE uri = ?", [uri]).fetchone()
            self._open[uri] = Repository(self._db, row, uri)
        return self._open[uri]

    def total_objects(self) -> int:
        return int(self._db.execute("SELECT total(objects) FROM repositories").fetchone()[0])

    def forget_unwanted(self, age: timedelta) -> list[str]:
        """Drop the repositories that no run has asked for within ``age``, and return their URIs."""
        query = "SELECT id, uri FROM repositories WHERE wanted_at < ?"
        unwanted = self._db.execute(query, (self._now - age.total_seconds(),)).fetchall()
        for row, uri in unwanted:
            Repository(self._db, row, uri).clear()
            self._db.execute("DELETE FROM repositories WHERE id = ?", (row,))
        return [uri for _, uri in unwanted]

    def hashes(self) -> Iterator[bytes]:
        return (sha256 for (sha256,) in self._db.execute("SELECT hash FROM published"))
