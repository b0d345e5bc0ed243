"""One run of the validator: open the store, walk from each TAL, clean up, report."""

from collections import ChainMap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from rpki_validator.anchors import AnchorSearch
from rpki_validator.discovery import KEEPERS
from rpki_validator.discovery.unlisted import Unlisted
from rpki_validator.errors import ValidatorError
from rpki_validator.expiry import earliest_end
from rpki_validator.fetch.fetcher import Fetcher, FetchOptions, Intervals
from rpki_validator.fetch.log import Log, Rejected
from rpki_validator.fetch.transfers import Location
from rpki_validator.findings import Findings
from rpki_validator.limits import Limits
from rpki_validator.objects import Context, Overclaim
from rpki_validator.points.workers import Workers
from rpki_validator.report import Report, SourceType, TrustAnchor
from rpki_validator.results import Results
from rpki_validator.settings import Settings
from rpki_validator.store import Store, open_store
from rpki_validator.tal import Tal, parse_tal
from rpki_validator.uri import RsyncUri
from rpki_validator.walk import Walk

KEEP_UNWANTED_REPOSITORY = timedelta(days=7)

_DEFAULT_LIMITS = Limits()


def validate(
    tals: Sequence[Path],
    *,
    mirror: Path | None = None,
    cache: Path | None = None,
    ca_file: Path | None = None,
    time: datetime | None = None,
    profile: str = "current",
    ignore: Iterable[str] = (),
    jobs: int | None = None,
    refetch_after: timedelta | None = None,
    limits: Limits = _DEFAULT_LIMITS,
) -> Report:
    """Validate the trees of some trust anchors.

    :param mirror: read ``rsync://HOST/PATH`` from this folder's ``HOST/PATH``, and fetch nothing.
    :param cache: keep state from run to run in this folder.
    :param ca_file: the PEM certificates to trust for TLS, in place of the system's.
    :param time: the time to validate for; by default, the clock after each fetch.
    :param profile: a name in ``PROFILES``.
    :param ignore: the ids of rules to switch off.
    :param jobs: the worker processes for a large tree; by default, one for each core, up to 8.
    :param refetch_after: for how long a successful fetch is not repeated; by default, as the
        profile says.
    :raises ValidatorError: for a bad argument or an unusable cache, never for a bad repository.
    """
    return run_once(
        Settings(
            tals=tals,
            mirror=mirror,
            cache=cache,
            ca_file=ca_file,
            time=time,
            profile=profile,
            ignore=tuple(ignore),
            jobs=jobs,
            refetch_after=refetch_after,
            limits=limits,
        )
    )


def run_once(settings: Settings) -> Report:
    with start(settings) as run:
        return run.validate()


@contextmanager
def start(settings: Settings, recent: Intervals | None = None) -> Iterator["Run"]:
    """Hold the store for a run. ``recent`` overrides the settings' ``refetch_after``.

    The store ages its entries, in days, by one time for the whole run. Objects are judged by the
    clock after their fetch.
    """
    time = settings.now()
    window = settings.refetch_after
    if window is None:
        window = settings.chosen_profile.refetch_after
    with (
        open_store(settings.cache, time) as store,
        closing(Run(settings, store, time, recent or Intervals(window, window))) as run,
    ):
        yield run


class Run:
    def __init__(self, settings: Settings, store: Store, time: datetime, recent: Intervals) -> None:
        profile, limits = settings.chosen_profile, settings.limits
        keeper = KEEPERS[profile.discovery]
        options = FetchOptions(
            settings.mirror, settings.ca_file, recent, limits, keeper.accumulates
        )
        self._settings = settings
        self._context = Context(time, settings.policy, Overclaim[profile.overclaim])
        self._log = Log(self._context.policy)
        self._results = Results()
        self._workers = Workers(settings.workers)
        self._keeper = keeper(store, self._results, self._log, limits)
        self._unlisted = Unlisted(store, limits.nesting)
        self.polls_every_pointer = profile.polls_every_pointer
        self.store = store
        self.fetcher = Fetcher(store, self._log, options)

    def close(self) -> None:
        self.fetcher.close()
        self._workers.close()

    def poll(self, uris: Sequence[Location]) -> None:
        """Fetch repositories outside a validation."""
        fetcher = self.fetcher
        fetcher.poll(uris)
        if self.polls_every_pointer:  # The walk takes in only the one copy that it chooses.
            self._keeper.admit(fetcher.copy_of(uri) for uri in uris if fetcher.outcomes[uri])

    def validate(self) -> Report:
        tals = {path: _read(path) for path in self._settings.tals}
        anchors = [TrustAnchor(path.stem, self._walk(path, data)) for path, data in tals.items()]
        self._workers.close()  # Their memory is then free for the report.
        self._unlisted.report(self._results, self._context.policy)
        self._results.limit_providers(self._context.policy)
        if self.store.persistent:
            self._clean_up()
        results = self._results
        vrps, aspas, keys = results.vrps(), results.aspas(), results.router_keys()
        return Report(
            self._settings.profile,
            self._settings.now(),  # No object was judged by a later time than this.
            anchors,
            list(vrps),
            list(aspas),
            list(keys),
            results.objects(),
            self._log.sources,
            ChainMap[Any, int | None](vrps, aspas, keys),
        )

    def _walk(self, path: Path, data: bytes) -> bool:
        """Validate one TAL's tree, and tell whether its trust anchor was usable."""
        with suppress(Rejected), self._log.attempt(path, SourceType.TAL) as findings:
            tal = parse_tal(data, findings)
            if tal is None or findings.failed:
                raise Rejected
            self._walk_from(path.stem, tal, findings)
            return True
        return False

    def _walk_from(self, name: str, tal: Tal, findings: Findings) -> None:
        limits, results, fetcher = self._settings.limits, self._results, self.fetcher
        self._keeper.admit(fetcher.prefetch(tal.prefetch))
        search = AnchorSearch(
            tal,
            findings,
            self._context,
            self.store,
            fetcher,
            self._log,
            results,
            limits.nesting,
            self._settings.now,
        )
        anchor = search.from_store() if self._keeper.anchor_from_store else search.with_tiebreak()
        if anchor is None or anchor.ca is None:
            raise Rejected
        uris = tuple(str(uri) for uri in tal.uris if isinstance(uri, RsyncUri))
        self._unlisted.expect(uris)
        context = self._context._replace(
            resources=anchor.verdict.resources,
            issuer_uris=uris,
            expires=earliest_end(None, anchor.summary),
        )
        walk = Walk(
            name,
            self.store,
            fetcher,
            self._keeper,
            self._workers,
            self._unlisted,
            results,
            limits,
            self._settings.now,
        )
        walk.descend(anchor.uri, anchor.sha256, anchor.ca, context)

    def _clean_up(self) -> None:
        self._keeper.clean_up()
        for uri in self.store.repositories.forget_unwanted(KEEP_UNWANTED_REPOSITORY):
            self.fetcher.forget(uri)
        self.store.collect_garbage()


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise ValidatorError(f"cannot read the TAL {path}: {error.strerror}") from error
