"""Faults of transport: RRDP documents and sessions, HTTP, availability, and the TAL."""

from collections.abc import Callable, Mapping

from rpki_generator.faults.base import (
    Location,
    Locator,
    Omission,
    Outage,
    Serving,
    Session,
    Vanishing,
    XmlEdit,
)
from rpki_generator.keys import Key
from rpki_generator.publication import ChunkForm, GzipFlaw, Reply
from rpki_generator.xml import Element


def edit_xml(change: Callable[[Element], object], description: str) -> XmlEdit:
    """``change`` is handed the root element, and changes it in place."""
    return XmlEdit(description, change)


def set_attribute(name: str, value: str | None, *, of: str = "") -> XmlEdit:
    """Set or, with None, remove an attribute of the root or of the child that ``of`` finds."""

    def change(root: Element) -> None:
        (root.find(of) if of else root).attributes[name] = value

    said = f"no {name}" if value is None else f"{name}={value!r}"
    return XmlEdit(f"has {said} on {of or 'its root'}", change)


def omits(uri: str) -> Omission:
    """For a delta: leave out the file that is new at this URI. The snapshot still has it."""
    return Omission(f"leaves out {uri.rpartition('/')[2]}", uri)


def http_status(status: int, *, patience: int | None = None) -> Serving:
    return Serving(f"is answered with HTTP {status}", Reply(status=status, patience=patience))


def redirected(location: str, status: int = 302) -> Serving:
    """To redirect to the file itself, use its path on another origin, or prefix ``/alias``."""
    return Serving(f"redirects to {location}", Reply(status=status, location=location))


def gzipped() -> Serving:
    return Serving("is sent compressed", Reply(gzip=True))


def bad_gzip(flaw: GzipFlaw) -> Serving:
    said = {
        "checksum": "has the wrong checksum",
        "unfinished": "stops halfway",
        "trailing": "is followed by other bytes",
    }
    # Closing spares a client that waits for the rest of the stream its timeout.
    reply = Reply(gzip_flaw=flaw, headers={"Connection": "close"})
    return Serving(f"is sent in a gzip stream that {said[flaw]}", reply)


def chunked(form: ChunkForm | None = None) -> Serving:
    said = {
        None: "",
        "extended": " with extensions and a trailer",
        "bad-size": ", of which the first has no hexadecimal size",
        "overrun": ", of which the first is longer than it says",
    }
    return Serving(f"is sent in chunks{said[form]}", Reply(chunked=True, chunk_form=form))


def interim(status: int) -> Serving:
    return Serving(f"is sent after an interim response {status}", Reply(interim=status))


def status_line(line: str) -> Serving:
    return Serving(f"is sent with the status line {line!r}", Reply(status_line=line))


def needs_if_modified_since() -> Serving:
    return Serving("is sent only if the request has If-Modified-Since", Reply(needs_date=True))


def cut_off() -> Serving:
    return Serving("is cut off halfway", Reply(cut_off=True))


def stalled(seconds: float) -> Serving:
    return Serving(f"is sent after {seconds:g} seconds of silence", Reply(stall=seconds))


def http_headers(headers: Mapping[str, str | None]) -> Serving:
    """Add or replace these headers, and remove those whose value is None."""
    groups = {
        "with other": [name for name, value in headers.items() if value is not None],
        "without": [name for name, value in headers.items() if value is None],
    }
    said = " and ".join(f"{how} {', '.join(names)}" for how, names in groups.items() if names)
    return Serving(f"is sent {said}", Reply(headers=headers))


def at_origin(origin: str) -> Location:
    """For a snapshot or delta. To move all of a repository, set its ``https_origin``."""
    return Location(f"lies at {origin}", origin)


def new_session(session_id: str | None = None) -> Session:
    return Session("starts a new session", restart=True, session_id=session_id)


def at_serial(serial: int) -> Session:
    """Jump to this serial, without a delta that leads to it."""
    return Session(f"jumps to serial {serial}", serial=serial)


def empty_serial() -> Session:
    """For a step at which no file changes, so that its delta has no elements."""
    return Session("starts a serial in which nothing changes", always_advances=True)


def keeps_deltas(count: int) -> Session:
    """Whatever their size. Otherwise a repository offers as many as RFC 8182 §3.3.2 allows."""
    return Session(f"offers only its last {count} deltas", deltas=count)


def vanishing(uri: str) -> Vanishing:
    """rsync lists one more file at this URI, cannot send it, and so ends with status 24."""
    return Vanishing(f"loses {uri.rpartition('/')[2]} during each rsync transfer", uri)


def down(*, rrdp: bool = True, rsync: bool = True) -> Outage:
    """The notification is answered with HTTP 503, and the rsync module is unknown."""
    return Outage("is down", rrdp, rsync)


def tal_uris(*uris: str) -> Locator:
    return Locator("lists other URIs", uris=uris)


def tal_key(key: Key) -> Locator:
    return Locator("gives another key", key=key)
