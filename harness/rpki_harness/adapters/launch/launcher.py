"""Finds a validator's program, and starts it with no more rights than it needs."""

import os
import shlex
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from pathlib import Path

from rpki_harness.adapters.interface import AdapterError, NotInstalledError
from rpki_harness.adapters.launch import faketime
from rpki_harness.adapters.launch.unprivileged import (
    become,
    can_become,
    can_grant_reading,
    is_public,
    private_paths,
    unprivileged_user,
    with_copies,
)
from rpki_harness.system import process
from rpki_harness.system.background import Background, watched

_OFF_THE_PATH = ("/usr/local/sbin", "/usr/sbin", "~/.cargo/bin", "~/go/bin")
_NOT_STARTED = (126, 127)
"""How shells, wrappers and the dynamic loader say that they could not start a program."""


def locate(program: str, hint: str = "") -> str:
    """The absolute path of a program that is given by name or by path."""
    search = os.pathsep.join([os.environ.get("PATH", os.defpath), *_OFF_THE_PATH])
    search = os.pathsep.join(map(os.path.expanduser, search.split(os.pathsep)))
    program = os.path.expanduser(program)  # noqa: PTH111
    if found := shutil.which(program, path=search):
        return str(Path(found).absolute())
    if "/" not in program:
        raise NotInstalledError(f"{program} is not installed" + (f": {hint}" if hint else ""))
    problem = "is not an executable file" if Path(program).exists() else "does not exist"
    raise NotInstalledError(f"{program} {problem}")


class Access(Enum):
    """How a validator that runs as `nobody` gets access to its own files."""

    DIRECT = auto()
    COPIES = auto()
    READ_ANYTHING = auto()


def ways_to_reach(words: Sequence[str]) -> list[Access]:
    """The kinds of access that may work for a command, from the narrowest to the widest."""
    user = unprivileged_user()
    if user is None or not private_paths(words):
        return [Access.DIRECT]
    return [Access.COPIES, *([Access.READ_ANYTHING] if can_grant_reading(user) else [])]


@dataclass(frozen=True)
class Launch:
    """A command that is ready to start."""

    words: Sequence[str]
    environment: Mapping[str, str]
    """Only the PATH is added, so no proxy or other setting of the user's gets in."""
    folder: Path
    """Where it runs. Copies of private files go beside it."""
    access: Access
    clock: datetime | Path | None = None
    """The time at which libfaketime holds its clock, or the file that has that time."""

    def run(self, time_limit: float, *, keep_output: bool = False) -> process.Completed:
        words, user = self._as_user()
        try:
            done = process.run(
                words,
                folder=self.folder,
                environment=self._whole_environment(),
                time_limit=time_limit,
                user=user,
                keep_output=keep_output,
            )
        except OSError as error:
            raise self._cannot_start(str(error.strerror)) from error
        if self.clock:
            faketime.clean_up(done.pid)
        self.check_started(done.status, done.log)
        return done

    @contextmanager
    def start(self) -> Iterator[Background]:
        """Let it run for as long as the block."""
        words, user = self._as_user()
        with ExitStack() as last, ExitStack() as stack:
            try:
                running = process.started(words, self.folder, self._whole_environment(), user)
                background = stack.enter_context(watched(stack.enter_context(running)))
            except OSError as error:
                raise self._cannot_start(str(error.strerror)) from error
            last.callback(faketime.clean_up, background.pid)
            yield background

    def check_started(self, status: int | None, log: str) -> None:
        if status in _NOT_STARTED:
            raise self._cannot_start(log.strip()[-300:] or f"exit status {status}")

    def shell(self) -> str:
        """The command as a shell line, for the user who runs the harness."""
        user = unprivileged_user()
        prefix = become(user, read_anything=self._reads_anything(user)) if user else []
        settings = [f"{name}={value}" for name, value in self.environment.items()]
        words = shlex.join([*settings, *self._final_words()])
        command = " ".join([*prefix, 'env -i PATH="$PATH"', words])
        return f"(cd {shlex.quote(str(self.folder))} && {command})"

    def _as_user(self) -> tuple[Sequence[str], process.User | None]:
        user, words = unprivileged_user(), self._final_words()
        if user and self._reads_anything(user):
            return [*become(user, read_anything=True), *words], None
        if user and not is_public(self.folder.parent):
            raise AdapterError(f"the user nobody cannot reach the scratch folder {self.folder}")
        if user and can_become(user):
            # For Python to change the user, it must copy this whole process, which is far slower.
            return [*become(user, read_anything=False), *words], None
        return words, user

    def _whole_environment(self) -> dict[str, str]:
        return {"PATH": os.environ.get("PATH", os.defpath), **self.environment}

    def _cannot_start(self, cause: str) -> AdapterError:
        if self.access is Access.COPIES:
            cause += (
                ". It runs as the user nobody, who cannot reach all that it needs: move it"
                " to a public folder, or run the harness as an ordinary user"
            )
        return AdapterError(f"cannot start {self.words[0]}: {cause}")

    def _final_words(self) -> Sequence[str]:
        return [*(faketime.prefix(self.clock) if self.clock else []), *self._reachable_words()]

    def _reachable_words(self) -> Sequence[str]:
        if self.access is Access.DIRECT:
            return self.words
        read_anything = self.access is Access.READ_ANYTHING
        return with_copies(self.words, self.folder.parent, read_anything=read_anything)

    def _reads_anything(self, user: process.User) -> bool:
        if self.access is Access.READ_ANYTHING:
            return True
        return not is_public(self.folder.parent) and can_grant_reading(user)
