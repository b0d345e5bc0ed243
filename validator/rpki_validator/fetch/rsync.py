"""Running the rsync program (RFC 5781, RFC 6481 §3).

It copies regular files and directories only, so a server can plant no link. PATH is the only
environment variable passed on, so the user's proxy, password and option aliases do not apply.
"""

import os
import re
import shutil
import signal
import subprocess
import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

from rpki_validator.fetch.log import reject
from rpki_validator.fetch.transfers import Deadline
from rpki_validator.findings import Findings
from rpki_validator.limits import Limits
from rpki_validator.rules import fetch as fetch_rules
from rpki_validator.rules import rsync as rules
from rpki_validator.uri import RsyncUri

_VANISHED, _PARTIAL = 24, 23
_TIMEOUTS = {30, 35}
_TOO_DEEP = "/" + "*/" * 64  # Python cannot remove a very deeply nested tree of folders.
_OVERSIZED = re.compile(r"^(.+) is over max-size$", re.MULTILINE)
_IRREGULAR = re.compile(r'^skipping non-regular file "(.+)"$', re.MULTILINE)
# A server expands wildcards, takes "#list" for a command, and may read "-x" as an option.
_UNSAFE = re.compile(r"[*?\[\]]|^[-#]|^[^/]{256}")


class Skipped(NamedTuple):
    """The paths that rsync skipped. Copies of them from an earlier run stay on disk."""

    oversized: Sequence[str] = ()
    irregular: Sequence[str] = ()


def copy(
    uri: RsyncUri, folder: Path, findings: Findings, limits: Limits, deadline: Deadline
) -> Skipped:
    """Copy a module or a file into a folder."""
    if _UNSAFE.search(uri.path):
        reject(findings, fetch_rules.BAD_URI, "rsync would not treat this path literally")
    program = shutil.which("rsync")
    if program is None:
        reject(findings, rules.FAILED, "there is no rsync program on the PATH")
    if not deadline.left():
        reject(findings, fetch_rules.TIMEOUT, deadline.message)
    folder.mkdir(parents=True, exist_ok=True)
    is_module = uri.path.endswith("/")
    command = [program, *options(is_module, limits), "--", str(uri), f"{folder.absolute()}/"]
    status, output = _run(command, deadline)
    if status == -signal.SIGKILL:
        reject(findings, fetch_rules.TIMEOUT, deadline.message)
    if status in _TIMEOUTS:
        message = f"the server was silent past the limit idle-time={limits.idle_time} seconds"
        reject(findings, fetch_rules.TIMEOUT, message)
    if status not in (0, _VANISHED):
        reason = next((line for line in output.splitlines() if re.match("rsync|@ERR", line)), "")
        message = f"rsync ended with status {status}: {reason:.300}"
        if not (is_module and status == _PARTIAL):
            reject(findings, rules.FAILED, message)
        findings.report(rules.FAILED, message)  # One unreadable file must not fail every CA.
    oversized = _OVERSIZED.findall(output)
    # rsync can end with status 0 where a file is absent, a directory or a link.
    if not (is_module or oversized or any(folder.iterdir())):
        reject(findings, rules.FAILED, "the server has no regular file there")
    return Skipped(oversized, _IRREGULAR.findall(output))


def options(is_module: bool, limits: Limits) -> list[str]:
    # Without --ignore-errors, one file that the server cannot read stops all deletions.
    whole = ["--recursive", "--delete", "--ignore-errors", f"--exclude={_TOO_DEEP}"]
    return [
        *(whole if is_module else []),
        "--times",
        "--modify-window=-1",  # Compare fractions of a second too.
        "--no-motd",
        "--chmod=Du+rwx,Fu+rw",
        "--info=skip1",
        f"--max-size={limits.object_size}",
        f"--contimeout={limits.idle_time}",
        f"--timeout={limits.idle_time}",
    ]


def _run(command: list[str], deadline: Deadline) -> tuple[int, str]:
    """Return the exit status (-SIGKILL after a timeout) and the start of the output."""
    environment = {"PATH": os.environ.get("PATH", ""), "LC_ALL": "C", "RSYNC_PASSWORD": ""}
    with TemporaryFile() as output, _start_guard() as guard:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            env=environment,
            process_group=guard.pid,
        )
        deadline.interrupt = partial(_kill_group, guard)
        # Waiting with a timeout would poll, and add up to 50 ms to every fetch.
        timer = threading.Timer(deadline.left(), deadline.expire)
        timer.start()
        status = process.wait()
        timer.cancel()
        timer.join()
        _kill_group(guard)
        output.seek(0)
        return status, output.read(1024 * 1024).decode("ascii", "backslashreplace")


def _start_guard() -> subprocess.Popen[bytes]:
    """The leader of a process group for rsync and its forks. It kills the group when its input
    ends, which happens however this process dies, even of SIGKILL."""
    return subprocess.Popen(
        ["/bin/sh", "-c", "read line; kill -s KILL 0"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env={},
        process_group=0,
    )


def _kill_group(guard: subprocess.Popen[bytes]) -> None:
    if guard.returncode is None:
        with suppress(ProcessLookupError, PermissionError):  # The second is macOS's, for zombies.
            os.killpg(guard.pid, signal.SIGKILL)
