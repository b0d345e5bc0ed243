"""Choosing how to fetch, and fetching nothing twice in one run.

RRDP comes first and rsync second (RFC 8182 §3.4.5). Over rsync the unit is a whole module, so no
directory below it is fetched again. With a mirror, every module is read from the mirror and RRDP is
not used.

Repositories are fetched in batches: first each CA's preferred one, and then the fall-backs. Each
fetch has a log of its own, and those join the run's log in the order of the CAs.
"""

import shutil
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, NamedTuple

from rpki_validator.fetch import folder, rsync
from rpki_validator.fetch.intake import Intake
from rpki_validator.fetch.log import Log, Rejected, reject
from rpki_validator.fetch.transfers import Fetch, Location, Scheduler, transfer
from rpki_validator.findings import Findings
from rpki_validator.limits import Limits
from rpki_validator.report import Source, SourceType
from rpki_validator.rules import fetch as rules
from rpki_validator.store import Store
from rpki_validator.store.repositories import Repository
from rpki_validator.uri import HttpsUri, RsyncUri, UriError

if TYPE_CHECKING:
    from rpki_validator.fetch.https import HttpsClient


class Intervals(NamedTuple):
    """For how long a successful fetch counts as recent."""

    rrdp: timedelta
    rsync: timedelta
    least_remote_rrdp: timedelta = timedelta(0)

    def of(self, uri: Location) -> timedelta:
        if isinstance(uri, RsyncUri):
            return self.rsync
        return self.rrdp if uri.origin.is_loopback else max(self.rrdp, self.least_remote_rrdp)


@dataclass(frozen=True, slots=True)
class FetchOptions:
    mirror: Path | None
    ca_file: Path | None
    recent: Intervals
    limits: Limits
    keep_withdrawn: bool
    """Whether to keep an object that a later delta of the same update withdraws or replaces."""


class Fetcher:
    def __init__(self, store: Store, log: Log, options: FetchOptions) -> None:
        self._store = store
        self._log = log
        self._options = options
        self._client: HttpsClient | None = None
        self._scheduler = Scheduler(options.limits)
        self._malformed: set[str] = set()
        self._unlogged: dict[Location | str, Log] = {}
        self.outcomes: dict[Location, bool] = {}
        """Each repository that this run has dealt with, and whether its copy is up to date."""
        self.failures: dict[Location, list[Source]] = {}
        """The log entries of each repository whose fetch failed."""
        self.wanted: set[Location] = set()
        """The repositories that a TAL or a certificate led to."""
        self.spare: set[Location] = set()
        """The rsync modules that a CA did not need, because RRDP answered."""

    def close(self) -> None:
        if self._client is not None:
            self._client.close()

    def publication_points(
        self, points: Iterable[tuple[str, str | None]]
    ) -> list[Repository | None]:
        """For each CA's directory and notification URI, the best copy of its repository."""
        pointers = [self._pointers(*point) for point in points]
        choices = [[uri for uri in each if not isinstance(uri, str)] for each in pointers]
        self._update(uris[0] for uris in choices if uris)
        self._update(uris[1] for uris in choices if uris[1:] and not self.outcomes[uris[0]])
        self._write_log(pointer for each in pointers for pointer in each)
        return [self._best_copy(uris) for uris in choices]

    def prefetch(self, uris: Iterable[Location]) -> list[Repository]:
        """The copies of the repositories that a TAL lists for prefetching."""
        pointers = [
            self._parse(str(uri), SourceType.RSYNC) if isinstance(uri, RsyncUri) else uri
            for uri in uris
            if isinstance(uri, RsyncUri) or self._options.mirror is None
        ]
        places = [uri for uri in pointers if not isinstance(uri, str)]
        self._update(places)
        self._write_log(pointers)
        return [self.copy_of(uri) for uri in places]

    def poll(self, uris: Sequence[Location]) -> None:
        """Fetch repositories, however recently that was done."""
        self._fetch_all(uris)
        self._write_log(uris)

    def copy_of(self, uri: Location) -> Repository:
        return self._store.repositories.get(str(uri))

    def carry_over(self, uri: Location, failure: list[Source]) -> None:
        """Reuse the outcome of an earlier run's fetch. An empty ``failure`` means success."""
        self.outcomes[uri] = not failure
        if failure:
            self.failures[uri] = failure
            self._log.sources += failure

    def is_recent(self, uri: Location, repository: Repository) -> bool:
        fetched_at = repository.fetched_at()
        if fetched_at is None or self._options.mirror is not None:
            return False
        return 0 <= time.time() - fetched_at < self._options.recent.of(uri).total_seconds()

    def has_recent_certificate(self, uri: Location) -> bool:
        return self._options.mirror is None and self.is_recent(uri, self.copy_of(uri))

    def mark_certificate_fetched(self, uri: Location) -> None:
        if self._options.mirror is None:
            self.copy_of(uri).mark_fetched()

    def certificate_uris(self, uris: tuple[Location, ...]) -> list[Location]:
        """The TAL's URIs to try, in order. With a mirror, only the rsync ones, if it has any."""
        over_rsync: list[Location] = [uri for uri in uris if isinstance(uri, RsyncUri)]
        return over_rsync if over_rsync and self._options.mirror is not None else list(uris)

    def certificate(self, uri: Location, findings: Findings) -> bytes:
        """Fetch a trust anchor certificate, or raise ``Rejected``."""
        body = BytesIO()
        self._scheduler.run({uri: self._fetch_certificate(uri, body, findings)})
        return body.getvalue()

    def forget(self, repository_uri: str) -> None:
        """Remove rsync's working copy of a module that has left the store."""
        with suppress(UriError):
            shutil.rmtree(self._working_copy(RsyncUri.parse(repository_uri)), ignore_errors=True)

    def _pointers(self, directory: str, notification: str | None) -> list[Location | str]:
        """Where a CA publishes, in order of preference. A malformed URI stays a string."""
        texts = [(directory, SourceType.RSYNC)]
        if notification is not None and self._options.mirror is None:
            texts.insert(0, (notification, SourceType.NOTIFICATION))
        return [self._parse(text, kind) for text, kind in texts]

    def _parse(self, text: str, kind: SourceType) -> Location | str:
        try:
            return _module_of(text) if kind is SourceType.RSYNC else HttpsUri.parse(text)
        except UriError as error:
            if text not in self._malformed:
                self._malformed.add(text)
                log = self._unlogged[text] = Log(self._log.policy)
                with suppress(Rejected), log.attempt(text, kind) as findings:
                    reject(findings, rules.BAD_URI, str(error))
            return text

    def _best_copy(self, uris: Sequence[Location]) -> Repository | None:
        """A fresh copy, or else the last that was fetched."""
        for index, uri in enumerate(uris):
            if self.outcomes[uri]:
                self.spare.update(uris[index + 1 :])
                return self.copy_of(uri)
        return max(map(self.copy_of, uris), key=lambda copy: copy.fetched_at() or 0, default=None)

    def _update(self, uris: Iterable[Location]) -> None:
        """Fetch RRDP repositories and rsync modules, unless that was done recently."""
        distinct = dict.fromkeys(uris)
        self.wanted.update(distinct)
        for uri in distinct:
            if uri not in self.outcomes and self.is_recent(uri, self.copy_of(uri)):
                self.outcomes[uri] = True
        self._fetch_all(distinct)

    def _fetch_all(self, uris: Iterable[Location]) -> None:
        copies = {uri: self.copy_of(uri) for uri in uris if uri not in self.outcomes}
        self._scheduler.run({uri: self._fetch(uri, copy) for uri, copy in copies.items()})
        # Which of a CA's two copies is the later one must not depend on the order of replies.
        for uri in sorted(copies, key=lambda uri: isinstance(uri, HttpsUri)):
            if self.outcomes[uri]:
                copies[uri].mark_fetched()

    def _write_log(self, uris: Iterable[Location | str]) -> None:
        for uri in uris:
            if log := self._unlogged.pop(uri, None):
                self._log.sources += log.sources

    def _fetch(self, uri: Location, repository: Repository) -> Fetch[None]:
        log = self._unlogged[uri] = Log(self._log.policy)
        try:
            if isinstance(uri, RsyncUri):
                yield from self._fetch_module(uri, repository, log)
            else:
                yield from self._fetch_rrdp(uri, repository, log)
        except Rejected:
            self.failures[uri] = log.sources
        self.outcomes[uri] = uri not in self.failures

    def _fetch_certificate(self, uri: Location, out: BytesIO, findings: Findings) -> Fetch[None]:
        limits, mirror = self._options.limits, self._options.mirror
        size = limits.object_size
        if mirror is not None:
            content = _read(mirror, _mirrored(uri, findings), size, findings)
        elif isinstance(uri, RsyncUri):
            with TemporaryDirectory(prefix="rpki-rsync-") as scratch:
                path, alone = Path(scratch), RsyncUri(".", uri.path.rpartition("/")[2])
                skipped = yield from transfer(partial(rsync.copy, uri, path, findings, limits))
                content = None if skipped.oversized else _read(path, alone, size, findings)
        else:
            yield from transfer(partial(self._https().get_object, uri, out, findings))
            return
        if content is None:
            message = f"larger than the limit object-size={size} bytes"
            reject(findings, rules.OBJECT_TOO_LARGE, message)
        out.write(content)

    def _fetch_rrdp(self, uri: HttpsUri, repository: Repository, log: Log) -> Fetch[None]:
        from rpki_validator.fetch.rrdp import RrdpUpdate

        keeper = self._store.objects if self._options.keep_withdrawn else None
        return RrdpUpdate(uri, repository, self._https(), log, self._options.limits, keeper).run()

    def _fetch_module(self, uri: RsyncUri, repository: Repository, log: Log) -> Fetch[None]:
        limits, mirror = self._options.limits, self._options.mirror
        with log.attempt(uri, SourceType.RSYNC) as findings:
            if mirror is None:
                path = self._working_copy(uri)
                skipped = yield from transfer(partial(rsync.copy, uri, path, findings, limits))
            else:
                path, skipped = folder.locate(mirror, uri, findings), rsync.Skipped()
            skip = {f"{uri}{name}" for name in (*skipped.oversized, *skipped.irregular)}
            with repository.atomic(), Intake(repository, findings, limits) as intake:
                for name in skipped.oversized:
                    intake.add(f"{uri}{name}", None)
                folder.load_folder(path, str(uri), repository, intake, skip)

    def _working_copy(self, module: RsyncUri) -> Path:
        return self._store.rsync_folder / module.authority[:255] / module.path

    def _https(self) -> "HttpsClient":
        # Imported late: TLS and HTTP take longer to load than a small mirror does to validate.
        from rpki_validator.fetch.https import HttpsClient

        if self._client is None:
            verify = self._log.policy.get(rules.TLS_CERTIFICATE.id, True) is not None
            self._client = HttpsClient(self._options.ca_file, self._options.limits, verify=verify)
        return self._client


def _module_of(directory: str) -> RsyncUri:
    return RsyncUri.of_directory(directory).module


def _mirrored(uri: Location, findings: Findings) -> RsyncUri:
    try:
        return RsyncUri.parse("rsync" + str(uri).removeprefix("https").removeprefix("rsync"))
    except UriError as error:
        reject(findings, rules.BAD_URI, str(error))


def _read(root: Path, uri: RsyncUri, limit: int, findings: Findings) -> bytes | None:
    path = folder.locate(root, uri, findings)
    try:
        return folder.read_file(path, limit)
    except OSError as error:
        reject(findings, rules.UNREACHABLE, f"{path}: {error.strerror}")
