"""Writing published files to disk.

A large tree has half a million files, so for speed paths are plain bytes here. They are UTF-8 in
every locale, to match the URIs and the names that rsync is asked for.
"""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

# rsync takes a file of the same size and modification time to be unchanged, and two steps may be
# written within one second.
_EPOCH = 1_700_000_000
_LONGEST_NAME = 255
_NO_NAMES = frozenset((b"", b".", b".."))


def write_mirror(mirror: Mapping[str, bytes], root: Path, step: int) -> None:
    """Put ``rsync://HOST:PORT/PATH`` at ``root/HOST:PORT/PATH``."""
    files = {_in_mirror(uri): data for uri, data in mirror.items()}
    write_files(files, root, _EPOCH + 60 * step if step > 1 else None)


def link_mirror(uris: Iterable[str], earlier: Path, root: Path) -> None:
    """Carry files over from an earlier step's mirror, so that rsync sees them as unchanged."""
    link_files(map(_in_mirror, uris), earlier, root)


def write_files(files: Mapping[str, bytes], root: Path, modified: int | None = None) -> None:
    """Write files by their paths below ``root``.

    A name that is not a legal file name, or that would escape ``root``, is skipped. Such a file can
    be published over RRDP only.
    """
    for name, path in _prepared(files, root):
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
        try:
            rest = files[name]
            while rest:
                rest = rest[os.write(descriptor, rest) :]
        finally:
            os.close(descriptor)
        if modified is not None:
            os.utime(path, (modified, modified))


def link_files(names: Iterable[str], earlier: Path, root: Path) -> None:
    """Hard-link these files from ``earlier`` into ``root``, or copy them if that fails."""
    source = os.fsencode(earlier) + b"/"
    for name, path in _prepared(names, root):
        try:
            os.link(source + name.encode(), path)
        except OSError:
            shutil.copy2(os.fsdecode(source + name.encode()), os.fsdecode(path))


def _in_mirror(uri: str) -> str:
    return uri.partition("://")[2]


def _prepared(names: Iterable[str], root: Path) -> Iterator[tuple[str, bytes]]:
    """Yield each name that is usable below ``root`` with its path, creating its directory."""
    prefix, made = os.fsencode(root) + b"/", set()
    for name in names:
        relative = name.lstrip("/").encode()
        segments = relative.split(b"/")
        too_long = max(map(len, segments)) > _LONGEST_NAME
        if too_long or b"\0" in relative or not _NO_NAMES.isdisjoint(segments):
            continue
        if (directory := relative.rpartition(b"/")[0]) not in made:
            Path(os.fsdecode(prefix + directory)).mkdir(parents=True, exist_ok=True)
            made.add(directory)
        yield name, prefix + relative
