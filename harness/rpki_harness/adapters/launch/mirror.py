"""The copy of a mirror that a validator reads in its offline mode.

A mirror has `rsync://HOST/PATH` at `HOST/PATH`. Only its regular files count, and no link below it
is followed, which is also how the reference validator reads one.
"""

import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from rpki_harness.adapters.launch.unprivileged import unprivileged_user
from rpki_harness.system.files import remove
from rpki_harness.text import decode

_URI_LINE = re.compile(r"^[ \t]*((?:rsync|https)://\S+)", re.IGNORECASE | re.MULTILINE)


def files_in(mirror: Path) -> Iterator[Path]:
    with os.scandir(mirror) as listing:
        entries = sorted(listing, key=lambda entry: entry.name)
    for entry in entries:
        if entry.is_dir(follow_symlinks=False):
            yield from files_in(Path(entry.path))
        elif entry.is_file(follow_symlinks=False):
            yield Path(entry.path)


def copy_mirror(mirror: Path, target: Path) -> None:
    """Replace `target` with a copy that the validator owns, since it may prune it."""
    files = list(files_in(mirror))  # First, in case the target lies inside the mirror.
    remove(target)
    _make_folder(target)
    for file in files:
        copy_file(file, target / file.relative_to(mirror))


def copy_file(source: Path, target: Path) -> None:
    _make_folder(target.parent)
    shutil.copyfile(source, target)
    hand_over(target)


def hand_over(path: Path) -> None:
    if user := unprivileged_user():
        os.chown(path, user.uid, user.gid)


def is_rsync(uri: str) -> bool:
    return uri.lower().startswith("rsync:")


def anchor_uris(tal: Path) -> list[str]:
    """Where a mirror should have a TAL's certificate: at its rsync URIs, if it has any."""
    uris = _URI_LINE.findall(decode(tal.read_bytes(), errors="replace"))
    return [uri for uri in uris if is_rsync(uri)] or uris


def find_anchor(tal: Path, mirror: Path) -> tuple[str, Path] | None:
    """The first of `anchor_uris` that the mirror has, and its file."""
    root = mirror.resolve()
    for uri in anchor_uris(tal):
        host, _, path = uri.partition("://")[2].partition("/")
        file = root.joinpath(host.lower(), *path.split("/"))
        if os.path.isfile(file) and file.resolve() == file:  # noqa: PTH113
            return uri, file
    return None


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir()
        hand_over(folder)
