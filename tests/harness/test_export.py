"""`export`: what it writes, what it leaves out, and the loop on its page."""

import json
import os
import subprocess
from datetime import UTC, datetime
from pathlib import Path

import jsonschema
import pytest

from harness.generating import PROGRAM, assert_agrees, contents, expected, invoke, shell_blocks
from rpki_harness import load_adapter, run_scenario, start_servers
from rpki_harness.folders.export.paths import unportable
from rpki_scenarios import catalogue
from rpki_validator import validate

OWN = """
from datetime import timedelta

from rpki_generator import der, faults
from rpki_scenarios import MUST, fetched, invalid, not_fetched, scenario, valid

DAY = timedelta(days=1)
any_clause = scenario(MUST, "RFC 6487")


@any_clause
def stale(s):
    ca = s.ta.ca("ca")
    ca.aspa("a"), ca.router("r")
    s.step()
    other = s.ta.ca("other")
    s.fault(other.manifest, faults.stale())
    s.expect(other.manifest, invalid("manifest.stale"))


@scenario(MUST, "RFC 6487", transport="rrdp")
def object_fault_declared_for_rrdp(s):
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.expired())
    s.expect(roa, invalid("cert.expired"))


@any_clause
def anchor_absent(s):
    s.fault(s.ta, faults.dropped())
    s.expect(s.ta.tal, not_fetched("fetch.http-status"))


@any_clause
def first_uri_only(s):
    s.vary(s.ta.tal, faults.tal_uris(s.ta.url if s.repo.rrdp else s.ta.uri))


@any_clause
def timed_premature(s):
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.not_yet_valid())
    s.expect(roa, invalid("cert.not-yet-valid"))


@any_clause
def timed_signing(s):
    roa = s.ta.ca("ca").roa("a")
    s.vary(roa, faults.set_field("signingTime.attrValues.value", der.time(s.now + DAY)))
    s.expect(roa, valid())


@any_clause
def timed_clock(s):
    s.step(after=DAY)


@any_clause
def out_down(s):
    s.fault(s.repo, faults.down())
    s.expect(s.repo, not_fetched("fetch.http-status"))


@any_clause
def out_request(s):
    s.expect_request(s.repo.snapshot)


@any_clause
def out_https_only(s):
    s.vary(s.ta.tal, faults.tal_uris(s.ta.url))
    s.expect(s.ta.tal, fetched())


@any_clause
def out_limit(s):
    s.limit(object_size=100000)


@any_clause
def out_zone(s):
    s.time_zone("CST6")


@any_clause
def out_case(s):
    s.sibling.roa("a"), s.sibling.roa("A")


@any_clause
def out_empty(s):
    s.tree.repository("empty")


@any_clause
def out_port(s):
    s.endpoints.ports()
"""
TEN_YEARS_AHEAD = datetime.now(UTC).replace(year=datetime.now(UTC).year + 10, day=1)


def export(out, *words):
    result = invoke("export", "--out", out, "--jobs=1", *words)
    assert result.exit_code == 0, result.output
    return result.output


def index(folder):
    return json.loads((folder / "index.json").read_bytes())


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    (folder / "own.py").write_text(OWN)
    return folder / "out", export(folder / "out", "--scenarios", folder / "own.py")


def test_what_a_scenario_does_decides_whether_it_is_written_and_needs_the_clock(own):
    folder, printed = own
    assert {entry["id"]: entry["needs_clock"] for entry in index(folder)["scenarios"]} == {
        "own/stale": False,
        "own/object-fault-declared-for-rrdp": False,
        "own/anchor-absent": False,
        "own/first-uri-only": False,
        "own/timed-premature": True,
        "own/timed-signing": True,
        "own/timed-clock": True,
    }
    causes = {
        "own/out-down": "fetching",
        "own/out-request": "fetching",
        "own/out-https-only": "fetching",
        "own/out-limit": "limit",
        "own/out-zone": "time zone",
        "own/out-case": "only in case",
        "own/out-empty": "folder is empty",
        "own/out-port": "own servers",
    }
    reasons = {entry["id"]: entry["reason"] for entry in index(folder)["left_out"]}
    assert reasons.keys() == causes.keys()
    for name, cause in causes.items():
        assert cause in reasons[name]
        assert name in printed and reasons[name] in printed
        assert not (folder / name).exists()


def test_each_gives_its_expected_result_ten_years_ahead_or_at_its_time(own, tmp_path):
    folder, _ = own
    for entry in index(folder)["scenarios"]:
        for number in range(1, entry["steps"] + 1):
            wanted, step = (
                expected(folder / entry["path"], number),
                folder / entry["path"] / f"step-{number}",
            )
            time = (
                datetime.fromisoformat(wanted["time"]) if entry["needs_clock"] else TEN_YEARS_AHEAD
            )
            tals, cache = sorted(step.glob("tals/*")), tmp_path / entry["path"]
            assert_agrees(
                validate(tals, mirror=step / "mirror", cache=cache, time=time).to_json(), wanted
            )


def test_the_files_fit_their_schemas_and_name_only_example_hosts(own):
    folder, _ = own
    for name in ("index", "expected"):
        schema = json.loads((folder / f"{name}.schema.json").read_bytes())
        checker = jsonschema.Draft202012Validator(schema)
        for file in folder.rglob(f"{name}.json"):
            checker.validate(json.loads(file.read_bytes()))
        assert not checker.is_valid({"format": 1})
    assert {host.name for host in folder.glob("*/*/step-*/mirror/*")} == {"rpki.example"}
    assert not any(b"localhost" in data for data in contents(folder).values())


def test_the_bytes_are_the_same_on_another_day_and_with_more_jobs(own, tmp_path, need):
    folder, _ = own
    words = ["export", "--out", tmp_path, "--scenarios", folder.parent / "own.py", "--jobs=2"]
    environment = os.environ | {"TZ": "CST6", "PYTHONHASHSEED": "7"}
    subprocess.run([need("faketime"), "-f", "+400d", *PROGRAM, *words], env=environment, check=True)
    assert contents(tmp_path) == contents(folder)


def test_git_with_the_line_endings_of_windows_keeps_every_byte(own, tmp_path, need):
    folder, _ = own
    git = [
        need("git"),
        "-c",
        "core.autocrlf=true",
        f"--git-dir={tmp_path}/git",
        f"--work-tree={folder}",
    ]
    for words in (
        ["init", "-q"],
        ["add", "."],
        ["checkout-index", "-a", f"--prefix={tmp_path}/copy/"],
    ):
        subprocess.run([*git, *words], cwd=folder, check=True)
    assert contents(tmp_path / "copy") == contents(folder)


@pytest.mark.parametrize(
    "paths",
    [
        *([f"a/{name}"] for name in ("b:c", "b?", "b\\c", "b.", "b ", "/b", "../b", "b\n", "é")),
        *([f"a/{name}"] for name in ("nul.roa", "COM1", ".git/b", "b" * 200)),
        ["a/b", "A/c"],
        ["a/b", "a/b/c"],
    ],
)
def test_paths_that_some_system_cannot_hold(paths):
    assert unportable(paths)
    assert not unportable(["a/b.roa", "a/null.roa", "a/c/~+=, x.roa"])


def test_a_new_export_replaces_the_old_and_keeps_the_users_files(tmp_path):
    export(tmp_path, "crl/extra-extension")
    (tmp_path / "README").write_text("ours")
    assert invoke("generate", "crl/stale", "--out", tmp_path / "mine/own").exit_code == 0
    export(tmp_path, "manifest/stale")
    assert {path.parent.name for path in tmp_path.glob("*/*/generated.json")} == {"stale", "own"}
    assert (tmp_path / "README").read_text() == "ours"
    result = invoke("serve", tmp_path / "manifest/stale")
    assert "only to loopback" in result.output
    assert "rpki-harness serve manifest/stale" in result.output


def test_a_folder_of_the_users_with_the_name_of_a_topic_is_refused_and_nothing_is_lost(tmp_path):
    export(tmp_path, "manifest/stale")
    (tmp_path / "crl").mkdir()
    (tmp_path / "crl/notes").write_text("ours")
    before = contents(tmp_path)
    result = invoke("export", "--out", tmp_path, "crl/stale")
    assert (result.exit_code, "crl is in the way" in result.output) == (2, True)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("mistake", ["s.no_such_thing", "s.ignore('cert.expird')"])
@pytest.mark.parametrize(
    "words", [("export", "own/out-zone", "own/out-port", "-j2"), ("generate", "own/out-port")]
)
def test_a_mistake_in_a_scenario_is_an_error_and_loses_nothing(tmp_path, words, mistake):
    assert invoke(words[0], "manifest/stale", "--out", tmp_path / "out").exit_code == 0
    before = contents(tmp_path / "out")
    (tmp_path / "own.py").write_text(OWN.replace("s.endpoints.ports()", mistake))
    result = invoke(*words, "--out", tmp_path / "out", "--scenarios", tmp_path / "own.py")
    assert result.exit_code == 2
    assert "own.py, line" in result.output
    assert "Traceback" not in result.output
    assert contents(tmp_path / "out") == before


def test_the_loop_on_the_page_gives_the_verdicts_of_run(tmp_path, need):
    names = ["manifest/stale", "ta/key-of-4096-bits", "manifest/stale-successor", "roa/ee-inherits"]
    names.append("tal/key-cut-short")
    program = need("routinator")
    folders = [str(Path(found).parent) for found in (program, need("jq"))]
    export(tmp_path / "fixtures", *names)
    done = subprocess.run(
        ["sh", "-c", shell_blocks("fixtures.md")[1], "check.sh", tmp_path / "fixtures"],
        env={"PATH": os.pathsep.join([*folders, os.defpath]), "HOME": tmp_path},
        capture_output=True,
        text=True,
        check=True,
    )
    adapter = load_adapter(f"routinator={program}")
    with start_servers() as servers:
        results = [run_scenario(d, adapter, servers, twin=False) for d in catalogue.load(names)]
    assert sorted(done.stdout.splitlines()) == sorted(f"{r.verdict} {r.scenario}" for r in results)
    assert {"pass", "fail"} <= {r.verdict for r in results}
