"""The four real validators depart from the RFCs exactly as baselines/ says.

All of the catalogue on all four takes over ten minutes, so a slice of each topic stands for it.
"""

import subprocess
import sys
import tomllib
import warnings
from pathlib import Path

import pytest

from rpki_harness.adapters import load_adapter

BASELINES = Path(__file__).parent.parent / "baselines"
VALIDATORS = ("routinator", "rpki-client", "fort", "octorpki")


def baseline(name):
    return tomllib.loads((BASELINES / f"{name}.toml").read_text())


@pytest.mark.baselines
@pytest.mark.parametrize("name", VALIDATORS)
@pytest.mark.parametrize(
    "selection",
    [("--transport", "rrdp", "--shard", "1/4"), ("--transport", "rsync", "--shard", "2/24")],
    ids=["rrdp", "rsync"],
)
def test_nothing_is_new_or_stale(need, name, selection):
    need(name)
    need("rsync")
    if (installed := load_adapter(name).version) != baseline(name)["version"]:
        pytest.skip(f"the baseline is for {name} {baseline(name)['version']}, not {installed}")
    words = ["run", "--validator", name, "--baseline", BASELINES / f"{name}.toml", *selection]
    command = [sys.executable, "-m", "rpki_harness", *words]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode == 1:  # Routinator and OctoRPKI work in random order.
        warnings.warn(f"{name} needed a second run after:\n{done.stdout}", stacklevel=1)
        done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("scenario", "departing"),
    [
        ("crl/extra-extension", {"rpki-client", "fort", "octorpki"}),
        ("crl/number-too-large", {"rpki-client", "fort", "octorpki"}),
        ("crl/next-update-absent", {"fort", "octorpki"}),
        ("crl/stale", {"octorpki"}),
        ("roa/ee-has-as-numbers", {"fort", "octorpki"}),
        ("cms/signing-time-absent", {"rpki-client", "fort", "octorpki"}),
        ("resources/ca-inherits-addresses", {"rpki-client"}),
    ],
)
def test_departures_known_from_elsewhere_are_found(scenario, departing):
    """Debian's three builds were seen to do this on trees that the harness did not make."""
    found = {
        name
        for name in VALIDATORS[1:]
        for entry in baseline(name)["known"]
        if (entry["scenario"], entry["verdict"]) == (scenario, "fail")
    }
    assert found == departing
