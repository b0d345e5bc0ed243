"""rpki-client 8 and 9."""

import re

from rpki_harness.adapters.external import KnownAdapter
from rpki_harness.adapters.interface import Features
from rpki_harness.adapters.workspace import Workspace


class RpkiClient(KnownAdapter):
    name = "rpki-client"
    how_to_get = "apt-get install rpki-client, or see https://www.rpki-client.org"
    version_option = "-V"
    version_pattern = r"^rpki-client(?:-portable)? (\d\S*)"

    def detect(self) -> None:
        # It has no option for help, but answers any unknown one with its usage.
        self._options = "".join(re.findall(r"\[-(\w+)", self.ask([self.program, "-?"])))
        # Releases before 8.5 read an older form of ASPA.
        self.features = Features(
            aspa=self.is_at_least(8, 5), router_keys=True, clock=self.is_at_least(8, 4)
        )

    def command(self, space: Workspace) -> list[str]:
        words = [self.program, "-v", "-j", "-d", str(space.cache)]
        for tal in space.tals:
            words += ["-t", str(tal)]
        if space.time and self.features.clock:
            words += ["-P", str(int(space.time.timestamp()))]
        if "N" in self._options:
            # Steps follow within seconds, so it must not back off from a CA that failed.
            words.append("-N")
        return [*words, *self.extras.arguments, str(space.out)]

    def outputs(self, space: Workspace) -> list[str]:
        return ["json"]

    def refused_trust_anchor(self, status: int, log: str) -> bool:
        # Status 1 stands for any fatal error, the death of a subprocess included.
        return status == 1 and "could not parse tal file" in log and "signal" not in log
