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


SLICES = {
    "rrdp": ["--transport", "rrdp", "--shard", "1/6"],
    "rsync": ["--transport", "rsync", "--shard", "2/24"],
}
# StayRTR closes a connection while its Error Report is still queued, so any exchange that ends in
# one can go either way. These have none.
OF_STAYRTR = ["slurm", "rtr/load-in-*", "rtr/*-withdrawn", "rtr/two-serials-*", "--shard", "1/3"]
CASES = [
    pytest.param(file, selection, id=f"{name}-{file.stem}")
    for file in BASELINES
    for name, selection in ({"rrdp": OF_STAYRTR} if file.stem == "stayrtr" else SLICES).items()
]


@pytest.mark.baselines
@pytest.mark.parametrize(("file", "selection"), CASES)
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
