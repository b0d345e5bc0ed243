"""Routinator 0.14 and later."""

import shutil

from rpki_harness.adapters.launch.external import KnownAdapter
from rpki_harness.adapters.launch.workspace import Workspace


class Routinator(KnownAdapter):
    name = "routinator"
    how_to_get = "cargo install --locked routinator"
    version_option = "--version"
    version_pattern = r"^routinator (\d\S*)"

    def detect(self) -> None:
        usage = self.ask([self.program, "--help"])
        optional = ("--enable-aspa", "--enable-bgpsec", "--log-repository-issues")
        self._options = [option for option in optional if option in usage]

    def command(self, space: Workspace) -> list[str]:
        return [
            self.program,
            f"--repository-dir={space.cache}",
            "--no-rir-tals",
            f"--extra-tals-dir={space.tal_dir}",
            f"--rrdp-root-cert={space.tls_root}",
            # By default, Routinator refuses URIs with "localhost" or an explicit port.
            "--allow-dubious-hosts",
            *self._options,
            *([] if shutil.which("rsync") else ["--disable-rsync"]),
            "--verbose",
            *self.extras.arguments,
            "vrps",
            "--format=json",
            f"--output={space.out}/payloads.json",
        ]

    def outputs(self, space: Workspace) -> list[str]:
        return ["payloads.json"]

    def refused_trust_anchor(self, status: int, log: str) -> bool:
        # Status 1 stands for any fatal error.
        return status == 1 and "Failed to read TAL" in log
