"""What the tests of `generate`, `serve`, `export` and `compare` share."""

import json
import os
import re
import socket
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.parse import urlsplit

from click.testing import CliRunner

from rpki_harness.cli import main

PROGRAM = [sys.executable, "-m", "rpki_harness"]
TIME = "2026-03-01T12:00:00Z"

OWN_SCENARIO = '''
from rpki_generator import faults
from rpki_scenarios import MUST, invalid, scenario


@scenario(MUST, "RFC 8630 §2.2")
def moving(s):
    """Every kind of payload, then a revocation and another TAL."""
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    ca.aspa("a", providers=[64500, 64501])
    ca.router("r")
    s.vary(s.ta.tal, faults.tal_uris(s.ta.url, s.ta.uri))
    s.step("The TAL changes")
    s.vary(s.ta.tal, faults.tal_uris(s.ta.url))
    s.fault(roa, faults.revoked())
    s.expect(roa, invalid("cert.revoked"))
'''


def invoke(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


def generate(out, *words):
    result = invoke("generate", "--out", out, *words)
    assert result.exit_code == 0, result.output
    return out


def own_scenario(folder):
    file = folder / "own.py"
    file.write_text(OWN_SCENARIO, encoding="utf-8")
    return file


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {str(file.relative_to(folder)): file.read_bytes() for file in files}


def shell_blocks(page):
    text = (Path(__file__).parents[2] / "docs" / page).read_text(encoding="utf-8")
    return re.findall(r"^```sh\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


def first_free_port():
    """The first of eight free ports in a row, below the ephemeral range."""
    for first in range(12_000 + os.getpid() % 1000 * 8, 28_000, 8):
        with suppress(OSError), ExitStack() as stack:
            for port in range(first, first + 8):
                stack.enter_context(socket.socket()).bind(("127.0.0.1", port))
            return first
    raise AssertionError("no ports are free")


def expected(folder, step=1):
    return json.loads((folder / f"step-{step}/expected.json").read_bytes())


def payloads(document):
    """Whatever their expiry, which expected.json does not state."""
    return {
        key: sorted(
            json.dumps({**entry, "expires": None}, sort_keys=True) for entry in document[key]
        )
        for key in ("roas", "aspas", "bgpsec_keys")
    }


def assert_agrees(report, wanted):
    """The report of `validate` has exactly the payloads, statuses and errors of expected.json."""

    def outcomes(document, rules):
        reached = (o for o in document["objects"] if o["status"] != "unreached")
        return sorted(
            (path(o), o["sha256"] or "", o["type"], o["status"], rules(o)) for o in reached
        )

    def path(entry):
        """Without the origin, since a trust anchor may have come over HTTPS."""
        return urlsplit(entry["uri"]).path

    def errors(entry):
        return sorted({f["rule"] for f in entry["findings"] if f["severity"] == "error"})

    assert payloads(report) == payloads(wanted)
    assert outcomes(report, errors) == outcomes(wanted, lambda entry: entry["rules"])


def wait_for(condition):
    for _ in range(3000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise AssertionError("waited a minute in vain")
