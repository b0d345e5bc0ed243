"""The command in a process of its own, as a user starts it."""

import json
import os
import resource
import signal
import subprocess
import sys
import time

MIB = 1 << 20
PATIENCE = 300
"""A timeout in seconds, used only to end a test that hangs."""


def start(*words, caps=(), env=(), **options):
    def prepare():
        for number in (signal.SIGINT, signal.SIGHUP):  # Background jobs and nohup ignore them.
            signal.signal(number, signal.SIG_DFL)
        for kind, most in dict(caps).items():
            resource.setrlimit(kind, (most, most))

    return subprocess.Popen(
        [sys.executable, "-m", "rpki_harness", *map(str, words)],
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"} | dict(env),
        preexec_fn=prepare,
        stdin=subprocess.DEVNULL,
        start_new_session=True,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options,
    )


def finish(process):
    """The exit status, standard output and standard error, which must hold no traceback."""
    try:
        out, errors = (text or b"" for text in process.communicate(timeout=PATIENCE))
    finally:
        process.kill()
    errors = errors.decode(errors="replace")
    assert "Traceback" not in errors and "Exception ignored" not in errors, errors
    return process.returncode, out.decode(errors="replace"), errors


def command(*words, **options):
    return finish(start(*words, **options))


def validating(bench):
    """The command-line arguments that validate a bench's tree."""
    where = ("--ca-file", bench.servers.tls_root) if bench.servers else ("--mirror", bench.mirror)
    usual = ("--time", bench.tree.clock().isoformat(), "--format", "json", "--refetch-after", 0)
    cache = ("--cache", bench.cache) if bench.cache else ()
    return "validate", "--tal", bench.tal, *cache, *where, *usual


def origins_in(out):
    return {vrp["asn"] for vrp in json.loads(out)["roas"]}


def wait_until(condition, process):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.02)
