"""The first release, as the baseline for what has to stay as fast or become faster."""

import io
import json
import subprocess
import tarfile
from pathlib import Path

from benchmarks.measure import HARNESS, BenchmarkError, timed

COMMIT = "c9529fc"


def unpack(scratch: Path) -> Path:
    """Its source, from this clone's history."""
    done = subprocess.run(
        ["git", "archive", COMMIT], cwd=Path(__file__).parent.parent, capture_output=True
    )
    if done.returncode:
        raise BenchmarkError(f"this needs a clone with the commit {COMMIT}: {done.stderr.decode()}")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(scratch / COMMIT, filter="data")
    timed(HARNESS[0], "-m", "compileall", scratch / COMMIT)
    return scratch / COMMIT


def scenarios(source: Path) -> list[str]:
    """Those that it runs over RRDP. Every later release has them too."""
    listed = source / "scenarios.json"
    timed(*HARNESS, "list", "--format", "json", out=listed, source=source)
    return [each["id"] for each in json.loads(listed.read_bytes()) if "rrdp" in each["transports"]]
