"""The costly part of validation, done once for each object and issuer.

A summary is what decoding an object and checking its signatures yields. Time cannot change it, so
it is kept in the store (in the form that ``codec`` gives it), and ``workers`` can make it ahead of
the walk. Whoever makes it, the walk gets the same value, so results never depend on ``jobs``.
"""

import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import cryptography

from rpki_validator import objects
from rpki_validator.objects import Ca, ObjectType, Summary
from rpki_validator.store import Store
from rpki_validator.summaries import codec
from rpki_validator.summaries.workers import Task, Workers, summarise

WORTH_WORKERS = 1000
"""With fewer objects than this to do, starting processes costs more than it saves."""


class Issuer(NamedTuple):
    ca: Ca
    fingerprint: bytes
    """Of everything but the object itself on which a summary depends."""


class Request(NamedTuple):
    sha256: bytes
    kind: ObjectType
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

    def get(self, sha256: bytes, kind: ObjectType, issuer: Issuer) -> Summary:
        if kind is ObjectType.OTHER:
            return Summary(kind, ())
        context = _context(kind, issuer)
        if stored := self._store.summaries.get(sha256, context):
            return codec.load(stored)
        summary = summarise(Task(self._store.read(sha256), kind, issuer.ca), self._nesting)
        # Manifests are asked for twice when work is prepared.
        worth_keeping = self._store.persistent or kind is ObjectType.MANIFEST
        if worth_keeping and (data := codec.dump(summary)):
            self._store.summaries.put(sha256, context, data)
        return summary

    def prepare(self, requests: Iterable[Request]) -> None:
        """Have the workers make the summaries that will be asked for, if there are many."""
        if self._workers is None or self._store.repositories.total_objects() < WORTH_WORKERS:
            return
        tasks = self._tasks(requests)
        first = list(islice(tasks, WORTH_WORKERS // 10))
        if len(first) == WORTH_WORKERS // 10:
            for (sha256, context), data in self._workers.run(chain(first, tasks)):
                if data is not None:
                    self._store.summaries.put(sha256, context, data)

    def _tasks(self, requests: Iterable[Request]) -> Iterator[tuple[tuple[bytes, bytes], Task]]:
        for sha256, kind, issuer in requests:
            key = sha256, _context(kind, issuer)
            if kind is ObjectType.OTHER or self._store.summaries.has(*key):
                continue
            if self._store.has(sha256):
                yield key, Task(self._store.read(sha256), kind, issuer.ca)


def _context(kind: ObjectType, issuer: Issuer) -> bytes:
    return issuer.fingerprint + kind.encode()


@cache
def _code_version() -> bytes:
    """A digest of the code that makes summaries, which changes more often than a version number."""
    package = Path(__file__).parent.parent
    digest = hashlib.sha256(f"{objects.SUMMARY_FORMAT} {cryptography.__version__}".encode())
    for pattern in ("objects/*.py", "rules/*.py", "resources.py", "summaries/codec.py"):
        for path in sorted(package.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.digest()
