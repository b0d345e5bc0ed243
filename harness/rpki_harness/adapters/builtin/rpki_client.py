"""rpki-client 8 and 9."""

from dataclasses import replace
from pathlib import Path

from rpki_harness.adapters.interface import Adapter, Clock, Features
from rpki_harness.adapters.launch.external import KnownAdapter
from rpki_harness.adapters.launch.mirror import copy_file, copy_mirror, find_anchor
from rpki_harness.adapters.launch.workspace import Workspace


class RpkiClient(KnownAdapter):
    name = "rpki-client"
    how_to_get = "apt-get install rpki-client, or see https://www.rpki-client.org"
    version_option = "-V"
    version_pattern = r"^rpki-client(?:-portable)? (\d\S*)"

    def detect(self) -> None:
        self._backs_off = self._takes("-N")
        if self._takes("-P", "1"):
            self.features = Features(clock=Clock.OPTION)
            self.unknowns = replace(self.unknowns, clocks=(Clock.OPTION, Clock.LIBFAKETIME))

    def _takes(self, *option: str) -> bool:
        """Whether rpki-client accepts an option. Its usage message omits some, so try it."""
        return "usage:" not in self.ask([self.program, *option, self.version_option])

    def offline(self) -> Adapter:
        return self

    def lay_out(self, space: Workspace, mirror: Path) -> None:
        copy_mirror(mirror, space.cache)
        for tal in space.tals:
            if found := find_anchor(tal, mirror):
                copy_file(found[1], space.cache / "ta" / tal.stem / found[1].name)

    def command(self, space: Workspace) -> list[str]:
        words = [self.program, "-v", "-j", "-d", str(space.cache)]
        for tal in space.tals:
            words += ["-t", str(tal)]
        if space.time and self.features.clock is Clock.OPTION:
            words += ["-P", str(int(space.time.timestamp()))]
        if space.mirror:
            words.append("-n")
        elif self._backs_off:
            # Steps follow within seconds, so it must not back off from a CA that failed.
            words.append("-N")
        return [*words, *self.extras.arguments, str(space.out)]

    def outputs(self, space: Workspace) -> list[str]:
        return ["json"]

    def refused_trust_anchor(self, status: int, log: str) -> bool:
        # Status 1 stands for any fatal error, the death of a subprocess included.
        return status == 1 and "could not parse tal file" in log and "signal" not in log
