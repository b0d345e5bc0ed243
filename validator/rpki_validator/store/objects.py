"""The object store of the profiles that find objects by key identifier and by hash.

Unlike a repository's copy it only grows while fetching; objects leave it through cleanup. Its
first seven methods are the operations of draft-ietf-sidr-rpki-tree-validation-01 §5.1. The table
of manifests is the manifest store of draft-rpki-validation-local-cache §4.1.2.
"""

import sqlite3
from collections.abc import Collection, Iterable, Iterator
from datetime import timedelta
from enum import StrEnum

from rpki_validator.store.database import rows_for, split_hashes
from rpki_validator.store.repositories import Repository


class ManifestState(StrEnum):
    NOT_VALIDATED = "not validated"
    VALID = "valid"
    INVALID = "invalid"


class ObjectStore:
    """An object's type is the extension of its URI, and its origin is where it was fetched."""

    def __init__(self, db: sqlite3.Connection, now: int) -> None:
        self._db = db
        self._now = now

    def put(self, uri: str, sha256: bytes, size: int, origin: str, extension: str = "") -> None:
        """Of several origins in one run, the same one counts whichever answers first."""
        self._db.execute(
            "INSERT INTO objects VALUES (?, ?, ?, ?, ?, ?, NULL) ON CONFLICT (hash, uri) DO UPDATE"
            " SET origin = min(origin, excluded.origin) WHERE stored_at = excluded.stored_at",
            (sha256, uri, extension or uri[-4:], size, origin, self._now),
        )

    def by_hash(self, sha256: bytes) -> list[str]:
        """The URIs at which an object was found."""
        query = "SELECT uri FROM objects WHERE hash = ? ORDER BY uri"
        return [uri for (uri,) in self._db.execute(query, (sha256,))]

    def certificates_at(self, uri: str) -> list[bytes]:
        query = "SELECT hash FROM objects WHERE uri = ? AND type = '.cer' ORDER BY hash"
        return [sha256 for (sha256,) in self._db.execute(query, (uri,))]

    def manifests_by_aki(self, aki: bytes) -> list[bytes]:
        query = "SELECT hash FROM manifests WHERE aki = ? ORDER BY hash"
        return [sha256 for (sha256,) in self._db.execute(query, (aki,))]

    def delete_at(self, uri: str) -> None:
        self._db.execute("DELETE FROM objects WHERE uri = ?", (uri,))

    def delete_outdated(self, uri: str, keep: Collection[bytes]) -> None:
        found = self._db.execute("SELECT hash FROM objects WHERE uri = ?", (uri,)).fetchall()
        for (sha256,) in found:
            if sha256 not in keep:
                self._db.execute("DELETE FROM objects WHERE hash = ? AND uri = ?", (sha256, uri))

    def mark_validated(self, hashes: Iterable[bytes]) -> None:
        query = "UPDATE objects SET validated_at = ? WHERE hash = ?"
        self._db.executemany(query, ((self._now, sha256) for sha256 in hashes))

    def put_published(self, repository: Repository) -> None:
        """``put`` every object that a repository publishes."""
        self._db.execute(
            "INSERT OR IGNORE INTO objects SELECT hash, directory || name, substr(name, -4), size,"
            " ?, ?, NULL FROM published WHERE repository = ?",
            (repository.uri, self._now, repository.row),
        )

    def places(self, hashes: Collection[bytes]) -> dict[bytes, list[str]]:
        """``by_hash`` for many objects."""
        found: dict[bytes, list[str]] = {sha256: [] for sha256 in hashes}
        query = "SELECT uri, hash FROM objects WHERE hash IN"
        for uri, sha256 in sorted(rows_for(self._db, query, hashes)):
            found[sha256].append(uri)
        return found

    def listed_by(self, aki: bytes) -> Iterator[bytes]:
        """The hashes on all the manifests that have this key identifier."""
        for (files,) in self._db.execute("SELECT files FROM manifests WHERE aki = ?", (aki,)):
            yield from split_hashes(files)

    def unindexed_manifests(self) -> list[bytes]:
        query = "SELECT hash FROM objects WHERE type = '.mft' EXCEPT SELECT hash FROM manifests"
        return [sha256 for (sha256,) in self._db.execute(query)]

    def index_manifest(self, sha256: bytes, aki: bytes | None, files: Iterable[bytes]) -> None:
        values = (sha256, aki, ManifestState.NOT_VALIDATED.value, b"".join(files))
        self._db.execute("INSERT OR REPLACE INTO manifests VALUES (?, ?, ?, ?)", values)

    def set_manifest_state(self, sha256: bytes, state: ManifestState) -> None:
        self._db.execute("UPDATE manifests SET state = ? WHERE hash = ?", (state.value, sha256))

    def delete(self, hashes: Iterable[bytes]) -> None:
        self._db.executemany("DELETE FROM objects WHERE hash = ?", ((one,) for one in hashes))

    def delete_last_validated_before(self, age: timedelta) -> None:
        cutoff = self._now - age.total_seconds()
        self._db.execute("DELETE FROM objects WHERE validated_at < ?", (cutoff,))

    def delete_never_validated(self, age: timedelta) -> None:
        query = "DELETE FROM objects WHERE validated_at IS NULL AND stored_at < ?"
        self._db.execute(query, (self._now - age.total_seconds(),))

    def origins_with_unused(self, more_than: int) -> list[tuple[str, int]]:
        """Each origin whose objects that were never validated exceed a size, with their size."""
        return self._db.execute(
            "SELECT origin, sum(size) FROM objects WHERE validated_at IS NULL"
            " GROUP BY origin HAVING sum(size) > ?",
            (more_than,),
        ).fetchall()

    def delete_unused_from(self, origin: str) -> None:
        self._db.execute("DELETE FROM objects WHERE validated_at IS NULL AND origin = ?", (origin,))

    def unindex_deleted_manifests(self) -> None:
        self._db.execute("DELETE FROM manifests WHERE hash NOT IN (SELECT hash FROM objects)")

    def unreferenced(self) -> set[bytes]:
        """The objects that are not manifests, and that no manifest lists."""
        unreferenced = set(self.hashes())
        for sha256, files in self._db.execute("SELECT hash, files FROM manifests"):
            unreferenced.discard(sha256)
            unreferenced.difference_update(split_hashes(files))
        return unreferenced

    def hashes(self) -> Iterator[bytes]:
        return (sha256 for (sha256,) in self._db.execute("SELECT hash FROM objects"))
