"""`generate` for a lab: its origins, its lifetime, and the recipe on the real nginx and rsyncd."""

import os
import socket
import subprocess
import textwrap
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from harness.generating import (
    TIME,
    assert_agrees,
    contents,
    expected,
    first_free_port,
    generate,
    invoke,
    shell_blocks,
    wait_for,
)
from rpki_harness.adapters import Job, load_adapter, scratch_folder
from rpki_harness.adapters.payload_reader import json_payloads
from rpki_validator import validate

SIZE = ["--cas=12", "--roas=40", "--jobs=1"]
ORIGINS = ["--https-origin=https://rrdp.lab.example", "--rsync-origin=rsync://rsync.lab.example"]
_, RECIPE, NEXT_STEP, STOP = shell_blocks("lab.md")


def printed_recipe(result):
    assert result.exit_code == 0, result.output
    return textwrap.dedent(result.stdout.partition("To serve it:\n")[2])


def is_listening(port):
    with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
        return True


@contextmanager
def lab(need, *words):
    """A tree for two ports on loopback, served by the commands that `generate` prints."""
    folders = [str(Path(need(program)).parent) for program in ("nginx", "rsync", "openssl")]
    environment = os.environ | {"PATH": os.pathsep.join([os.environ["PATH"], *folders])}
    web = first_free_port()
    origins = (
        f"--https-origin=https://127.0.0.1:{web}",
        f"--rsync-origin=rsync://127.0.0.1:{web + 1}",
    )
    with scratch_folder() as scratch, ExitStack() as stack:
        scratch.chmod(0o755)
        tree = scratch / "a lab"

        def shell(text, check=True):
            subprocess.run(["sh", "-ec", text], cwd=tree, env=environment, check=check)

        recipe = printed_recipe(invoke("generate", "--out", tree, *SIZE, *origins, *words))
        stack.callback(wait_for, lambda: not list(tree.glob("*.pid")))
        stack.callback(shell, STOP, check=False)
        shell(recipe)
        wait_for(lambda: is_listening(web) and is_listening(web + 1))
        yield tree, shell


@pytest.mark.parametrize("transport", ["rrdp", "rsync"])
def test_the_recipe_serves_each_step(need, tmp_path, transport):
    with lab(need, "--steps=2", "--churn=0.1", f"--transport={transport}") as (tree, shell):
        for step in (1, 2):
            options = {"cache": tmp_path, "ca_file": tree / "tls.pem", "refetch_after": timedelta()}
            assert_agrees(validate([tree / "ta.tal"], **options).to_json(), expected(tree, step))
            shell(NEXT_STEP)
        if transport == "rrdp":
            wait_for(lambda: "/2/delta.xml" in (tree / "nginx-access.log").read_text())


def test_real_validators_accept_a_lasting_tree_from_nginx(need):
    adapters = [load_adapter(f"{name}={need(name)}") for name in ("routinator", "rpki-client")]
    with lab(need, "--lifetime=20y", "--transport=rrdp") as (tree, _):
        for adapter in adapters:
            with scratch_folder() as scratch:
                seen = adapter.run(Job([tree / "ta.tal"], scratch, tree / "tls.pem"))
            assert seen.payloads == json_payloads(expected(tree)), seen.log


def test_the_page_shows_the_recipe_that_is_printed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert printed_recipe(invoke("generate", "--out=lab", *SIZE, *ORIGINS)) == RECIPE


@pytest.mark.parametrize("words", [[*SIZE, "--fault-rate=0.3"], ["manifest/stale"]])
def test_a_tree_is_as_expected_for_its_lifetime_and_no_longer(tmp_path, words):
    generate(tmp_path, *words, *ORIGINS, "--lifetime=2y", f"--time={TIME}")
    end = datetime.fromisoformat(TIME) + timedelta(days=730.5)

    def report(time):
        return validate([tmp_path / "ta.tal"], mirror=tmp_path / "step-1/mirror", time=time)

    assert_agrees(report(end).to_json(), expected(tmp_path))
    assert not report(end + timedelta(seconds=1)).roas
    assert not any(b"localhost" in data for data in contents(tmp_path / "step-1").values())


def test_one_origin_gives_the_host_of_the_other(tmp_path):
    generate(tmp_path, "manifest/stale", "--https-origin", "HTTPS://Lab.example:8443/")
    assert (tmp_path / "ta.tal").read_text().split()[:2] == [
        "https://lab.example:8443/anchors/ta.cer",
        "rsync://lab.example/anchors/ta.cer",
    ]


def test_serve_says_that_it_binds_only_to_loopback(tmp_path):
    result = invoke("serve", generate(tmp_path, "manifest/stale", *ORIGINS))
    assert result.exit_code == 2
    for text in ("generated for https://rrdp.lab.example and", "only to loopback", "nginx -p"):
        assert text in result.output


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        (["manifest/stale", "--lifetime=20y", *ORIGINS], ""),
        (["manifest/premature", "--lifetime=20y"], "has a date of its own"),
        (["tal/tls-unknown-root", *ORIGINS], "only `rpki-harness serve` provides"),
    ],
)
def test_a_scenario_that_would_change_gets_a_warning(tmp_path, words, warning):
    result = invoke("generate", "--out", tmp_path, *words)
    assert result.exit_code == 0, result.output
    assert warning in result.stderr if warning else not result.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([*SIZE, "--https-origin=lab.example"], "is not of the form https://HOST"),
        ([*SIZE, "--https-origin=http://lab.example"], "is not of the form https://HOST"),
        ([*SIZE, "--https-origin=https://lab.example:70000"], "is not of the form"),
        ([*SIZE, "--rsync-origin=rsync://lab.example/repo"], "with no path"),
        ([*SIZE, "--rsync-origin=rsync://.."], "is not of the form"),
        ([*SIZE, *ORIGINS, "--port=20000"], "--port does not go with an origin"),
        ([*SIZE, "--lifetime=20"], "such as 12h, 90d, 6w or 20y"),
        ([*SIZE, "--lifetime=0d"], "between 1h and 999y"),
        ([*SIZE, "--lifetime=9000y"], "between 1h and 999y"),
        (["cert/expires-between-runs", "--lifetime=1y"], "moves the clock"),
    ],
)
def test_bad_usage_writes_nothing(tmp_path, words, message):
    result = invoke("generate", "--out", tmp_path / "out", *words)
    assert (result.exit_code, message in result.output) == (2, True), result.output
    assert not (tmp_path / "out").exists()
