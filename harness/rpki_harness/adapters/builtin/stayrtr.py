"""StayRTR 0.6. It validates nothing, so it serves what the reference validator gives it."""

import json
import signal
import time
from dataclasses import replace

from rpki_harness.adapters.builtin.reference import Reference
from rpki_harness.adapters.interface import AdapterError, Job
from rpki_harness.adapters.launch.external import KnownAdapter, Serving
from rpki_harness.adapters.launch.workspace import Workspace

_FILE = "payloads.json"


class StayRtr(KnownAdapter):
    name = "stayrtr"
    how_to_get = "apt-get install stayrtr, or see https://github.com/bgp/stayrtr"
    version_option = "-version"
    version_pattern = r"^StayRTR ?v?(\S*)"

    def detect(self) -> None:
        self.features = replace(self.features, only_a_cache=True)
        self.takes_slurm()
        self.serving = Serving(
            done="Update added, new serial|No difference to current cache",
            refresh=signal.SIGHUP,
            begun="Received HUP signal",
            reuses_address=True,
        )

    def feed(self, job: Job, space: Workspace) -> None:
        own = replace(job, scratch=job.scratch / "reference", slurm=())
        seen = Reference().run(own)
        if seen.report is None:
            raise AdapterError(f"the reference validator gave {self.name} nothing: {seen.cause}")
        # StayRTR logs nothing for a file that it has seen before, so no two are the same.
        document = {**seen.report, "written": time.time_ns()}
        (space.root / _FILE).write_text(json.dumps(document), encoding="utf-8")
        (space.root / _FILE).chmod(0o644)

    def daemon_command(self, space: Workspace, port: int) -> list[str]:
        return [
            "nohup",  # SIGHUP would kill it, if it came before StayRTR is ready for it.
            self.program,
            f"-bind=127.0.0.1:{port}",
            "-metrics.addr=",
            f"-cache={space.root / _FILE}",
            *(f"-slurm={file}" for file in space.slurm),
            "-loglevel=debug",
            *self.extras.arguments,
        ]

    def command(self, space: Workspace) -> list[str]:
        raise AdapterError(f"{self.name} runs only as a daemon")

    def outputs(self, space: Workspace) -> list[str]:
        return []

    def refused_trust_anchor(self, status: int, log: str) -> bool:
        return False
