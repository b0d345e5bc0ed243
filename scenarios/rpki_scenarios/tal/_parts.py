"""Edits to the text of a TAL, and the outcomes that its scenarios share."""

from collections.abc import Callable

from rpki_generator import faults
from rpki_generator.faults import Fault
from rpki_scenarios import Scenario, either, fetched, not_fetched
from rpki_scenarios.model.outcomes import Either

_PAGE = b"<!DOCTYPE html>\n<title>Maintenance</title>\n" + b"<p>We will be back soon.</p>\n" * 8
WEB_PAGE = faults.edit_bytes(lambda _: _PAGE, "is a web page")


def may_refuse(rule: str) -> Either:
    return either(not_fetched(rule), fetched())


def rewrite(layout: Callable[[bytes, bytes], bytes], description: str) -> Fault:
    """Rebuild the TAL as ``layout(uris, key)``. ``uris`` comes without its final newline."""
    return faults.edit_bytes(lambda data: layout(*data.split(b"\n\n")), description)


def in_key(change: Callable[[bytes], bytes], description: str) -> Fault:
    return rewrite(lambda uris, key: uris + b"\n\n" + change(key), description)


def prefixed(text: bytes, description: str) -> Fault:
    return faults.edit_bytes(lambda data: text + data, description)


def home(s: Scenario) -> str:
    """The URI of the trust anchor's certificate, for the transport of this run."""
    return s.ta.url if s.ta.repository.rrdp else s.ta.uri


def beside(s: Scenario, file: str) -> str:
    return f"{home(s).rpartition('/')[0]}/{file}"


def at(s: Scenario, origin: str) -> str:
    """The URL of the trust anchor's certificate at another web origin. All origins serve it."""
    return s.ta.url.replace(s.endpoints.https, origin)


def not_found(s: Scenario) -> str:
    """The rule that is reported for a missing file, for the transport of this run."""
    return "fetch.http-status" if s.ta.repository.rrdp else "rsync.failed"
