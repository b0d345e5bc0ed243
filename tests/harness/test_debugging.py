"""From a failure to the validator under gdb, as docs/running.md describes it."""

import json
import subprocess
import sys

import pytest

SCENARIO = """
from rpki_scenarios import MUST, invalid, scenario

@scenario(MUST, "RFC 6487 §7.2")
def second_step_fails(s):
    '''Expects a healthy ROA to be rejected.'''
    ca = s.ta.ca("ca")
    s.step()
    s.expect(ca.roa("late"), invalid("cert.expired"))
    s.step()
"""


@pytest.fixture
def run(need, tmp_path):
    need("gdb"), need("rpki-client")
    (tmp_path / "own.py").write_text(SCENARIO, encoding="utf-8")

    def start(*words, typed=""):
        command = [sys.executable, "-m", "rpki_harness", "run", "--validator=rpki-client", *words]
        return subprocess.run(command, input=typed, capture_output=True, text=True, cwd=tmp_path)

    return start


def test_debug_stops_in_gdb_at_the_failing_step_with_the_cache_of_the_one_before(run):
    typed = "set breakpoint pending on\nbreak exit\nrun\nbacktrace\nkill\nquit\n"
    done = run("--scenarios=own.py", "--debug", typed=typed)
    assert done.returncode == 1, done.stderr
    session = done.stderr.partition("Serving step 2 of own/second-step-fails")[2]
    assert "downloading 1 deltas" in session
    assert done.stdout.count("Breakpoint 1") > 1
    assert "#0 " in done.stdout


def test_gdb_as_a_plain_wrapper_is_a_mistake_and_not_a_rejection(run):
    done = run("crl/stale", "--wrapper=gdb --args")
    assert (done.returncode, "add --debug" in done.stderr) == (2, True)
    assert "wrongly rejected" not in done.stdout


def test_gdb_in_batch_mode_changes_no_verdict(run):
    wrapper = (
        "--wrapper=gdb -q -batch -return-child-result -ex run -ex 'thread apply all bt' --args"
    )
    done = run("crl/stale", wrapper, "--json=-")
    assert [result["verdict"] for result in json.loads(done.stdout)["results"]] == ["pass"]
