"""Files that vanish during an rsync transfer, so that it ends with status 24.

A daemon names a file before the client can ask for it. The file is deleted when its name passes
through our relay, before the client sees it, so the outcome does not depend on timing.
"""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rpki_generator.publishing.folder import write_files


@contextmanager
def private_copy(root: Path, paths: Sequence[str]) -> Iterator[Path]:
    """`root` with a file added at each path. It is a copy, so that transfers can overlap."""
    if not paths:
        yield root
        return
    with tempfile.TemporaryDirectory(prefix="rpki-harness-") as folder:
        shutil.copytree(root, folder, dirs_exist_ok=True)
        write_files(dict.fromkeys(paths, bytes(1000)), Path(folder))
        yield Path(folder)


def deleting(blocks: Iterator[bytes], root: Path, paths: Sequence[str]) -> Iterator[bytes]:
    """Pass on what the daemon sends, and delete each of these files once it has been named."""
    if not paths:
        yield from blocks
        return
    waiting = [file for file in root.rglob("*") if file.relative_to(root).as_posix() in paths]
    recent = b""
    for block in blocks:
        recent = recent[-255:] + block
        for file in waiting:
            # rsync leaves out the start of a name where it is that of the name before.
            if file.name.encode()[len(file.name) // 2 :] in recent:
                file.unlink(missing_ok=True)
        yield block
