"""Sets a program's clock with libfaketime, where that is installed.

The library is preloaded directly. The `faketime` command would hide a crash behind an exit status
of its own.
"""

import shutil
import subprocess
from contextlib import suppress
from datetime import datetime
from functools import cache
from pathlib import Path

_PRELOADING = ("LD_PRELOAD", "DYLD_INSERT_LIBRARIES", "DYLD_FORCE_FLAT_NAMESPACE")


def is_installed() -> bool:
    return bool(_preloading(shutil.which("faketime")))


def hint() -> str:
    """Ends a message that a validator cannot be told the time."""
    return "" if is_installed() else ", and libfaketime is not installed"


def prefix(clock: datetime | Path) -> list[str]:
    """The words before a command that hold its clock still, so that one exact second can be tested.

    A path is a file for `set_clock`. The variables are not in the command's environment from the
    start, because the library fails in a process that changes its user after loading it.
    """
    source = (
        {"FAKETIME_TIMESTAMP_FILE": str(clock), "FAKETIME_NO_CACHE": "1"}
        if isinstance(clock, Path)
        else {"FAKETIME": str(int(clock.timestamp()))}
    )
    variables = _preloading(shutil.which("faketime")) | {
        **source,
        "FAKETIME_FMT": "%s",
        "FAKETIME_DONT_FAKE_MONOTONIC": "1",  # Timeouts must still expire.
        "NO_FAKE_STAT": "1",  # rsync compares the files' real dates.
    }
    return ["env", *(f"{name}={value}" for name, value in variables.items())]


def set_clock(file: Path, moment: datetime | None) -> None:
    """Change the time of a program that is running. None is the real time."""
    draft = file.with_suffix(".new")
    draft.write_text(f"{int(moment.timestamp())}\n" if moment else "+0\n")
    draft.chmod(0o644)
    draft.replace(file)


def clean_up(pid: int) -> None:
    """Remove the shared memory that the library leaves when its process is killed or replaced."""
    for name in (f"faketime_shm_{pid}", f"sem.faketime_sem_{pid}"):
        with suppress(OSError):
            Path("/dev/shm", name).unlink()


@cache
def _preloading(program: str | None) -> dict[str, str]:
    """The `faketime` command knows where its library is. `-m` picks the thread-safe one."""
    if program is None:
        return {}
    done = subprocess.run(
        [program, "-m", "-f", "+0", "env"], capture_output=True, text=True, errors="replace"
    )
    pairs = (line.partition("=") for line in done.stdout.splitlines())
    return {name: value for name, _, value in pairs if name in _PRELOADING}
