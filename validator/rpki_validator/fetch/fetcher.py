"""Choosing how to fetch, and fetching nothing twice in one run.

RRDP comes first and rsync second (RFC 8182 §3.4.5). Over rsync the unit is a whole module, so no
directory below it is fetched again. With a mirror, every module is read from the mirror and RRDP is
not used.
"""

import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, NamedTuple

from rpki_validator.fetch import folder, rsync
from rpki_validator.fetch.intake import Intake
from rpki_validator.fetch.log import Log, Rejected, reject
from rpki_validator.findings import Findings
from rpki_validator.limits import Limits
from rpki_validator.report import Source, SourceType
from rpki_validator.rules import fetch as rules
from rpki_validator.store import Store
from rpki_validator.store.repositories import Repository
from rpki_validator.uri import HttpsUri, RsyncUri, UriError

if TYPE_CHECKING:
    from rpki_validator.fetch.https import HttpsClient

Location = RsyncUri | HttpsUri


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
        self._malformed: set[str] = set()
        self.outcomes: dict[Location, bool] = {}
        """Each repository that this run has dealt with, and whether its copy is up to date."""
        self.failures: dict[Location, list[Source]] = {}
        """The log entries of each repository whose fetch failed."""
        self.wanted: set[Location] = set()
        """The repositories that a TAL or a certificate led to."""

    def close(self) -> None:
        if self._client is not None:
            self._client.close()

    def publication_point(self, directory: str, notification: str | None) -> Repository | None:
        """The best copy of a CA's repository: a fresh one, or else the last that was fetched."""
        tried = []
        for uri in self._locations(directory, notification):
            tried.append(self._store.repositories.get(str(uri)))
            if self.update(uri):
                return tried[-1]
        return max(tried, key=lambda copy: copy.fetched_at() or 0, default=None)

    def prefetch(self, uri: Location) -> Repository | None:
        if isinstance(uri, RsyncUri):
            return self.publication_point(str(uri), None)
        if self._options.mirror is not None:
            return None
        self.update(uri)
        return self._store.repositories.get(str(uri))

    def update(self, uri: Location, *, force: bool = False) -> bool:
        """Fetch an RRDP repository or an rsync module, unless that was done recently."""
        if not force:
            self.wanted.add(uri)
        if uri not in self.outcomes:
            repository = self._store.repositories.get(str(uri))
            self.outcomes[uri] = not force and self.is_recent(uri, repository)
            if not self.outcomes[uri]:
                logged = len(self._log.sources)
                try:
                    self._fetch(uri, repository)
                    repository.mark_fetched()
                    self.outcomes[uri] = True
                except Rejected:
                    self.failures[uri] = self._log.sources[logged:]
        return self.outcomes[uri]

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

    def certificate_uris(self, uris: tuple[Location, ...]) -> list[Location]:
        """The TAL's URIs to try, in order. With a mirror, only the rsync ones, if it has any."""
        over_rsync: list[Location] = [uri for uri in uris if isinstance(uri, RsyncUri)]
        return over_rsync if over_rsync and self._options.mirror is not None else list(uris)

    def certificate(self, uri: Location, findings: Findings) -> bytes:
        """Fetch a trust anchor certificate, or raise ``Rejected``."""
        size = self._options.limits.object_size
        if self._options.mirror is not None:
            content = _read(self._options.mirror, _mirrored(uri, findings), size, findings)
        elif isinstance(uri, RsyncUri):
            with TemporaryDirectory(prefix="rpki-rsync-") as scratch:
                skipped = rsync.copy(uri, Path(scratch), findings, self._options.limits)
                alone = RsyncUri(".", uri.path.rpartition("/")[2])
                content = None if skipped.oversized else _read(Path(scratch), alone, size, findings)
        else:
            self._https().get_object(uri, body := BytesIO(), findings)
            content = body.getvalue()
        if content is None:
            message = f"larger than the limit object-size={size} bytes"
            reject(findings, rules.OBJECT_TOO_LARGE, message)
        return content

    def forget(self, repository_uri: str) -> None:
        """Remove rsync's working copy of a module that has left the store."""
        with suppress(UriError):
            shutil.rmtree(self._working_copy(RsyncUri.parse(repository_uri)), ignore_errors=True)

    def _locations(self, directory: str, notification: str | None) -> list[Location]:
        locations: list[Location] = []
        if notification is not None and self._options.mirror is None:
            locations += self._parse(notification, SourceType.NOTIFICATION, HttpsUri.parse)
        return locations + self._parse(directory, SourceType.RSYNC, _module_of)

    def _parse(
        self, text: str, kind: SourceType, parse: Callable[[str], Location]
    ) -> list[Location]:
        try:
            return [parse(text)]
        except UriError as error:
            if text not in self._malformed:
                self._malformed.add(text)
                with suppress(Rejected), self._log.attempt(text, kind) as findings:
                    reject(findings, rules.BAD_URI, str(error))
            return []

    def _fetch(self, uri: Location, repository: Repository) -> None:
        if isinstance(uri, RsyncUri):
            self._fetch_module(uri, repository)
            return
        from rpki_validator.fetch.rrdp import RrdpUpdate

        keeper = self._store.objects if self._options.keep_withdrawn else None
        RrdpUpdate(uri, repository, self._https(), self._log, self._options.limits, keeper).run()

    def _fetch_module(self, uri: RsyncUri, repository: Repository) -> None:
        limits, mirror = self._options.limits, self._options.mirror
        with self._log.attempt(uri, SourceType.RSYNC) as findings:
            if mirror is None:
                path = self._working_copy(uri)
                skipped = rsync.copy(uri, path, findings, limits)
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
