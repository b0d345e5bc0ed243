"""Writes output files atomically, and only in folders that are empty or marked as ours."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rpki_harness.errors import HarnessError

MARKER = ".rpki-harness"


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a full disk, a missing permission and the like into an error that names `path`."""
    try:
        yield
    except OSError as error:
        raise HarnessError(f"cannot write {path}: {error.strerror or error}") from error


def write_atomically(file: Path, content: str | bytes) -> None:
    """Replace a file in one step. A link is followed, and a device or pipe is written directly."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    with writing(file):
        if file.exists() and not file.is_file():
            file.write_bytes(data)
            return
        target = file.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f"{MARKER}-{secrets.token_hex(6)}")
        try:
            with draft.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def check_writable(file: Path) -> None:
    """Refuse a file that could not be written, before the work that leads up to it."""
    with writing(file):
        with suppress(FileNotFoundError, NotADirectoryError):
            file.stat()  # Fails on a loop of links, which `exists` takes for absence.
        if file.is_dir():
            raise HarnessError(f"cannot write {file}: it is a folder")
        if file.exists() and not file.is_file():
            return
        parent = next(folder for folder in file.resolve().parents if folder.exists())
    if not parent.is_dir() or not os.access(parent, os.W_OK | os.X_OK):
        raise HarnessError(f"cannot write {file}: {parent} is not a folder that we may write in")


def claim_folder(folder: Path, purpose: str) -> None:
    """Make `folder` ours for one purpose, such as "generate" or "run --html".

    It must be new, empty, or marked by an earlier claim for the same purpose.
    """
    marker = folder / MARKER
    stamp = f"format 1\nThis folder is overwritten by: rpki-harness {purpose}\n".encode()
    with writing(folder):
        if folder.exists() and not folder.is_dir():
            raise HarnessError(f"cannot write in {folder}: it is not a folder")
        folder.mkdir(parents=True, exist_ok=True)
        if not any(folder.iterdir()):
            marker.write_bytes(stamp)
        elif not marker.is_file() or marker.read_bytes().split() != stamp.split():
            raise HarnessError(
                f"{folder} holds files that `rpki-harness {purpose}` did not write: "
                "name a new or empty folder"
            )


def ignores_case(folder: Path) -> bool:
    """Whether names that differ only in case are one file there, as on most disks of macOS."""
    with tempfile.NamedTemporaryFile(prefix=f"{MARKER}-", dir=folder) as file:
        return (folder / Path(file.name).name.upper()).exists()


def differ_only_in_case(names: Collection[str]) -> bool:
    return len({name.casefold() for name in names}) < len(names)


def remove(path: Path) -> None:
    """Remove whatever is at `path`, without following a link."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
