"""Servers on loopback whose replies wait for the test, and not for a clock."""

import socket
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from rpki_generator.publication import Endpoints
from rpki_harness.servers.tls import Root

PATIENCE = 20
"""Seconds after which a test that would hang fails instead."""


class Gate(ThreadingHTTPServer):
    """A web server for a `Bench`. `before(path)` may wait, and may give a status and headers."""

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _Handler)
        root = Root("gate")
        self.tls_root = folder / "root.pem"
        self.tls_root.write_bytes(root.pem)
        self.socket = root.server_context("localhost", folder).wrap_socket(
            self.socket, server_side=True, do_handshake_on_connect=False
        )
        origin = f"localhost:{self.server_port}"
        self.endpoints = Endpoints(https=f"https://{origin}", rsync=f"rsync://{origin}")
        self.before = lambda path: None
        self.files, self.asked = {}, []

    def publish(self, publication, step):
        self.files, self.asked = publication.web, []


class _Handler(BaseHTTPRequestHandler):
    disable_nagle_algorithm = True

    def do_GET(self):
        self.server.asked.append(self.path)
        status, headers = self.server.before(self.path) or (200, {})
        self.send_response_only(status)
        for name, value in headers.items():
            self.send_header(name, value)
        body = self.server.files[self.path] if status == 200 else b""
        self.send_header("Content-Length", len(body))
        self.end_headers()
        self.wfile.write(body)


@contextmanager
def gate(folder):
    with Gate(folder) as server:
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()


@contextmanager
def silent():
    """A port at which connections succeed and nothing is ever said, and its `HOST:PORT`."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(PATIENCE)
        yield listener, f"127.0.0.1:{listener.getsockname()[1]}"
