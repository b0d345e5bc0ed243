"""The descent from one trust anchor, a level of CAs at a time.

All repositories of a level are fetched before any of its CAs is validated. Together with the order
of each manifest's entries, this makes the processing order the same for any number of workers.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from itertools import repeat

from rpki_validator.authority import Authority
from rpki_validator.discovery.keeper import Keeper
from rpki_validator.discovery.unlisted import Unlisted
from rpki_validator.fetch.fetcher import Fetcher
from rpki_validator.fetch.log import noted
from rpki_validator.holdings import NotPacked
from rpki_validator.limits import Limits
from rpki_validator.objects import Ca, Context, ObjectType
from rpki_validator.points.visit import Child, Outcome, Terms, visit
from rpki_validator.points.workers import Point, Workers
from rpki_validator.results import Results
from rpki_validator.rules import walk as rules
from rpki_validator.store import Store
from rpki_validator.store.repositories import Repository

WORTH_WORKERS = 1000
"""With fewer objects than this, starting processes costs more than it saves."""

Level = list[tuple[Authority, Repository | None]]


@dataclass(slots=True)
class Walk:
    name: str
    """The trust anchor's name."""
    store: Store
    fetcher: Fetcher
    keeper: Keeper
    workers: Workers
    unlisted: Unlisted
    results: Results
    limits: Limits
    clock: Callable[[], datetime]
    _keys: set[bytes] = field(default_factory=set, init=False)
    _paths: Counter[bytes] = field(default_factory=Counter, init=False)

    def descend(self, uri: str, sha256: bytes, ca: Ca, context: Context) -> None:
        """Validate all below a trust anchor, whose products have the given context."""
        authorities = self._authority(uri, sha256, ca, context, ())
        while authorities:
            authorities = list(self._visit(self._fetch(authorities)))

    def _fetch(self, authorities: list[Authority]) -> Level:
        """The clock is read after the fetch, or a manifest issued meanwhile would be premature."""
        copies = self.fetcher.publication_points((a.directory, a.ca.notify) for a in authorities)
        self.keeper.admit(filter(None, copies))
        now = self.clock()
        timed = (a._replace(context=a.context._replace(time=now)) for a in authorities)
        return list(zip(timed, copies, strict=True))

    def _visit(self, level: Level) -> Iterator[Authority]:
        """Validate the products of a level's CAs, and give the CAs that are to be visited next."""
        terms = Terms(self.name, self.keeper.discovery, self.limits.nesting, self.store.persistent)
        is_shared = (
            self.workers.jobs > 1 and self.store.repositories.total_objects() >= WORTH_WORKERS
        )
        outcomes = self.workers.visit(self._packed(level), terms) if is_shared else repeat(None)
        for (authority, repository), done in zip(level, outcomes, strict=False):
            outcome = done or visit(authority, self.keeper.holdings(authority, repository), terms)
            self._take(authority, repository, outcome)
            for child in outcome.children:
                if self._may_follow(authority, child):
                    yield from self._authority(
                        child.uri, child.sha256, child.ca, child.context, authority.keys
                    )
                self.results.add(child.uri, child.sha256, child.findings, ObjectType.CERTIFICATE)

    def _packed(self, level: Level) -> Iterator[Point]:
        """A CA whose key has come before in the level must see what that visit stores. And the
        files of a directory that many CAs name are not copied for each."""
        keys: set[bytes] = set()
        directories: Counter[str] = Counter()
        for authority, repository in level:
            point = None
            directories[authority.directory] += 1
            if authority.ca.ski not in keys and directories[authority.directory] <= 2:
                with suppress(NotPacked):
                    point = authority, self.keeper.packed(authority, repository)
            keys.add(authority.ca.ski)
            yield point

    def _take(self, authority: Authority, repository: Repository | None, outcome: Outcome) -> None:
        self.results.merge(outcome.results)
        self.store.summaries.put(outcome.summaries)
        self.keeper.keep(authority, outcome.notes)
        self.unlisted.note(authority, repository if outcome.fetched else None)

    def _may_follow(self, issuer: Authority, child: Child) -> bool:
        key, findings = child.ca.ski, child.findings
        depth, paths = self.limits.depth, self.limits.paths
        if key in self._keys:
            found = f"the key {key.hex().upper()} has been validated already"
            if noted(findings, rules.REPEATED_KEY, found):
                return False
        if key in issuer.keys:
            findings.report(rules.LOOP, f"the key {key.hex().upper()} is that of a CA above it")
            return False
        if len(issuer.keys) > depth:
            findings.report(rules.TOO_DEEP, f"it lies deeper than the limit depth={depth}")
        self._paths[child.sha256] += 1
        if self._paths[child.sha256] > paths:
            findings.report(rules.TOO_MANY_PATHS, f"more paths lead here than the limit {paths=}")
        return not findings.failed

    def _authority(
        self, uri: str, sha256: bytes, ca: Ca, context: Context, keys: tuple[bytes, ...]
    ) -> list[Authority]:
        """The CA in a list, which is empty if it lacks an SIA URI (when that rule is ignored)."""
        self._keys.add(ca.ski)
        if ca.repository is None or ca.manifest is None:
            return []
        return [Authority(uri, sha256, ca, context, ca.repository, ca.manifest, (*keys, ca.ski))]
