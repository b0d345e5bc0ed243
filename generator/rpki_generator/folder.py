"""Writing published files to disk."""

import os
from collections.abc import Mapping
from pathlib import Path

# rsync takes a file of the same size and modification time to be unchanged, and two steps may be
# written within one second.
_EPOCH = 1_700_000_000


def write_mirror(mirror: Mapping[str, bytes], root: Path, step: int) -> None:
    """Put ``rsync://HOST:PORT/PATH`` at ``root/HOST:PORT/PATH``."""
    files = {uri.partition("://")[2]: data for uri, data in mirror.items()}
    write_files(files, root, _EPOCH + 60 * step if step > 1 else None)


def write_files(files: Mapping[str, bytes], root: Path, modified: int | None = None) -> None:
    """Write files by their paths below ``root``.

    A faulty name that no directory could hold, or that would lead out of it, is passed over: it
    can be published over RRDP only.
    """
    made = set()
    for name, data in files.items():
        segments = name.lstrip("/").split("/")
        if "\0" in name or any(s in ("", ".", "..") or len(s.encode()) > 255 for s in segments):
            continue
        path = root.joinpath(*segments)
        if (directory := name.rpartition("/")[0]) not in made:
            path.parent.mkdir(parents=True, exist_ok=True)
            made.add(directory)
        path.write_bytes(data)
        if modified is not None:
            os.utime(path, (modified, modified))
