"""OctoRPKI."""

import shutil

from rpki_harness.adapters.launch.external import KnownAdapter
from rpki_harness.adapters.launch.workspace import Workspace


class OctoRpki(KnownAdapter):
    name = "octorpki"
    how_to_get = "apt-get install octorpki, or see https://github.com/cloudflare/cfrpki"
    version_option = "-version"
    version_pattern = r"^OctoRPKI *v?(\d\S*)?"

    def detect(self) -> None:
        # Debian's build does not know its own version.
        dpkg = shutil.which("dpkg-query")
        if self.version == "unknown" and dpkg and self.program == "/usr/bin/octorpki":
            answer = self.ask([dpkg, "--show", "--showformat=${Version}", self.name])
            self.version = answer.partition("-")[0] if answer[:1].isdigit() else self.version

    def command(self, space: Workspace) -> list[str]:
        return [
            self.program,
            "-mode=oneoff",
            # OctoRPKI splits both lists at commas. The scratch folder's path may contain one, so
            # the TAL paths are relative.
            "-tal.root=" + ",".join(f"../{space.tal_dir.name}/{tal.name}" for tal in space.tals),
            "-tal.name=" + ",".join(tal.stem for tal in space.tals),
            f"-cache={space.cache}/",
            f"-rrdp.file={space.cache}/rrdp.json",
            f"-rsync.bin={shutil.which('rsync') or 'rsync'}",
            f"-output.roa={space.out}/roas.json",
            "-output.sign=false",
            "-http.addr=127.0.0.1:0",
            *self.extras.arguments,
        ]

    def outputs(self, space: Workspace) -> list[str]:
        return ["roas.json"]

    def refused_trust_anchor(self, status: int, log: str) -> bool:
        # OctoRPKI logs an unusable trust anchor, and carries on.
        return False
