"""Reading a mirror, or what rsync has copied, into the store.

Only regular files are read, and no symbolic link below the root is followed.
"""

import os
import stat
import time
from collections.abc import Container, Iterator
from pathlib import Path

from rpki_validator.fetch.intake import Intake
from rpki_validator.fetch.log import reject
from rpki_validator.findings import Findings
from rpki_validator.rules import fetch as rules
from rpki_validator.store.repositories import Repository
from rpki_validator.uri import RsyncUri

# File times are coarse: a file this new could change again and keep the same timestamp.
_SETTLING_NS = 2_000_000_000


def locate(root: Path, uri: RsyncUri, findings: Findings) -> Path:
    """Where a mirror holds a module or file."""
    path = root
    for part in (uri.authority, *uri.path.removesuffix("/").split("/")):
        path /= part
        try:
            mode = path.lstat().st_mode
        except OSError as error:
            reject(findings, rules.UNREACHABLE, f"{path}: {error.strerror}")
        if stat.S_ISLNK(mode):
            reject(findings, rules.UNREACHABLE, f"{path} is a symbolic link, which is not followed")
    is_right_kind, kind = (
        (stat.S_ISDIR, "folder") if uri.path.endswith("/") else (stat.S_ISREG, "regular file")
    )
    if not is_right_kind(mode):
        reject(findings, rules.UNREACHABLE, f"{path} is not a {kind}")
    return path


def read_file(path: str | Path, limit: int) -> bytes | None:
    """A file's content, or None if it is longer than the limit."""
    descriptor = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
    try:
        size = os.fstat(descriptor).st_size
        return os.read(descriptor, size) if size <= limit else None
    finally:
        os.close(descriptor)


def load_folder(
    folder: Path, module: str, repository: Repository, intake: Intake, skip: Container[str]
) -> None:
    """Make the repository's copy equal to the folder, reading only the files that have changed.

    A file or directory whose URI is in ``skip`` counts as absent.
    """
    settled = time.time_ns() - _SETTLING_NS
    gone = repository.directories()
    for directory, files in _walk(folder, module, skip):
        gone.discard(directory)
        known = repository.stamps(directory)
        for name, entry in files.items():
            try:
                status = entry.stat(follow_symlinks=False)
                stamp = f"{status.st_ino} {status.st_size} {status.st_ctime_ns}"
                if known.get(name) == stamp:
                    del known[name]
                    continue
                content = read_file(entry.path, intake.limits.object_size)
            except OSError as error:
                _unreadable(error, intake.findings)
                continue
            if name in known:
                del known[name]
                intake.remove(directory + name)
            intake.add(directory + name, content, stamp if status.st_ctime_ns < settled else None)
        for name in known:
            intake.remove(directory + name)
    for directory in gone:
        for name in repository.stamps(directory):
            intake.remove(directory + name)


def _unreadable(error: OSError, findings: Findings) -> None:
    if not findings.items:
        findings.report(rules.UNREACHABLE, f"{error.filename!a}: {error.strerror}")


def _walk(
    folder: Path, module: str, skip: Container[str]
) -> Iterator[tuple[str, dict[str, os.DirEntry[str]]]]:
    """Each directory's URI, with its files by name. One that cannot be listed has none."""
    pending = [(str(folder), module)]
    while pending:
        path, directory = pending.pop()
        try:
            with os.scandir(path) as listing:
                entries = {_uri_name(entry.name): entry for entry in listing}
        except OSError:
            continue
        files = {}
        for name, entry in sorted(entries.items()):
            if directory + name in skip:
                continue
            if entry.is_file(follow_symlinks=False):
                files[name] = entry
            elif entry.is_dir(follow_symlinks=False):
                pending.append((entry.path, f"{directory}{name}/"))
        yield directory, files


def _uri_name(name: str) -> str:
    """A file name in ASCII, the same under every locale."""
    return name if name.isascii() else os.fsencode(name).decode("ascii", "backslashreplace")
