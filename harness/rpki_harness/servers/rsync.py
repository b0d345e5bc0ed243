"""Starts a real `rsync --daemon` for each connection, and relays the bytes between the two.

This way the harness holds the port throughout, and sees which module is requested. Each connection
gets the current step, and a run that never uses rsync neither starts it nor writes a mirror.
"""

import os
import re
import shutil
import socket
import subprocess
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from rpki_generator.publication import Publication
from rpki_generator.publishing.folder import write_mirror
from rpki_harness.errors import HarnessError
from rpki_harness.servers.content import Content, PublishedFolder, refuse_links
from rpki_harness.servers.log import Request, RequestLog
from rpki_harness.servers.vanishing import deleting, private_copy

_MODULE_NAME = re.compile(r"(?!global$)\w[\w.~+-]*", re.IGNORECASE)
_BLOCK = 1 << 16
_SETTINGS = """\
read only = yes
use chroot = no
reverse lookup = no
forward lookup = no
timeout = 120
log file = /dev/null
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

    def handle(self, client: socket.socket) -> None:
        with self._lock:
            self._root = shared = self._root or self._prepare()
            replies = self._content.replies if self._content else {}
        origin = f"{self._origin}/"
        vanishing = [url.removeprefix(origin) for url, reply in replies.items() if reply.vanishes]
        with private_copy(shared, vanishing) as root:
            self._serve(client, root, vanishing)

    def _serve(self, client: socket.socket, root: Path, vanishing: list[str]) -> None:
        near, far = socket.socketpair()
        with near, far:
            daemon = subprocess.Popen(
                [self._program, "--server", "--daemon", f"--config={self._config}", "."],
                stdin=far.fileno(),
                stdout=far.fileno(),
                stderr=subprocess.DEVNULL,
                # Naming the mirror in a variable spares us the quoting rules of rsyncd.conf.
                env={"MIRROR": str(root), "LC_ALL": "C"},
            )
            far.close()
            sent = deleting(_received(near), root, vanishing)
            answers = threading.Thread(target=_relay, args=(sent, client), daemon=True)
            try:
                answers.start()
                _relay(self._noting_module(_received(client)), near)
            finally:
                # The client has gone, so nobody waits for the rest.
                daemon.kill()
                daemon.wait()
            answers.join()

    def _noting_module(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        """A client's first line is its greeting, and its second the module that it wants."""
        opening = b""
        for block in blocks:
            opening += block
            if opening.count(b"\n") >= 2:
                module = opening.split(b"\n")[1].decode(errors="replace")
                offered = not module or (self._content and module in self._content.modules)
                self._log.add(Request(f"{self._origin}/{module}", 200 if offered else 404))
            yield block
            if opening.count(b"\n") >= 2 or len(opening) > _BLOCK:
                break
        yield from blocks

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


def _received(source: socket.socket) -> Iterator[bytes]:
    while block := source.recv(_BLOCK):
        if source.family != socket.AF_UNIX and hasattr(socket, "TCP_QUICKACK"):
            # rsync holds a small write back until the last is acknowledged, 40 ms later by default.
            source.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, True)
        yield block


def _relay(blocks: Iterator[bytes], sink: socket.socket) -> None:
    """Forward the blocks until either side closes the connection."""
    with suppress(OSError):
        for block in blocks:
            sink.sendall(block)
    with suppress(OSError):
        sink.shutdown(socket.SHUT_WR)
