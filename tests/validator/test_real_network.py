"""Whole runs against a server that is slow or busy, while time passes."""

import threading
from datetime import timedelta

import pytest

from rpki_generator import faults
from rpki_validator import PROFILES, Limits
from rpki_validator.discovery import KEEPERS
from rpki_validator.fetch import transfers
from rpki_validator.fetch.fetcher import Intervals
from rpki_validator.settings import Settings
from rpki_validator.watch import Watcher
from validator.bench import NOW, Bench, fetched, origins, outcomes, source_rules
from validator.gates import PATIENCE, gate

NOTIFICATION = "/repo/notification.xml"
DATE = {"Date": "Sun, 06 Nov 1994 08:49:37 GMT"}


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))  # There is no rsync.
    with gate(tmp_path) as server:
        yield Bench(tmp_path, server, "rrdp").plant()


def spread(bench):
    """Three more repositories, each with one CA."""
    names = ["one", "two", "three"]
    for asn, name in enumerate(names, 2):
        bench.ta.ca(name, repository=bench.tree.repository(name)).roa("a", asn=asn)
    return names


def test_the_report_does_not_depend_on_the_order_of_replies(bench):
    names = spread(bench)
    for name in ("one", "three"):
        bench.tree.repository(name).snapshot.apply(faults.altered())
    bench.publish()

    def validate(order):
        """Each notification is held until the snapshot before it in the order is asked for."""
        turns, in_time = [threading.Event() for _ in range(4)], []
        turns[0].set()

        def before(path):
            if (name := path.split("/")[1]) in order:
                if path.endswith("notification.xml"):
                    in_time.append(turns[order.index(name)].wait(PATIENCE))
                else:
                    turns[order.index(name) + 1].set()

        bench.servers.before = before
        report = bench.validate(cache=None)
        assert in_time == [True] * 3
        return report

    forwards, backwards = validate(names), validate(names[::-1])
    assert forwards.to_json() == backwards.to_json()
    assert origins(forwards) == {1, 3}
    assert source_rules(forwards) == ["rrdp.hash-mismatch", "rsync.failed"] * 2


def test_a_watch_polls_at_once(bench, monkeypatch):
    spread(bench)
    bench.publish()
    now = 0
    monkeypatch.setattr("rpki_validator.watch.monotonic", lambda: now)
    settings = Settings(tals=[bench.tal], **bench.options(limits=Limits(host_fetches=5)))
    watcher = Watcher(Intervals(timedelta(seconds=100), timedelta(seconds=100)))
    assert origins(watcher.round(settings)) == {1, 2, 3, 4}
    now, together, arrivals = 100, threading.Barrier(5, timeout=PATIENCE), []
    bench.servers.before = lambda path: arrivals.append(together.wait())
    assert (watcher.round(settings), len(arrivals)) == (None, 5)


def test_after_the_deadline_of_the_run_the_cache_stands_in(bench, monkeypatch):
    before = bench.step()
    bench.ca.roa("b", asn=2)
    monkeypatch.setattr(transfers, "monotonic", lambda: 0)

    def an_hour_passes(repositories):
        if list(repositories):  # The first are the trust anchor's, when they have been fetched.
            monkeypatch.setattr(transfers, "monotonic", lambda: 3600)

    monkeypatch.setattr(KEEPERS["at-uri"], "admit", staticmethod(an_hour_passes))
    report = bench.step()
    finding = next(finding for source in report.sources for finding in source.findings)
    assert (finding.rule, "run-time=3600" in finding.message) == ("fetch.timeout", True)
    assert (report.objects, NOTIFICATION in bench.servers.asked) == (before.objects, False)


def test_the_deltas_of_one_update_share_a_size_limit(bench):
    bench.step()
    bench.ca.roa("b", asn=2)
    bench.publisher.publish(step=False)
    bench.tree.advance()
    bench.ca.roa("c", asn=3)
    bench.repository.apply(faults.keeps_deltas(2))
    files = bench.publish().web
    largest = max(len(data) for path, data in files.items() if path.startswith("/repo/"))
    report = bench.validate(limits=Limits(snapshot_size=largest))
    assert (source_rules(report), origins(report)) == (["rrdp.file-too-large"], {1, 2, 3})


@pytest.mark.parametrize(
    ("replies", "limits", "pauses", "succeeds"),
    [
        ([(503, {"Retry-After": "7"})], {}, [7], True),
        ([(429, {"Retry-After": "0"})], {}, [], True),
        ([(503, DATE | {"Retry-After": "Sun, 06 Nov 1994 08:49:46 GMT"})], {}, [9], True),
        ([(503, DATE | {"Retry-After": "Sunday, 06-Nov-94 08:49:46 GMT"})], {}, [9], True),
        ([(503, DATE | {"Retry-After": "Sun Nov  6 08:49:46 1994"})], {}, [9], True),
        ([(503, {"Retry-After": DATE["Date"]})], {}, [], True),
        ([(307, {"Retry-After": "7", "Location": NOTIFICATION})], {}, [7], True),
        ([(307, {"Retry-After": "40", "Location": NOTIFICATION})] * 2, {}, [40], False),
        ([(503, {"Retry-After": "7"})] * 2, {}, [7], False),
        ([(503, {"Retry-After": "61"})], {}, [], False),
        ([(503, {"Retry-After": "9" * 5000})], {}, [], False),
        ([(503, {"Retry-After": "60"})], {"run_time": 60}, [], False),
        ([(503, {"Retry-After": "-1"})], {}, [], False),
        ([(503, {})], {}, [], False),
        ([(404, {"Retry-After": "7"})], {}, [], False),
    ],
)
def test_retry_after(bench, monkeypatch, replies, limits, pauses, succeeds):
    slept, left = [], iter(replies)
    monkeypatch.setattr(transfers.Deadline, "sleep", lambda _, seconds: slept.append(seconds))
    bench.servers.before = lambda path: next(left, None) if path == NOTIFICATION else None
    report = bench.step(limits=Limits(**limits))
    rules = [] if succeeds else ["fetch.http-status", "rsync.failed"]
    assert (slept, source_rules(report)) == (pauses, rules)
    assert bench.servers.asked.count(NOTIFICATION) == len(replies) + succeeds


def clock_that_moves(bench, monkeypatch, start, path):
    """The validator's clock reads `start` until the path is asked for, and then the tree's time."""
    end, asked = bench.tree.clock(), bench.servers.asked
    monkeypatch.setattr(Settings, "now", lambda _: end if path in asked else start)
    return end


def test_a_manifest_that_is_issued_during_the_run_is_used(bench, monkeypatch):
    bench.publish()
    bench.tree.advance(timedelta(hours=3))
    bench.ca.roa("b", asn=2)
    bench.publish()
    too_soon = bench.validate(cache=None, time=NOW)
    assert "invalid" in outcomes(too_soon, bench.ca.manifest.uri)[0]
    bench.servers.asked.clear()
    end = clock_that_moves(bench, monkeypatch, NOW, NOTIFICATION)
    report = bench.validate(time=None)
    assert (origins(report), report.time) == ({1, 2}, end)


@pytest.mark.parametrize("profile", ["current", "tree-validation"])
def test_a_trust_anchor_that_is_issued_during_the_run_is_used(bench, monkeypatch, profile):
    bench.publish()
    start = NOW - timedelta(days=1000)
    assert not bench.validate(cache=None, time=start, profile=profile).anchors_usable
    path = bench.servers.asked[0]
    bench.servers.asked.clear()
    clock_that_moves(bench, monkeypatch, start, path)
    assert origins(bench.validate(time=None, profile=profile)) == {1}


@pytest.mark.parametrize("profile", PROFILES)
def test_refetch_after_holds_back_the_trust_anchor_too(bench, profile):
    before = bench.step(profile=profile)
    report = bench.step(profile=profile, refetch_after=timedelta(hours=1))
    assert (bench.servers.asked, source_rules(report)) == ([], [])
    assert report.objects == before.objects
    assert fetched(bench.step(profile=profile))
    assert bench.servers.asked[0].endswith(".cer")


def test_a_recent_fetch_under_another_profile_leaves_the_trust_anchor_usable(bench):
    bench.step()
    assert origins(bench.step(profile="tree-validation", refetch_after=timedelta(hours=1))) == {1}
