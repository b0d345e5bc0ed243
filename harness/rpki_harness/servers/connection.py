"""Speaks HTTP/1.1 on one connection, on behalf of a WSGI application.

Werkzeug's own server closes the connection after each answer and adds headers of its own. This
one keeps it open, and sends exactly what the application says, a short body included.
"""

import socket
import ssl
from collections.abc import Callable, Iterable
from contextlib import suppress
from http.server import BaseHTTPRequestHandler
from typing import Any
from wsgiref.types import WSGIApplication

from werkzeug.datastructures import Headers
from werkzeug.test import run_wsgi_app

URL = "rpki_harness.url"
"""The key of the WSGI environment that holds the listener's origin and the path as it was sent."""

_IDLE_SECONDS = 120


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
        body, status, headers = run_wsgi_app(self._application, self._environment())
        code = int(status.split()[0])
        has_body = self.command == "GET" and code >= 200 and code not in (204, 304)
        if has_body and "Content-Length" not in headers:
            headers["Transfer-Encoding"] = "chunked"
        self.send_response_only(code)
        for name, value in headers:
            self.send_header(name, value)
        self.end_headers()
        if has_body:
            self._send_body(body, headers)

    do_HEAD = do_GET

    def _send_body(self, body: Iterable[bytes], headers: Headers) -> None:
        if "Content-Length" in headers:
            sent = sum(self.wfile.write(block) for block in body)
            self.close_connection |= str(sent) != headers["Content-Length"]
            return
        try:
            for block in filter(None, body):
                self.wfile.write(b"%x\r\n%b\r\n" % (len(block), block))
        except EOFError:
            self.close_connection = True
        else:
            self.wfile.write(b"0\r\n\r\n")

    def _environment(self) -> dict[str, Any]:
        headers = {f"HTTP_{k.upper().replace('-', '_')}": v for k, v in self.headers.items()}
        return headers | {
            URL: self._origin + self.path,
            "REQUEST_METHOD": self.command,
            "PATH_INFO": "/",
            "SERVER_NAME": "localhost",
            "SERVER_PORT": self._origin.rpartition(":")[2],
            "SERVER_PROTOCOL": self.request_version,
            "wsgi.url_scheme": self._origin.partition(":")[0],
        }

    def log_message(self, format: str, *args: Any) -> None:
        """The application keeps the log."""
