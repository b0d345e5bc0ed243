"""TLS connections that keep to a deadline, and that the threads of a run reuse in turn.

They are direct: no proxy variable is read.
"""

import socket
import ssl
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from functools import cached_property, lru_cache
from http import HTTPStatus
from http.client import HTTPResponse, HTTPSConnection
from pathlib import Path
from threading import Lock
from typing import Any

from rpki_validator.errors import ValidatorError
from rpki_validator.fetch.transfers import Deadline
from rpki_validator.limits import Limits
from rpki_validator.uri import HttpsUri, Origin


class _DeadlineSocket(ssl.SSLSocket):
    """Enforces an overall deadline. A plain socket timeout restarts with every byte received."""

    _deadline: Deadline
    _idle_time: float

    def keep_to(self, deadline: Deadline, idle_time: float) -> None:
        self._deadline, self._idle_time = deadline, idle_time
        deadline.interrupt = self._interrupt
        self._set_timeout()

    def do_handshake(self, block: bool = False) -> None:
        self._set_timeout()
        super().do_handshake(block)

    def recv_into(self, *args: Any, **kwargs: Any) -> int:
        self._set_timeout()
        return super().recv_into(*args, **kwargs)

    def _set_timeout(self) -> None:
        if not (left := self._deadline.left()):
            raise TimeoutError
        self.settimeout(min(left, self._idle_time))

    def _interrupt(self) -> None:
        with suppress(OSError):
            socket.socket.shutdown(self, socket.SHUT_RDWR)  # Below TLS, which another thread uses.


class _FinalResponse(HTTPResponse):
    """Passes over interim responses (RFC 9110 §15.2). Python itself passes over 100 alone."""

    def begin(self) -> None:
        super().begin()
        while HTTPStatus.SWITCHING_PROTOCOLS < self.status < HTTPStatus.OK:
            self.headers = None  # type: ignore[assignment]  # Else begin() does nothing.
            super().begin()


def _new_context() -> ssl.SSLContext:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.hostname_checks_common_name = False  # RFC 8182 §4.3
    context.sslsocket_class = _DeadlineSocket
    return context


@lru_cache(maxsize=1)
def _trusting(ca_file: Path, _content: bytes | None) -> ssl.SSLContext:
    """A TLS context that trusts the CA file. It is slow to build, so cached by file content."""
    context = _new_context()
    context.load_verify_locations(ca_file)
    return context


class Connections:
    def __init__(self, ca_file: Path | None, limits: Limits, *, verify: bool) -> None:
        self._ca_file = ca_file
        self._limits = limits
        self._verify = verify
        self._lock = Lock()
        self._idle: dict[HTTPSConnection, Origin] = {}

    def close(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.popitem()[0].close()

    @contextmanager
    def ask(
        self, uri: HttpsUri, headers: Mapping[str, str], deadline: Deadline
    ) -> Iterator[HTTPResponse]:
        """The response to a GET. The connection is kept only if the body is read to its end."""
        if not deadline.left():
            raise TimeoutError
        connection, response = self._take(uri.origin), None
        try:
            if connection.sock is not None:
                try:
                    response = self._exchange(connection, uri, headers, deadline)
                except (ConnectionError, ssl.SSLError):
                    connection.close()  # A server may drop an idle connection at any time.
            if response is None:
                connection.sock = self._connect(connection.host, connection.port, deadline)
                response = self._exchange(connection, uri, headers, deadline)
            with closing(response):
                yield response
                if not (response.isclosed() or response.length == 0):
                    connection.close()
        except BaseException:
            connection.close()
            raise
        if connection.sock is not None:
            self._keep(connection, uri.origin)

    def _take(self, origin: Origin) -> HTTPSConnection:
        with self._lock:
            for connection in reversed(self._idle):
                if self._idle[connection] == origin:
                    del self._idle[connection]
                    return connection
            connection = HTTPSConnection(
                origin.host.strip("[]"), origin.port, context=self._context
            )
        connection.response_class = _FinalResponse
        return connection

    def _keep(self, connection: HTTPSConnection, origin: Origin) -> None:
        with self._lock:
            self._idle[connection] = origin
            if len(self._idle) > self._limits.fetches:
                oldest = next(iter(self._idle))
                del self._idle[oldest]
                oldest.close()

    def _connect(self, host: str, port: int, deadline: Deadline) -> ssl.SSLSocket:
        """Like ``socket.create_connection``, but another thread can interrupt it."""
        failure = OSError(f"{host} has no address")
        for family, kind, _, _, address in socket.getaddrinfo(host, port, 0, socket.SOCK_STREAM):
            try:
                tls = self._reach(socket.socket(family, kind), host, address, deadline)
            except OSError as error:
                failure = error
                continue
            try:
                tls.do_handshake()
            except BaseException:
                tls.close()
                raise
            return tls
        raise failure

    def _reach(
        self, plain: socket.socket, host: str, address: Any, deadline: Deadline
    ) -> ssl.SSLSocket:
        with plain:
            plain.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            tls = self._context.wrap_socket(
                plain, server_hostname=host, do_handshake_on_connect=False
            )
        assert isinstance(tls, _DeadlineSocket)
        try:
            tls.keep_to(deadline, self._limits.idle_time)
            tls.connect(address)
        except BaseException:
            tls.close()
            raise
        return tls

    def _exchange(
        self,
        connection: HTTPSConnection,
        uri: HttpsUri,
        headers: Mapping[str, str],
        deadline: Deadline,
    ) -> HTTPResponse:
        assert isinstance(connection.sock, _DeadlineSocket)
        connection.sock.keep_to(deadline, self._limits.idle_time)
        connection.request("GET", uri.target, headers=headers)
        return connection.getresponse()

    @cached_property
    def _context(self) -> ssl.SSLContext:
        """First asked for under the lock, so that it is built once."""
        if not self._verify:
            context = _new_context()
            context.check_hostname = False
            context.verify_mode = ssl.CERT_NONE
            return context
        if self._ca_file is None:
            context = _new_context()
            context.load_default_certs()
            return context
        try:
            # A pipe can be read only once, and so is left to OpenSSL.
            content = self._ca_file.read_bytes() if self._ca_file.is_file() else None
            return _trusting(self._ca_file, content)
        except OSError as error:
            raise ValidatorError(
                f"cannot read PEM certificates from {self._ca_file}: {error.strerror}"
            ) from error
