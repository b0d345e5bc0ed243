"""The loop of ``serve``. Server threads and signals post events; only the main thread prints."""

import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from queue import Empty, SimpleQueue

import click

from rpki_harness.adapters import scratch_folder
from rpki_harness.errors import HarnessError
from rpki_harness.interactive.briefing import Briefing, routers
from rpki_harness.interactive.controls import controls
from rpki_harness.interactive.stages import Programme, Stage
from rpki_harness.servers import Request, Servers, rsync_problem, start_servers
from rpki_harness.system.files import write_atomically
from rpki_harness.system.interrupts import cleanups
from rpki_harness.text import printable, timestamp

STATUS_FORMAT = 1

_NEXT = None
_CHECK_SECONDS = 0.5


def serve(programme: Programme, validators: Sequence[str], first: int, status: Path | None) -> None:
    """Serve from step ``first`` until the program is told to end."""
    events: SimpleQueue[Request | None] = SimpleQueue()
    with (
        controls(lambda: events.put(_NEXT)),
        start_servers(programme.endpoints, on_request=events.put) as servers,
        scratch_folder() as scratch,
        cleanups() as stack,
    ):
        stages = programme.stages(servers.endpoints)
        if first > len(stages):
            raise HarnessError(f"there is no step {first}: the last is {len(stages)}")
        scratch.chmod(0o755)
        briefing = Briefing(validators, scratch, servers.tls_root)
        _say(f"Serving {programme.title} at {_origins(servers, stages)}")
        for stage in stages[first - 1 :]:
            servers.publish(stage.content, stage.number)
            title = f": {stage.title}" if stage.title else ""
            _say("", f"Step {stage.number} of {len(stages)}{title}", *briefing.update(stage))
            _say(*routers(stage, programme.title))
            if status:
                _write_status(status, stage, len(stages), briefing)
                stack.callback(_remove_status, status)
            _say(_prompt(is_last=stage is stages[-1]))
            _show_requests(events, servers)
        while True:
            _say("This is the last step.")
            _show_requests(events, servers)


def _show_requests(events: SimpleQueue[Request | None], servers: Servers) -> None:
    """Print requests until the user asks for the next step."""
    while True:
        try:
            event = events.get(timeout=_CHECK_SECONDS)
        except Empty:
            servers.requests()  # Raises if a server has broken.
            continue
        if event is _NEXT:
            return
        _say(f"  {event}")


def _origins(servers: Servers, stages: Sequence[Stage]) -> str:
    endpoints = servers.endpoints
    if not any(stage.content.modules for stage in stages):
        return endpoints.https
    if not servers.has_rsync:
        return f"{endpoints.https} only, since {rsync_problem()}"
    return f"{endpoints.https} and {endpoints.rsync}"


def _prompt(*, is_last: bool) -> str:
    if is_last:
        return "Ctrl-C stops."
    enter = "press Enter or " if sys.stdin is not None and sys.stdin.isatty() else ""
    return f"For the next step, {enter}run: kill -USR1 {os.getpid()}    Ctrl-C stops."


def _write_status(file: Path, stage: Stage, steps: int, briefing: Briefing) -> None:
    status = {
        "format": STATUS_FORMAT,
        "pid": os.getpid(),
        "step": stage.number,
        "steps": steps,
        "time": timestamp(stage.time),
        "tals": list(map(str, briefing.tals)),
        "slurm": list(map(str, briefing.slurm)),
        "tls_root": str(briefing.tls_root),
        "commands": briefing.commands,
    }
    write_atomically(file, json.dumps(status, indent=2) + "\n")


def _remove_status(file: Path) -> None:
    """Remove the status file, unless it is a pipe or a link such as /dev/stdout."""
    if file.is_file() and not file.is_symlink():
        file.unlink()


def _say(*lines: str) -> None:
    """Print lines with control characters escaped, since clients choose the URLs in them."""
    for line in lines:
        click.echo(printable(line))
