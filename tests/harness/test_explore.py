import shlex

import pytest
from click.testing import CliRunner

from rpki_harness.cli import main
from rpki_harness.explore.defects import DEFECTS, HOLDINGS
from rpki_scenarios import MUST, catalogue

BUGGY = ("--ignore", "cert.expired")


def harness(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


def test_each_part_is_a_must_of_the_catalogue():
    levels = {definition.id: definition.level for definition in catalogue.load()}
    named = {part.like for part in (*DEFECTS, *HOLDINGS) if part.like}
    assert {name: levels.get(name) for name in named} == dict.fromkeys(named, MUST)


@pytest.mark.parametrize(
    "profile", ["current", "validation-update", "tree-validation", "local-cache"]
)
def test_the_reference_validator_agrees_with_the_model(tmp_path, profile):
    done = harness("explore", "--budget", 25, "--seed", 1, "--profile", profile, "--out", tmp_path)
    assert (done.exit_code, done.stdout) == (
        0,
        "reference: no disagreement in 25 trees (seed 1).\n",
    )
    assert not list(tmp_path.iterdir())


def test_a_planted_bug_is_shrunk_to_a_file_that_fails_again(tmp_path):
    done = harness("explore", *BUGGY, "--budget", 40, "--out", tmp_path)
    assert done.exit_code == 1
    (file,) = tmp_path.iterdir()
    source = file.read_text()
    assert (source.count(".ca("), source.count("s.fault("), source.count("s.step(")) == (1, 1, 0)
    assert "faults.expired()" in source

    repeat = next(line for line in done.stdout.splitlines() if "repeat " in line)
    assert harness(*shlex.split(repeat)[2:]).exit_code == 1
    assert harness("run", "--scenarios", file).exit_code == 0


def test_a_baseline_keeps_known_faults_out_of_the_trees(tmp_path):
    """The test above finds the planted bug within the same budget."""
    known = ("--baseline", tmp_path / "known.toml")
    harness("run", "cert/expired", "cert/ee-expired", *BUGGY, *known, "--update-baseline")
    assert harness("explore", *BUGGY, *known, "--budget", 40, "--out", tmp_path).exit_code == 0


def test_a_validator_that_fails_a_healthy_tree_is_not_explored(tmp_path):
    adapter = tmp_path / "mute.toml"
    adapter.write_text('name = "mute"\ncommand = ["true", "{tal}"]\n')
    done = harness("explore", "--validator", adapter, "--out", tmp_path)
    assert done.exit_code == 2
    assert "mute cannot validate a healthy tree over rrdp" in done.stderr


def test_an_unknown_rule_to_ignore_is_bad_input():
    done = CliRunner().invoke(main, ["explore", "--ignore", "cert.expire"])
    assert done.exit_code == 2
    assert "did you mean cert.expired?" in done.output
