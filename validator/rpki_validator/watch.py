"""Continuous validation (draft-rpki-validation-local-cache §4.3.3).

Each repository that the last validation reached is polled at its transport's interval. The cache
is locked only while there is work, so other runs can use it in between.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic, sleep

from rpki_validator.fetch.fetcher import Intervals, Location
from rpki_validator.report import Report, Source
from rpki_validator.run import Run, start
from rpki_validator.settings import Settings
from rpki_validator.uri import HttpsUri

REVALIDATE_AFTER = timedelta(minutes=10)
"""Objects expire, and trust anchors change, without any new manifest to say so."""
LEAST_RRDP_INTERVAL = timedelta(minutes=1)
"""RFC 8182 §3.4.4. Only a server on loopback, which is the user's own, may be polled more often."""


def watch(settings: Settings, intervals: Intervals) -> Iterator[Report]:
    """A first report, and another whenever a new manifest appears or the last has grown old."""
    if settings.mirror is not None:
        intervals = Intervals(intervals.rrdp, intervals.rrdp)  # A mirror puts no load on a server.
    intervals = intervals._replace(least_remote_rrdp=LEAST_RRDP_INTERVAL)
    with TemporaryDirectory(prefix="rpki-watch-") as scratch:
        settings = replace(settings, cache=settings.cache or Path(scratch))
        schedule = _Schedule(intervals)
        while True:
            # The first round uses `refetch_after`; later ones use the polling intervals.
            with start(settings, intervals if schedule.started else None) as run:
                report = run.validate() if schedule.poll(run) else None
                schedule.note(run, validated=report is not None)
            if report is not None:
                yield report
            sleep(schedule.pause())


class _Schedule:
    def __init__(self, intervals: Intervals) -> None:
        self.started = False
        self._intervals = intervals
        self._polls: dict[Location, float] = {}
        self._failures: dict[Location, list[Source]] = {}
        self._validation = monotonic()

    def poll(self, run: Run) -> bool:
        """Fetch what is due, and tell whether to validate."""
        now = monotonic()
        due = [uri for uri, moment in self._polls.items() if moment <= now]
        for uri, moment in self._polls.items():
            if moment > now and isinstance(uri, HttpsUri):  # Not due yet, even if it failed.
                run.fetcher.carry_over(uri, self._failures.get(uri, []))
        news = [self._has_news(run, uri) for uri in due]
        self._postpone(due)
        return any(news) or self._validation <= now

    def note(self, run: Run, *, validated: bool) -> None:
        self.started = True
        for uri in run.fetcher.outcomes:
            self._failures[uri] = run.fetcher.failures.get(uri, [])
        if validated:
            wanted = run.fetcher.wanted
            self._polls = {uri: moment for uri, moment in self._polls.items() if uri in wanted}
            self._postpone([uri for uri in wanted if uri not in self._polls])
            self._validation = monotonic() + REVALIDATE_AFTER.total_seconds()

    def pause(self) -> float:
        return max(0.0, min([self._validation, *self._polls.values()]) - monotonic())

    def _has_news(self, run: Run, uri: Location) -> bool:
        """Whether a manifest is new or reachability changed (CAs may then switch transport)."""
        repository = run.store.repositories.get(str(uri))
        before = repository.manifest_hashes()
        reachable = run.fetcher.update(uri, force=True)
        was_reachable = not self._failures[uri]
        return reachable != was_reachable or not repository.manifest_hashes() <= before

    def _postpone(self, uris: Iterable[Location]) -> None:
        for uri in uris:
            self._polls[uri] = monotonic() + self._intervals.of(uri).total_seconds()
