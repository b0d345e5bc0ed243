"""Polling, on a clock that only the test moves."""

import signal
from contextlib import closing
from datetime import timedelta

import pytest

from rpki_generator import faults
from rpki_harness.servers import start_servers
from rpki_validator import PROFILES
from rpki_validator import watch as watching
from rpki_validator.fetch.fetcher import Intervals
from rpki_validator.settings import Settings
from rpki_validator.uri import HttpsUri
from validator.bench import Bench, origins, source_rules

INTERVALS = Intervals(rrdp=timedelta(seconds=100), rsync=timedelta(seconds=250))


class Clock:
    def __init__(self):
        self.now = 0
        self.signalled = False

    def wait(self, seconds):
        signalled, self.signalled = self.signalled, False
        self.now += 0 if signalled else seconds
        return signalled


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    monkeypatch.setattr(watching, "monotonic", lambda: clock.now)
    monkeypatch.setattr(watching, "_signalled_within", clock.wait)
    return clock


@pytest.fixture(scope="module")
def servers():
    with start_servers() as running:
        yield running


def reports(bench, **options):
    bench.publish()
    bench.tree.advance()
    return closing(
        watching.watch(Settings(tals=[bench.tal], **bench.options(**options)), INTERVALS)
    )


@pytest.mark.parametrize("profile", PROFILES)
def test_a_new_manifest_brings_a_report_and_nothing_else_does(tmp_path, clock, profile):
    bench = Bench(tmp_path).plant()
    with reports(bench, profile=profile, cache=None) as stream:
        assert origins(next(stream)) == {1}
        bench.ca.roa("b", asn=2)
        bench.publish()
        assert (origins(next(stream)), clock.now) == ({1, 2}, 100)
        next(stream)
        assert clock.now == 100 + watching.REVALIDATE_AFTER.total_seconds()


@pytest.mark.parametrize(("transport", "moment"), [("rrdp", 100), ("rsync", 250)])
def test_each_transport_has_its_interval(tmp_path, clock, servers, need, transport, moment):
    need("rsync")
    bench = Bench(tmp_path, servers, transport).plant()
    with reports(bench) as stream:
        next(stream)
        bench.ca.roa("b", asn=2)
        bench.publish()
        assert (origins(next(stream)), clock.now) == ({1, 2}, moment)
        asked = [request.url for request in servers.requests()]
        assert len(asked) == len(set(asked))


@pytest.mark.parametrize("profile", ["current", "tree-validation"])
@pytest.mark.parametrize("transport", ["rrdp", "rsync"])
def test_a_signal_fetches_and_validates_at_once(tmp_path, clock, servers, need, transport, profile):
    need("rsync")
    bench = Bench(tmp_path, servers, transport).plant()
    with reports(bench, profile=profile) as stream:
        next(stream)
        bench.ca.roa("b", asn=2)
        bench.publish()
        for _ in ("with a change", "without one"):
            clock.signalled = True
            assert (origins(next(stream)), clock.now) == ({1, 2}, 0)


def test_a_signal_does_not_poll_a_remote_server_within_a_minute(clock):
    schedule, uri = watching.Watcher(INTERVALS), HttpsUri.parse("https://192.0.2.1/n.xml")
    schedule._postpone([uri])
    for clock.now, due in [(59, 100), (60, 60)]:
        schedule.hurry()
        assert schedule._polls[uri] == due


def test_a_signal_during_a_cycle_is_kept_for_the_pause():
    with watching.holding_signal():
        signal.raise_signal(signal.SIGUSR1)
        assert [watching._signalled_within(0) for _ in range(2)] == [True, False]
        signal.raise_signal(signal.SIGUSR1)  # Left pending, it must not end the process.


def test_a_repository_that_stops_answering_is_replaced_by_rsync(tmp_path, clock, servers, need):
    need("rsync")
    bench = Bench(tmp_path, servers).plant()
    with reports(bench) as stream:
        next(stream)
        bench.ca.roa("b", asn=2)
        bench.repository.apply(faults.down(rsync=False))
        bench.publish()
        assert (origins(next(stream)), clock.now) == ({1, 2}, 100)


@pytest.mark.parametrize(("profile", "seen"), [("local-cache", {1, 2}), ("current", {1})])
def test_local_cache_polls_rsync_although_rrdp_answers(
    tmp_path, clock, servers, need, profile, seen
):
    need("rsync")
    bench = Bench(tmp_path, servers).plant()
    with reports(bench, profile=profile) as stream:
        next(stream)
        bench.ca.roa("b", asn=2)
        bench.repository.notification.apply(faults.http_status(304))  # RRDP lags behind.
        bench.publish()
        clock.now, clock.signalled = 50, True  # A signal must not put the poll off.
        assert origins(next(stream)) == {1}
        report = next(stream)
    assert (origins(report), source_rules(report)) == (seen, [])
    assert clock.now == (250 if profile == "local-cache" else 650)


def test_a_validation_between_polls_reports_a_failure_without_asking_again(
    tmp_path, clock, servers, need
):
    need("rsync")
    bench = Bench(tmp_path, servers).plant()
    bench.repository.apply(faults.down(rsync=False))
    with reports(bench) as stream:
        next(stream)
        bench.ca.roa("b", asn=2)
        bench.repository.apply(faults.down(rsync=False))
        bench.publish()
        report = next(stream)
    assert (origins(report), clock.now) == ({1, 2}, 250)
    assert source_rules(report) == ["fetch.http-status"]
    asked = [request.url for request in servers.requests()]
    assert asked.count(bench.repository.notification.url) == 2  # Polls at 100 and 200 seconds.


@pytest.mark.parametrize(
    ("host", "seconds"),
    [("localhost", 5), ("127.0.0.2", 5), ("[::1]", 5), ("localhost.test", 60), ("192.0.2.1", 60)],
)
def test_only_loopback_is_polled_more_than_once_a_minute(clock, host, seconds):
    brief = timedelta(seconds=5)
    watcher, uri = (
        watching.Watcher(Intervals(brief, brief)),
        HttpsUri.parse(f"https://{host}/n.xml"),
    )
    watcher._postpone([uri])
    assert watcher._polls[uri] == seconds
