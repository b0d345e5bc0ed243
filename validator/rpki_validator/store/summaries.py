"""Stored results of decoding an object and checking its signatures, as opaque bytes.

The context is a key for everything else that such a result depends on: the issuer, the limits and
the validator's own code.
"""

import sqlite3
from collections.abc import Iterable, Mapping
from zlib import crc32

from rpki_validator.store.database import rows_for


class SummaryTable:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def get(self, sha256: bytes, context: bytes) -> bytes | None:
        """None also for a damaged entry, which can be made again."""
        query = "SELECT checksum, data FROM summaries WHERE hash = ? AND context = ?"
        row = self._db.execute(query, (sha256, context)).fetchone()
        return row[1] if row and _is_sound(*row) else None

    def under(self, prefix: bytes, hashes: Iterable[bytes]) -> dict[tuple[bytes, bytes], bytes]:
        """The sound entries of these objects whose context starts so, by hash and context."""
        query = "SELECT hash, context, checksum, data FROM summaries WHERE hash IN"
        return {
            (sha256, context): data
            for sha256, context, checksum, data in rows_for(self._db, query, hashes)
            if context[: len(prefix)] == prefix and _is_sound(checksum, data)
        }

    def put(self, entries: Mapping[tuple[bytes, bytes], bytes]) -> None:
        rows = [(*key, crc32(data), data) for key, data in entries.items()]
        self._db.executemany("INSERT OR REPLACE INTO summaries VALUES (?, ?, ?, ?)", rows)


def _is_sound(checksum: object, data: object) -> bool:
    return isinstance(data, bytes) and crc32(data) == checksum
