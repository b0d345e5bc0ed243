"""FORT 1.5 to 1.7."""

import errno
import re

from rpki_harness.adapters.launch.external import KnownAdapter
from rpki_harness.adapters.launch.workspace import Workspace

_GAVE_UP = re.compile(r"Validation from TAL .* yielded error")


class Fort(KnownAdapter):
    name = "fort"
    how_to_get = "apt-get install fort-validator, or see https://nicmx.github.io/FORT-validator"
    version_option = "--version"
    version_pattern = r"^fort (\d\S*)"

    def detect(self) -> None:
        usage = self.ask([self.program, "--help"])
        self._outputs = ["roa", *(o for o in ("aspa", "bgpsec") if f"--output.{o}" in usage)]

    def command(self, space: Workspace) -> list[str]:
        return [
            self.program,
            "--mode=standalone",
            f"--tal={space.tal_dir}",
            f"--local-repository={space.cache}",
            f"--http.ca-path={space.tls_dir}",
            # On loopback, a retry would wait for seconds and then get the same answer.
            "--http.retry.count=0",
            "--rsync.retry.count=0",
            "--log.output=console",
            "--validation-log.enabled=true",
            "--validation-log.output=console",
            "--output.format=json",
            *(f"--output.{kind}={space.out / kind}.json" for kind in self._outputs),
            *self.extras.arguments,
        ]

    def outputs(self, space: Workspace) -> list[str]:
        return [f"{kind}.json" for kind in self._outputs]

    def refused_trust_anchor(self, status: int, log: str) -> bool:
        # FORT exits with an errno. For a bad TAL that is mostly EINVAL, as it is for bad usage.
        return bool(_GAVE_UP.search(log)) or (status == errno.EINVAL and "--usage" not in log)
