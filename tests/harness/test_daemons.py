"""Validators as daemons: the real ones, the reference validator's command, and broken scripts."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from rpki_harness import Verdict, load_adapter, run_scenario, start_servers
from rpki_harness.adapters import AdapterError
from rpki_harness.adapters.custom.toml_file import read_description
from rpki_harness.adapters.daemons import program
from rpki_harness.results import Kind
from rpki_scenarios import MUST, catalogue, scenario
from rpki_validator.rtr import snapshot

EXAMPLE = Path(__file__).parents[2] / "examples/adapters/reference.toml"
DAEMON = 'daemon_command = "./v.sh {tal_dir} {port}"\ndaemon_done = "done"\n'


@scenario(MUST, "RFC 8210 §5.3")
def one_step(s):
    """A healthy tree."""


@scenario(MUST, "RFC 8210 §5.3")
def two_steps(s):
    """One ROA replaces another."""
    ca = s.ta.ca("ca")
    first = ca.roa("a")
    s.step()
    ca.withdraw(first)
    ca.roa("b")


@pytest.fixture(scope="module")
def servers():
    with start_servers() as running:
        yield running


@pytest.fixture
def script(tmp_path):
    def describe(text, toml=DAEMON):
        (tmp_path / "v.sh").write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / "v.sh").chmod(0o755)
        (tmp_path / "v.toml").write_text(toml)
        return str(tmp_path / "v.toml")

    return describe


def listeners(pid):
    """The local addresses on which a process listens, as the kernel writes them."""
    sockets = {str(fd.readlink()) for fd in Path(f"/proc/{pid}/fd").iterdir() if fd.exists()}
    tables = (Path("/proc/net", name) for name in ("tcp", "tcp6"))
    rows = [line.split() for t in tables if t.exists() for line in t.read_text().splitlines()]
    return {r[1].partition(":")[0] for r in rows if r[3] == "0A" and f"socket:[{r[9]}]" in sockets}


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("name", ["routinator", "fort", "stayrtr"])
def test_a_real_daemon_listens_only_on_loopback_and_is_gone_afterwards(
    need, servers, monkeypatch, name
):
    need(name)
    found, cycle = {}, program._Running.cycle

    def looking(self, job):
        seen = cycle(self, job)
        found[self._process.pid] = listeners(self._process.pid)
        return seen

    monkeypatch.setattr(program._Running, "cycle", looking)
    (definition,) = catalogue.load(["rtr/other-session-id"])
    result = run_scenario(definition, load_adapter(name), servers, time_limit=24)
    assert result.twin.verdict is Verdict.PASS
    assert set().union(*found.values()) == {"0100007F"}
    assert not any(Path(f"/proc/{pid}").exists() for pid in found)


def test_a_signal_reaches_the_daemon_through_a_wrapper_that_forks(need, servers):
    need("routinator")
    adapter = load_adapter("routinator", wrapper=["sh", "-c", '"$@"; exit', "sh"]).daemon()
    result = run_scenario(two_steps, adapter, servers, twin=False)
    assert (result.verdict, len(result.trial.steps)) == (Verdict.PASS, 2)


def test_the_reference_command_is_started_once_for_all_steps(servers, monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}:{os.environ['PATH']}")
    adapter = load_adapter(str(EXAMPLE)).daemon()
    adapter.unknowns = type(adapter.unknowns)()
    result = run_scenario(two_steps, adapter, servers, twin=False)
    first, second = result.trial.steps
    assert result.verdict is Verdict.PASS
    assert first.command == second.command  # Another start would have another port.
    assert first.payloads != second.payloads


def test_deltas_that_do_not_add_up_fail_a_scenario_that_has_no_router(servers, monkeypatch):
    body_of = snapshot.body_of
    monkeypatch.setattr(snapshot, "body_of", lambda announced, withdrawn=(): body_of(announced))
    result = run_scenario(two_steps, load_adapter("reference").daemon(), servers)
    (departure,) = result.trial.steps[1].departures
    assert (departure.kind, departure.rules) == (Kind.WRONG_ANSWER, ("rtr.out-of-sync",))
    assert result.twin.verdict is Verdict.PASS
    assert run_scenario(two_steps, load_adapter("reference"), servers).verdict is Verdict.PASS


@pytest.mark.parametrize(
    ("text", "verdict", "observed"),
    [
        ("exit 3", Verdict.CRASH, "exit status 3"),
        ("echo done", Verdict.CRASH, "exit status 0"),
        ("kill -SEGV $$", Verdict.CRASH, "killed by SIGSEGV"),
        ("sleep 60", Verdict.TIMEOUT, "no cycle was over"),
        ("echo done; sleep 60", Verdict.TIMEOUT, "did not listen"),
    ],
)
def test_endings(script, servers, text, verdict, observed):
    limit = 0.3 if verdict is Verdict.TIMEOUT else 30
    result = run_scenario(
        one_step, load_adapter(script(text)), servers, time_limit=limit, twin=False
    )
    assert result.verdict is verdict
    assert observed in result.trial.steps[0].departures[0].observed


def test_without_a_signal_a_second_step_is_skipped(script, servers):
    result = run_scenario(two_steps, load_adapter(script("exit 3")), servers)
    assert result.verdict is Verdict.SKIPPED
    assert "cannot be told to refresh" in result.trial.reason


def test_a_program_that_is_no_daemon_skips_routers_and_refuses_the_option(script, servers):
    adapter = load_adapter(script("true", 'command = "./v.sh {tal}"'))
    (definition,) = catalogue.load(["rtr/other-session-id"])
    assert "no daemon_command" in run_scenario(definition, adapter, servers).trial.reason
    with pytest.raises(AdapterError, match="no daemon_command"):
        adapter.daemon()


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ('daemon_command = "true {tals}"\ndaemon_done = "x"', "where to listen"),
        ('daemon_command = "true {tals} {port}"', "needs daemon_done"),
        ('daemon_command = "true {tal} {port}"\ndaemon_done = "x"', "cannot take {tal}"),
        ('daemon_command = "true {tals} {port}"\ndaemon_done = "("', "not a regular expression"),
        (f'{DAEMON}daemon_signal = "USR"', "did you mean SIGUSR"),
        (f'{DAEMON}daemon_signal =\xa0"HUP"', "has a no-break space"),
        (f'{DAEMON}daemon_signal = "10"', "must be a name"),
        (f'{DAEMON}daemon_signal = "kill"', "cannot be SIGKILL"),
        (f'{DAEMON}daemon_begun = "x"', "needs a daemon_signal"),
        (DAEMON + 'daemon_begun = "x{99999999999999999999}"', "not a regular expression"),
        (f'{DAEMON}daemon_begun = "begun\\b"', "write it in single quotes"),
        (f'{DAEMON}daemon_begun = "begun|"', "matches every line"),
        pytest.param(f"{DAEMON}name = {'[' * 2000}", "nested too deeply", id="nested"),
        ('command = "true {tals} {port}"', "only in the daemon_command"),
        ('command = "true {tals}"\ndaemon_done = "x"', "needs a daemon_command"),
    ],
)
def test_mistakes_in_the_file(script, toml, message):
    with pytest.raises(AdapterError, match=message):
        load_adapter(script("true", toml))


def test_a_space_at_the_end_of_a_pattern_is_kept(tmp_path):
    (file := tmp_path / "v.toml").write_text(DAEMON.replace('"done"', '"cycle 1 "'))
    assert read_description(file).daemon.serving.done == "cycle 1 "


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_daemon_and_its_children_do_not_outlive_a_harness_that_is_killed(script, tmp_path):
    def sleepers():
        lines = (file for file in Path("/proc").glob("[0-9]*/cmdline"))
        return [file for file in lines if marker.encode() in _read(file)]

    marker = f"600.{os.getpid()}"
    words = ["run", "roa", "-j1", "--validator", script(f"sleep {marker} & wait")]
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-m", "rpki_harness", *words], env=environment) as run:
        assert _eventually(sleepers)
        run.send_signal(signal.SIGKILL)
    assert _eventually(lambda: not sleepers())


def _read(file):
    try:
        return file.read_bytes()
    except OSError:
        return b""


def _eventually(holds):
    deadline = time.monotonic() + 60
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.05)
    return holds()
