"""The Flask application that serves RRDP documents and trust anchor certificates.

Last-Modified counts whole seconds, and steps follow each other within milliseconds. Some
validators also send their own clock in If-Modified-Since. So a file that changes is dated a second
after both the present and the step before, and Date runs ahead as far as it must to keep up.
"""

import gzip
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from urllib.parse import unquote

from flask import Flask, Response, request
from werkzeug.http import http_date

from rpki_generator.publication import TOO_OFTEN, Reply
from rpki_harness.servers.connection import URL
from rpki_harness.servers.content import Content, Document, find_document
from rpki_harness.servers.log import Request, RequestLog

_CHUNK = 1024
_TYPES = {"xml": "application/xml", "cer": "application/pkix-cert"}


class Web:
    def __init__(self, log: RequestLog) -> None:
        self._log = log
        self._content: Content | None = None
        self._published = 0
        self._served: dict[str, tuple[str, int]] = {}
        self._asked: Counter[str] = Counter()
        self.application = Flask(__name__, static_folder=None)
        self.application.add_url_rule("/", view_func=self._view)
        self.application.register_error_handler(Exception, self._on_fault)

    def publish(self, content: Content, *, new_history: bool) -> None:
        now = int(time.time())
        if new_history:
            self._served = {}
        self._published = now if new_history else max(now, self._published) + 1
        self._content = content
        self._asked.clear()

    def _reply(self, url: str) -> Reply:
        reply = self._content.replies.get(url, Reply()) if self._content else Reply(404)
        if reply.patience is not None:
            self._asked[url] += 1
            if self._asked[url] > reply.patience:
                return Reply(302, TOO_OFTEN)
        return reply

    def _view(self) -> Response:
        url = request.environ[URL]
        reply = self._reply(url)
        response = self._file(url, reply) if reply.status == 200 else Response(b"", reply.status)
        response.headers["Date"] = http_date(max(time.time(), self._published))
        if reply.location is not None:
            response.headers["Location"] = reply.location
        response.headers.update(reply.headers)
        conditional = any(h in request.headers for h in ("If-None-Match", "If-Modified-Since"))
        self._log.add(Request(url, response.status_code, conditional))
        time.sleep(reply.stall)
        return response

    def _on_fault(self, error: Exception) -> Response:
        self._log.add_fault(error)
        return Response(b"", 500)

    def _file(self, url: str, reply: Reply) -> Response:
        path = "/" + url.split("/", 3)[-1].partition("?")[0]
        content = self._content
        document = content and (
            find_document(content, path) or find_document(content, unquote(path))
        )
        if not document:
            return Response(b"", 404)
        modified = self._modified(path, document)
        response = Response(status=304) if _is_known(document, modified) else _body(document, reply)
        response.content_type = _TYPES.get(path.rpartition(".")[2], "application/octet-stream")
        response.headers["Last-Modified"] = http_date(modified)
        response.set_etag(document.etag)
        return response

    def _modified(self, path: str, document: Document) -> int:
        """A file keeps its date from step to step for as long as it stays the same."""
        etag, modified = self._served.get(path, ("", 0))
        if etag != document.etag:
            modified = self._published
            self._served[path] = (document.etag, modified)
        return modified


def _is_known(document: Document, modified: int) -> bool:
    """Whether the client already has this version. An entity tag overrules a date."""
    if "If-None-Match" in request.headers:
        return request.if_none_match.contains_weak(document.etag)
    since = request.if_modified_since
    return since is not None and since.timestamp() >= modified


def _body(document: Document, reply: Reply) -> Response:
    blocks, size, headers = document.blocks(), document.size, {}
    if reply.gzip and request.accept_encodings["gzip"]:
        packed = gzip.compress(b"".join(blocks), mtime=0)
        blocks, size = iter([packed]), len(packed)
        headers = {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
    if reply.cut_off:
        blocks = _first(blocks, size // 2)
    if reply.chunked:
        return Response(_chunks(blocks, finish=not reply.cut_off), headers=headers)
    return Response(blocks, headers=headers | {"Content-Length": str(size)})


def _first(blocks: Iterable[bytes], size: int) -> Iterator[bytes]:
    for block in blocks:
        yield block[:size]
        size -= len(block)
        if size <= 0:
            return


def _chunks(blocks: Iterable[bytes], *, finish: bool) -> Iterator[bytes]:
    for block in blocks:
        for start in range(0, len(block), _CHUNK):
            yield block[start : start + _CHUNK]
    if not finish:
        raise EOFError("the connection is to be closed without the last chunk")
