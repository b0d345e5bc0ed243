"""The SQLite file: its schema and format version, and the single transaction of each run.

The transaction is also the lock. A run that is killed or finds the disk full changes nothing, and
a second run on the same cache waits for the first.
"""

import logging
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from rpki_validator.errors import ValidatorError

FILE_NAME = "store.sqlite"
FORMAT = 1

_APPLICATION_ID = int.from_bytes(b"RPKI")
_SCHEMA = """
CREATE TABLE content (hash BLOB NOT NULL UNIQUE, data BLOB NOT NULL);
CREATE TABLE repositories (
    id INTEGER PRIMARY KEY, uri TEXT NOT NULL UNIQUE, wanted_at INTEGER NOT NULL, fetched_at REAL,
    session TEXT, objects INTEGER NOT NULL DEFAULT 0, size INTEGER NOT NULL DEFAULT 0);
CREATE TABLE published (
    repository INTEGER, directory TEXT, name TEXT, hash BLOB NOT NULL, size INTEGER NOT NULL,
    stamp TEXT, PRIMARY KEY (repository, directory, name)) WITHOUT ROWID;
CREATE TABLE objects (
    hash BLOB, uri TEXT, type TEXT NOT NULL, size INTEGER NOT NULL, origin TEXT NOT NULL,
    stored_at INTEGER NOT NULL, validated_at INTEGER, PRIMARY KEY (hash, uri)) WITHOUT ROWID;
CREATE INDEX objects_by_uri ON objects (uri);
CREATE TABLE manifests (
    hash BLOB NOT NULL UNIQUE, aki BLOB, state TEXT NOT NULL, files BLOB NOT NULL);
CREATE INDEX manifests_by_aki ON manifests (aki);
CREATE TABLE last_good (
    key BLOB NOT NULL UNIQUE, uri TEXT NOT NULL, hash BLOB NOT NULL, number TEXT NOT NULL,
    this_update INTEGER NOT NULL, next_update INTEGER NOT NULL, files BLOB NOT NULL);
CREATE TABLE anchors (key BLOB PRIMARY KEY, uri TEXT NOT NULL, hash BLOB NOT NULL) WITHOUT ROWID;
CREATE TABLE summaries (
    hash BLOB NOT NULL, context BLOB NOT NULL, checksum INTEGER NOT NULL, data BLOB NOT NULL,
    UNIQUE (hash, context))
"""


class Damaged(Exception):
    """SQLite can open the database, but its content is missing or corrupt."""


@contextmanager
def transaction(cache: Path | None) -> Iterator[sqlite3.Connection]:
    # To SQLite, the empty name is a private database that vanishes when it is closed.
    path = "" if cache is None else cache.absolute() / FILE_NAME
    try:
        if cache is not None:
            cache.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=0.2, isolation_level=None)) as db:
            _begin(db, path)
            _check_format(db, path)
            with _suspecting_damage(db, path):
                yield db
            db.execute("COMMIT")
    except (sqlite3.DatabaseError, Damaged, OSError) as error:
        raise ValidatorError(_explain(error, cache)) from error


@contextmanager
def savepoint(db: sqlite3.Connection) -> Iterator[None]:
    db.execute("SAVEPOINT attempt")
    try:
        yield
    except BaseException:
        if db.in_transaction:  # After a full disk, SQLite has rolled back everything itself.
            db.execute("ROLLBACK TO attempt")
        raise
    finally:
        if db.in_transaction:
            db.execute("RELEASE attempt")


@contextmanager
def _suspecting_damage(db: sqlite3.Connection, path: Path | str) -> Iterator[None]:
    """Check a small file in full beforehand, and a large one only after an unexpected error."""
    if not _worth_syncing(path):
        _check_integrity(db)
    try:
        yield
    except (ValidatorError, Damaged, OSError, sqlite3.OperationalError):
        raise
    except Exception:
        _check_integrity(db)
        _check_types(db)
        raise


def _check_integrity(db: sqlite3.Connection) -> None:
    try:
        is_sound = db.execute("PRAGMA integrity_check(1)").fetchone() == ("ok",)
    except (UnicodeDecodeError, MemoryError):  # SQLite believes a corrupt length.
        is_sound = False
    if not is_sound:
        raise Damaged("it fails SQLite's integrity check")


def _check_types(db: sqlite3.Connection) -> None:
    """One flipped bit turns a blob into a text, and SQLite's own check lets that pass."""
    columns = db.execute(
        "SELECT t.name, c.name, lower(c.type) FROM sqlite_master t, pragma_table_info(t.name) c"
        " WHERE t.type = 'table'"
    )
    for table, column, kind in columns.fetchall():
        query = f"SELECT 1 FROM {table} WHERE typeof({column}) NOT IN (?, 'null')"
        if db.execute(query, (kind,)).fetchone():
            raise Damaged(f"a value of {table}.{column} has the wrong type")


def rows_for(db: sqlite3.Connection, query: str, hashes: Iterable[bytes]) -> Iterator[Any]:
    """The rows of a query that ends in ``hash IN``, in pieces that any SQLite accepts."""
    remaining = iter(hashes)
    while some := tuple(islice(remaining, 512)):
        yield from db.execute(f"{query} ({','.join('?' * len(some))})", some)


def split_hashes(joined: bytes) -> Iterator[bytes]:
    return (joined[start : start + 32] for start in range(0, len(joined), 32))


def _begin(db: sqlite3.Connection, path: Path | str) -> None:
    waiting = False
    while True:
        try:
            if not path:  # A page of the usual size holds one object, and wastes half its space.
                db.execute("PRAGMA page_size = 16384")
            db.execute("PRAGMA cache_size = -65536")
            db.execute(f"PRAGMA synchronous = {'NORMAL' if _worth_syncing(path) else 'OFF'}")
            db.execute("PRAGMA secure_delete = OFF")
            db.execute("BEGIN EXCLUSIVE")
            return
        except UnicodeDecodeError as error:  # SQLite's message quotes the corrupt bytes.
            raise Damaged("its schema is unreadable") from error
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
        if not waiting:
            logging.getLogger(__name__).warning("Waiting for another run to release %s", path)
        waiting = True


def _worth_syncing(path: Path | str) -> bool:
    """Whether to fsync. That only guards against power cuts, and a small store refills fast."""
    return isinstance(path, Path) and path.stat().st_size > 4 * 1024 * 1024


def _check_format(db: sqlite3.Connection, path: Path | str) -> None:
    (application,) = db.execute("PRAGMA application_id").fetchone()
    (version,) = db.execute("PRAGMA user_version").fetchone()
    if application == 0 and db.execute("SELECT 1 FROM sqlite_master").fetchone() is None:
        for statement in _SCHEMA.split(";"):
            db.execute(statement)
        db.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        db.execute(f"PRAGMA user_version = {FORMAT}")
    elif application != _APPLICATION_ID:
        raise ValidatorError(f"{path} is another program's database; choose another cache folder")
    elif version != FORMAT:
        age = "a newer" if version > FORMAT else "an older"
        raise ValidatorError(
            f"{path} was written by {age} release (format {version}; this one reads {FORMAT}). "
            "Use that release, or another cache folder"
        )


def _explain(error: Exception, cache: Path | None) -> str:
    damage = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if isinstance(error, sqlite3.OperationalError) and not code:  # Python's own, on reading text.
        error = Damaged("a text in it is not UTF-8")
    if cache is None:
        return f"cannot use scratch space in {tempfile.gettempdir()}: {error}"
    if isinstance(error, Damaged) or code in damage:
        return f"{cache / FILE_NAME} is damaged ({error}). Delete it to start with an empty cache"
    return f"cannot use the cache {cache}: {error}. What it held before is kept"
