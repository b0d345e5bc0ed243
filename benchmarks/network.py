"""Validating over a network on which every server is slow, and some are silent."""

import json
import socket
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from ssl import SSLContext

from benchmarks.measure import HARNESS, BenchmarkError, Row, Timing, timed
from rpki_generator import Publisher, Tree
from rpki_generator.publication import Endpoints
from rpki_harness.servers.tls import Root

_DELAY = 0.3
# Each repository has a host of its own, as on the Internet, so only the limit `fetches` holds any
# back. On a single host, `host-fetches` would let four through at a time: the 97 that answer would
# take 15 s between them, and longer while silent ones keep three of the four places.
_HOSTS = [f"127.0.1.{number}" for number in range(1, 101)]
_SILENT = {_HOSTS[0], _HOSTS[49], _HOSTS[99]}  # The last one is reached latest.
_ANCHOR_HOST = "127.0.0.1"


def network(scratch: Path) -> Iterator[Row]:
    """A silent repository is silent over RRDP and then over rsync, so it costs two waits."""
    one = _validate(scratch / "one", _HOSTS[:1])
    many = _validate(scratch / "many", _HOSTS)
    yield Row(
        f"`validate`, {len(_HOSTS)} repositories that answer after {_DELAY} s, "
        f"{len(_SILENT)} of them silent",
        str(many),
        f"one silent repository, {one}",
        many.seconds / one.seconds,
    )


def _validate(folder: Path, hosts: list[str]) -> Timing:
    folder.mkdir()
    root = Root("network")
    context = root.server_context("localhost", folder, _ANCHOR_HOST, *hosts)
    files: dict[str, bytes] = {}
    with ExitStack() as stack:
        anchor = stack.enter_context(_slow(_ANCHOR_HOST, context, files))
        endpoints = Endpoints(https=f"https://{anchor}", rsync=f"rsync://{anchor}")
        tree = Tree(endpoints=endpoints, transport="rrdp")
        for asn, host in enumerate(hosts, 1):
            repository = tree.repository(f"r{asn}")
            web = stack.enter_context(
                _silent(host) if host in _SILENT else _slow(host, context, files)
            )
            repository.https_origin = f"https://{web}"
            repository.rsync_origin = f"rsync://{stack.enter_context(_silent(host))}"
            tree.ta.ca(f"ca{asn}", repository=repository).roa("a", asn=asn)
        publication = Publisher(tree).publish().publication
        files.update(publication.web)
        tal, pem, report = folder / "ta.tal", folder / "root.pem", folder / "report.json"
        tal.write_bytes(publication.tals["ta"])
        pem.write_bytes(root.pem)
        words = ("validate", "--tal", tal, "--ca-file", pem, "--format", "json")
        timing = timed(*HARNESS, *words, out=report)
    given, wanted = len(json.loads(report.read_bytes())["roas"]), len(set(hosts) - _SILENT)
    if given != wanted:
        raise BenchmarkError(f"the reference validator gave {given} VRPs, not {wanted}")
    return timing


@contextmanager
def _silent(host: str) -> Iterator[str]:
    with socket.create_server((host, 0)) as listener:
        yield f"{host}:{listener.getsockname()[1]}"


@contextmanager
def _slow(host: str, context: SSLContext, files: Mapping[str, bytes]) -> Iterator[str]:
    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_GET(self) -> None:
            time.sleep(_DELAY)
            self.send_response_only(200)
            self.send_header("Content-Length", str(len(files[self.path])))
            self.end_headers()
            self.wfile.write(files[self.path])

    with ThreadingHTTPServer((host, 0), Handler, bind_and_activate=False) as server:
        # The server's own way to bind would look the address up in the DNS.
        server.socket.bind((host, 0))
        server.socket = context.wrap_socket(server.socket, server_side=True)
        server.server_activate()
        threading.Thread(target=server.serve_forever, args=[0.1]).start()
        try:
            yield f"{host}:{server.socket.getsockname()[1]}"
        finally:
            server.shutdown()
