"""`fingerprint` tells the profiles apart, and describes no validator that does not work."""

import json

import pytest
from click.testing import CliRunner

from rpki_harness.cli import main
from rpki_scenarios.model.profiles import PROFILES


def fingerprint(*words):
    words = ["fingerprint", "manifest/stale", "crl/extra-extension", "--jobs", "1", *words]
    return CliRunner().invoke(main, words, catch_exceptions=False)


@pytest.mark.parametrize("profile", PROFILES)
def test_each_profile_is_nearest_to_itself_alone(profile):
    output = fingerprint("--profile", profile, "--format", "json").stdout
    (found,) = json.loads(output)["validators"]
    assert found["nearest"] == [profile]
    assert found["matches"][profile] == found["judged"] == len(found["answers"]) + 1
    assert not any("unforeseen" in answer["answer"] for answer in found["answers"])


def test_the_answers_are_in_plain_words():
    output = fingerprint("--profile", "tree-validation").output
    for words in ("still uses it", "finds it and uses it", "despite the gap"):
        assert words in output


def test_silence_is_no_policy(tmp_path):
    (tmp_path / "mute.toml").write_text('command = "true {tals}"\noutput = "-"\n')
    done = fingerprint("--validator", str(tmp_path / "mute.toml"))
    assert (done.exit_code, done.stdout) == (1, "")
    assert "cannot validate a healthy tree" in done.stderr
