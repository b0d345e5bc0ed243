"""The costly part of validation, done once for each object and issuer.

A summary is what decoding an object and checking its signatures yields. It does not depend on the
time, so it is kept in the store (encoded by ``codec``), and ``workers`` can compute it ahead of the
walk. The value is the same in any process, so results never depend on ``jobs``.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple, TypeVar

import cryptography

from rpki_validator import objects
from rpki_validator.objects import Ca, ObjectType, Summary
from rpki_validator.store import Store
from rpki_validator.summaries import codec
from rpki_validator.summaries.workers import Task, Workers, summarise

WORTH_WORKERS = 1000
"""With fewer objects than this to do, starting processes costs more than it saves."""
_LARGE = 8 * 1024

Item = TypeVar("Item")
_Key = tuple[int, bytes, bytes]
"""The position of the item that needs a summary, and the hash and context to store it under."""


class Issuer(NamedTuple):
    ca: Ca
    fingerprint: bytes
    """A hash of everything that a summary depends on, apart from the object itself."""


class Request(NamedTuple):
    sha256: bytes
    kind: str
    issuer: Issuer


class Summaries:
    def __init__(self, store: Store, nesting: int, jobs: int) -> None:
        self._store = store
        self._nesting = nesting
        self._workers = Workers(jobs, nesting) if jobs > 1 else None

    def close(self) -> None:
        if self._workers is not None:
            self._workers.close()

    def issuer(self, ca: Ca) -> Issuer:
        parts = _code_version(), b"%d " % self._nesting, ca.identity
        return Issuer(ca, hashlib.sha256(b"".join(parts)).digest()[:16])

    def get(self, sha256: bytes, kind: str, issuer: Issuer) -> Summary:
        if kind == ObjectType.OTHER:
            return Summary(kind, ())
        context = _context(kind, issuer)
        if stored := self._store.summaries.get(sha256, context):
            return codec.load(stored)
        task = Task(self._store.read(sha256), kind, issuer.ca)
        (summary,) = summarise([task], self._nesting)
        # Store even without a cache if it may be needed again: the walk reads each manifest twice,
        # and a manifest can list the same large file many times.
        is_large = len(task.data) > _LARGE
        worth_keeping = self._store.persistent or kind == ObjectType.MANIFEST or is_large
        if worth_keeping and (data := codec.dump(summary)):
            self._store.summaries.put(sha256, context, data)
        return summary

    def prepared(
        self, items: Sequence[Item], needs: Callable[[Item], Iterable[Request]]
    ) -> Iterator[Item]:
        """Yield each item once its summaries are ready. Workers are used only for large jobs.

        The workers go on with the next items while the caller deals with this one.
        """
        given = 0
        for (index, sha256, context), data in self._shared_out(self._tasks(map(needs, items))):
            yield from items[given:index]
            given = index
            if data is not None:
                self._store.summaries.put(sha256, context, data)
        yield from items[given:]

    def _shared_out(
        self, tasks: Iterator[tuple[_Key, Task]]
    ) -> Iterator[tuple[_Key, bytes | None]]:
        if self._workers is None or self._store.repositories.total_objects() < WORTH_WORKERS:
            return
        first = list(islice(tasks, WORTH_WORKERS // 10))
        if len(first) == WORTH_WORKERS // 10:
            yield from self._workers.run(chain(first, tasks))

    def _tasks(self, needs: Iterable[Iterable[Request]]) -> Iterator[tuple[_Key, Task]]:
        for index, requests in enumerate(needs):
            for sha256, kind, issuer in requests:
                context = _context(kind, issuer)
                if self._store.summaries.has(sha256, context) or kind == ObjectType.OTHER:
                    continue
                if data := self._store.find(sha256):
                    yield (index, sha256, context), Task(data, kind, issuer.ca)


def _context(kind: str, issuer: Issuer) -> bytes:
    return issuer.fingerprint + kind.encode()


@cache
def _code_version() -> bytes:
    """A digest of the code that makes summaries, which changes more often than a version number."""
    package = Path(__file__).parent.parent
    digest = hashlib.sha256(f"{objects.SUMMARY_FORMAT} {cryptography.__version__}".encode())
    for pattern in ("objects/*.py", "rules/*.py", "resources.py", "wording.py", "*/codec.py"):
        for path in sorted(package.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.digest()
