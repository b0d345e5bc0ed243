"""The real validators depart from the RFCs exactly as baselines/ says.

The whole catalogue on all of them takes too long for CI, so a slice of each topic stands for it.
"""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from rpki_harness.adapters import load_adapter

BASELINES = sorted((Path(__file__).parent.parent / "baselines").glob("*.toml"))


@pytest.mark.baselines
@pytest.mark.parametrize("file", BASELINES, ids=lambda file: file.stem)
@pytest.mark.parametrize(
    "selection",
    [("--transport", "rrdp", "--shard", "1/6"), ("--transport", "rsync", "--shard", "2/24")],
    ids=["rrdp", "rsync"],
)
def test_nothing_is_new_or_stale(need, absent, file, selection):
    baseline = tomllib.loads(file.read_text(encoding="utf-8"))
    name = baseline["validator"]
    need(name)
    need("rsync")
    if (installed := load_adapter(name).version) != baseline["version"]:
        absent(f"the baseline is for {name} {baseline['version']}, and {installed} is installed")
    words = ["run", "--validator", name, "--baseline", file, *selection]
    command = [sys.executable, "-m", "rpki_harness", *words]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
