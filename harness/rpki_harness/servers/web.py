"""The Flask application that serves RRDP documents and trust anchor certificates.

Last-Modified counts whole seconds, but steps follow each other within milliseconds. Some validators
also send their own clock's time in If-Modified-Since. So a changed file is dated one second after
the later of the validator's clock and the previous step, and Date is advanced to match.
"""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from http import HTTPStatus
from urllib.parse import unquote

from flask import Flask, Response, g, request
from werkzeug.http import http_date

from rpki_generator.publication import TOO_OFTEN, Reply
from rpki_generator.tree.objects.anchor import MODULE
from rpki_harness.servers.body import encode
from rpki_harness.servers.connection import INTERIM, STATUS_LINE
from rpki_harness.servers.content import Content, Document, find_document
from rpki_harness.servers.log import Request, RequestLog

_XML, _CERTIFICATE = "application/xml", "application/pkix-cert"
_ROUTES = {
    f"/{MODULE}/<name>.cer": _CERTIFICATE,
    "/<repository>/notification.xml": _XML,
    "/<repository>/<session_id>/<serial>/snapshot.xml": _XML,
    "/<repository>/<session_id>/<serial>/delta.xml": _XML,
    # A scenario may move a file, or redirect to it, anywhere.
    "/<path:name>.cer": _CERTIFICATE,
    "/<path:name>.xml": _XML,
    "/<path:name>": "application/octet-stream",
}
"""The media type for each route."""


@dataclass
class History:
    """The dates that one validator has been given, from step to step."""

    published: int = 0
    """When the latest step was published, in seconds since 1970."""
    served: dict[str, tuple[str, int]] = field(default_factory=dict)
    """The entity tag and date of each path."""


class Web:
    def __init__(self, log: RequestLog) -> None:
        self._log = log
        self._content: Content | None = None
        self._history = History()
        self._asked: Counter[str] = Counter()
        self._stopping = threading.Event()
        self._open, self._waiting = threading.Event(), threading.Event()
        self._open.set()
        self.application = application = Flask(__name__, static_folder=None)
        application.config["PROPAGATE_EXCEPTIONS"] = True  # `Acceptor` records them as our faults.
        application.url_map.merge_slashes = False  # Flask would answer with a redirect of its own.
        for route, media_type in _ROUTES.items():
            application.add_url_rule(route, route, partial(self._file, media_type))
        application.before_request(self._scripted_status)
        application.after_request(self._finish)
        application.register_error_handler(404, lambda _: Response(b"", 404))

    def publish(self, content: Content, history: History, clock: datetime | None) -> None:
        now = int(max(time.time(), clock.timestamp() if clock else 0))
        history.published = max(now, history.published) + 1 if history.published else now
        self._content, self._history = content, history
        self._asked.clear()

    @contextmanager
    def hold(self) -> Iterator[Callable[[], bool]]:
        """Answer nothing until the block is over. Yields whether a request is waiting."""
        self._waiting.clear()
        self._open.clear()
        try:
            yield self._waiting.is_set
        finally:
            self._open.set()

    def stop(self) -> None:
        """Cut short any reply that is being stalled."""
        self._stopping.set()

    def _reply(self, url: str) -> Reply:
        reply = self._content.replies.get(url, Reply()) if self._content else Reply(404)
        if reply.patience is not None:
            self._asked[url] += 1
            if self._asked[url] > reply.patience:
                return Reply(302, TOO_OFTEN)
        return reply

    def _scripted_status(self) -> Response | None:
        """A scenario can give any URL an error or a redirect, whether or not a file is there."""
        self._waiting.set()
        self._open.wait()
        origin = "{SERVER_NAME}:{SERVER_PORT}".format_map(request.environ)
        g.url = f"{request.scheme}://{origin}{request.environ['REQUEST_URI']}"
        g.reply = self._reply(g.url)
        if g.reply.needs_date and "If-Modified-Since" not in request.headers:
            return Response(b"", HTTPStatus.PRECONDITION_REQUIRED)
        return None if g.reply.status == 200 else Response(b"", g.reply.status)

    def _finish(self, response: Response) -> Response:
        reply: Reply = g.reply
        response.headers["Date"] = http_date(max(time.time(), self._history.published))
        if reply.location is not None:
            response.headers["Location"] = reply.location
        try:
            for name, value in reply.headers.items():
                response.headers.remove(name)
                if value is not None:
                    response.headers[name] = value
        except ValueError as error:  # A scenario's header holds a line break.
            self._log.add_fault(error)
            return Response(b"", 500)
        request.environ.update({INTERIM: reply.interim, STATUS_LINE: reply.status_line})
        conditional = any(h in request.headers for h in ("If-None-Match", "If-Modified-Since"))
        self._log.add(Request(g.url, response.status_code, conditional))
        self._stopping.wait(reply.stall)
        return response

    def _file(self, media_type: str, **_parts: str) -> Response:
        """Files are published by their whole path, so the route's parts are not needed."""
        path, reply = request.environ["REQUEST_URI"].partition("?")[0], g.reply
        content = self._content
        document = content and (
            find_document(content, path) or find_document(content, unquote(path))
        )
        if not document:
            return Response(b"", 404)
        modified = self._modified(path, document)
        response = Response(status=304) if _is_known(document, modified) else _body(document, reply)
        response.content_type = media_type
        response.headers["Last-Modified"] = http_date(modified)
        response.set_etag(document.etag)
        return response

    def _modified(self, path: str, document: Document) -> int:
        """A file keeps its date from step to step for as long as it stays the same."""
        etag, modified = self._history.served.get(path, ("", 0))
        if etag != document.etag:
            modified = self._history.published
            self._history.served[path] = (document.etag, modified)
        return modified


def _is_known(document: Document, modified: int) -> bool:
    """Whether the client already has this version. An entity tag overrules a date."""
    if "If-None-Match" in request.headers:
        return request.if_none_match.contains_weak(document.etag)
    since = request.if_modified_since
    return since is not None and since.timestamp() >= modified


def _body(document: Document, reply: Reply) -> Response:
    blocks, headers = encode(document, reply, accepts_gzip=bool(request.accept_encodings["gzip"]))
    return Response(blocks, headers=headers)
