"""`run` and `list` from the command line, with correct and with faulty validators."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest
from click.testing import CliRunner

from rpki_generator import faults
from rpki_harness import load_adapter, run_scenario, start_servers
from rpki_harness.adapters.builtin.reference import Reference
from rpki_harness.cli import main
from rpki_harness.engine.runner import Runner
from rpki_harness.engine.twins import shared_twins
from rpki_harness.engine.visits import Settings
from rpki_scenarios import MUST, catalogue, scenario
from rpki_validator.rules import all_rules

CRL = "crl/extra-extension"
SOME = (CRL, "manifest/moved-object", "manifest/stale", "manifest/stale-successor")
LAX = ("--ignore", "crl.extra-extension")

OWN = '''\
from datetime import timedelta
from rpki_generator import faults
from rpki_scenarios import MUST, SHOULD, invalid, scenario

@scenario(MUST, "RFC 6487 §7.2")
def wrong(s):
    """<b>[red]Bold ``` \\x1b[2J \\x00 | ]]>"""
    s.expect(s.ta.ca("ca").roa("a"), invalid("cert.expired"))

@scenario(SHOULD, "RFC 8182 §3.4.1", transport="rrdp")
def advised(s):
    """Asks for what nobody fetches."""
    s.expect_request(s.endpoints.other_https)

@scenario(MUST, "RFC 6481 §3", transport="rsync")
def over_rsync(s):
    """Healthy."""

@scenario(MUST, "RFC 6487 §4.6")
def later(s):
    """Needs a clock."""
    s.step(after=timedelta(hours=1))

@scenario(MUST, "RFC 6487 §4.6")
def mistaken(s):
    """Has a slip."""
    s.ta.no_such_thing()
'''


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own.py").write_text(OWN, encoding="utf-8")


def invoke(*words):
    return CliRunner().invoke(main, words, catch_exceptions=False)


def conform(document, name):
    schema = json.loads((files("rpki_harness") / f"schemas/{name}.schema.json").read_bytes())
    jsonschema.validate(document, schema)
    return document


def run(*words):
    """The exit status, the output and the JSON, which must satisfy the schema."""
    done = invoke("run", *words, "--json", "out.json")
    document = conform(json.loads(Path("out.json").read_bytes()), "results")
    assert document["exit_status"] == done.exit_code
    return done.exit_code, done.output, document


def own(*names):
    return (*(f"own/{name}" for name in names), "--scenarios", "own.py")


def verdicts(document):
    return [result["verdict"] for result in document["results"]]


def program(*command):
    Path("mine.toml").write_text(f'command = {json.dumps(command)}\noutput = "-"\n')
    return "--validator", "mine.toml"


def shell(script):
    return program("sh", "-c", script, "{tals}")


def test_the_reference_passes_in_the_same_order_whatever_the_jobs(need):
    need("rsync")
    order = [(d.id, transport) for d in catalogue.load(SOME) for transport in ("rrdp", "rsync")]
    for jobs in ("1", "3"):
        status, _, document = run(*SOME, "--transport", "all", "--jobs", jobs)
        results = document["results"]
        assert (status, set(verdicts(document))) == (0, {"pass"})
        assert [(result["scenario"], result["transport"]) for result in results] == order
        assert all(r["twin"]["is_twin"] and r["twin"]["verdict"] == "pass" for r in results)


@pytest.mark.parametrize(
    ("script", "verdict"),
    [("echo gibberish >&2", "fail"), ("echo gibberish >&2; kill -SEGV $$", "crash")],
)
def test_a_broken_validator_passes_nothing_and_is_told_so_once(script, verdict):
    status, output, document = run(*SOME, *shell(script))
    assert (status, set(verdicts(document))) == (1, {verdict})
    assert all(result["blocked"] for result in document["results"])
    assert output.count("log      gibberish") == output.count("cannot validate a healthy tree") == 1


def test_a_validator_that_hangs_passes_nothing():
    status, output, document = run(*SOME, *shell("sleep 100"), "--timeout", "0.01")
    assert (status, set(verdicts(document))) == (1, {"timeout"})
    assert output.count("cannot validate a healthy tree") == 1


def test_a_validator_that_accepts_everything_fails():
    start = [sys.executable, "-m", "rpki_harness", "validate", "--format=json", "--tal={tals}"]
    blind = [f"--ignore={rule}" for rule in all_rules()]
    mine = program(*start, "--cache={cache}", "--ca-file={tls_root}", *blind)
    status, _, document = run(CRL, *mine)
    (result,) = document["results"]
    assert (status, result["twin"]["verdict"]) == (1, "pass")
    assert result["departures"] == ["ca/ca.crl wrongly accepted"]


def test_rpki_client_accepts_the_twins_and_the_roa_that_it_should_not(need):
    need("rpki-client"), need("rsync")
    if load_adapter("rpki-client").version not in ("9.7", "9.8"):
        pytest.skip("this release of rpki-client may have mended the departure")
    status, _, document = run("cms/version-4", "--validator", "rpki-client", "--transport", "all")
    assert (status, verdicts(document)) == (1, ["fail", "fail"])
    assert [result["twin"]["verdict"] for result in document["results"]] == ["pass", "pass"]
    assert [cause["rules"] for cause in document["causes"]] == [["cms.version"]]


class Counting(Reference):
    runs = 0

    def run(self, job):
        self.runs += 1
        return super().run(job)


def test_a_rejection_shows_nothing_while_the_twin_fails():
    class DropsTheCa(Reference):
        def run(self, job):
            seen = super().run(job)
            kept = {vrp for vrp in seen.payloads if not vrp.prefix.startswith(prefix)}
            return replace(seen, payloads=frozenset(kept))

    (definition,) = catalogue.load([CRL])
    prefix = definition.build().tree.cas["ca"].objects[0].payloads()[0].prefix
    with start_servers() as servers:
        result = run_scenario(definition, DropsTheCa(), servers)
    assert (result.trial.verdict, result.verdict, result.inconclusive) == ("pass", "fail", True)
    assert result.departures == ["twin: ca/a.roa wrongly rejected"]


def test_twins_that_are_the_same_tree_run_once():
    adapter = Counting()
    with start_servers() as servers:
        runner = Runner(adapter, servers, "rrdp", Settings())
        for definition in catalogue.load([CRL, "manifest/stale", "manifest/moved-object"]):
            assert runner.run(definition)[0].twin.verdict == "pass"
    assert adapter.runs == 3 + 2


def test_a_twin_that_passed_in_one_worker_is_not_run_in_another():
    adapter, results = Counting(), []
    with shared_twins() as shared, start_servers() as servers:
        for definition in catalogue.load([CRL, "manifest/stale"]):
            results.append(Runner(adapter, servers, "rrdp", Settings(), shared).run(definition)[0])
    assert adapter.runs == 2 + 1
    assert results[0].twin == results[1].twin


def test_twins_are_alike_only_if_they_publish_the_same():
    time, published = datetime(2031, 5, 6, tzinfo=UTC), {}
    sample = catalogue.load(["manifest", "rrdp"])[::3]
    for definition in sample:
        if likeness := definition.twin_likeness("rrdp", 0):
            case = definition.build(transport="rrdp", time=time, twin=True)
            steps = [(step.time, step.publication) for step in case.steps]
            assert published.setdefault(likeness, steps) == steps, definition.id
    assert 1 < len(published) < len(sample)


def test_a_twin_that_holds_a_function_is_like_no_other():
    def altered(s):
        s.control.apply(faults.altered(lambda data: data))

    assert scenario(MUST, "RFC 9582")(altered).twin_likeness("rrdp", 0) is None


def test_the_validators_time_counts_a_shared_twin_once():
    document = run(CRL, "manifest/stale", "--jobs", "1")[2]
    trials = [*document["probes"], *document["results"], document["results"][0]["twin"]]
    seconds = sum(step["seconds"] for trial in trials for step in trial["steps"])
    assert document["validator_seconds"] == pytest.approx(seconds)


def test_what_a_validator_lacks_is_skipped():
    adapter = Counting()
    adapter.features = replace(adapter.features, clock=False)
    (definition,) = catalogue.load(["own/later"], [Path("own.py")])
    with start_servers() as servers:
        result = run_scenario(definition, adapter, servers)
    assert (result.verdict, adapter.runs) == ("skipped", 0)
    assert "time" in result.trial.reason


def test_without_rsync_it_says_what_it_skipped(monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, output, document = run(CRL, "--transport", "all")
    assert (status, verdicts(document)) == (0, ["pass", "skipped"])
    assert "rsync is not installed" in output
    assert run(CRL, "--transport", "rsync")[0] == 2


def test_a_scenario_for_the_other_transport_is_left_out_unless_named(need):
    need("rsync")
    assert verdicts(run(*own("[ol]*"))[2]) == ["pass"]
    assert [r["transport"] for r in run(*own("over-rsync"))[2]["results"]] == ["rsync"]
    status, _, document = run(*own("over-rsync"), "--transport", "rrdp")
    assert (status, verdicts(document)) == (2, ["skipped"])


def test_an_advisory_fails_only_a_strict_run():
    status, _, document = run(*own("advised"))
    assert (status, verdicts(document)) == (0, ["advisory"])
    assert run(*own("advised"), "--strict")[0] == 1


def test_a_slip_in_a_scenario_is_an_error_with_its_line():
    status, output, document = run(*own("mistaken", "later"))
    assert (status, verdicts(document)) == (2, ["pass", "error"])
    assert f"own.py, line {len(OWN.splitlines())}" in output


def test_a_failure_comes_with_all_that_it_takes_to_see_it_again():
    status, output, document = run(CRL, *LAX, "--seed", "7", "--keep", "kept")
    (result,) = document["results"]
    assert status == 1
    for words in ("ca/ca.crl: wrongly accepted", "(crl.extra-extension)", "RFC 9829 §3.1"):
        assert words in output
    assert result["repeat"] in output
    _, _, again = run(*shlex.split(result["repeat"])[2:])
    assert (again["seed"], again["results"][0]["departures"]) == (7, result["departures"])

    kept = Path(result["kept"])
    assert result["repeat"] in (kept / "README.md").read_text(encoding="utf-8")
    assert list(kept.glob("step-1/mirror/*/repo/ca/ca.crl"))
    assert (kept / "step-1/validator.log").read_text().startswith("$ rpki-harness validate")
    conform(json.loads((kept / "step-1/expected.json").read_bytes()), "expected")
    assert run(CRL, "--keep", "kept")[0] == 0
    assert not kept.exists()


@pytest.mark.parametrize("what", [("manifest/stale-successor",), ("--cas", "3", "--roas", "9")])
def test_what_generate_expects_satisfies_its_schema(what):
    assert invoke("generate", *what, "--out", "tree").exit_code == 0
    document = json.loads(max(Path("tree").glob("step-*/expected.json")).read_bytes())
    assert conform(document, "expected")["roas"]
    document["roas"][0]["asn"] = "AS1"
    with pytest.raises(jsonschema.ValidationError):
        conform(document, "expected")


def test_a_scenarios_words_stay_text_in_every_report():
    _, output, _ = run(*own("wrong", "later"), "--junit", "j.xml", "--markdown", "m.md")
    title = r"<b>[red]Bold ``` \x1b[2J \x00 | ]]>"
    assert title in output
    suite = ElementTree.parse("j.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert suite.find("testcase/failure").text.startswith(title)
    assert f"````text\n{title}\n" in Path("m.md").read_text(encoding="utf-8")


def test_json_alone_goes_to_standard_output():
    assert json.loads(invoke("run", CRL, "--json", "-").stdout)["format"] == 1


def test_shards_share_out_the_scenarios():
    shards = [run(*SOME, "--shard", f"{n}/3")[2]["results"] for n in (1, 2, 3)]
    assert sorted(result["scenario"] for shard in shards for result in shard) == sorted(SOME)


@pytest.mark.parametrize(
    ("choice", "names"),
    [
        (("--spec", "RFC 6487 §4"), ["later", "mistaken"]),
        (("--spec", "rfc6487 section 7.2", "--spec", "6481"), ["wrong", "over-rsync"]),
        (("--level", "should"), ["advised"]),
    ],
)
def test_list_selects_by_clause_and_level(choice, names):
    lines = invoke("list", "--scenarios", "own.py", *choice).output.splitlines()
    assert [line.split()[0] for line in lines] == [f"own/{name}" for name in names]


def test_list_as_json():
    (entry,) = json.loads(invoke("list", *own("later"), "--format", "json").output)
    assert (entry["level"], entry["steps"], entry["needs"]) == ("MUST", 2, ["clock"])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("crl/extra-extnsion",), "did you mean crl/extra-extension"),
        (("own.py",), "give it as --scenarios own.py"),
        (("out.json",), "give it as --rerun out.json"),
        (("mine.toml",), "after --validator or --baseline"),
        ((CRL, "fort"), "give it as --validator fort"),
        (("crl.stale",), "`rpki-harness explain crl.stale`"),
        (("RFC 9286",), "give it as --spec 'RFC 9286'"),
        (("must",), "give it as --level must"),
        (("..",), "If the shell expanded a glob"),
        (("--scenarios", CRL), f"give {CRL} without it"),
        (("--scenarios", "."), "once for each Python file"),
        ((CRL, "--debug"), "one --validator program"),
        ((CRL, "--spec", "RFC 982"), "cites RFC 982"),
        ((CRL, "--spec", "manifests"), "is not a clause"),
        ((CRL, "--shard", "0/2"), "from 1 to N"),
        ((CRL, "--shard", "2/2"), "shard is empty"),
        ((CRL, "--ignore", "crl.stail"), "did you mean crl.stale"),
        ((CRL, "--update-baseline"), "needs --baseline"),
        ((CRL, "--baseline", "none.toml"), "--update-baseline makes it"),
        ((CRL, "--json", "."), "is a folder"),
        ((CRL, "--junit", "own.py/x"), "not a folder"),
        ((*own("later"), "--json", "own.py"), "two purposes"),
        ((CRL, "--keep", "."), "did not write"),
        ((CRL, "--html", "."), "did not write"),
        ((CRL, "--wrapper", "valgrind"), "not for the reference"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(words, cause):
    done = invoke("run", *words)
    assert done.exit_code == 2
    assert cause in done.output
    assert [(file.name, file.read_text(encoding="utf-8")) for file in Path().iterdir()] == [
        ("own.py", OWN)
    ]


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_no_process_or_folder(number, jobs, public_folder):
    hangs = shell("echo $$ > pid.new; mv pid.new pid; exec sleep 100")
    process = subprocess.Popen(
        [sys.executable, "-m", "rpki_harness", "run", *SOME, *hangs, "--jobs", jobs],
        env=os.environ | {"TMPDIR": str(public_folder)},
        stderr=subprocess.PIPE,
        start_new_session=True,
    )
    while not (found := list(public_folder.glob("*/run/out/pid"))):
        assert process.poll() is None
        time.sleep(0.05)
    validator = int(found[0].read_text())
    (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
    assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 128 + number
    assert not list(public_folder.iterdir())
    for exists, pid in ((os.kill, validator), (os.killpg, process.pid)):
        with pytest.raises(ProcessLookupError):
            exists(pid, 0)


@pytest.fixture
def public_folder():
    """A folder that an unprivileged validator can reach, unlike pytest's own."""
    folder = Path(tempfile.mkdtemp())
    folder.chmod(0o755)
    yield folder
    shutil.rmtree(folder)


def test_the_example_in_the_docs_runs(capsys):
    page = (Path(__file__).parents[2] / "docs/running.md").read_text(encoding="utf-8")
    exec(page.partition("```python")[2].partition("```")[0], {})
    assert capsys.readouterr().out == "pass []\n"
