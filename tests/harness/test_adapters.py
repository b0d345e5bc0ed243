"""Adapters, with small scripts that stand in for validators and misbehave in every way."""

import json
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from rpki_generator.payloads import Vrp
from rpki_harness.adapters import (
    AdapterError,
    Ending,
    Job,
    NotInstalledError,
    Observation,
    load_adapter,
    scratch_folder,
)
from rpki_harness.adapters.launch import launcher
from rpki_harness.cli import main
from rpki_harness.payload_kinds import ROUTER_KEYS
from rpki_harness.servers.tls import Root
from rpki_harness.system import process
from rpki_harness.system.process import LOG_LIMIT

CSV = "AS1,10.0.0.0/8,8"
PAYLOADS = {Vrp(1, "10.0.0.0/8", 8)}


@pytest.fixture
def job(tmp_path):
    (tmp_path / "root.pem").write_bytes(Root("test root").pem)
    (tmp_path / "ta.tal").write_text(CSV + "\n")
    with scratch_folder() as scratch:
        yield Job([tmp_path / "ta.tal"], scratch, tmp_path / "root.pem")


@pytest.fixture
def script(tmp_path):
    """An adapter for a shell script that lies in a folder closed to other users."""

    def describe(text, words="{tals}", more="", **extras):
        (tmp_path / "v.sh").write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / "v.sh").chmod(0o700)
        (tmp_path / "v.toml").write_text(f'command = "./v.sh {words}"\nformat = "csv"\n{more}')
        return load_adapter(str(tmp_path / "v.toml"), **extras)

    return describe


def is_alive(pid):
    try:
        os.kill(int(pid), 0)
    except ProcessLookupError:
        return False
    return True


@pytest.mark.parametrize(
    ("text", "ending", "cause", "payloads"),
    [
        ("cat $1", Ending.FINISHED, "", PAYLOADS),
        ("true", Ending.FINISHED, "", set()),
        ("exit 22", Ending.FINISHED, "", set()),
        ("cat $1; exit 3", Ending.CRASHED, "exit status 3", set()),
        ("cat $1; kill -SEGV $$", Ending.CRASHED, "killed by SIGSEGV", set()),
    ],
)
def test_endings(script, job, text, ending, cause, payloads):
    seen = script(text, more="trust_anchor_statuses = [22]").run(job)
    assert (seen.ending, seen.cause, seen.payloads) == (ending, cause, payloads)


@pytest.mark.parametrize("text", ["echo nonsense > $2", "mkfifo $2", "ln -s $1 $2"])
def test_unreadable_output_is_an_error_and_no_verdict(script, job, text):
    with pytest.raises(AdapterError, match="cannot read the output"):
        script(text, "{tals} {output}").run(job)


def test_a_refusal_without_the_promised_report_is_a_crash(job, tmp_path):
    text = 'command = "false {tal}"\nformat = "report"\ntrust_anchor_statuses = [1]'
    (tmp_path / "v.toml").write_text(text)
    assert load_adapter(str(tmp_path / "v.toml")).run(job).ending is Ending.CRASHED


def test_a_program_that_never_started_has_not_crashed(script, job):
    with pytest.raises(AdapterError, match=r"cannot start.*no-such-program"):
        script("no-such-program").run(job)


def test_the_cache_is_kept_and_the_output_is_not(script, job):
    adapter = script("test -e $2/seen || cp $1 $3; touch $2/seen", "{tals} {cache} {output}")
    assert [adapter.run(job).payloads for _ in range(2)] == [PAYLOADS, set()]


@pytest.mark.parametrize("words", ["{tal}", "{tals}"])
def test_each_tal_gets_a_run_where_one_for_all_is_not_possible(script, job, tmp_path, words):
    (tmp_path / "bad.tal").write_text("bad")
    adapter = script('grep -q bad "$@" && exit 9; cat $1', words, "trust_anchor_statuses = [9]")
    assert adapter.run(replace(job, tals=[tmp_path / "bad.tal", *job.tals])).payloads == PAYLOADS


def test_a_validator_gets_no_privilege_and_no_proxy(script, job, monkeypatch, tmp_path):
    monkeypatch.setenv("https_proxy", "unused")
    adapter = script("id -u >&2; env >&2", more='environment = {WHEN = "{time} {epoch}"}')
    log = adapter.run(replace(job, time=datetime(2030, 1, 1, tzinfo=UTC))).log
    assert log.split()[0] != "0"
    assert "proxy" not in log.replace(str(tmp_path), "").replace(os.environ["PATH"], "")
    assert "WHEN=2030-01-01T00:00:00Z 1893456000" in log
    assert adapter.features.clock
    assert (tmp_path / "v.sh").stat().st_mode & 0o777 == 0o700


def test_a_private_script_runs_even_where_no_capability_can_be_granted(script, job, monkeypatch):
    monkeypatch.setattr(launcher, "can_grant_reading", lambda _: False)
    assert script("cat $1").run(job).payloads == PAYLOADS


def test_wrapper_and_arguments_surround_the_command(script, job):
    seen = script('echo "$W $2" >&2', wrapper=["env", "W=1"], arguments=["a b"]).run(job)
    assert seen.log == "1 a b\n"
    assert seen.command.endswith("'a b'")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets us adopt orphans")
@pytest.mark.parametrize(("last", "ending"), [("", Ending.FINISHED), ("wait", Ending.TIMED_OUT)])
def test_no_child_outlives_the_run(script, job, last, ending, monkeypatch):
    def clock():
        """Time runs out when the script has started its children, however long that takes."""
        return time.monotonic() + 1000 * bool(last and any(job.scratch.glob("*/out/ready")))

    monkeypatch.setattr(process, "time", SimpleNamespace(monotonic=clock))
    text = f"""
        sleep 60 & echo $! >&2
        setsid env -i sh -c 'sleep 60 & echo $$ $! >&2; touch ready; wait' &
        until [ -e ready ]; do sleep 0.01; done; {last}"""
    with subprocess.Popen(["sleep", "60"], start_new_session=True) as bystander:
        seen = script(text).run(job)
        assert bystander.poll() is None
        bystander.kill()
    assert seen.ending is ending
    assert [is_alive(pid) for pid in seen.log.split()] == [False] * 3


def test_a_flood_keeps_its_beginning_and_end(script, job):
    seen = script("(echo first; yes | head -c 20000000; echo last) >&2").run(job)
    assert len(seen.log) < LOG_LIMIT + 100
    assert seen.log.startswith("first\n")
    assert seen.log.endswith("last\n")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_process_or_folder(script, job, tmp_path, number):
    script("echo $$ > next; mv next pid; exec sleep 60")
    program = """if True:
        import pathlib, signal
        from rpki_harness.adapters import *
        from rpki_harness.servers import *
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with start_servers() as servers, scratch_folder() as scratch:
            print(scratch, servers.tls_root.parent, sep="\\n", flush=True)
            load_adapter("v.toml").run(Job([pathlib.Path("ta.tal")], scratch, servers.tls_root))"""
    command = [sys.executable, "-c", program]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as harness:
        folders = [Path(harness.stdout.readline().strip()) for _ in range(2)]
        while not (files := list(folders[0].glob("*/out/pid"))):
            assert harness.poll() is None
            time.sleep(0.02)
        pid = files[0].read_text()
        harness.send_signal(number)
    assert not is_alive(pid)
    assert not any(folder.exists() for folder in folders)


def test_an_exception_in_the_reference_validator_is_a_crash(job, monkeypatch):
    monkeypatch.setattr("rpki_validator.run.run_once", lambda *_, **__: 1 / 0)
    seen = load_adapter("reference").run(job)
    assert (seen.ending, seen.cause) == (Ending.CRASHED, "ZeroDivisionError: division by zero")


@pytest.mark.parametrize(
    ("name", "answer", "options"),
    [
        ("rpki-client", "rpki-client-portable 9.8", ["-N", "-P 1893456000"]),
        ("fort", "fort 1.7.0\n[--output.aspa=<file>]", ["--output.aspa="]),
    ],
)
def test_later_versions_get_their_options(job, tmp_path, name, answer, options):
    (tmp_path / "build").write_text(f"#!/bin/sh\necho '{answer}'\n")
    (tmp_path / "build").chmod(0o700)
    adapter = load_adapter(f"{name}={tmp_path}/build")
    command = adapter.run(replace(job, time=datetime(2030, 1, 1, tzinfo=UTC))).command
    assert all(option in command for option in options)


@pytest.mark.parametrize(("version", "configured"), [("0.15.3", False), ("0.16.0-rc1", True)])
def test_routinator_is_told_to_log_rejections(job, tmp_path, version, configured):
    (tmp_path / "build").write_text(f"#!/bin/sh\necho routinator {version}\ncat ~/.rout*\ntrue\n")
    (tmp_path / "build").chmod(0o700)
    log = load_adapter(f"routinator={tmp_path}/build").run(job).log
    assert ('repository-log = "stderr"' in log) == configured


@pytest.mark.parametrize(
    ("validator", "error", "message"),
    [
        ("rpkiclient", AdapterError, "did you mean rpki-client"),
        ("fort=", AdapterError, "names no program"),
        ("fort=./absent", NotInstalledError, "does not exist"),
        ("fort=true", AdapterError, "does not answer --version as fort does"),
        ("absent.toml", AdapterError, "No such file"),
    ],
)
def test_a_bad_choice_of_validator_is_explained(validator, error, message):
    with pytest.raises(error, match=message):
        load_adapter(validator)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs a command"),
        ("command = ", "not valid TOML.*"),
        ('comand = "cat {tal}"', "did you mean command"),
        ('command = "cat"', "must name the TALs"),
        ('command = "cat {tal} {cahce}"', "did you mean cache"),
        ('command = "cat {tal} > out"', "not run by a shell"),
        ('command = ["cat", 1]', "list of strings"),
        ('command = "cat {tal}"\naspa = "yes"', "true or false"),
        ('command = "cat {tal}"\nformat = "xml"', "csv, json, report"),
        ('command = "no-such-program {tal}"', "is not installed"),
        ("adapter_format = 2", "newer rpki-harness"),
        ('\nname = "é"', "line 2 is not UTF-8"),
    ],
)
def test_a_mistake_in_a_toml_file_is_explained(tmp_path, text, message):
    (tmp_path / "v.toml").write_text(text, encoding="latin-1")
    with pytest.raises(AdapterError, match=rf"v\.toml: .*{message}"):
        load_adapter(str(tmp_path / "v.toml"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_toml_file_saved_on_windows(job, tmp_path, encoding):
    text = 'Command = """\r\ncat\r\n{TAL}"""  \r\n\r\nFormat = "CSV"\r\nRouter-Keys = true'
    (tmp_path / "V.TOML").write_bytes(text.encode(encoding))
    adapter = load_adapter(str(tmp_path / "V.TOML"))
    assert ROUTER_KEYS in adapter.features.payloads
    assert adapter.run(job).payloads == PAYLOADS


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("rsync://localhost:1/repo/ca/a.roa: bad", True),
        ("rpki-client: .rrdp/DCC3/localhost:1/repo/ca/a.roa: bad", True),
        ('msg="Unable to read \\"/tmp/x/localhost:1/repo/ca/a.roa\\""', True),
        ("ca.mft: bad message digest for a.roa.", True),
        ("missing:ca/a.roa", True),
        ("rsync://localhost:1/repo/sibling/a.roa: bad", False),
        ("extra.roa and a.roa.bak", False),
    ],
)
def test_log_lines_about_an_object(line, named):
    seen = Observation(Ending.FINISHED, frozenset(), f"start\n{line}\n", "", 0)
    assert seen.lines_about("rsync://localhost:1/repo/ca/a.roa") == [line] * named


def test_validators_says_how_to_get_the_rest(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(launcher, "_OFF_THE_PATH", ())
    result = CliRunner().invoke(main, ["validators"])
    assert result.exit_code == 0
    assert "cargo install --locked routinator" in result.output
    result = CliRunner().invoke(main, ["validators", "reference", "fort", "--format", "json"])
    assert result.exit_code == 2
    assert [row["state"] for row in json.loads(result.output)] == ["ready", "missing"]
