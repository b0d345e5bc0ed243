"""The places at which bugs are planted in the reference cache."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from proofs.bugs import Patch, around
from rpki_validator.rtr.pdus import HEADER, Code, Type
from rpki_validator.rtr.records import Body
from rpki_validator.rtr.session import Session
from rpki_validator.rtr.snapshot import Delta, Snapshot


class Pdu(NamedTuple):
    version: int
    type: int
    field: int = 0
    body: bytes = b""

    def __bytes__(self) -> bytes:
        return HEADER.pack(*self[:3], HEADER.size + len(self.body)) + self.body


def replies(change: Callable[[list[Pdu]], Iterable[Pdu]]) -> Patch:
    """Rewrite each reply."""

    def reply(real: Callable[..., Iterable[bytes] | None], *args: object) -> list[bytes] | None:
        pieces = real(*args)
        if pieces is None:
            return None
        return [b"".join(map(bytes, change(list(_split(b"".join(pieces))))))]

    return around(Session, "reply", reply)


def sent(kind: Type, change: Callable[[Pdu], Pdu]) -> Patch:
    """Rewrite each PDU of one type in a reply."""
    return replies(lambda reply: (change(pdu) if pdu.type == kind else pdu for pdu in reply))


def errors(code: Code, change: Callable[[Session, Pdu], Iterable[Pdu]]) -> Patch:
    """Rewrite each fatal Error Report that has this code. The session is already marked as over."""

    def end(real: Callable[..., list[bytes]], session: Session, *args: object) -> list[bytes]:
        (report,) = _split(b"".join(real(session, *args)))
        return list(map(bytes, change(session, report) if report.field == code else [report]))

    return around(Session, "_end", end)


def received(change: Callable[[Session, Pdu], Pdu]) -> Patch:
    """Rewrite each segment from a router that is exactly one PDU, before the cache reads it."""

    def receive(real: Callable[..., None], session: Session, data: bytes) -> None:
        if len(data) >= HEADER.size and int.from_bytes(data[4:8]) == len(data):
            data = bytes(change(session, next(_split(data))))
        real(session, data)

    return around(Session, "receive", receive)


class History(NamedTuple):
    """How the data changed since the serial that a router has."""

    earlier: Delta
    """Up to the cache's previous serial."""
    last: Delta
    """From there to the new one."""
    net: Delta


def deltas(body: Callable[[History], Body]) -> Patch:
    """Work out the answers to Serial Queries in another way. Full loads stay right."""

    def followed_by(real: Callable[..., Snapshot], old: Snapshot, records: object) -> Snapshot:
        new = real(old, records)
        if new is old:
            return old
        last = new.deltas[old.serial]
        wrong = {
            since: net._replace(body=body(History(old.deltas[since], last, net)))
            for since, net in new.deltas.items()
            if since != new.serial
        }
        return replace(new, deltas={**new.deltas, **wrong})

    return around(Snapshot, "followed_by", followed_by)


def _split(octets: bytes) -> Iterator[Pdu]:
    start = 0
    while start < len(octets):
        version, kind, field, length = HEADER.unpack_from(octets, start)
        yield Pdu(version, kind, field, octets[start + HEADER.size : start + length])
        start += length
