"""StayRTR 0.6. It validates nothing, so it serves what the reference validator gives it."""

import signal
from dataclasses import replace

from rpki_harness.adapters.interface import AdapterError
from rpki_harness.adapters.launch.external import KnownAdapter, Serving
from rpki_harness.adapters.launch.workspace import Workspace


class StayRtr(KnownAdapter):
    name = "stayrtr"
    how_to_get = "apt-get install stayrtr, or see https://github.com/bgp/stayrtr"
    version_option = "-version"
    version_pattern = r"^StayRTR ?v?(\S*)"
    is_only_a_daemon = True

    def detect(self) -> None:
        self.features = replace(self.features, only_a_cache=True)
        self.takes_slurm()
        self.serving = Serving(
            done="Update added, new serial|No difference to current cache",
            refresh=signal.SIGHUP,
            begun="Received HUP signal",
            reuses_address=True,
        )

    def daemon_command(self, space: Workspace, port: int) -> list[str]:
        return [
            "nohup",  # SIGHUP would kill it, if it came before StayRTR is ready for it.
            self.program,
            f"-bind=127.0.0.1:{port}",
            "-metrics.addr=",
            f"-cache={space.payloads}",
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
