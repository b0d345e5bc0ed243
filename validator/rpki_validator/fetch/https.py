"""HTTPS downloads that are bounded in time and size.

One client serves a whole run, with one TLS context and one kept-alive connection for each origin.
It connects directly: no proxy variable is read.
"""

import hashlib
import ssl
import time
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse, HTTPSConnection, IncompleteRead
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any, NamedTuple
from urllib.parse import urljoin

from rpki_validator.errors import ValidatorError
from rpki_validator.fetch.log import Rejected, enforce, reject
from rpki_validator.findings import Findings, Rule
from rpki_validator.limits import Limits
from rpki_validator.rules import fetch as rules
from rpki_validator.rules.rrdp import CROSS_ORIGIN_REDIRECT
from rpki_validator.uri import HttpsUri, Origin

_CHUNK = 256 * 1024
_REDIRECTS = {301, 302, 303, 307, 308}
_HEADERS = {"User-Agent": f"rpki-harness/{version('rpki-harness')}", "Accept-Encoding": "gzip"}


class SizeLimit(NamedTuple):
    rule: Rule
    name: str
    size: int


@dataclass(frozen=True, slots=True)
class Request:
    uri: HttpsUri
    limit: SizeLimit
    deadline: float
    """On the clock of ``time.monotonic``."""
    same_origin: bool = True
    conditions: tuple[tuple[str, str], ...] = ()


class Download(NamedTuple):
    sha256: bytes
    conditions: tuple[tuple[str, str], ...]
    """The headers that ask for this file again only if it has changed."""


class _DeadlineSocket(ssl.SSLSocket):
    """Enforces an overall deadline. A plain socket timeout restarts with every byte received."""

    deadline = float("inf")
    idle_time = float("inf")

    def recv_into(self, *args: Any, **kwargs: Any) -> int:
        self.settimeout(_time_left(self.deadline, self.idle_time))
        return super().recv_into(*args, **kwargs)


class _FinalResponse(HTTPResponse):
    """Passes over interim responses (RFC 9110 §15.2). Python itself passes over 100 alone."""

    def begin(self) -> None:
        super().begin()
        while HTTPStatus.SWITCHING_PROTOCOLS < self.status < HTTPStatus.OK:
            self.headers = None  # type: ignore[assignment]  # Else begin() does nothing.
            super().begin()


def _time_left(deadline: float, idle_time: float) -> float:
    left = min(deadline - time.monotonic(), idle_time)
    if left <= 0:
        raise TimeoutError
    return left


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


class HttpsClient:
    def __init__(self, ca_file: Path | None, limits: Limits, *, verify: bool) -> None:
        self._ca_file = ca_file
        self._limits = limits
        self._verify = verify
        self._connections: dict[Origin, HTTPSConnection] = {}

    def close(self) -> None:
        while self._connections:
            self._connections.popitem()[1].close()

    def deadline(self) -> float:
        return time.monotonic() + self._limits.fetch_time

    def get(self, request: Request, out: IO[bytes], findings: Findings) -> Download | None:
        """Write the file to ``out``. None means that it is unchanged."""
        try:
            with self._follow(request, findings) as response:
                if response.status == HTTPStatus.NOT_MODIFIED and request.conditions:
                    return None
                if response.status != HTTPStatus.OK:
                    reject(findings, rules.HTTP_STATUS, f"the HTTP status is {response.status}")
                digest = _save(self._body(response, request, findings), request, out, findings)
                return Download(digest, tuple(_conditions(response)))
        except BaseException:
            self.close()  # The rest of a response may still be on its way.
            raise

    def get_object(self, uri: HttpsUri, out: IO[bytes], findings: Findings) -> None:
        """Fetch one object. It is signed, so a redirect to another origin is allowed."""
        limit = SizeLimit(rules.OBJECT_TOO_LARGE, "object-size", self._limits.object_size)
        self.get(Request(uri, limit, self.deadline(), same_origin=False), out, findings)

    @cached_property
    def _context(self) -> ssl.SSLContext:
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

    def _follow(self, request: Request, findings: Findings) -> HTTPResponse:
        uri = request.uri
        for _ in range(self._limits.redirects + 1):
            try:
                response = self._send(uri, request)
            except ssl.SSLCertVerificationError as error:
                reject(findings, rules.TLS_CERTIFICATE, f"{uri.origin}: {error.verify_message}")
            except TimeoutError:
                reject(findings, rules.TIMEOUT, self._late(request))
            except (OSError, HTTPException, UnicodeError) as error:
                reject(findings, rules.UNREACHABLE, f"no answer from {uri.origin}: {error!r:.200}")
            location = response.getheader("Location")
            if response.status not in _REDIRECTS or location is None:
                return response
            response.close()
            self._connections.pop(uri.origin).close()
            uri = _redirect(uri, location, request, findings)
        limit = self._limits.redirects
        findings.report(rules.TOO_MANY_REDIRECTS, f"redirected past the limit redirects={limit}")
        raise Rejected

    def _send(self, uri: HttpsUri, request: Request) -> HTTPResponse:
        if uri.origin not in self._connections:
            host, port = uri.origin.host.strip("[]"), uri.origin.port
            self._connections[uri.origin] = HTTPSConnection(host, port, context=self._context)
        connection = self._connections[uri.origin]
        connection.response_class = _FinalResponse
        if connection.sock is not None:
            try:
                return self._exchange(connection, uri, request)
            except (ConnectionError, ssl.SSLError):
                connection.close()  # A server may drop an idle connection at any time.
        connection.timeout = _time_left(request.deadline, self._limits.idle_time)
        connection.connect()
        return self._exchange(connection, uri, request)

    def _exchange(self, connection: HTTPSConnection, uri: HttpsUri, ask: Request) -> HTTPResponse:
        assert isinstance(connection.sock, _DeadlineSocket)
        connection.sock.deadline = ask.deadline
        connection.sock.idle_time = self._limits.idle_time
        connection.request("GET", uri.target, headers=_HEADERS | dict(ask.conditions))
        return connection.getresponse()

    def _body(self, response: HTTPResponse, ask: Request, findings: Findings) -> Iterator[bytes]:
        coding = response.getheader("Content-Encoding", "").strip().lower()
        if coding not in ("", "identity", "gzip", "x-gzip"):
            reject(findings, rules.CONTENT_ENCODING, f"Content-Encoding is {coding!a:.60}")
        try:
            yield from _gunzip(_chunks(response)) if "gzip" in coding else _chunks(response)
        except zlib.error as error:
            reject(findings, rules.CONTENT_ENCODING, f"the gzip stream is damaged: {error}")
        except TimeoutError:
            reject(findings, rules.TIMEOUT, self._late(ask))
        except (OSError, HTTPException, ValueError) as error:
            reject(findings, rules.TRUNCATED, f"the response broke off: {error!r:.200}")

    def _late(self, request: Request) -> str:
        if time.monotonic() >= request.deadline:
            return f"not done within the limit fetch-time={self._limits.fetch_time} seconds"
        return f"the server was silent past the limit idle-time={self._limits.idle_time} seconds"


def _redirect(uri: HttpsUri, location: str, request: Request, findings: Findings) -> HttpsUri:
    try:
        target = HttpsUri.parse(urljoin(str(uri), location))
    except ValueError:
        rule = CROSS_ORIGIN_REDIRECT if request.same_origin else rules.BAD_URI
        reject(findings, rule, f"redirected to {location!a:.200}, not an HTTPS URI")
    if request.same_origin and target.origin != request.uri.origin:
        enforce(findings, CROSS_ORIGIN_REDIRECT, f"redirected to {target}")
    return target


def _conditions(response: HTTPResponse) -> Iterator[tuple[str, str]]:
    """RFC 8182 §3.4.4 wants If-Modified-Since in every poll, even of a file that has no date."""
    modified = response.getheader("Last-Modified") or response.getheader("Date")
    conditions = {"If-None-Match": response.getheader("ETag"), "If-Modified-Since": modified}
    for condition, value in conditions.items():
        if value and value.isascii() and value.isprintable():
            yield condition, value


def _chunks(response: HTTPResponse) -> Iterator[bytes]:
    while chunk := response.read1(_CHUNK):
        yield chunk
    if response.length:
        raise IncompleteRead(b"", response.length)


def _gunzip(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Decompress one or more gzip members, in small pieces whatever the compression ratio."""
    member = zlib.decompressobj(wbits=31)
    for chunk in chunks:
        while chunk:
            if member.eof:
                member = zlib.decompressobj(wbits=31)
            yield member.decompress(chunk, _CHUNK)
            chunk = member.unused_data if member.eof else member.unconsumed_tail
    if not member.eof:
        raise zlib.error("it ends early")


def _save(body: Iterator[bytes], request: Request, out: IO[bytes], findings: Findings) -> bytes:
    digest, size, limit = hashlib.sha256(), 0, request.limit
    for chunk in body:
        size += len(chunk)
        if size - len(chunk) <= limit.size < size:
            enforce(findings, limit.rule, f"larger than the limit {limit.name}={limit.size} bytes")
        digest.update(chunk)
        out.write(chunk)
    return digest.digest()
