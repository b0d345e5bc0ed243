"""Replacing a generated folder only once its successor is whole."""

import fcntl
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rpki_harness.errors import HarnessError
from rpki_harness.folders.layout import INDEX
from rpki_harness.system.files import MARKER, claim_folder, remove, writing
from rpki_harness.system.interrupts import cleanups, uninterrupted

_UNFINISHED = ".unfinished"


@contextmanager
def drafting(folder: Path) -> Iterator[Path]:
    """Give an empty folder to fill. If the block fails, ``folder`` stays as it was."""
    with writing(folder), cleanups() as stack:
        is_new = not folder.exists()
        claim_folder(folder, "generate")
        lock = stack.enter_context((folder / MARKER).open("rb"))
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise HarnessError(f"another rpki-harness generate is writing {folder}") from None
        stack.callback(_release_if_unused, folder, is_new)
        unfinished = folder / _UNFINISHED
        remove(unfinished)
        stack.callback(remove, unfinished)
        new, old = unfinished / "new", unfinished / "old"
        new.mkdir(parents=True)
        old.mkdir()
        yield new
        # The index is the first to go and the last to come, so it never stands for half a tree.
        with uninterrupted():
            for entry in _generated_in(folder):
                entry.rename(old / entry.name)
            for entry in reversed(_generated_in(new)):
                entry.rename(folder / entry.name)


def _generated_in(folder: Path) -> list[Path]:
    """The index, then the TALs and the steps. Whatever else the user keeps there is left alone."""
    steps = [entry for entry in folder.iterdir() if re.fullmatch(r"step-\d+", entry.name)]
    tals = {folder / tal.name for step in steps for tal in step.glob("tals/*.tal")}
    return [entry for entry in (folder / INDEX, *tals, *steps) if entry.exists()]


def _release_if_unused(folder: Path, is_new: bool) -> None:
    with suppress(OSError):
        if [entry.name for entry in folder.iterdir()] == [MARKER]:
            (folder / MARKER).unlink()
            if is_new:
                folder.rmdir()
