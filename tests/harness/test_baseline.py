"""Baselines: what is known, new and stale, and what an update keeps."""

import json
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner

from harness.made_up import accepts, rejects, result, run_of
from rpki_harness.cli import main
from rpki_harness.results.json import render

CRL, STALE = "crl/extra-extension", "manifest/stale"
LAX = ("--ignore", "crl.extra-extension", "--ignore", "manifest.stale")
FILE = Path("known.toml")

KNOWN = """\
# Ours.
format = 1
validator = "reference"

[[known]]
scenario = "crl/extra-extension"
transports = ["rrdp"]
departures = ["ca/ca.crl wrongly accepted"]
reason = "Café says so"  # See the tracker.
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*words, text=None):
    if text is not None:
        FILE.write_bytes(text if isinstance(text, bytes) else text.encode())
    words = ["run", *words, "--baseline", str(FILE), "--jobs", "1"]
    return CliRunner().invoke(main, words, catch_exceptions=False)


def entries():
    return tomllib.loads(FILE.read_text(encoding="utf-8")).get("known", [])


def test_a_new_baseline_makes_the_same_run_pass_and_then_stays_as_it_is():
    assert run(CRL, STALE, *LAX, "--update-baseline").exit_code == 0
    assert [entry["scenario"] for entry in entries()] == [CRL, STALE]
    before = FILE.read_bytes()
    assert run(CRL, STALE, *LAX).exit_code == 0
    run(CRL, STALE, *LAX, "--update-baseline")
    assert FILE.read_bytes() == before


def test_a_star_stands_for_any_departure_but_not_for_a_pass():
    text = KNOWN.replace("ca/ca.crl wrongly accepted", "*")
    assert run(CRL, *LAX, text=text).exit_code == 0
    run(CRL, *LAX, "--update-baseline")
    assert [entry["departures"] for entry in entries()] == [["*"]]
    assert run(CRL).exit_code == 1


def test_an_entry_that_varies_outlasts_a_pass_and_excuses_only_its_own_departure():
    text = KNOWN + "varies = true\n"
    for options in ((), LAX):
        assert run(CRL, *options, text=text).exit_code == 0
        run(CRL, *options, "--update-baseline")
        assert [entry["varies"] for entry in entries()] == [True]
    assert run(CRL, *LAX, text=text.replace("ca/ca.crl", "ca/a.roa")).exit_code == 1


def test_only_a_new_failure_is_shown():
    done = run(CRL, STALE, *LAX, text=KNOWN)
    assert done.exit_code == 1
    assert f"FAIL {STALE}" in done.output
    assert CRL not in done.output


def test_another_failure_of_a_known_scenario_is_new_and_an_update_keeps_the_reason():
    other = KNOWN.replace("ca/ca.crl wrongly accepted", "ca/a.roa wrongly rejected")
    assert run(CRL, *LAX, text=other).exit_code == 1
    run(CRL, *LAX, "--update-baseline")
    (entry,) = entries()
    assert (entry["departures"], entry["reason"]) == (
        ["ca/ca.crl wrongly accepted"],
        "Café says so",
    )


def test_a_stale_entry_fails_until_an_update_drops_it():
    done = run(CRL, text=KNOWN)
    assert (done.exit_code, f"STALE {CRL}" in done.output) == (1, True)
    assert run(CRL, "--update-baseline").exit_code == 0
    assert entries() == []


def test_a_partial_run_neither_reports_nor_drops_the_rest():
    assert run(STALE, text=KNOWN).exit_code == 0
    run(STALE, *LAX, "--update-baseline")
    assert [entry["scenario"] for entry in entries()] == [CRL, STALE]
    assert "# Ours." in FILE.read_text(encoding="utf-8")
    assert "# See the tracker." in FILE.read_text(encoding="utf-8")


def test_dropping_an_entry_keeps_the_comment_on_the_next():
    rest = "# About the next.\n" + KNOWN[KNOWN.index("[[") :].replace(CRL, STALE)
    run(CRL, "--update-baseline", text=f"{KNOWN}\n{rest}")
    assert [entry["scenario"] for entry in entries()] == [STALE]
    assert FILE.read_text(encoding="utf-8").endswith(rest)


def test_transports_share_an_entry_and_leave_it_one_by_one(need):
    need("rsync")
    run(CRL, *LAX, "--transport", "rsync", "--update-baseline", text=KNOWN)
    assert [entry["transports"] for entry in entries()] == [["rrdp", "rsync"]]
    run(CRL, "--update-baseline")
    assert [(e["transports"], e["reason"]) for e in entries()] == [(["rsync"], "Café says so")]


def test_a_failed_probe_is_one_entry_and_drops_no_other():
    Path("mute.toml").write_text('name = "mute"\ncommand = "true {tals}"\noutput = "-"\n')
    words = (CRL, STALE, "--validator", "mute.toml")
    assert run(*words, text=KNOWN.replace("reference", "mute")).exit_code == 1
    run(*words, "--update-baseline")
    assert [entry["scenario"] for entry in entries()] == [CRL, "probe/healthy-tree"]
    assert run(*words).exit_code == 0


def report(*results, update=False):
    """The exit status and each result's reason, for made-up results."""
    Path("run.json").write_text(render(run_of(*results)), encoding="utf-8")
    words = [
        "report",
        "run.json",
        f"--baseline={FILE}",
        "--json=-",
        *["--update-baseline"] * update,
    ]
    done = CliRunner().invoke(main, words, catch_exceptions=False)
    return done.exit_code, [each["baseline_reason"] for each in json.loads(done.stdout)["results"]]


def explain(cause, reason):
    text = FILE.read_text(encoding="utf-8")
    FILE.write_text(text.replace(f'"{cause}" = ""', f'"{cause}" = "{reason}"  # Ours.'), "utf-8")


def reasons():
    return tomllib.loads(FILE.read_text(encoding="utf-8"))["causes"]


def test_one_reason_serves_a_whole_cause_until_its_last_entry_goes():
    a, b, c = (result(f"t/{name}", accepts("der.not-der")) for name in "abc")
    report(a, b, update=True)
    explain("does not enforce der.not-der", "It reads BER.")
    before = FILE.read_bytes()
    assert report(a, b, update=True) == (0, ["It reads BER."] * 2)
    assert FILE.read_bytes() == before
    assert report(c) == (1, ["It knows this cause from other scenarios: It reads BER."])
    assert report(result("t/a"), c, update=True) == (0, ["", "It reads BER."])
    assert "# Ours." in FILE.read_text(encoding="utf-8")
    report(result("t/b"), result("t/c"), update=True)
    assert (reasons(), entries()) == ({}, [])


def test_a_cause_keeps_its_reason_when_its_log_message_is_reworded():
    report(result("t/a", rejects("too small")), update=True)
    explain("fails: too small", "A local limit.")
    reworded = result("t/a", rejects('not "large" enough'))
    assert report(reworded) == report(reworded, update=True) == (0, ["A local limit."])
    assert reasons() == {'fails: not "large" enough': "A local limit."}


def test_an_earlier_baseline_gains_causes_and_its_own_reasons_come_first():
    FILE.write_text(KNOWN.replace("reference", "v").replace("[[", "# About it.\n[["), "utf-8")
    lax = result(CRL, accepts("crl.extra-extension"))
    report(lax, update=True)
    explain("does not enforce crl.extra-extension", "In general.")
    assert report(lax) == (0, ["Café says so"])
    assert list(reasons().values()) == ["In general."]
    assert "# About it.\n[[known]]" in FILE.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "saved",
    [
        KNOWN.encode("utf-8-sig"),
        KNOWN.encode("utf-16"),
        KNOWN.replace("\n", "  \r\n\r\n").rstrip().encode(),
        KNOWN.replace("known", "Known")
        .replace("rrdp", "RRDP")
        .replace("reason", "Reason")
        .encode(),
    ],
)
def test_however_it_is_saved(saved):
    assert run(CRL, *LAX, text=saved).exit_code == 0
    assert run(CRL, STALE, *LAX, "--update-baseline").exit_code == 0
    assert FILE.read_text(encoding="utf-8").count("Café says so") == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (KNOWN.replace("format = 1", "format = 2"), "its format is 2"),
        (KNOWN.replace("format = 1", 'format = "1"'), "whole number without quotes"),
        (KNOWN.replace("format = 1", "format = true"), "whole number without quotes"),
        (KNOWN.replace('"reference"', '["reference"]'), "validator is one text in quotes"),
        (KNOWN.replace('["rrdp"]', '"rrdp, rsync"'), 'a list such as ["rrdp", "rsync"]'),
        (KNOWN + '[[causes]]\nreason = "x"\n', "write [causes] once"),
        (KNOWN + '[causes]\nder.not-der = "x"\n', "begins with 'der' needs quotes"),
        (KNOWN + '[causes]\n"x" = true\n', "the reason for 'x' is text in quotes"),
        ('[project]\nname = "x"\n', "not a baseline"),
        (KNOWN.replace('"reference"', '"fort"'), "is for fort"),
        (KNOWN.replace("# Ours.", 'profile = "rfc8360"'), "for the profile 'rfc8360'"),
        (KNOWN.replace("reason", "raeson"), "entry 1 (crl/extra-extension): 'raeson'"),
        (KNOWN.replace('["rrdp"]', "[rrdp]"), "line 7"),
        (KNOWN + KNOWN[KNOWN.index("[[") :], "already an entry"),
        (KNOWN.encode("latin-1"), "not UTF-8"),
    ],
)
def test_a_bad_file_is_refused_and_left_alone(text, cause):
    done = run(CRL, "--update-baseline", text=text)
    assert (done.exit_code, cause in done.output) == (2, True)
    assert FILE.read_bytes() == (text if isinstance(text, bytes) else text.encode())
