"""What the store holds for one CA.

In the main process each answer is read from the store when it is asked for. A worker cannot open
the store, so it gets a packed copy with the answers that are usually needed. If it asks for
another, as when it falls back to the last good state, the main process visits that CA itself.
"""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass, field

from rpki_validator.store import Store
from rpki_validator.store.history import LastGood
from rpki_validator.store.repositories import Repository
from rpki_validator.uri import canonical, split

MOST_PACKED_BYTES = 64 * 2**20


class NotPacked(Exception):
    """The packed holdings lack an answer, or there are too many bytes to pack."""


@dataclass(slots=True)
class Holdings:
    store: Store | None
    """None once it is packed."""
    repository: Repository | None
    """None also if the CA's URIs are unusable."""
    last_good: LastGood | None = None
    """For the profiles that fall back to it."""
    manifests: list[bytes] = field(default_factory=list)
    """For the other profiles: the stored manifests that have the CA's key identifier."""
    size: int = 0
    """The bytes that were packed."""
    _directories: dict[str, dict[str, bytes]] = field(default_factory=dict)
    _places: dict[bytes, list[str]] = field(default_factory=dict)
    _contents: dict[bytes, bytes] = field(default_factory=dict)
    _summaries: dict[tuple[bytes, bytes], bytes] = field(default_factory=dict)

    def published(self, uri: str) -> bytes | None:
        """The hash of the file that the CA's repository has at a URI."""
        directory, name = split(uri)
        if directory in self._directories:
            return self._directories[directory].get(name)
        self._live()
        return self.repository.hash_at(canonical(directory) + name) if self.repository else None

    def was_fetched(self) -> bool:
        self._live()
        return bool(self.repository and self.repository.fetched_at())

    def places(self, sha256: bytes) -> list[str]:
        """The URIs at which the object store has found an object."""
        if sha256 in self._places:
            return self._places[sha256]
        return self._live().objects.by_hash(sha256)

    def has(self, sha256: bytes) -> bool:
        return self._live().has(sha256)

    def content(self, sha256: bytes) -> bytes:
        data = self._contents.get(sha256)
        if data is not None and hashlib.sha256(data).digest() == sha256:
            return data
        return self._live().read(sha256)

    def summary(self, sha256: bytes, context: bytes) -> bytes | None:
        if self.store is None:
            return self._summaries.get((sha256, context))
        return self.store.summaries.get(sha256, context)

    def pack_directory(self, directory: str) -> Collection[bytes]:
        """Gives the hashes of its files."""
        listing = self.repository.listing(canonical(directory)) if self.repository else ()
        self._directories[directory] = dict(listing)
        return self._directories[directory].values()

    def pack_places(self, hashes: Collection[bytes]) -> None:
        self._places = self._live().objects.places(hashes)

    def pack_objects(self, hashes: Collection[bytes], issuer: bytes) -> None:
        """Each object's stored summary under this issuer, or else its bytes. Call it last."""
        store = self._live()
        self._summaries = store.summaries.under(issuer, hashes) if store.persistent else {}
        self.size = sum(map(len, self._summaries.values()))
        for sha256, data in store.contents(set(hashes) - {known for known, _ in self._summaries}):
            self._contents[sha256] = data
            self.size += len(data)
            if self.size > MOST_PACKED_BYTES:
                raise NotPacked
        self.store = self.repository = None

    def _live(self) -> Store:
        if self.store is None:
            raise NotPacked
        return self.store
