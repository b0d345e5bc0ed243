"""Stored results of decoding an object and checking its signatures, as opaque bytes.

The context is a key for everything else that such a result depends on: the issuer, the limits and
the validator's own code.
"""

import sqlite3
from zlib import crc32


class SummaryTable:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def get(self, sha256: bytes, context: bytes) -> bytes | None:
        """None also for a damaged entry, which can be made again."""
        query = "SELECT checksum, data FROM summaries WHERE hash = ? AND context = ?"
        row = self._db.execute(query, (sha256, context)).fetchone()
        return row[1] if row and isinstance(row[1], bytes) and crc32(row[1]) == row[0] else None

    def has(self, sha256: bytes, context: bytes) -> bool:
        query = "SELECT 1 FROM summaries WHERE hash = ? AND context = ?"
        return self._db.execute(query, (sha256, context)).fetchone() is not None

    def put(self, sha256: bytes, context: bytes, data: bytes) -> None:
        values = (sha256, context, crc32(data), data)
        self._db.execute("INSERT OR REPLACE INTO summaries VALUES (?, ?, ?, ?)", values)
