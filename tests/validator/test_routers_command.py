"""``validate`` with --slurm and --rtr, and its JSON as StayRTR's input."""

import json
import re
import signal
import socket
import sys
from contextlib import suppress
from datetime import UTC, datetime
from subprocess import DEVNULL, PIPE

import pytest

from harness.generating import invoke, wait_for
from validator import bench as benches
from validator.routing import Router, reset_query, running, serial_query, slurm_text


@pytest.fixture
def bench(tmp_path, monkeypatch):
    """A tree that is valid now, since StayRTR refuses old data."""
    monkeypatch.setattr(benches, "NOW", datetime.now(UTC).replace(microsecond=0))
    bench = benches.Bench(tmp_path).plant()
    bench.ca.roa("v6", "2001:db8::/32-48", asn=2)
    bench.ca.aspa("aspa", 64496, [64497])
    bench.ca.router("router")
    bench.publish()
    bench.slurm = tmp_path / "slurm.json"
    bench.words = ["validate", f"--tal={bench.tal}", f"--mirror={bench.mirror}"]
    return bench


def asserting(asn, **more):
    return slurm_text(prefixAssertions=[{"prefix": "192.0.2.0/24", "asn": asn}], **more)


def test_slurm_changes_the_report(bench):
    bench.slurm.write_text(asserting(9, prefixFilters=[{"asn": 1}]))
    done = invoke(*bench.words, "--format=csv", *[f"--slurm={bench.slurm}"] * 2)
    assert done.stdout.splitlines()[1:] == ["AS2,2001:db8::/32,48,ta", "AS9,192.0.2.0/24,24,slurm"]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["--slurm=slurm.json"], "slurm.json, line 1"),
        (["--slurm=slurm.json", "--watch"], "slurm.json, line 1"),
        (["--slurm=absent.json"], "cannot read the SLURM file absent.json"),
        (["--rtr=127.0.0.1:0"], "needs --watch"),
        *(([f"--rtr={bad}"], "an IP address and a port") for bad in (":0", "::1:0", "[::1]:65536")),
    ],
)
def test_bad_usage_gives_status_2_and_no_report(bench, monkeypatch, more, message):
    monkeypatch.chdir(bench.folder)
    bench.slurm.write_text("{}")
    done = invoke(*bench.words, *more)
    assert (done.exit_code, done.stdout, message in done.stderr) == (2, "", True)


def test_the_daemon_follows_the_repository_and_its_slurm_file(bench):
    bench.slurm.write_text(asserting(9))
    bench.tree.advance()
    command = [sys.executable, "-m", "rpki_harness", *bench.words, f"--slurm={bench.slurm}"]
    command += ["--watch", "--rtr=127.0.0.1:0", f"--time={bench.tree.clock().isoformat()}"]
    with running(*command, stdout=DEVNULL, stderr=PIPE, text=True) as daemon:
        line = daemon.stderr.readline
        port = int(re.fullmatch(r"rtr: listening on 127.0.0.1:(\d+)\n", line())[1])

        def serial_of(cycle):
            done = rf"cycle {cycle} done, serving serial (\d+) on 127.0.0.1:{port}\n"
            return int(re.fullmatch(done, line())[1])

        first = serial_of(1)
        with Router(port) as router:
            (_, session_id), *payloads, _ = router.ask(reset_query(2))
            assert [each[0] for each in payloads] == ["+", "+", "+", "+key", "+aspa"]

            def since(serial):
                answer = router.ask(serial_query(2, session_id, serial))
                return [(sign, asn) for sign, _, asn in answer[1:-1]]

            bench.slurm.write_text(asserting(8))
            daemon.send_signal(signal.SIGUSR1)
            assert (serial_of(2), since(first)) == (first + 1, [("+", 8), ("-", 9)])

            # No part of a bad file applies, and the repository is still followed.
            bench.slurm.write_text(asserting(-1, prefixFilters=[{"asn": 1}]))
            bench.ca.roa("new", asn=3)
            bench.publish()
            daemon.send_signal(signal.SIGUSR1)
            assert re.match(r"slurm: keeping the last good .*slurm.json, line 15", line())
            assert (serial_of(3), since(first + 1)) == (first + 2, [("+", 3)])

            bench.slurm.unlink()
            daemon.send_signal(signal.SIGUSR1)
            assert "cannot read" in line()
            assert serial_of(4) == first + 2

            daemon.terminate()
            assert (daemon.wait(60), daemon.stderr.read()) == (128 + signal.SIGTERM, "")


def test_stayrtr_serves_the_json(bench, need):
    bench.slurm.write_text(asserting(9))
    text = invoke(*bench.words, "--format=json", f"--slurm={bench.slurm}").stdout
    document, file = json.loads(text), bench.folder / "vrps.json"
    assert document["metadata"] == {"buildtime": document["time"]}
    file.write_text(text)
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]

    def load():
        with suppress(ConnectionRefusedError), Router(port) as router:
            return router.ask(reset_query(1))[1:-1]

    with running(need("stayrtr"), "-bind", f"127.0.0.1:{port}", "-metrics.addr=", "-cache", file):
        served = wait_for(load)
    vrps = [("+", f"{v['prefix']}-{v['maxLength']}", v["asn"]) for v in document["roas"]]
    (key,) = document["bgpsec_keys"]
    assert ["expires" in vrp for vrp in document["roas"]] == [True, True, False]
    assert sorted(each[:3] for each in served) == sorted(
        [*vrps, ("+key", bytes.fromhex(key["ski"]), key["asn"])]
    )
