"""Paths, files and values as people give them: the right result, or a message with the cause."""

import json
import tempfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from rpki_harness.cli import main

SCENARIO = "crl/extra-extension"
OWN = '''\
from rpki_generator import faults
from rpki_scenarios import MUST, invalid, scenario


@scenario(MUST, "RFC 6487 §7.2")
def expired(s):
    """A ROA has expired."""
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.expired())
    s.expect(roa, invalid("cert.expired"))
'''


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    """The working and the temporary folder both have spaces and accents."""
    folder = tmp_path / "Zoë's café (2) 100%"
    (folder / "t é").mkdir(parents=True)
    monkeypatch.chdir(folder)
    monkeypatch.setattr(tempfile, "tempdir", str(folder / "t é"))
    return folder


def said(status, *words):
    done = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done.output


def test_paths_with_spaces_and_accents(here):
    own, tree = here / "mes scénarios.py", here / "un arbre é"
    own.write_text(OWN, encoding="utf-8")
    assert "mes scénarios/expired" in said(0, "list", "--scenarios", own)
    assert "has expired" in said(0, "explain", "mes scénarios/expired", "--scenarios", own)
    said(0, "generate", "--scenarios", own, "--out", tree)
    tal, mirror = (tree / "ta.tal").rename(here / "l'été 1.tal"), tree / "step-1/mirror"
    words = ("validate", "--tal", tal, "--mirror", mirror, "--cache", "ç ?#%20", "--format", "json")
    assert {vrp["ta"] for vrp in json.loads(said(0, *words))["roas"]} == {"l'été 1"}
    assert "cert.expired" in said(1, "inspect", *mirror.glob("*/repo/ca/a.roa"))

    outputs = {"--json": "é 1", "--junit": "é 2", "--markdown": "é 3", "--html": "é 4"}
    outputs |= {"--keep": "é 5", "--baseline": "é 6"}
    words = (word for pair in outputs.items() for word in pair)
    said(0, "run", "--scenarios", own, "--ignore", "cert.expired", "--update-baseline", *words)
    assert all(Path(name).exists() for name in outputs.values())
    assert list(Path("é 5").glob("reference/rrdp/*/expired/README.md"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_scenario_file_saved_on_windows(encoding):
    Path("own.py").write_bytes(OWN.replace("\n", "  \r\n").rstrip().encode(encoding))
    assert "RFC 6487 §7.2" in said(0, "list", "--scenarios", "own.py")


@pytest.mark.parametrize("words", [["run"], ["generate", "--out=o"], ["explain", "own/expired"]])
@pytest.mark.parametrize(
    ("right", "wrong", "line"),
    [
        ("import faults", "import fautls", 1),
        ('MUST, "RFC', '"RFC', 5),
        ("§".encode(), "§".encode("latin-1"), 5),
        ('.roa("a")', '.roa("a"', 8),
        ('.roa("a")', '.roa("a", "10.0.0.0/33")', 8),
        ('.roa("a")', '.roa("a"); raise SystemExit', 8),
        ("faults.expired()", "faults.expired", 9),
        ("faults.expired()", 'faults.remove_field("nothing")', 9),
        ("faults.expired()", "faults.edit_bytes(lambda data: 1 / 0)", 9),
        ('invalid("cert.expired")', '"invalid"', 10),
    ],
)
def test_a_mistake_in_a_scenario_file_comes_with_its_line(words, right, wrong, line):
    right, wrong = (text if isinstance(text, bytes) else text.encode() for text in (right, wrong))
    Path("own.py").write_bytes(OWN.encode().replace(right, wrong))
    assert f"own.py, line {line}:" in said(2, *words, "--scenarios", "own.py")


@pytest.mark.parametrize(
    "words",
    [
        ["explain", SCENARIO, "--time", "9999-12-31T23:59:59Z"],
        ["explain", SCENARIO, "--time", "0001-01-01T00:00:00Z"],
        ["generate", SCENARIO, "--out", "a" * 300],
        ["serve", "a" * 300],
        ["run", SCENARIO, "--timeout", "nan"],
        ["run", SCENARIO, "--json", "loop"],
        ["run", SCENARIO, "--keep", "loop"],
        ["run", SCENARIO, "--baseline", "a" * 300, "--update-baseline"],
        ["run", SCENARIO, "--validator", "~no-such-user/a.toml"],
        ["explore", "--out", "loop"],
    ],
    ids=lambda words: " ".join(words)[-40:],
)
def test_an_impossible_value_is_refused(words):
    Path("loop").symlink_to("loop")
    assert "Error: " in said(2, *words)
