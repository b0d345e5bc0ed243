"""Holds loopback ports, and gives each connection to a handler in a thread of its own."""

import errno
import selectors
import socket
import struct
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache

from rpki_harness.errors import HarnessError

Handler = Callable[[socket.socket], None]

_ATTEMPTS = 20


class Port:
    """One port on both addresses of `localhost`. It refuses connections unless it listens."""

    def __init__(self, number: int, *, listen: bool) -> None:
        """Port 0 leaves the choice to the system."""
        for _ in range(_ATTEMPTS):
            self.sockets: list[socket.socket] = []
            try:
                self._open(number, listen)
                return
            except OSError as error:
                self.close()
                problem = error
                if number:
                    break
        taken = problem.errno == errno.EADDRINUSE
        cause = "another program is using it" if taken else problem.strerror
        raise HarnessError(f"cannot open port {number} on localhost: {cause}")

    def _open(self, number: int, listen: bool) -> None:
        self._bind(socket.AF_INET, ("127.0.0.1", number), listen)
        self.number: int = self.sockets[0].getsockname()[1]
        try:
            self._bind(socket.AF_INET6, ("::1", self.number), listen)
        except OSError as error:
            # Any other error means that this machine has no IPv6.
            if error.errno == errno.EADDRINUSE:
                raise

    def _bind(self, family: socket.AddressFamily, address: tuple[str, int], listen: bool) -> None:
        held = socket.socket(family)
        try:
            # On a socket that never listens, this option would let others share the port.
            held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, listen)
            held.bind(address)
            if listen:
                held.listen(socket.SOMAXCONN)
                held.setblocking(False)
        except OSError:
            held.close()
            raise
        self.sockets.append(held)

    def close(self) -> None:
        for held in self.sockets:
            held.close()


@cache
def bound_ports_refuse() -> bool:
    """Whether a port that is bound but not listening refuses connections. On macOS they hang."""
    with socket.socket() as held, socket.socket() as client:
        held.bind(("127.0.0.1", 0))
        client.settimeout(0.2)
        return client.connect_ex(held.getsockname()) == errno.ECONNREFUSED


def reset(connection: socket.socket) -> None:
    """The nearest thing to a refusal that a listening port can do: close with a TCP reset."""
    with suppress(OSError):
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))


class Acceptor:
    """Accepts connections from its creation until it is closed."""

    def __init__(
        self, handlers: dict[Port, Handler], on_fault: Callable[[Exception], None]
    ) -> None:
        self._on_fault = on_fault
        self._lock = threading.Lock()
        self._connections: dict[socket.socket, threading.Thread] = {}
        self._stop, self._stopped = socket.socketpair()
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._stopped, selectors.EVENT_READ)
        for port, handler in handlers.items():
            for listener in port.sockets:
                self._selector.register(listener, selectors.EVENT_READ, (listener, handler))
        self._thread = threading.Thread(target=self._accept, daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Stop accepting, cut the open connections, and wait for their handlers."""
        self._stop.send(b"\0")
        self._thread.join()
        with self._lock:
            threads = list(self._connections.values())
            for connection in self._connections:
                with suppress(OSError):
                    connection.shutdown(socket.SHUT_RDWR)
        for thread in threads:
            thread.join(timeout=5)
        for resource in (self._selector, self._stop, self._stopped):
            resource.close()

    def _accept(self) -> None:
        while True:
            for key, _ in self._selector.select():
                if key.data is None:
                    return
                listener, handler = key.data
                try:
                    self._start(listener.accept()[0], handler)
                except (BlockingIOError, ConnectionError):
                    pass
                except (OSError, RuntimeError) as error:
                    self._on_fault(error)

    def _start(self, connection: socket.socket, handler: Handler) -> None:
        thread = threading.Thread(target=self._handle, args=(connection, handler), daemon=True)
        with self._lock:
            thread.start()
            self._connections[connection] = thread

    def _handle(self, connection: socket.socket, handler: Handler) -> None:
        try:
            with suppress(OSError):
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            # TLS takes over the socket that it is given, and close() needs one to shut down.
            with connection.dup() as duplicate:
                duplicate.setblocking(True)
                handler(duplicate)
        except Exception as error:
            self._on_fault(error)
        finally:
            with self._lock:
                del self._connections[connection]
                connection.close()
