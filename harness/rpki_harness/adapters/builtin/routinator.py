"""Routinator 0.15 and 0.16."""

import re
import shutil
import signal
from pathlib import Path

from rpki_harness.adapters.interface import Adapter
from rpki_harness.adapters.launch.external import KnownAdapter, Serving
from rpki_harness.adapters.launch.mirror import copy_file, copy_mirror, find_anchor, is_rsync
from rpki_harness.adapters.launch.workspace import Workspace
from rpki_scenarios.model.case import Slurm


class Routinator(KnownAdapter):
    name = "routinator"
    how_to_get = "cargo install --locked routinator"
    version_option = "--version"
    version_pattern = r"^routinator (\d\S*)"
    serving = Serving(
        # It starts with a run on its stored data alone, and schedules the next one in 0 seconds.
        done="Next validation run scheduled in [1-9]",
        refresh=signal.SIGUSR1,
        reuses_address=True,
    )

    def detect(self) -> None:
        usage = self.ask([self.program, "--help"])
        optional = ("--enable-aspa", "--enable-bgpsec", "--log-repository-issues")
        self._options = [option for option in optional if option in usage]
        self.takes_slurm(Slurm.SEVERAL)
        self._needs_config = tuple(map(int, re.findall(r"\d+", self.version)[:2])) >= (0, 16)

    def settings(self, space: Workspace) -> dict[str, str]:
        """From 0.16, only the file in its home can have it log why it rejects an object."""
        if self._needs_config:
            file = space.out / ".routinator.conf"
            file.write_text('repository-dir = "."\nrepository-log = "stderr"\n', encoding="utf-8")
            file.chmod(0o644)
        return {}

    def offline(self) -> Adapter:
        return self

    def lay_out(self, space: Workspace, mirror: Path) -> None:
        """Routinator cannot read a mirror, so it is made to believe that rsync has fetched one."""
        fetched = space.cache / "rsync"
        copy_mirror(mirror, fetched)
        for tal in space.tals:
            found = find_anchor(tal, mirror)
            if found and not is_rsync(found[0]):  # With RRDP, Routinator switches off all HTTPS.
                path = f"anchors.invalid/{tal.stem.encode().hex()}/ta.cer"
                copy_file(found[1], fetched / path)
                data = tal.read_bytes()
                tal.write_bytes(data.replace(found[0].encode(), f"rsync://{path}".encode()))

    def command(self, space: Workspace) -> list[str]:
        output = f"--output={space.out}/payloads.json"
        return [*self._common(space), "vrps", "--format=json", output]

    def daemon_command(self, space: Workspace, port: int) -> list[str]:
        return [*self._common(space), "server", f"--rtr=127.0.0.1:{port}"]

    def _common(self, space: Workspace) -> list[str]:
        if space.mirror:
            fetching = ["--disable-rrdp", "--rsync-command=true"]
        else:
            fetching = [] if shutil.which("rsync") else ["--disable-rsync"]
        return [
            self.program,
            f"--repository-dir={space.cache}",
            "--no-rir-tals",
            f"--extra-tals-dir={space.tal_dir}",
            f"--rrdp-root-cert={space.tls_root}",
            # By default, Routinator refuses URIs with "localhost" or an explicit port.
            "--allow-dubious-hosts",
            *self._options,
            *fetching,
            *(f"--exceptions={file}" for file in space.slurm),
            "--verbose",
            *self.extras.arguments,
        ]

    def outputs(self, space: Workspace) -> list[str]:
        return ["payloads.json"]

    def refused_slurm(self, status: int, log: str, space: Workspace) -> bool:
        return status == 1 and "Failed to load exceptions" in log

    def refused_trust_anchor(self, status: int, log: str) -> bool:
        # Status 1 stands for any fatal error.
        return status == 1 and "Failed to read TAL" in log
