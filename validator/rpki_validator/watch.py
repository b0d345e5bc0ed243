"""Continuous validation (draft-rpki-validation-local-cache §4.3.3).

Each repository that the last validation reached is polled at its transport's interval, and under
``local-cache`` so is each rsync module that RRDP made unnecessary. The cache is locked only while
there is work, so other runs can use it in between. Within ``holding_signal``, SIGUSR1 starts a
cycle at once.
"""

import signal
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic, sleep

from rpki_validator.fetch.fetcher import Intervals
from rpki_validator.fetch.transfers import Location
from rpki_validator.report import Report, Source
from rpki_validator.run import Run, start
from rpki_validator.settings import Settings
from rpki_validator.uri import HttpsUri

REVALIDATE_AFTER = timedelta(minutes=10)
"""Objects expire, and trust anchors change, without any new manifest to say so."""
LEAST_RRDP_INTERVAL = timedelta(minutes=1)
"""RFC 8182 §3.4.4. Only a server on loopback, which is the user's own, may be polled more often."""
_AT_ONCE = Intervals(timedelta(0), timedelta(0), LEAST_RRDP_INTERVAL)


def watch(settings: Settings, intervals: Intervals) -> Iterator[Report]:
    """A first report, and another for a new manifest, a signal, or when the last has grown old."""
    if settings.mirror is not None:
        intervals = Intervals(intervals.rrdp, intervals.rrdp)  # A mirror puts no load on a server.
    with TemporaryDirectory(prefix="rpki-watch-") as scratch:
        settings = replace(settings, cache=settings.cache or Path(scratch))
        watcher = Watcher(intervals)
        while True:
            if (report := watcher.round(settings)) is not None:
                yield report
            if _signalled_within(watcher.pause()):
                watcher.hurry()


@contextmanager
def holding_signal() -> Iterator[None]:
    """Keep SIGUSR1 pending until ``watch`` pauses, so that one sent during a cycle is not lost."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
    try:
        yield
    finally:
        _signalled_within(0)  # One that is still pending would end the process.
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _signalled_within(seconds: float) -> bool:
    end = monotonic() + seconds
    while signal.SIGUSR1 not in signal.sigpending():  # macOS has no sigtimedwait.
        if (left := end - monotonic()) <= 0:
            return False
        sleep(min(left, 0.05))
    signal.sigwait([signal.SIGUSR1])
    return True


class Watcher:
    """Knows when to poll each repository, and when to validate."""

    def __init__(self, intervals: Intervals) -> None:
        self._intervals = intervals._replace(least_remote_rrdp=LEAST_RRDP_INTERVAL)
        self._recent: Intervals | None = None  # The first round uses `refetch_after`.
        self._polls: dict[Location, float] = {}
        self._polled: dict[Location, float] = {}
        self._failures: dict[Location, list[Source]] = {}
        self._spare: set[Location] = set()  # Polled, although no validation needs them.
        self._validation = monotonic()

    def round(self, settings: Settings) -> Report | None:
        """Do what is due. The settings must name the same cache each time."""
        with start(settings, self._recent) as run:
            report = run.validate() if self._poll(run) else None
            self._note(run, validated=report is not None)
        self._recent = self._intervals
        return report

    def _poll(self, run: Run) -> bool:
        """Fetch what is due, and tell whether to validate."""
        now = monotonic()
        due = [uri for uri, moment in self._polls.items() if moment <= now]
        for uri, moment in self._polls.items():
            if moment > now and isinstance(uri, HttpsUri):  # Not due yet, even if it failed.
                run.fetcher.carry_over(uri, self._failures.get(uri, []))
        # A hurried validation fetches all that it needs, which may no longer include a fall-back.
        is_hurried = self._recent is _AT_ONCE
        has_news = self._has_news(run, [uri for uri in due if not is_hurried or uri in self._spare])
        self._postpone(due)
        return has_news or self._validation <= now

    def _note(self, run: Run, *, validated: bool) -> None:
        for uri in run.fetcher.outcomes:
            self._failures[uri] = run.fetcher.failures.get(uri, [])
        if validated:
            wanted = run.fetcher.wanted
            self._spare = run.fetcher.spare - wanted if run.polls_every_pointer else set()
            known = wanted | self._spare
            self._polls = {uri: moment for uri, moment in self._polls.items() if uri in known}
            self._postpone(sorted(known - self._polls.keys(), key=str))
            self._validation = monotonic() + REVALIDATE_AFTER.total_seconds()

    def hurry(self) -> None:
        """Make a validation due now, and every poll that RFC 8182 allows."""
        self._validation = now = monotonic()
        self._recent = _AT_ONCE
        for uri in self._polls.keys() - self._spare:
            if self._polled[uri] + _AT_ONCE.of(uri).total_seconds() <= now:
                self._polls[uri] = now

    def pause(self) -> float:
        return max(0.0, min([self._validation, *self._polls.values()]) - monotonic())

    def _has_news(self, run: Run, uris: Sequence[Location]) -> bool:
        """Whether a manifest is new or reachability changed (CAs may then switch transport)."""
        fetcher = run.fetcher
        before = {uri: fetcher.copy_of(uri).manifest_hashes() for uri in uris}
        run.poll(uris)
        was_reachable = {uri: not self._failures.get(uri) for uri in uris}
        return any(
            fetcher.outcomes[uri] != was_reachable[uri]
            or not fetcher.copy_of(uri).manifest_hashes() <= before[uri]
            for uri in uris
        )

    def _postpone(self, uris: Iterable[Location]) -> None:
        for uri in uris:
            self._polled[uri] = monotonic()
            self._polls[uri] = self._polled[uri] + self._intervals.of(uri).total_seconds()
