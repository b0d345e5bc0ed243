"""Faults of transport: RRDP documents and sessions, HTTP, availability, and the TAL."""

from collections.abc import Callable, Mapping

from rpki_generator.faults.base import Location, Locator, Outage, Serving, Session, XmlEdit
from rpki_generator.keys import Key
from rpki_generator.publication import Reply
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


def http_status(status: int, *, patience: int | None = None) -> Serving:
    return Serving(f"is answered with HTTP {status}", Reply(status=status, patience=patience))


def redirected(location: str, status: int = 302) -> Serving:
    """To redirect to the file itself, use its path on another origin, or prefix ``/alias``."""
    return Serving(f"redirects to {location}", Reply(status=status, location=location))


def gzipped() -> Serving:
    return Serving("is sent compressed", Reply(gzip=True))


def chunked() -> Serving:
    return Serving("is sent in chunks", Reply(chunked=True))


def cut_off() -> Serving:
    return Serving("is cut off halfway", Reply(cut_off=True))


def stalled(seconds: float) -> Serving:
    return Serving(f"is sent after {seconds:g} seconds of silence", Reply(stall=seconds))


def http_headers(headers: Mapping[str, str]) -> Serving:
    return Serving(f"is sent with other {', '.join(headers)}", Reply(headers=headers))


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
    return Session(f"offers only its last {count} deltas", deltas=count)


def down(*, rrdp: bool = True, rsync: bool = True) -> Outage:
    """The notification is answered with HTTP 503, and the rsync module is unknown."""
    return Outage("is down", rrdp, rsync)


def tal_uris(*uris: str) -> Locator:
    return Locator("lists other URIs", uris=uris)


def tal_key(key: Key) -> Locator:
    return Locator("gives another key", key=key)
