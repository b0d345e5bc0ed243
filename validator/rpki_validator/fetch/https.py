"""HTTPS downloads that are bounded in time and size. One client serves all threads of a run."""

import hashlib
import ssl
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse, IncompleteRead
from importlib.metadata import version
from pathlib import Path
from typing import IO, NamedTuple
from urllib.parse import urljoin

from rpki_validator.fetch.connections import Connections
from rpki_validator.fetch.log import Rejected, enforce, reject
from rpki_validator.fetch.transfers import Deadline
from rpki_validator.findings import Findings, Rule
from rpki_validator.limits import Limits
from rpki_validator.rules import fetch as rules
from rpki_validator.rules.rrdp import CROSS_ORIGIN_REDIRECT
from rpki_validator.uri import HttpsUri

_CHUNK = 256 * 1024
_REDIRECTS = {301, 302, 303, 307, 308}
_BUSY = {HTTPStatus.SERVICE_UNAVAILABLE, HTTPStatus.TOO_MANY_REQUESTS}
_HEADERS = {"User-Agent": f"rpki-harness/{version('rpki-harness')}", "Accept-Encoding": "gzip"}


class SizeLimit(NamedTuple):
    rule: Rule
    name: str
    size: int


@dataclass(frozen=True, slots=True)
class Request:
    uri: HttpsUri
    limit: SizeLimit
    deadline: Deadline
    same_origin: bool = True
    conditions: tuple[tuple[str, str], ...] = ()


class Download(NamedTuple):
    sha256: bytes
    conditions: tuple[tuple[str, str], ...]
    """The headers that ask for this file again only if it has changed."""


class HttpsClient:
    def __init__(self, ca_file: Path | None, limits: Limits, *, verify: bool) -> None:
        self._limits = limits
        self._connections = Connections(ca_file, limits, verify=verify)

    def close(self) -> None:
        self._connections.close()

    def get(self, request: Request, out: IO[bytes], findings: Findings) -> Download | None:
        """Write the file to ``out``. None means that it is unchanged."""
        with self._follow(request, findings) as response:
            if response.status == HTTPStatus.NOT_MODIFIED and request.conditions:
                return None
            if response.status != HTTPStatus.OK:
                reject(findings, rules.HTTP_STATUS, f"the HTTP status is {response.status}")
            digest = _save(self._body(response, request, findings), request, out, findings)
            return Download(digest, tuple(_conditions(response)))

    def get_object(
        self, uri: HttpsUri, out: IO[bytes], findings: Findings, deadline: Deadline
    ) -> None:
        """Fetch one object. It is signed, so a redirect to another origin is allowed."""
        limit = SizeLimit(rules.OBJECT_TOO_LARGE, "object-size", self._limits.object_size)
        self.get(Request(uri, limit, deadline, same_origin=False), out, findings)

    @contextmanager
    def _follow(self, request: Request, findings: Findings) -> Iterator[HTTPResponse]:
        """The last response, after redirects and at most one retry (RFC 9110 §10.2.3)."""
        uri, redirects, may_retry, waited = request.uri, 0, True, 0.0
        while redirects <= self._limits.redirects:
            with ExitStack() as stack:
                response = self._send(stack, uri, request, findings)
                location, pause = response.getheader("Location"), _retry_after(response)
                if response.status in _REDIRECTS and location is not None:
                    uri, redirects = _redirect(uri, location, request, findings), redirects + 1
                elif response.status in _BUSY and pause is not None and may_retry:
                    may_retry = False
                else:
                    yield response
                    return
            if pause:
                self._check_pause(response.status, pause, waited, request.deadline, findings)
                request.deadline.sleep(pause)
                waited += pause
        limit = self._limits.redirects
        findings.report(rules.TOO_MANY_REDIRECTS, f"redirected past the limit redirects={limit}")
        raise Rejected

    def _check_pause(
        self, status: int, pause: float, waited: float, deadline: Deadline, findings: Findings
    ) -> None:
        """Asking sooner than the server wishes would be no use, so a long pause fails at once."""
        found = f"the HTTP status is {status}, and Retry-After asks for a wait"
        if waited + pause > self._limits.retry_time:
            limit = f"retry-time={self._limits.retry_time} seconds"
            reject(findings, rules.HTTP_STATUS, f"{found} past the limit {limit}")
        if pause >= deadline.left():
            reject(findings, rules.HTTP_STATUS, f"{found} past the limit fetch-time or run-time")

    def _send(
        self, stack: ExitStack, uri: HttpsUri, request: Request, findings: Findings
    ) -> HTTPResponse:
        headers = _HEADERS | dict(request.conditions)
        try:
            return stack.enter_context(self._connections.ask(uri, headers, request.deadline))
        except ssl.SSLCertVerificationError as error:
            reject(findings, rules.TLS_CERTIFICATE, f"{uri.origin}: {error.verify_message}")
        except TimeoutError:
            reject(findings, rules.TIMEOUT, self._late(request))
        except (OSError, HTTPException, UnicodeError) as error:
            reject(findings, rules.UNREACHABLE, f"no answer from {uri.origin}: {error!r:.200}")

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
        if not request.deadline.left():
            return request.deadline.message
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


def _retry_after(response: HTTPResponse) -> float | None:
    """The seconds to wait. A date is read by the server's own clock, if it tells the time."""
    text = response.getheader("Retry-After", "").strip()
    if text.isascii() and text.isdigit():
        return float(text)
    if (moment := _date(text)) is None:
        return None
    now = _date(response.getheader("Date", "")) or datetime.now(UTC)
    return max(0, (moment - now).total_seconds())


def _date(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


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
