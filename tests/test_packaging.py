"""The product works when it is installed as users install it, far from the checkout."""

import json
import os
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.packaging

ROOT = Path(__file__).parent.parent
PACKAGES = ("rpki_generator", "rpki_scenarios", "rpki_validator", "rpki_harness")


def call(*words, cwd=None, env=None):
    done = subprocess.run(list(map(str, words)), cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="session")
def dist(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "build", "--outdir", folder, ROOT)
    return folder


def install(folder, *requirements):
    """A function that runs the installed command, with only `path` on its PATH."""
    programs = folder / "venv" / "bin"
    call(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    call(sys.executable, "-m", "pip", "--python", programs / "python", "install", *requirements)

    def harness(*words, path=programs):
        return call(programs / "rpki-harness", *words, cwd=folder, env={"PATH": str(path)})

    return harness


def verdicts(harness, shard, **options):
    """A slice of the catalogue that has every topic."""
    words = ("run", "--transport", "all", "--shard", f"{shard}/17", "--json", "-")
    results = json.loads(harness(*words, **options))["results"]
    return {(result["transport"], result["verdict"]) for result in results}


def test_the_wheel_has_four_typed_packages_and_nothing_else(dist):
    names = zipfile.ZipFile(next(dist.glob("*.whl"))).namelist()
    tops = {name.partition("/")[0] for name in names}
    assert {top for top in tops if not top.endswith(".dist-info")} == set(PACKAGES)
    assert {f"{package}/py.typed" for package in PACKAGES} <= set(names)


@pytest.mark.parametrize(("shard", "source"), [(1, "*.whl"), (2, "*.tar.gz"), (3, "git")])
def test_run_passes_with_and_without_rsync(dist, tmp_path, need, shard, source):
    if source == "git" and need("git") and not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    harness = install(
        tmp_path, f"git+{ROOT.as_uri()}" if source == "git" else next(dist.glob(source))
    )
    without = verdicts(harness, shard)
    assert without - {("rrdp", "skipped")} == {("rrdp", "pass"), ("rsync", "skipped")}
    with_rsync = verdicts(harness, shard, path=Path(need("rsync")).parent)
    assert with_rsync == {("rrdp", "pass"), ("rsync", "pass")}


def test_every_command_works_with_the_lowest_declared_versions(dist, tmp_path):
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    lowest = [line.partition(",")[0].replace(">=", "==") for line in declared]
    harness = install(tmp_path, next(dist.glob("*.whl")), *lowest)
    assert ("rrdp", "pass") in verdicts(harness, 4, path=os.environ["PATH"])

    harness("run", "manifest/stale", "--html", "site", "--baseline", "b.toml", "--update-baseline")
    assert "manifest/stale" in (tmp_path / "site" / "index.html").read_text()
    assert "nextUpdate" in harness("explain", "manifest/stale")
    assert "no disagreement in 5 trees" in harness("explore", "--budget", "5")

    harness("generate", "--cas", "3", "--roas", "10", "--out", "tree")
    report = harness(
        "validate", "--tal", "tree/ta.tal", "--mirror", "tree/step-1/mirror", "--format", "json"
    )
    expected = json.loads((tmp_path / "tree/step-1/expected.json").read_text())
    assert len(json.loads(report)["roas"]) == len(expected["roas"]) >= 10
    assert "asID" in harness("inspect", next(tmp_path.glob("tree/**/*.roa")))
