"""No command ends in a traceback, whatever becomes of its output."""

import json
import os
import subprocess
import sys

import pytest

from robustness.running import command

SCENARIO = "crl/extra-extension"
PRINTING = [["--help"], ["rules"], ["list", "crl"], ["explain", SCENARIO], ["run", SCENARIO]]


@pytest.fixture
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


@pytest.mark.parametrize("words", PRINTING, ids=lambda words: words[0])
def test_a_closed_pipe_ends_a_command_quietly(words, closed_pipe):
    assert command(*words, stdout=closed_pipe)[2] == ""


def test_a_run_without_standard_streams():
    line = ["sh", "-c", '"$@" <&- >&- 2>&-', "sh", sys.executable, "-m", "rpki_harness"]
    assert subprocess.run([*line, "run", SCENARIO]).returncode == 0


def test_a_closed_pipe_loses_no_report(tmp_path, closed_pipe):
    command("run", SCENARIO, "--json", tmp_path / "run.json", stdout=closed_pipe)
    assert json.loads((tmp_path / "run.json").read_bytes())["results"][0]["verdict"] == "pass"


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize("words", PRINTING[:2], ids=lambda words: words[0])
def test_output_to_a_full_disk_is_an_error(words):
    with open("/dev/full", "wb") as full:  # noqa: PTH123
        status, _, errors = command(*words, stdout=full)
    assert (status, "No space left" in errors) == (2, True)


@pytest.mark.parametrize("words", PRINTING[1:3], ids=lambda words: words[0])
def test_a_terminal_without_the_section_sign(words):
    status, out, _ = command(*words, env={"PYTHONIOENCODING": "iso8859-11"})
    assert (status, "RFC 9829 \\xa73.1" in out) == (0, True)


def test_a_file_name_that_is_not_utf_8(tmp_path):
    out = tmp_path / os.fsdecode(b"caf\xe9")
    try:
        out.mkdir()
    except OSError:
        pytest.skip("this file system takes only UTF-8")
    status, said, _ = command("generate", SCENARIO, "--out", out, env={"PYTHONIOENCODING": "utf-8"})
    assert (status, "caf" in said, (out / "ta.tal").exists()) == (0, True, True)
