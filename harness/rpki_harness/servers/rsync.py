"""Hands each connection to a real `rsync --daemon`, the way inetd does.

So the port is ours from start to finish, each connection sees the modules of the present step,
and a run that never uses rsync neither starts it nor writes a mirror.
"""

import os
import re
import shutil
import socket
import subprocess
import threading
from pathlib import Path

from rpki_generator.folder import write_mirror
from rpki_generator.publication import Publication
from rpki_harness.errors import HarnessError
from rpki_harness.servers.content import Content, PublishedFolder, refuse_links
from rpki_harness.servers.log import Request, RequestLog

_MODULE_NAME = re.compile(r"(?!global$)\w[\w.~+-]*", re.IGNORECASE)
_ASKED = re.compile(r"\] (?:rsync on (?P<path>.*)|unknown module '(?P<unknown>.*)' tried) from ")
_SETTINGS = """\
read only = yes
use chroot = no
reverse lookup = no
forward lookup = no
timeout = 120
log file = /dev/stderr
"""
# Left to itself, a daemon that root starts becomes `nobody`, who may be unable to read the mirror.
_STAY_ROOT = "uid = 0\ngid = 0\n"


class Rsync:
    def __init__(self, program: str, origin: str, folder: Path, log: RequestLog) -> None:
        self._program, self._origin, self._log = program, origin, log
        self._config, self._written_mirror = folder / "rsyncd.conf", folder / "mirror"
        self._host = origin.removeprefix("rsync://")
        self._lock = threading.Lock()
        self._content: Content | None = None
        self._step = 0
        self._root: Path | None = None

    def publish(self, content: Content, step: int) -> None:
        for module in content.modules:
            if not _MODULE_NAME.fullmatch(module):
                raise HarnessError(f"{module!r} cannot be the name of an rsync module")
        if isinstance(content, PublishedFolder) and content.mirror.is_dir():
            refuse_links(content.mirror)
        with self._lock:
            self._content, self._step, self._root = content, step, None

    def handle(self, connection: socket.socket) -> None:
        with self._lock:
            self._root = root = self._root or self._prepare()
        with subprocess.Popen(
            [self._program, "--daemon", f"--config={self._config}"],
            stdin=connection.fileno(),
            stdout=connection.fileno(),
            stderr=subprocess.PIPE,
            # Naming the mirror in a variable spares us the quoting rules of rsyncd.conf.
            env={"MIRROR": str(root), "LC_ALL": "C"},
            errors="replace",
        ) as daemon:
            for line in daemon.stderr or ():
                if asked := _ASKED.search(line):
                    path = asked["path"] or asked["unknown"]
                    self._log.add(Request(f"{self._origin}/{path}", 200 if asked["path"] else 404))

    def _prepare(self) -> Path:
        """Write the daemon's configuration, and return the folder that holds the modules."""
        content = self._content
        modules = sorted(content.modules) if content else []
        root = self._written_mirror / self._host
        if isinstance(content, PublishedFolder):
            root = content.mirror.absolute() / self._host
        elif content and modules:
            self._write_mirror(content)
        draft = self._config.with_suffix(".new")
        draft.write_text(
            _SETTINGS
            + (_STAY_ROOT if os.geteuid() == 0 else "")
            + "".join(f"[{module}]\npath = %MIRROR%/{module}\n" for module in modules),
            encoding="utf-8",
        )
        draft.replace(self._config)
        return root

    def _write_mirror(self, publication: Publication) -> None:
        shutil.rmtree(self._written_mirror, ignore_errors=True)
        write_mirror(publication.mirror, self._written_mirror, self._step)
        for module in publication.modules:
            (self._written_mirror / self._host / module).mkdir(parents=True, exist_ok=True)
