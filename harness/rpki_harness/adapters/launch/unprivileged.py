"""When the harness is root, validators run as `nobody`, who cannot enter root's home.

That is where cargo installs programs, and where development builds and their interpreters often
lie. The permissions of those files are not ours to change, which leaves two ways to reach them:
a copy in the scratch folder, or the capability to read (not write) any file.
"""

import os
import pwd
import re
import shutil
import stat
import subprocess
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from rpki_harness.system.process import User

_READ_ANYTHING = (
    "--inh-caps=+dac_read_search",
    "--ambient-caps=+dac_read_search",
    # Without this, access(2) disregards the capability.
    "--securebits=+no_setuid_fixup",
)
_ABSOLUTE_PATH = re.compile(r"(?<![\w.}])/[\w./+@-]+")


@cache
def unprivileged_user() -> User | None:
    """The user to run validators as, or None for the current user."""
    if os.geteuid() != 0:
        return None
    try:
        nobody = pwd.getpwnam("nobody")
    except KeyError:
        return User(65534, 65534)
    return User(nobody.pw_uid, nobody.pw_gid)


def become(user: User, *, read_anything: bool) -> list[str]:
    """The command prefix that runs the rest of a command line as `user`."""
    words = ["setpriv", f"--reuid={user.uid}", f"--regid={user.gid}", "--clear-groups"]
    return [*words, *(_READ_ANYTHING if read_anything else ())]


@cache
def can_grant_reading(user: User) -> bool:
    """Whether CAP_DAC_READ_SEARCH can be granted. It needs Linux, and most containers drop it."""
    return _works(become(user, read_anything=True))


@cache
def can_become(user: User) -> bool:
    return _works(become(user, read_anything=False))


def _works(prefix: Sequence[str]) -> bool:
    try:
        trial = subprocess.run([*prefix, "true"], capture_output=True)
    except OSError:
        return False
    return trial.returncode == 0


def is_public(path: Path) -> bool:
    """Whether every user can get to an existing path, and read or run it as its owner can."""
    folders = {*path.absolute().parents, *path.resolve().parents}
    return _is_open(path) and all(folder.stat().st_mode & stat.S_IXOTH for folder in folders)


def private_paths(words: Sequence[str]) -> list[Path]:
    """The paths that `nobody` cannot reach, of those named in a command or in its scripts."""
    named = [path for word in words for path in _paths_in(word)]
    needed = [*named, *(path for script in named for path in _named_by_script(script))]
    return [path for path in needed if not is_public(path)]


def with_copies(words: Sequence[str], folder: Path, *, read_anything: bool) -> list[str]:
    """The command with each file that `nobody` cannot use replaced by a copy below `folder`."""
    result = list(words)
    for index, word in enumerate(words):
        if word.startswith("/") and os.path.isfile(word):  # noqa: PTH113
            file = Path(word)
            # The read capability does not allow executing, so a program that only its owner may run
            # is copied. The first word needs no copy: setpriv starts it as root.
            if (index and _only_owner_runs(file)) if read_anything else not is_public(file):
                result[index] = str(_copy(file, folder / f"copy-{index}" / file.name))
    return result


def _only_owner_runs(file: Path) -> bool:
    return file.stat().st_mode & (stat.S_IXUSR | stat.S_IXOTH) == stat.S_IXUSR


def _copy(source: Path, copy: Path) -> Path:
    shutil.rmtree(copy.parent, ignore_errors=True)
    copy.parent.mkdir()
    copy.parent.chmod(0o755)
    if _is_open(source):
        try:
            copy.hardlink_to(source.resolve())
        except OSError:
            pass
        else:
            return copy
    shutil.copyfile(source, copy)
    copy.chmod(0o755)
    return copy


def _is_open(path: Path) -> bool:
    mode = path.stat().st_mode
    wanted = stat.S_IROTH | (stat.S_IXOTH if mode & stat.S_IXUSR else 0)
    return mode & wanted == wanted


def _paths_in(text: str) -> Iterator[Path]:
    whole = text[text.find("/") :]
    for candidate in {whole, *_ABSOLUTE_PATH.findall(text)}:
        if candidate.startswith("/") and os.path.exists(candidate):  # noqa: PTH110
            yield Path(candidate)


def _named_by_script(path: Path) -> Iterator[Path]:
    if not path.is_file():
        return
    with path.open("rb") as file:
        head = file.read(1 << 14)
    if head.startswith(b"#!"):
        text = os.fsdecode(head)
        yield from _paths_in(text)
        through_env = re.match(r"#!\s*\S*/env\s+(?:-S\s+)?(\S+)", text)
        if through_env and (interpreter := shutil.which(through_env[1])):
            yield Path(interpreter)
