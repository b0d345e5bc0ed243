"""The TCP server. It has a thread of its own, so routers are answered during a validation.

A connection holds one piece of a reply and at most one unfinished PDU, besides the event loop's
bounded buffers. Its next query is not looked at until the router has taken the last reply.
"""

import asyncio
import os
import resource
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from ipaddress import IPv4Address, IPv6Address
from random import SystemRandom
from threading import Thread
from typing import NamedTuple

from rpki_validator.errors import ValidatorError
from rpki_validator.report import Report
from rpki_validator.rtr import pdus
from rpki_validator.rtr.records import records_of
from rpki_validator.rtr.session import Session
from rpki_validator.rtr.snapshot import Snapshot

STALL_SECONDS: float = 3 * pdus.RETRY
"""For a router that takes no data (the draft, §9), and for one that never sends a first query."""
_LINGER_SECONDS = 5
_READ_SIZE = 4096

Log = Callable[[str], None]


class Address(NamedTuple):
    host: IPv4Address | IPv6Address
    port: int

    def __str__(self) -> str:
        return (
            f"[{self.host}]:{self.port}" if self.host.version == 6 else f"{self.host}:{self.port}"
        )


@contextmanager
def listening(address: Address, log: Log) -> Iterator["Server"]:
    family = socket.AF_INET6 if address.host.version == 6 else socket.AF_INET
    try:
        listener = socket.create_server((str(address.host), address.port), family=family)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise ValidatorError(f"cannot listen for routers on {address}: {cause}") from error
    with listener:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)  # Connections inherit it.
        server = Server(listener, address._replace(port=listener.getsockname()[1]), log)
        thread = Thread(target=server.run, name="rtr", daemon=True)
        thread.start()
        try:
            yield server
        finally:
            server.stop()
            thread.join()


class Server:
    def __init__(self, listener: socket.socket, address: Address, log: Log) -> None:
        self.address = address
        self._listener = listener
        self._log = log
        # With a random first serial too, a restart is noticed even if a Session ID comes again.
        self._session_ids = SystemRandom().sample(range(2**16), len(pdus.VERSIONS))
        self._first_serial = SystemRandom().getrandbits(31)
        self._snapshot: Snapshot | None = None
        self._connections: set[asyncio.StreamWriter] = set()
        self._waiting: dict[Session, asyncio.StreamWriter] = {}
        """The sessions that are not in the middle of a reply."""
        self._most_connections = resource.getrlimit(resource.RLIMIT_NOFILE)[0] // 2
        """The other half of the file descriptors is left for validating."""
        self._loop = asyncio.new_event_loop()
        self._stopping = asyncio.Event()

    def publish(self, report: Report) -> int:
        """Serve these payloads from now on, and give their serial."""
        records = records_of(report, lambda what: self._log(f"rtr: no PDU can hold {what}"))
        if self._snapshot is None:
            self._snapshot = Snapshot.first(self._first_serial, records)
        else:
            self._snapshot = self._snapshot.followed_by(records)
        self._loop.call_soon_threadsafe(self._notify)
        return self._snapshot.serial

    def run(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve())

    def stop(self) -> None:
        self._loop.call_soon_threadsafe(self._stopping.set)

    async def _serve(self) -> None:
        server = await asyncio.start_server(self._connected, sock=self._listener, limit=_READ_SIZE)
        while not self._stopping.is_set():
            self._notify()  # Those that were held back by a reply, or by the rate limit.
            with suppress(TimeoutError):
                await asyncio.wait_for(self._stopping.wait(), 1)
        server.close()

    def _notify(self) -> None:
        for session, writer in self._waiting.items():
            ready = not writer.is_closing() and not writer.transport.get_write_buffer_size()
            if ready and (pdu := session.notification(self._snapshot, self._loop.time())):
                writer.write(pdu)

    async def _connected(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        host, port, *_ = writer.get_extra_info("peername") or ("unknown", 0)

        def log(event: str) -> None:
            self._log(f"rtr: the router at {host} port {port} {event}")

        self._connections.add(writer)
        try:
            if 0 < self._most_connections < len(self._connections):
                log(f"is refused: {self._most_connections} are connected; raise `ulimit -n`")
            else:
                await self._converse(Session(self._session_ids, log), reader, writer)
        except TimeoutError:
            log("is dropped: it has stalled")
        except (OSError, asyncio.CancelledError):
            pass  # The router has gone, or the server is stopping.
        finally:
            self._connections.remove(writer)
            writer.transport.abort()

    async def _converse(
        self, session: Session, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        writer.transport.set_write_buffer_limits(0)
        writer.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while not session.over:
            reply = session.reply(self._snapshot)
            if reply is None and not await self._read(session, reader, writer):
                return
            for piece in reply or ():
                writer.write(piece)
                async with asyncio.timeout(STALL_SECONDS):
                    await writer.drain()
                await asyncio.sleep(0)  # A fast router must not keep the others waiting either.
        # Closing with input unread would reset the connection, and could lose the Error Report.
        writer.write_eof()
        with suppress(TimeoutError):
            async with asyncio.timeout(_LINGER_SECONDS):
                while await reader.read(_READ_SIZE):
                    pass

    async def _read(
        self, session: Session, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> bool:
        """Give the session more input. False if the router has closed the connection."""
        self._waiting[session] = writer
        try:
            async with asyncio.timeout(STALL_SECONDS if session.version is None else None):
                data = await reader.read(_READ_SIZE)
        finally:
            del self._waiting[session]
        session.receive(data)
        return bool(data)
