"""Replaces the contents of a folder only once the new contents are complete."""

import fcntl
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rpki_harness.errors import HarnessError
from rpki_harness.system.files import MARKER, claim_folder, remove, writing
from rpki_harness.system.interrupts import cleanups, uninterrupted

_UNFINISHED = ".unfinished"


def _everything(folder: Path) -> list[Path]:
    return [entry for entry in folder.iterdir() if entry.name not in (MARKER, _UNFINISHED)]


@contextmanager
def replacing(folder: Path, ours: Callable[[Path], list[Path]] = _everything) -> Iterator[Path]:
    """Give an empty folder to fill. If the block fails, `folder` stays as it was.

    `ours` lists the entries to replace. The first entry is removed first and put in place last, so
    an index in that position never describes incomplete contents.
    """
    with writing(folder), cleanups() as stack:
        unfinished = folder / _UNFINISHED
        remove(unfinished)
        stack.callback(remove, unfinished)
        new, old = unfinished / "new", unfinished / "old"
        new.mkdir(parents=True)
        old.mkdir()
        yield new
        replaced = ours(folder)
        for entry in ours(new):
            place = folder / entry.name
            if place.exists() and place not in replaced and (entry.is_dir() or place.is_dir()):
                raise HarnessError(f"{place} is in the way, and may be yours: move or remove it")
        with uninterrupted():
            for entry in replaced:
                entry.rename(old / entry.name)
            for entry in reversed(ours(new)):
                entry.rename(folder / entry.name)


@contextmanager
def owning(folder: Path, purpose: str) -> Iterator[None]:
    """Claim a folder and lock other processes out. If nothing is written, the claim is undone."""
    with writing(folder), cleanups() as stack:
        is_new = not folder.exists()
        claim_folder(folder, purpose)
        lock = stack.enter_context((folder / MARKER).open("rb"))
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise HarnessError(f"another rpki-harness {purpose} is writing {folder}") from None
        stack.callback(_release_if_unused, folder, is_new)
        yield


def _release_if_unused(folder: Path, is_new: bool) -> None:
    with suppress(OSError):
        if [entry.name for entry in folder.iterdir()] == [MARKER]:
            (folder / MARKER).unlink()
            if is_new:
                folder.rmdir()
