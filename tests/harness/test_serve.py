"""`serve`, driven as a script would, with the lines that it prints pasted into a shell."""

import json
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from harness.generating import (
    PROGRAM,
    assert_agrees,
    expected,
    first_free_port,
    generate,
    invoke,
    own_scenario,
    wait_for,
)
from rpki_harness.adapters.payload_reader import json_payloads, read_output

OUTPUTS = {
    "rpki-client": "json",
    "routinator": "payloads.json",
    "fort": "roa.json",
    "octorpki": "roas.json",
}


class Served:
    def __init__(self, process, folder):
        self.process, self._folder = process, folder

    def at_step(self, step):
        def status():
            assert self.process.poll() is None, self.printed()
            with suppress(FileNotFoundError):
                found = json.loads((self._folder / "status").read_bytes())
                return found["step"] == step and found

        return wait_for(status)

    def printed(self):
        return (self._folder / "printed").read_text()


@contextmanager
def serving(*words, stop=signal.SIGINT, **options):
    """Run `serve` during the block, then check that it leaves nothing behind."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        with (
            (folder / "printed").open("wb") as printed,
            subprocess.Popen(
                [*PROGRAM, "serve", *words, "--status", folder / "status"],
                stdout=printed,
                stderr=printed,
                env=os.environ | {"TMPDIR": name},
                **{"stdin": subprocess.DEVNULL, **options},
            ) as process,
        ):
            served = Served(process, folder)
            try:
                yield served
            finally:
                process.send_signal(stop)
                with suppress(subprocess.TimeoutExpired):
                    process.wait(60)
                process.kill()
        assert process.returncode == (0 if stop == signal.SIGINT else 128 + stop)
        assert "Traceback" not in served.printed()
        assert [entry.name for entry in folder.iterdir()] == ["printed"]


def paste(line):
    done = subprocess.run(line, shell=True, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def reference_report(status):
    return json.loads(paste(status["commands"]["reference"] + " --format json"))


def free_ports():
    return f"--port={first_free_port()}"


def test_a_scenario_moves_on_at_enter_and_its_tal_follows(tmp_path):
    words = ["--scenarios", own_scenario(tmp_path), "--validator=reference"]
    with serving(*words, stdin=subprocess.PIPE) as served:
        status = served.at_step(1)
        tal = Path(status["tals"][0])
        first_tal, before = tal.read_text(), reference_report(status)
        served.process.stdin.write(b"\n\n")
        served.process.stdin.close()
        wait_for(lambda: "This is the last step." in served.printed())
        after = reference_report(served.at_step(2))
        assert tal.read_text() != first_tal
        assert len(after["roas"]) == len(before["roas"]) - 1
        wait_for(lambda: "/2/delta.xml" in served.printed())
        for text in (str(tal), status["tls_root"], status["commands"]["reference"], "TAL changes"):
            assert text in served.printed()
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", urlsplit(first_tal.split()[0]).port))


@pytest.mark.parametrize("transport", ["rrdp", "rsync"])
def test_a_folder_is_served_step_by_step_with_standard_input_closed(tmp_path, need, transport):
    if transport == "rsync":
        need("rsync")
    size = ["--cas=25", "--roas=60", "--fault-rate=0.2", "--steps=3", "--churn=0.3"]
    generate(tmp_path, *size, f"--transport={transport}", free_ports())
    closed = {"preexec_fn": lambda: os.close(0), "stop": signal.SIGTERM}
    with serving(tmp_path, "--validator=reference", **closed) as served:
        for step in (1, 2, 3):
            status = served.at_step(step)
            assert_agrees(reference_report(status), expected(tmp_path, step))
            os.kill(status["pid"], signal.SIGUSR1)


@pytest.mark.parametrize("validator", OUTPUTS)
def test_the_line_for_a_real_validator_gives_the_expected_vrps(tmp_path, need, validator):
    program = need(validator)
    generate(tmp_path, "--cas=12", "--roas=40", "--steps=2", "--churn=0.3", free_ports())
    with serving(tmp_path, f"--validator={validator}={program}") as served:
        for step in (1, 2):
            status = served.at_step(step)
            line = status["commands"][validator]
            assert status["commands"] == {f"{validator}={program}": line, validator: line}
            paste(line)
            (output,) = Path(status["tals"][0]).parents[1].glob(f"*/run/out/{OUTPUTS[validator]}")
            seen = read_output(output.read_bytes(), "json").payloads
            assert seen == json_payloads(expected(tmp_path, step))
            time.sleep(1.1)  # FORT does not fetch a URI twice in one second.
            os.kill(status["pid"], signal.SIGUSR1)


def edit_index(old, new):
    def edit(folder):
        index = folder / "generated.json"
        index.write_text(index.read_text().replace(old, new))

    return edit


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda folder: (folder / "generated.json").unlink(), "is no generated folder"),
        (lambda folder: shutil.rmtree(folder / "step-1/rrdp"), "rrdp is missing"),
        (lambda folder: shutil.rmtree(folder / "step-1/tals"), "holds no TAL"),
        (shutil.rmtree, "does not exist"),
        (edit_index('"format": 1', '"format": 2'), "its format is 2"),
        (edit_index("}", ""), "is damaged"),
        (edit_index('"steps"', '"stages"'), "it lacks 'steps'"),
        (edit_index("localhost:", "localhost:9"), "is not a port on localhost"),
    ],
)
def test_a_damaged_folder_is_named(tmp_path, damage, message):
    folder = generate(tmp_path / "out", "manifest/stale")
    damage(folder)
    result = invoke("serve", folder)
    assert result.exit_code == 2
    assert message in result.output


def test_options_cannot_change_a_folder(tmp_path):
    result = invoke("serve", generate(tmp_path, "manifest/stale"), "--seed=3")
    assert result.exit_code == 2
    assert "--seed was settled when the folder was generated" in result.output


def test_ports_in_use_are_named(tmp_path):
    generate(tmp_path, "manifest/stale", free_ports())
    with serving(tmp_path, "--validator=reference") as served:
        served.at_step(1)
        second = subprocess.run([*PROGRAM, "serve", tmp_path], capture_output=True, text=True)
    assert second.returncode == 2
    assert "another program is using it" in second.stderr
