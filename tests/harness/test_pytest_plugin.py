"""The pytest plugin, in projects of its own."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
(PLUGIN,) = PROJECT["entry-points"]["pytest11"].values()


def pytest_in(folder, source, *words):
    (folder / "test_mine.py").write_text(source, encoding="utf-8")
    return subprocess.run(
        [sys.executable, "-m", "pytest", "-p", PLUGIN, "-q", *words],
        cwd=folder,
        env=os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
        check=False,
    ).stdout


def test_the_examples_in_the_docs_pass_under_xdist(tmp_path):
    page = (ROOT / "docs/ci.md").read_text(encoding="utf-8")
    source = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    assert "3 passed" in pytest_in(tmp_path, source, "-p", "xdist", "-n", "2")


def test_it_costs_a_project_that_does_not_use_it_two_small_modules(tmp_path):
    source = (
        "import sys\n"
        "def test_light():\n"
        "    heavy = ('rpki_', 'flask', 'cryptography', 'click', 'rich')\n"
        "    loaded = {name for name in sys.modules if name.startswith(heavy)}\n"
        f"    assert loaded == {{'rpki_harness', '{PLUGIN}'}}\n"
    )
    assert "1 passed" in pytest_in(tmp_path, source)


def test_a_departure_fails_unless_the_baseline_knows_it(tmp_path):
    (tmp_path / "own.py").write_text(
        "from rpki_scenarios import MUST, invalid, scenario\n"
        "@scenario(MUST, 'RFC 6487')\n"
        "def wrong(s):\n"
        "    s.expect(s.ta.ca('ca').roa('a'), invalid('cert.expired'))\n"
    )
    (tmp_path / "known.toml").write_text(
        'format = 1\nvalidator = "reference"\n[[known]]\nscenario = "own/wrong"\n'
        'transports = ["rrdp"]\ndepartures = ["ca/a.roa wrongly accepted"]\n'
    )
    source = (
        "import pytest\n"
        "@pytest.mark.rpki_scenarios(files='own.py')\n"
        "def test_own(rpki_scenario):\n"
        "    rpki_scenario.check()\n"
    )
    output = pytest_in(tmp_path, source)
    assert "1 failed" in output
    assert "ca/a.roa: wrongly accepted" in output
    assert "1 xfailed" in pytest_in(tmp_path, source, "--rpki-baseline=known.toml")
