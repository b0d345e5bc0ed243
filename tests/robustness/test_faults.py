"""A kill, a full disk or a second run leaves the old state or the new, and nothing else behind."""

import errno
import json
import os
import resource
import signal
import socket
import time
from pathlib import Path
from random import Random

import pytest
from click.testing import CliRunner

from robustness.running import (
    MIB,
    PATIENCE,
    command,
    finish,
    origins_in,
    start,
    validating,
    wait_until,
)
from rpki_generator import faults
from rpki_harness.cli import main
from rpki_validator import ValidatorError
from validator.bench import origins

SCENARIO = "crl/extra-extension"


def full(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def kept(bench):
    """The origin AS numbers that the cache yields when nothing can be fetched."""
    bench.tree.advance()
    for repository in bench.tree.repositories.values():
        repository.apply(faults.down())
    assert bench.sql("PRAGMA integrity_check") == [("ok",)]
    return origins(bench.step())


def test_kill_9_during_a_fetch(served):
    served.step()
    served.ca.roa("b", asn=2)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(PATIENCE)
        last = served.tree.repository("last")
        last.https_origin = f"https://localhost:{silent.getsockname()[1]}"
        late = served.ca.ca("late", repository=last)
        served.publish()
        process = start(*validating(served))
        with silent.accept()[0]:  # The new ROA has been stored and validated by now.
            process.kill()
            assert finish(process)[0] == -signal.SIGKILL
    assert kept(served) == {1}
    served.ca.withdraw(late)
    assert origins(served.step()) == {1, 2}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_during_rsync_leaves_no_process_or_folder(served, need, number):
    need("rsync")
    (scratch := served.folder / "scratch").mkdir()
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(PATIENCE)
        uri = f"rsync://localhost:{silent.getsockname()[1]}/anchors/ta.cer"
        served.ta.tal.apply(faults.tal_uris(uri))
        served.publish()
        process = start(*validating(served), "--limit=idle-time=1h", env={"TMPDIR": str(scratch)})
        with silent.accept()[0] as connection:
            # The second thread enforces rsync's timeout.
            threads = Path(f"/proc/{process.pid}/task")
            wait_until(lambda: not threads.exists() or len(list(threads.iterdir())) > 1, process)
            process.send_signal(number)
            assert finish(process)[0] == 128 + number
            connection.settimeout(PATIENCE)
            while connection.recv(1000):  # It ends only when rsync has gone.
                pass
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize("size", [MIB, 13 * MIB], ids=["in the store", "in the download"])
def test_a_full_disk_keeps_the_old_state(served, size):
    served.step()
    served.ca.roa("b", asn=2)
    served.ca.file("large.sig", bytes(size))
    served.publish()
    status, out, errors = command(*validating(served), caps={resource.RLIMIT_FSIZE: MIB // 2})
    assert (status, out) == (2, "")
    assert "What it held before is kept" in errors
    served.ca.withdraw(served.ca.objects[-1])
    assert kept(served) == {1}
    assert origins(served.step()) == {1, 2}


def test_a_cut_connection_keeps_the_old_state(served):
    served.step()
    served.ca.roa("b", asn=2)
    for document in (served.repository.delta, served.repository.snapshot):
        document.apply(faults.cut_off())
    assert origins(served.step()) == {1}
    assert origins(served.step()) == {1, 2}


def test_runs_that_start_together_on_a_new_cache_agree(served):
    served.publish()
    ends = [finish(process) for process in [start(*validating(served)) for _ in range(3)]]
    assert [(status, origins_in(out)) for status, out, _ in ends] == [(0, {1})] * 3
    assert kept(served) == {1}


@pytest.mark.parametrize("option", ["--json", "--junit", "--markdown", "--baseline"])
def test_a_full_disk_leaves_the_old_report_or_baseline(tmp_path, monkeypatch, option):
    file, before = tmp_path / "file", 'format = 1\nvalidator = "reference"\n'
    file.write_text(before)
    monkeypatch.setattr(os, "fsync", full)
    update = ["--update-baseline"] * (option == "--baseline")
    done = CliRunner().invoke(main, ["run", SCENARIO, option, str(file), *update])
    assert (done.exit_code, "No space left" in done.output) == (2, True)
    assert [each.read_text() for each in tmp_path.iterdir()] == [before]


def test_a_full_disk_leaves_the_old_site(tmp_path):
    def files():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    words = ("run", SCENARIO, "--html", tmp_path)
    assert command(*words)[0] == 0
    before = files()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pathlib.Path.write_text", full)
        done = CliRunner().invoke(main, list(map(str, words)))
    assert (done.exit_code, "No space left" in done.output, files()) == (2, True, before)


@pytest.mark.parametrize("profile", ["current", "tree-validation", "local-cache"])
def test_a_flipped_bit_in_the_store_is_harmless_or_reported(mirrored, profile):
    mirrored.step(profile=profile)
    file, chance, refused = mirrored.cache / "store.sqlite", Random(0), 0
    sound = file.read_bytes()
    # Small tables and indexes lie at the ends of pages.
    places = [at for at, octet in enumerate(sound) if octet and at % 4096 > 3900]
    for at in chance.sample(places, 60):
        file.write_bytes(sound[:at] + bytes([sound[at] ^ 1 << at % 8]) + sound[at + 1 :])
        try:
            report = mirrored.validate(profile=profile)
        except ValidatorError as error:
            assert "is damaged" in str(error)
            refused += 1
        else:  # Or else a finding says what is amiss.
            entries = (*report.sources, *report.objects)
            assert origins(report) == {1} or any(entry.findings for entry in entries)
    assert refused


def test_a_run_without_scratch_space_says_so(tmp_path):
    caps = {resource.RLIMIT_FSIZE: 100}
    status, _, errors = command("run", SCENARIO, caps=caps, env={"TMPDIR": str(tmp_path)})
    assert (status, "File too large" in errors, list(tmp_path.iterdir())) == (2, True, [])


def test_two_runs_at_once_agree_whatever_their_surroundings(tmp_path, need):
    need("rsync")
    (scratch := tmp_path / "scratch é %d $HOME").mkdir()
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        proxy = f"localhost:{refusing.getsockname()[1]}"
        odd = dict.fromkeys(("https_proxy", "HTTPS_PROXY", "ALL_PROXY", "RSYNC_PROXY"), proxy)
        odd |= {"TZ": "XXX-14", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
        words = ("run", SCENARIO, "--transport", "all", "--jobs", 1, "--json", "-")
        runs = [start(*words), start(*words, env=odd | {"TMPDIR": str(scratch)}, umask=0o077)]
        ends = [finish(run) for run in runs]
    for status, out, _ in ends:
        assert (status, [r["verdict"] for r in json.loads(out)["results"]]) == (0, ["pass"] * 2)
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize("words", [["explore", "--budget=9999"], ["serve", SCENARIO]])
def test_ctrl_c_ends_each_lasting_command_cleanly(tmp_path, words):
    process = start(*words, env={"TMPDIR": str(tmp_path)}, cwd=tmp_path)
    wait_until(lambda: list(tmp_path.glob("*/tls-root.pem")), process)
    os.killpg(process.pid, signal.SIGINT)
    assert finish(process)[0] == (0 if "serve" in words else 130)
    assert list(tmp_path.iterdir()) == []
    assert group_ends(process.pid)


def group_ends(group):
    """A dead process stays in its group until it is reaped, which for an orphan is up to init."""
    for _ in range(200):
        try:
            os.killpg(group, 0)
        except ProcessLookupError:
            return True
        time.sleep(0.05)
    return False
