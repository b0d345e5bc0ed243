"""Many fetches at once: their limits, silent servers, and how they end."""

import signal
import subprocess
import sys
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from datetime import timedelta

import pytest

from rpki_generator import faults
from rpki_validator import Limits
from rpki_validator.fetch.fetcher import Fetcher, FetchOptions, Intervals
from rpki_validator.fetch.log import Log, Rejected
from rpki_validator.fetch.transfers import Scheduler, transfer
from rpki_validator.rules.fetch import TIMEOUT
from rpki_validator.store import open_store
from rpki_validator.uri import parse_either
from validator.bench import NOW, Bench
from validator.gates import PATIENCE, silent


def fetch_all(authority, count, *, rrdp=True, **limits):
    """The log of fetching some repositories that all lie at one host and port."""
    log, never = Log({}), Intervals(timedelta(0), timedelta(0))
    options = FetchOptions(None, None, never, Limits(**limits), keep_withdrawn=False)
    points = [
        (f"rsync://{authority}/r{n}/", f"https://{authority}/r{n}.xml" if rrdp else None)
        for n in range(count)
    ]
    with open_store(None, NOW) as store, closing(Fetcher(store, log, options)) as fetcher:
        fetcher.publication_points(points)
    return [finding for source in log.sources for finding in source.findings]


def connections(listener):
    listener.setblocking(False)
    count = 0
    with suppress(BlockingIOError):
        while True:
            listener.accept()[0].close()
            count += 1
    return count


@pytest.mark.parametrize(("hosts", "overall"), [(1, 2), (2, 4), (6, 5)])
def test_the_limits_are_reached_and_never_passed(hosts, overall):
    running, peaks, threads = Counter(), [], set()

    def fetch(host):
        running[host] += 1
        peaks.append((running.total(), running[host]))
        threads.add((yield from transfer(lambda deadline: threading.current_thread())))
        running[host] -= 1

    Scheduler(Limits(fetches=5, host_fetches=2)).run(
        {
            parse_either(f"{scheme}://host{host}.test/{n}/"): fetch(host)
            for host in range(hosts)
            for scheme in ("https", "rsync")
            for n in range(3)
        }
    )
    assert (len(peaks), *map(max, zip(*peaks, strict=True))) == (6 * hosts, overall, 2)
    assert not any(thread.is_alive() for thread in threads)


@pytest.mark.parametrize(
    ("host_fetches", "mute", "asked"),
    [(3, range(9), 3), (3, {0, 1, 3, 4, 5, 6}, 9), (1, {0}, 9), (1, range(9), 2)],
)
def test_a_server_is_given_up_only_if_its_first_fetches_all_time_out(host_fetches, mute, asked):
    tried = []

    def fetch(number):
        def work(deadline):
            if deadline.left():
                tried.append(number)
            if number in mute:
                raise Rejected(TIMEOUT)

        with suppress(Rejected):
            yield from transfer(work)

    scheduler = Scheduler(Limits(host_fetches=host_fetches))
    for level in (range(8), [8]):
        scheduler.run({parse_either(f"https://host.test/{n}"): fetch(n) for n in level})
    assert sorted(tried) == list(range(asked))


def test_a_silent_host_is_not_waited_for_once_for_each_repository(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with silent() as (listener, authority):
        findings = fetch_all(authority, 20, idle_time=1)
        assert connections(listener) == Limits().host_fetches
    messages = [finding.message for finding in findings if finding.rule == "fetch.timeout"]
    assert ["idle-time=1" in message for message in messages] == [True] * 4 + [False] * 16
    assert "not asked" in messages[-1]


@pytest.mark.parametrize("rrdp", [True, False])
def test_the_end_of_the_run_cuts_a_transfer_short(need, rrdp):
    need("rsync")
    with silent() as (_, authority):
        findings = fetch_all(authority, 5, rrdp=rrdp, run_time=1)
    assert ["run-time=1" in each.message for each in findings] == [True] * (10 if rrdp else 5)


def test_the_fall_backs_to_rsync_run_at_once(need):
    need("rsync")

    def hang_up(listener):
        for _ in ("RRDP", "rsync"):
            for connection in [listener.accept()[0] for _ in range(3)]:
                connection.close()

    with silent() as (listener, authority), ThreadPoolExecutor(1) as pool:
        server = pool.submit(hang_up, listener)
        findings = fetch_all(authority, 3)
        server.result()
    assert [finding.rule for finding in findings] == ["fetch.unreachable", "rsync.failed"] * 3


def test_an_error_in_one_fetch_ends_the_transfers_of_the_others():
    threads, waiting = [], threading.Event()

    def wait(deadline):
        threads.append(threading.current_thread())
        waiting.set()
        deadline.sleep(PATIENCE)

    def fail(deadline):
        waiting.wait(PATIENCE)
        raise OSError("the disk is full")

    batch = {parse_either(f"https://host.test/{w.__name__}"): transfer(w) for w in (wait, fail)}
    with pytest.raises(OSError, match="the disk is full"):
        Scheduler(Limits()).run(batch)
    assert [thread.is_alive() for thread in threads] == [False]


@pytest.mark.parametrize(
    ("scheme", "number"),
    [("https", signal.SIGINT), ("rsync", signal.SIGTERM), ("rsync", signal.SIGKILL)],
)
def test_a_signal_ends_the_validator_and_its_transfers(tmp_path, need, scheme, number):
    need("rsync")
    bench = Bench(tmp_path)
    with silent() as (listener, authority), ExitStack() as stack:
        bench.ta.tal.apply(faults.tal_uris(f"{scheme}://{authority}/anchors/ta.cer"))
        bench.publish()
        words = ["validate", "--tal", bench.tal, "--limit", "idle-time=10m"]
        command = [sys.executable, "-m", "rpki_harness", *words]
        validator = stack.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE))
        stack.callback(validator.kill)
        connection = stack.enter_context(listener.accept()[0])
        connection.settimeout(PATIENCE)
        assert connection.recv(1)
        validator.send_signal(number)
        assert b"Traceback" not in validator.communicate(timeout=PATIENCE)[1]
        assert validator.returncode != 0
        while connection.recv(4096):  # Times out if rsync lives on, and holds the connection.
            pass
