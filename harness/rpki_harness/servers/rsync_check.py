"""Finds out whether the rsync on the PATH can do what we ask of it. The one in macOS cannot."""

import shutil
import socket
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path

from rpki_generator import Publication
from rpki_harness.servers.log import RequestLog
from rpki_harness.servers.rsync import Rsync

_SECONDS = 30


def rsync_problem() -> str:
    """Why scenarios cannot be served over rsync, or "" if they can."""
    program = shutil.which("rsync")
    return _problem(program) if program else "rsync is not installed"


@cache
def _problem(program: str) -> str:
    if _takes_client_options(program) and _serves_a_module(program):
        return ""
    return f"{program} lacks options that we need: put rsync 3.2 or later before it on the PATH"


def _takes_client_options(program: str) -> bool:
    """The reference validator's, that is. rsync refuses an unknown option before `--version`."""
    from rpki_validator import Limits
    from rpki_validator.fetch.rsync import options

    words = [program, *options(True, Limits()), "--version"]
    with suppress(OSError, subprocess.TimeoutExpired):
        return subprocess.run(words, capture_output=True, timeout=_SECONDS).returncode == 0
    return False


def _serves_a_module(program: str) -> bool:
    client, server = socket.socketpair()
    with tempfile.TemporaryDirectory(prefix="rpki-harness-") as folder, client, server:
        daemon = Rsync(program, "rsync://localhost", Path(folder), RequestLog(None))
        daemon.publish(Publication({}, {}, frozenset({"check"}), {}, {}), 1)

        def serve() -> None:
            with server:
                daemon.handle(server)

        with ThreadPoolExecutor(1) as threads:
            serving = threads.submit(serve)
            accepted = _is_accepted(client)
            serving.result()  # A full disk, say, is not the fault of rsync.
        return accepted


def _is_accepted(client: socket.socket) -> bool:
    with suppress(OSError), client, client.makefile("rb") as answers:
        client.settimeout(_SECONDS)
        client.sendall(b"@RSYNCD: 29\ncheck\n")
        return b"@RSYNCD: OK\n" in answers
    return False
