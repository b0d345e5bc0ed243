"""Edits to the text of a TAL, and the outcomes that its scenarios share."""

from collections.abc import Callable

from rpki_generator import faults
from rpki_generator.faults import Fault
from rpki_scenarios import Scenario, either, fetched, not_fetched
from rpki_scenarios.model.outcomes import Either


def may_refuse(rule: str) -> Either:
    return either(not_fetched(rule), fetched())


def rewrite(layout: Callable[[bytes, bytes], bytes], description: str) -> Fault:
    """``layout`` is handed the URI lines without their last line end, and the key's lines."""
    return faults.edit_bytes(lambda data: layout(*data.split(b"\n\n")), description)


def in_key(change: Callable[[bytes], bytes], description: str) -> Fault:
    return rewrite(lambda uris, key: uris + b"\n\n" + change(key), description)


def prefixed(text: bytes, description: str) -> Fault:
    return faults.edit_bytes(lambda data: text + data, description)


def home(s: Scenario) -> str:
    """Where the trust anchor's certificate is, on the transport of this run."""
    return s.ta.url if s.ta.repository.rrdp else s.ta.uri


def beside(s: Scenario, file: str) -> str:
    return f"{home(s).rpartition('/')[0]}/{file}"


def at(s: Scenario, origin: str) -> str:
    """The certificate's URL on another of the web origins, which all serve it."""
    return s.ta.url.replace(s.endpoints.https, origin)


def not_found(s: Scenario) -> str:
    """The rule by which a file that is not there shows, on the transport of this run."""
    return "fetch.http-status" if s.ta.repository.rrdp else "rsync.failed"
