"""Starts and stops all the servers together."""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from datetime import datetime
from pathlib import Path

from rpki_generator.publication import OTHER_HOST, Endpoints, Publication
from rpki_harness.servers.connection import web_handler
from rpki_harness.servers.content import PublishedFolder
from rpki_harness.servers.log import Request, RequestLog
from rpki_harness.servers.ports import Acceptor, Handler, Port, bound_ports_refuse, reset
from rpki_harness.servers.rsync import Rsync
from rpki_harness.servers.rsync_check import rsync_problem
from rpki_harness.servers.tls import Root
from rpki_harness.servers.web import History, Web
from rpki_harness.system.interrupts import cleanups, uninterrupted


class Servers:
    """Running servers. They come from `start_servers`, and answer 404 until `publish`."""

    endpoints: Endpoints
    tls_root: Path
    """The PEM file that a validator must trust. It lasts as long as the servers."""
    has_rsync: bool

    def __init__(self, stack: ExitStack, endpoints: Endpoints | None, log: RequestLog) -> None:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="rpki-harness-")))
        self.has_rsync = not rsync_problem()
        program = shutil.which("rsync") if self.has_rsync else None
        refusing = {"refusing_https", "refusing_rsync"} | (set() if program else {"rsync"})
        resetting = set() if bound_ports_refuse() else refusing
        ports = _open_ports(stack, endpoints, refusing - resetting)
        self.endpoints = endpoints or _endpoints_on(ports)
        self.tls_root = folder / "tls-root.pem"
        self._log = log
        self._step, self._history = 0, History()
        self._web = Web(log)
        self.hold = self._web.hold
        self._rsync = Rsync(program, self.endpoints.rsync, folder, log) if program else None
        handlers = self._web_handlers(folder) | dict.fromkeys(resetting, reset)
        if self._rsync:
            handlers["rsync"] = self._rsync.handle
        acceptor = Acceptor({ports[name]: handlers[name] for name in handlers}, log.add_fault)
        stack.callback(acceptor.close)
        stack.callback(self._web.stop)

    def publish(
        self,
        content: Publication | PublishedFolder,
        step: int,
        history: History | None = None,
        clock: datetime | None = None,
    ) -> None:
        """Serve this from now on, and clear the log of requests.

        Scenarios that take turns on these servers each bring a `history` of their own. `clock` is
        the validator's, if it has been set.
        """
        if self._rsync:
            self._rsync.publish(content, step)
        if step <= self._step:
            self._history = History()
        self._web.publish(content, history or self._history, clock)
        self._step = step
        self._log.clear()

    def requests(self) -> list[Request]:
        """What was asked for since `publish`. Raises HarnessError if we failed to answer."""
        return self._log.requests()

    def _web_handlers(self, folder: Path) -> dict[str, Handler]:
        root = Root("rpki-harness test root")
        self.tls_root.write_bytes(root.pem)
        trusted = root.server_context("localhost", folder, OTHER_HOST)
        contexts = {
            "https": trusted,
            "other_https": trusted,
            "untrusted_https": Root("rpki-harness unknown root").server_context(
                "localhost", folder
            ),
            "misnamed_https": root.server_context("elsewhere.invalid", folder),
            "http": None,
        }
        origins = asdict(self.endpoints)
        return {
            name: web_handler(self._web.application, origins[name], context)
            for name, context in contexts.items()
        }


@contextmanager
def start_servers(
    endpoints: Endpoints | None = None, *, on_request: Callable[[Request], None] | None = None
) -> Iterator[Servers]:
    """Serve on the ports of `endpoints`, or on ports that the system picks."""
    with cleanups() as stack:
        with uninterrupted():
            servers = Servers(stack, endpoints, RequestLog(on_request))
        yield servers


def _open_ports(
    stack: ExitStack, endpoints: Endpoints | None, refusing: set[str]
) -> dict[str, Port]:
    numbers = endpoints.ports() if endpoints else dict.fromkeys(Endpoints().ports(), 0)
    ports = {}
    for name, number in numbers.items():
        ports[name] = Port(number, listen=name not in refusing)
        stack.callback(ports[name].close)
    return ports


def _endpoints_on(ports: dict[str, Port]) -> Endpoints:
    return Endpoints(
        **{
            name: f"{origin.rpartition(':')[0]}:{ports[name].number}"
            for name, origin in asdict(Endpoints()).items()
        }
    )
