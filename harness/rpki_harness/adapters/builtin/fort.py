"""FORT 1.5 to 1.7."""

import errno
import json
import re
import signal
from pathlib import Path

from rpki_harness.adapters.interface import Adapter
from rpki_harness.adapters.launch.external import KnownAdapter, Serving
from rpki_harness.adapters.launch.mirror import (
    copy_file,
    copy_mirror,
    find_anchor,
    hand_over,
    is_rsync,
)
from rpki_harness.adapters.launch.workspace import Workspace
from rpki_scenarios.model.case import Slurm

_GAVE_UP = re.compile(r"Validation from TAL .* yielded error")


class Fort(KnownAdapter):
    name = "fort"
    how_to_get = "apt-get install fort-validator, or see https://nicmx.github.io/FORT-validator"
    version_option = "--version"
    version_pattern = r"^fort (\d\S*)"

    def detect(self) -> None:
        usage = self.ask([self.program, "--help"])
        self._outputs = ["roa", *(o for o in ("aspa", "bgpsec") if f"--output.{o}" in usage)]
        self.takes_slurm(Slurm.SEVERAL)
        if self.version.startswith("1.5."):
            return  # It does not log the line that ends a cycle, so it is not run as a daemon.
        # Both came with 1.7. SIGUSR1 kills an earlier release, whose timer takes a minute at least.
        is_recent = "--server.max-rtr-version" in usage
        self._server_options = ["--server.max-rtr-version=2"] * is_recent
        self.serving = Serving(
            done="Main loop: Sleeping",
            refresh=signal.SIGUSR1 if is_recent else None,
            begun="Main loop: Time to work",
            reuses_address=True,
        )

    def offline(self) -> Adapter:
        return self

    def lay_out(self, space: Workspace, mirror: Path) -> None:
        if self.version.startswith("1.5."):
            copy_mirror(mirror, space.cache)
            return
        # Since 1.6 each TAL has its own cache, and FORT empties one that another release wrote.
        for tal in space.tals:
            own = space.cache / tal.name
            copy_mirror(mirror, own / "rsync")
            found = find_anchor(tal, mirror)
            if found and not is_rsync(found[0]):
                copy_file(found[1], own / "https" / found[1].relative_to(mirror.resolve()))
        stamp = space.cache / "cache.json"
        stamp.unlink(missing_ok=True)
        stamp.write_text(json.dumps({"fort-version": self.version}))
        hand_over(stamp)

    def command(self, space: Workspace) -> list[str]:
        outputs = [f"--output.{kind}={space.out / kind}.json" for kind in self._outputs]
        return self._words(space, "--mode=standalone", "--output.format=json", *outputs)

    def daemon_command(self, space: Workspace, port: int) -> list[str]:
        address = "--server.address=127.0.0.1", f"--server.port={port}"
        options = *address, *self._server_options, "--log.level=info"
        return self._words(space, "--mode=server", *options)

    def _words(self, space: Workspace, *options: str) -> list[str]:
        return [
            self.program,
            *options,
            f"--tal={space.tal_dir}",
            f"--local-repository={space.cache}",
            f"--http.ca-path={space.tls_dir}",
            # On loopback, a retry would wait for seconds and then get the same answer.
            "--http.retry.count=0",
            "--rsync.retry.count=0",
            *(["--work-offline"] if space.mirror else []),
            *([f"--slurm={space.slurm_dir}"] if space.slurm else []),
            "--log.output=console",
            "--validation-log.enabled=true",
            "--validation-log.output=console",
            *self.extras.arguments,
        ]

    def outputs(self, space: Workspace) -> list[str]:
        return [f"{kind}.json" for kind in self._outputs]

    def refused_trust_anchor(self, status: int, log: str) -> bool:
        # FORT exits with an errno. For a bad TAL that is mostly EINVAL, as it is for bad usage.
        return bool(_GAVE_UP.search(log)) or (status == errno.EINVAL and "--usage" not in log)
