"""The main process's part in a way of finding objects: all that reads or changes the store."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import ClassVar

from rpki_validator.authority import Authority
from rpki_validator.discovery.base import Discovery, Notes
from rpki_validator.fetch.log import Log
from rpki_validator.holdings import Holdings
from rpki_validator.limits import Limits
from rpki_validator.results import Results
from rpki_validator.store import Store
from rpki_validator.store.repositories import Repository
from rpki_validator.summaries import fingerprint


@dataclass
class Keeper(ABC):
    discovery: ClassVar[type[Discovery]]
    accumulates: ClassVar[bool] = False
    """Whether objects stay in use after their repository has withdrawn them."""
    anchor_from_store: ClassVar[bool] = False
    """Whether the trust anchor certificate too is looked up in the object store."""

    _store: Store
    _results: Results
    _log: Log
    _limits: Limits

    @abstractmethod
    def admit(self, repositories: Iterable[Repository]) -> None:
        """Take note of repositories that have just been fetched."""

    @abstractmethod
    def holdings(self, authority: Authority, repository: Repository | None) -> Holdings: ...

    @abstractmethod
    def keep(self, authority: Authority, notes: Notes) -> None:
        """Write down what a discovery found."""

    @abstractmethod
    def clean_up(self) -> None:
        """Remove from the store what is no longer needed, after the last walk of a run."""

    def packed(self, authority: Authority, repository: Repository | None) -> Holdings:
        """The holdings, for a worker. Raises ``NotPacked`` if they are too large."""
        holdings = self.holdings(authority, repository)
        hashes = self._pack(authority, holdings)
        holdings.pack_objects(hashes, fingerprint(authority.ca, self._limits.nesting))
        return holdings

    @abstractmethod
    def _pack(self, authority: Authority, holdings: Holdings) -> Collection[bytes]:
        """Pack where objects are, and give the hashes of those that will probably be read."""
