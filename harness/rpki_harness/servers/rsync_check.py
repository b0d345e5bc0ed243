"""Finds out whether the rsync on the PATH can do what we ask of it. The one in macOS cannot."""

import shutil
import socket
import subprocess
import tempfile
import threading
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
        serving = threading.Thread(target=daemon.handle, args=(server,), daemon=True)
        serving.start()
        try:
            client.settimeout(_SECONDS)
            client.sendall(b"@RSYNCD: 29\ncheck\n")
            with client.makefile("rb") as answers:
                return b"@RSYNCD: OK\n" in answers
        except OSError:
            return False
        finally:
            client.close()
            serving.join()
