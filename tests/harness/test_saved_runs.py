"""What a saved run is enough for: `report`, `run --rerun` and `diff`. Also labels and Ctrl-C."""

import json
import os
import re
import shlex
import signal
import tarfile
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from harness.made_up import accepts, crashes, result, run_of
from rpki_harness.adapters.builtin.reference import Reference
from rpki_harness.cli import main
from rpki_harness.reports import markdown, terminal
from rpki_harness.results import Trial, Validator, Verdict
from rpki_harness.results.json import render
from test_docs import COMMAND, ROOT, blocks, shows

CRL, MOVED, STALE = SOME = "crl/extra-extension", "manifest/moved-object", "manifest/stale"
LAX = ("--ignore=crl.extra-extension", "--ignore=manifest.stale", "-j1")
BER = accepts("der.not-der")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def invoke(*words):
    return CliRunner().invoke(main, words, catch_exceptions=False)


def save(name, run):
    Path(name).write_text(render(run), encoding="utf-8")
    return name


def read(name):
    return json.loads(Path(name).read_bytes())


def outcomes(name):
    return [(each["scenario"], each["outcome"]) for each in read(name)["results"]]


def test_report_writes_the_same_bytes_as_the_run_did():
    def outputs(folder):
        return [f"--{form}={folder}/{form}" for form in ("json", "junit", "markdown", "html")]

    def contents(folder):
        files = (file for file in Path(folder).rglob("*") if file.is_file())
        return {file.relative_to(folder): file.read_bytes() for file in files}

    ran = invoke("run", *SOME, *LAX, "--seed=3", *outputs("a"))
    reported = invoke("report", "a/json", *outputs("b"))
    assert (ran.exit_code, reported.exit_code) == (1, 1)
    assert reported.stdout == ran.stdout
    assert len(contents("a")) > 6
    assert contents("a") == contents("b")


def test_shards_are_joined_in_the_catalogues_order_and_a_missing_one_is_named():
    names = [f"{n}.json" for n in (1, 2, 3)]
    for number, (name, scenario) in enumerate(zip(names, SOME, strict=True), 1):
        save(name, run_of(result(scenario, BER), shard=f"{number}/3"))
    done = invoke("report", *reversed(names), "--json=all.json")
    assert (done.exit_code, "Missing" in done.output) == (1, False)
    assert [cause["scenarios"] for cause in read("all.json")["causes"]] == [list(SOME)]
    assert "Missing from this report: shard 2/3." in invoke("report", *names[::2]).output


def test_a_later_run_replaces_the_results_of_an_earlier_one():
    first, second = run_of(result(CRL, BER), result(STALE)), run_of(result(CRL))
    second = replace(second, started=second.started.replace(year=2032))
    assert invoke("report", save("2", second), save("1", first), "--json=all").exit_code == 0
    assert outcomes("all") == [(CRL, "pass"), (STALE, "pass")]


def test_the_file_of_the_first_release_gives_causes_and_a_baseline():
    with tarfile.open(Path(__file__).parents[1] / "promise/c9529fc/stored.tar.gz") as archive:
        Path("old.json").write_bytes(archive.extractfile("results.json").read())
    done = invoke("report", "old.json", "--baseline=b.toml", "--update-baseline", "--json=new")
    assert done.exit_code == 0
    assert [cause["rules"] for cause in read("new")["causes"]] == [["crl.extra-extension"]]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("report", "none"), "cannot read none"),
        (("report", "list"), "is not the JSON of `rpki-harness run`"),
        (("report", "quoted"), "format is a whole number without quotes"),
        (("report", "a", "--json=a"), "two purposes"),
        (("report", "a", "newer"), "the runs are of v 1 and v 2"),
        (("report", "a", "draft"), "differ in --profile"),
        (("report", "a", "--html=."), "a lies in the folder of --html"),
        (("diff", "a", "draft"), "two profiles"),
        (("diff", "a", "other"), "no scenario was judged in both"),
        (("diff", "a", "newer", "--markdown=a"), "two purposes"),
        (("run", "--rerun=a"), "That run had: --validator v"),
        (("run", "--rerun=a", "--validator=reference"), "has t/a: give its file with --scenarios"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(words, cause):
    run = run_of(result("t/a", BER))
    save("a", run), save("draft", replace(run, profile="rfc8360"))
    save("newer", run_of(result("t/a"), version="2")), save("other", run_of(result("t/b")))
    Path("quoted").write_text(json.dumps(read("a") | {"format": "1"}))
    Path("list").write_text("[]")
    before = {file: file.read_bytes() for file in Path().iterdir()}
    done = invoke(*words)
    assert (done.exit_code, cause in done.output) == (2, True), done.output
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


def test_rerun_repeats_what_did_not_pass_with_the_same_seed():
    invoke("run", *SOME, *LAX, "--seed=3", "--json=1")
    assert invoke("run", "--rerun=1", *LAX[1:], "--json=2").exit_code == 1
    assert (outcomes("2"), read("2")["seed"]) == ([(CRL, "pass"), (STALE, "fail")], 3)
    assert invoke("run", "manifest", "--rerun=1", "--json=3").exit_code == 0
    assert outcomes("3") == [(STALE, "pass")]
    done = invoke("run", "--rerun=3")
    assert (done.exit_code, "Nothing to repeat" in done.output) == (0, True)


def test_the_rerun_of_a_strict_run_is_strict():
    save("1", replace(run_of(result(CRL, BER)), strict=True))
    invoke("run", "--rerun=1", "--validator=reference", "--json=2")
    assert read("2")["strict"] is True


def test_show_all_prints_a_long_cause_in_full():
    message = "assertion" + " failed" * 20
    save("1", run_of(result(CRL, crashes(message))))
    assert f"crashes: {message}" not in invoke("report", "1").output
    assert f"crashes: {message}" in invoke("report", "1", "--show-all").output


def test_ctrl_c_writes_the_results_so_far_and_rerun_does_the_rest(monkeypatch):
    validate, jobs = Reference.run, []

    def interrupting(self, job):
        jobs.append(job)
        if len(jobs) == 2 + 2 + 1:  # After the probe's two steps, and one scenario with its twin.
            os.kill(os.getpid(), signal.SIGINT)
        return validate(self, job)

    monkeypatch.setattr(Reference, "run", interrupting)
    words = ("--json=1", "--junit=j", "--baseline=b", "--update-baseline")
    done = invoke("run", *SOME, "-j1", *words)
    assert (done.exit_code, "Partial: interrupted after 1 of 3" in done.output) == (130, True)
    assert (read("1")["partial"], outcomes("1")) == (True, [(CRL, "pass")])
    assert ElementTree.parse("j").getroot().get("errors") == "1"
    assert not Path("b").exists()
    assert invoke("report", "1").exit_code == 2
    invoke("run", "--rerun=1", "-j1", "--json=2")
    assert outcomes("2") == [(MOVED, "pass"), (STALE, "pass")]
    assert invoke("report", "1", "2").exit_code == 0


def builds(old, new):
    skipped = replace(result("t/skipped", validator=new), trial=Trial(Verdict.SKIPPED), twin=None)
    then = {"t/fixed": BER, "t/broken": None, "t/worse": BER, "t/same": BER, "t/skipped": BER}
    now = {"t/fixed": None, "t/broken": BER, "t/worse": crashes("boom"), "t/same": BER}
    return (
        [result(name, step, validator=old) for name, step in then.items()],
        [*(result(name, step, validator=new) for name, step in now.items()), skipped],
    )


CHANGES = """\
From old 1 to new 2: 2 regressed, 1 fixed, 1 unchanged, 1 judged on one side only.
Regressed:
  stops  crashes: boom
      t/worse
  lenient  does not enforce der.not-der
      t/broken
Fixed:
  lenient  does not enforce der.not-der
      t/fixed
"""


def test_diff_lists_what_was_fixed_and_what_regressed():
    then, now = builds("old", "new")
    old, new = save("old", run_of(*then)), save("new", run_of(*now, version="2"))
    done = invoke("diff", old, new, "--markdown=-")
    assert (done.exit_code, done.stderr) == (1, CHANGES)
    assert "| lenient | does not enforce der.not-der | `t/fixed` |" in done.stdout
    assert invoke("diff", old, save("fixed", run_of(now[0]))).exit_code == 0


def test_two_builds_in_one_run_get_the_same_list():
    then, now = builds("old", "new")
    both = (Validator("old", "1", False, adapter="v"), Validator("new", "2", False, adapter="v"))
    assert (
        CHANGES in invoke("report", save("a", replace(run_of(*then, *now), validators=both))).output
    )
    assert "### Regressed" in markdown.render(replace(run_of(*then, *now), validators=both))
    assert "Regressed" not in terminal.render(run_of(*then, *now))


def test_a_label_names_a_validator_in_the_results_and_in_the_command_that_repeats_them():
    done = invoke(
        "run", CRL, "-j1", "--validator=a:reference", "--validator=b:reference", "--json=1"
    )
    version = read("1")["validators"][0]["version"]
    assert f"From a {version} to b {version}: 0 regressed, 0 fixed, 1 unchanged." in done.output
    assert "--validator b:reference" in read("1")["results"][1]["repeat"]
    twice = invoke("run", CRL, "--validator=a:reference", "--validator=A:reference")
    assert (twice.exit_code, "its own label" in twice.output) == (2, True)


def test_the_workflow_in_the_docs_joins_its_shards():
    (workflow,) = blocks(ROOT / "docs/ci.md", "yaml")
    assert "vars." not in workflow  # Pull requests from forks have none.
    shard, report = re.findall(r"run: >\n((?: {10}.*\n)+)", workflow)
    ours = re.sub(r"--validator \S+ --transport all", "-j1 crl/stale crl/extra-extension", shard)
    Path("rpki-baseline.toml").write_text('format = 1\nvalidator = "reference"\n')
    for number in "12":
        assert invoke(*shlex.split(ours.replace("${{ matrix.shard }}", number))[1:]).exit_code == 0
    done = invoke(*shlex.split(report.replace("shard-*.json", "shard-1.json shard-2.json"))[1:])
    assert (done.exit_code, "Missing from this report: shard 3/4, 4/4" in done.output) == (0, True)
    assert outcomes("shard-2.json")[0] in outcomes("conformance/results.json")


def test_the_examples_in_the_docs_print_what_they_show():
    commands = COMMAND.findall("".join(blocks(ROOT / "docs/reports.md", "console")))
    ours = [(command, shown) for command, shown in commands if "explain" not in command]
    assert len(ours) == 5
    for command, shown in ours:
        words = shlex.split(command.replace("\\\n", ""), comments=True)[1:]
        done = invoke(*words, *["-j1"] * (words[0] == "run"))
        assert done.exit_code == int(command.endswith("# exits with 1")), done.output
        lines = iter(done.stdout.splitlines())
        assert all(any(shows(wanted, line) for line in lines) for wanted in shown.splitlines())
