"""A cache that validates nothing is given the reference validator's payloads, as a JSON file."""

import json
import time
from dataclasses import replace
from pathlib import Path

from rpki_harness.adapters.builtin.reference import Reference
from rpki_harness.adapters.interface import AdapterError, Job


def feed(job: Job, file: Path) -> None:
    """SLURM is left to the cache."""
    seen = Reference().run(replace(job, scratch=job.scratch / "reference", slurm=()))
    if seen.report is None:
        raise AdapterError(f"the reference validator has no payloads to pass on: {seen.cause}")
    # StayRTR logs nothing for a file that it has seen before, so no two are the same.
    file.write_text(json.dumps({**seen.report, "written": time.time_ns()}), encoding="utf-8")
    file.chmod(0o644)
