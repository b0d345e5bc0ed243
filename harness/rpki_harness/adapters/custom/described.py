"""Any other validator, as a TOML file describes it."""

import copy
import os
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path

from rpki_harness.adapters.custom.toml_file import (
    PLACEHOLDER,
    SLURM_PLACEHOLDERS,
    Description,
    placeholder_name,
    read_description,
)
from rpki_harness.adapters.interface import Adapter, AdapterError
from rpki_harness.adapters.launch.external import STANDARD_OUTPUT, ExternalAdapter, Extras
from rpki_harness.adapters.launch.launcher import locate, ways_to_reach
from rpki_harness.adapters.launch.mirror import copy_mirror
from rpki_harness.adapters.launch.workspace import Workspace
from rpki_harness.text import timestamp


class Described(ExternalAdapter):
    def __init__(self, file: Path, extras: Extras) -> None:
        super().__init__(extras)
        described, self._offline, self._as_daemon = read_description(file)
        self.is_only_a_daemon = described is self._as_daemon
        self._file, self._here = file, file.absolute().parent
        self.name = described.name
        version_command = self._follow(described)
        answer = self.ask(version_command).strip() if version_command else ""
        self.version = answer.partition("\n")[0][:80] or described.version

    def offline(self) -> Adapter:
        if self._offline is None:
            raise AdapterError(
                f"{self.name} has no offline mode: give it an offline_command in {self._file}"
            )
        other = copy.copy(self)
        other._follow(self._offline)
        return other

    def daemon(self) -> Adapter:
        if self._as_daemon is None:
            raise AdapterError(
                f"{self.name} cannot run as a daemon: {self._file.name} has no daemon_command"
            )
        if self._daemon is None:
            other = copy.copy(self)
            other._follow(self._as_daemon)
            self._daemon = ExternalAdapter.daemon(other)
        return self._daemon

    def lay_out(self, space: Workspace, mirror: Path) -> None:
        if self._described is self._offline:
            copy_mirror(mirror, Path(self._paths(space)["mirror"]))
        else:
            super().lay_out(space, mirror)

    def _follow(self, described: Description) -> list[str]:
        """Run one of the file's commands from now on. Returns its `version_command`."""
        self._described = described
        self.features, self.unknowns = described.features, described.unknowns
        self.serving = described.serving
        self.output_format = described.format
        self.one_tal_at_a_time = "tal" in described.placeholders
        try:
            self._command = self._anchored(described.command)
            version_command = described.version_command and self._anchored(
                described.version_command
            )
        except AdapterError as error:
            raise type(error)(f"{self._file}: {error}") from None
        settings = [
            _fill(value, {"here": str(self._here)}) for value in described.environment.values()
        ]
        words = [*self.extras.wrapper, *self._command, *self.extras.arguments, *settings]
        self.access = ways_to_reach([*words, *version_command])[-1]
        return version_command

    def command(self, space: Workspace) -> list[str]:
        return self._filled(space, self._values(space))

    def daemon_command(self, space: Workspace, port: int) -> list[str]:
        return self._filled(space, self._values(space) | {"port": str(port)})

    def _filled(self, space: Workspace, values: Mapping[str, str]) -> list[str]:
        """A word with one of these placeholders is given once for each path, so maybe never."""
        lists = {
            "tals": space.tals,
            "slurm": space.slurm,
            "slurm_dir": [space.slurm_dir] if space.slurm else [],
        }
        words: list[str] = []
        for word in self._command:
            used = map(placeholder_name, PLACEHOLDER.finditer(word))
            name = next((name for name in used if name in lists), None)
            if name is None:
                words.append(_fill(word, values))
                continue
            is_value = name in SLURM_PLACEHOLDERS and word.startswith("{")
            option = [words.pop()] if is_value and words[-1].startswith("-") else []
            for path in lists[name]:
                words += [*option, _fill(word, {**values, name: str(path)})]
        return [*words, *self.extras.arguments]

    def settings(self, space: Workspace) -> dict[str, str]:
        values = self._values(space)
        return {name: _fill(value, values) for name, value in self._described.environment.items()}

    def outputs(self, space: Workspace) -> list[str]:
        files = [_fill(output, self._paths(space)) for output in self._described.outputs]
        for file in files:
            if not Path(os.path.normpath(space.out / file)).is_relative_to(space.out):
                raise AdapterError(f"the output of {self.name} must lie in {{out}}, not at {file}")
        return files

    def refused_trust_anchor(self, status: int, log: str) -> bool:
        return status in self._described.trust_anchor_statuses

    def _anchored(self, command: list[str]) -> list[str]:
        """The command with absolute paths for the program and for files beside the TOML file."""
        words = [_fill(word, {"here": str(self._here)}) for word in command]
        for index, word in enumerate(words):
            is_path = word.startswith(("./", "../")) or (index == 0 and "/" in word)
            if (is_path and not word.startswith("~")) or os.path.isfile(self._here / word):  # noqa: PTH113
                words[index] = str(self._here / word)
        return [locate(words[0]), *words[1:]]

    def _paths(self, space: Workspace) -> dict[str, str]:
        paths = {
            "tal": space.tals[0],
            "tals": os.pathsep.join(map(str, space.tals)),
            "tal_dir": space.tal_dir,
            "cache": space.cache,
            "out": space.out,
            "tls_root": space.tls_root,
            "tls_dir": space.tls_dir,
            "here": self._here,
            "mirror": space.root / "mirror",
            "payloads": space.payloads,
        }
        slurm = {"slurm": os.pathsep.join(map(str, space.slurm))}
        slurm["slurm_dir"] = str(space.slurm_dir) if space.slurm else ""
        return {name: str(path) for name, path in paths.items()} | slurm

    def _values(self, space: Workspace) -> dict[str, str]:
        moment = (space.time or datetime.now(UTC)).astimezone(UTC)
        output = self.outputs(space)[0]
        return self._paths(space) | {
            "output": output if output == STANDARD_OUTPUT else str(space.out / output),
            "time": timestamp(moment),
            "epoch": str(int(moment.timestamp())),
        }


def _fill(template: str, values: Mapping[str, str]) -> str:
    return PLACEHOLDER.sub(lambda found: values.get(placeholder_name(found), found[0]), template)
