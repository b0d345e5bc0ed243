"""Speaks HTTP/1.1 on one connection, on behalf of a WSGI application.

Werkzeug's own server closes the connection after each answer and adds headers of its own. This
one keeps it open, and sends exactly what the application says, even a truncated body. The
application therefore makes its own chunks.
"""

import socket
import ssl
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from http.server import BaseHTTPRequestHandler
from io import BytesIO
from typing import Any
from urllib.parse import unquote, urlsplit
from wsgiref.types import WSGIApplication, WSGIEnvironment

from werkzeug.datastructures import Headers

from rpki_generator.publication import OTHER_HOST

INTERIM, STATUS_LINE = "rpki_harness.interim", "rpki_harness.status_line"
"""Keys that the application may set in the WSGI environment, for what WSGI cannot express."""

_IDLE_SECONDS = 120
# If a redirect arrives very quickly, rpki-client follows it only when something else happens on one
# of its connections. Closing this one soon keeps that race out of the verdict.
_IDLE_SECONDS_AFTER_REDIRECT = 2


def web_handler(
    application: WSGIApplication, origin: str, tls: ssl.SSLContext | None
) -> Callable[[socket.socket], None]:
    """The function that serves one connection to `origin`."""

    def handle(connection: socket.socket) -> None:
        # A client is free to hang up, fall silent or distrust our certificate.
        with suppress(ConnectionError, TimeoutError, ssl.SSLError):
            connection.settimeout(_IDLE_SECONDS)
            if tls is None:
                _Conversation(connection, application, origin)
                return
            with tls.wrap_socket(connection, True, do_handshake_on_connect=False) as secured:
                secured.do_handshake()
                _Conversation(secured, application, origin)
                # Send TLS's closing alert, without waiting for the client's.
                secured.setblocking(False)
                with suppress(OSError):
                    secured.unwrap()

    return handle


class _Conversation(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    wbufsize = 1 << 16

    def __init__(
        self, connection: socket.socket, application: WSGIApplication, origin: str
    ) -> None:
        self._application, self._origin = application, origin
        super().__init__(connection, ("localhost", 0), None)  # type: ignore[arg-type]

    def do_GET(self) -> None:
        self.connection.settimeout(_IDLE_SECONDS)
        started: list[tuple[str, Headers]] = []

        def start_response(status: str, headers: list[tuple[str, str]], _: object = None) -> Any:
            started.append((status, Headers(headers)))
            return self.wfile.write

        environment = self._environment()
        body = self._application(environment, start_response)
        try:
            if interim := environment.get(INTERIM):
                self.send_response_only(interim)
                self.end_headers()
            self._respond(*started[-1], body, environment.get(STATUS_LINE))
        finally:
            if hasattr(body, "close"):
                body.close()

    do_HEAD = do_GET

    def _respond(
        self, status: str, headers: Headers, body: Iterable[bytes], status_line: str | None
    ) -> None:
        code = int(status.split()[0])
        if status_line is None:
            self.send_response_only(code)
        else:
            self.wfile.write(f"{status_line}\r\n".encode())
            self.close_connection = True
        for name, value in headers:
            self.send_header(name, value)
        self.end_headers()
        if self.command == "GET" and code >= 200 and code not in (204, 304):
            self._send_body(body, headers)
        if "Location" in headers:
            self.connection.settimeout(_IDLE_SECONDS_AFTER_REDIRECT)

    def _send_body(self, body: Iterable[bytes], headers: Headers) -> None:
        """Close the connection afterwards, unless the headers say truly where the body ends."""
        try:
            sent = sum(self.wfile.write(block) for block in body)
        except EOFError:
            self.close_connection = True
            return
        if headers.get("Transfer-Encoding") != "chunked":
            self.close_connection |= str(sent) != headers.get("Content-Length")

    def _environment(self) -> WSGIEnvironment:
        """The WSGI environment (PEP 3333), plus REQUEST_URI for the path as it was sent."""
        origin, (path, _, query) = urlsplit(self._origin), self.path.partition("?")
        headers = {f"HTTP_{k.upper().replace('-', '_')}": v for k, v in self.headers.items()}
        is_other = self.headers.get("Host", "").partition(":")[0] == OTHER_HOST
        return headers | {
            "REQUEST_METHOD": self.command,
            "REQUEST_URI": self.path,
            "SCRIPT_NAME": "",
            "PATH_INFO": unquote(path, "latin-1"),
            "QUERY_STRING": query,
            "SERVER_NAME": OTHER_HOST if is_other else origin.hostname,
            "SERVER_PORT": str(origin.port),
            "SERVER_PROTOCOL": self.request_version,
            "wsgi.version": (1, 0),
            "wsgi.url_scheme": origin.scheme,
            "wsgi.input": BytesIO(),
            "wsgi.errors": sys.stderr,
            "wsgi.multithread": True,
            "wsgi.multiprocess": False,
            "wsgi.run_once": False,
        }

    def log_message(self, format: str, *args: Any) -> None:
        """Log nothing: the application records the requests."""
