"""Bugs in how the reference cache reads what a router sends, and in its Error Reports."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable
from weakref import WeakKeyDictionary

from proofs.bugs import Patches, around, bug
from proofs.tampering import Pdu, errors, received, replies
from rpki_validator.rtr import pdus
from rpki_validator.rtr.pdus import Code, Type
from rpki_validator.rtr.server import Server
from rpki_validator.rtr.session import Session

_Reply = Iterable[bytes] | None


@bug("rtr.unanswered", "rtr/query-with-start-of-the-next")
def one_query_a_segment() -> Patches:
    """Whatever follows a query in the same segment is thrown away."""

    def reply(real: Callable[..., _Reply], session: Session, snapshot: object) -> _Reply:
        if (pieces := real(session, snapshot)) is not None:
            session._input.clear()
        return pieces

    yield around(Session, "reply", reply)


@bug("rtr.unanswered", "rtr/query-split-in-header")
def no_reassembly() -> Patches:
    """The first part of a query is forgotten when the next segment arrives."""

    def receive(real: Callable[..., None], session: Session, data: bytes) -> None:
        session._input.clear()
        real(session, data)

    yield around(Session, "receive", receive)


@bug("rtr.unanswered", "rtr/other-router-says-nothing")
def one_router_at_a_time() -> Patches:
    """A router is not served until the one before it has gone."""
    turns: WeakKeyDictionary[Server, asyncio.Lock] = WeakKeyDictionary()

    async def converse(real: Callable[..., Awaitable[None]], server: Server, *args: object) -> None:
        async with turns.setdefault(server, asyncio.Lock()):
            await real(server, *args)

    yield around(Server, "_converse", converse)


@bug("rtr.no-data", "rtr/no-data-yet")
def empty_before_data() -> Patches:
    """Until the first validation is over, a query gets an empty set of data."""

    def change(reply: list[Pdu]) -> list[Pdu]:
        match reply:
            case [Pdu(version, Type.ERROR_REPORT, Code.NO_DATA_AVAILABLE)]:
                end = pdus.end_of_data(version, 0, 0)[pdus.HEADER.size :]
                return [Pdu(version, Type.CACHE_RESPONSE), Pdu(version, Type.END_OF_DATA, 0, end)]
        return reply

    yield replies(change)


@bug(
    "rtr.unsupported-version",
    "rtr/version-too-high",
    report="https://github.com/bgp/stayrtr/issues/165",
)
def hangs_up_on_a_higher_version() -> Patches:
    """A first query in too high a version gets a closed connection, and no Error Report."""
    yield errors(
        Code.UNSUPPORTED_VERSION, lambda session, report: [report] * (session.version is not None)
    )


@bug("rtr.unexpected-version", "rtr/version-lowered-in-session")
def follows_a_change_of_version() -> Patches:
    """Only the first query's version is looked at."""
    yield received(
        lambda session, pdu: (
            pdu if session.version is None else pdu._replace(version=session.version)
        )
    )


@bug("rtr.unsupported-type", "rtr/unknown-type", advisory=True)
def skips_unknown_types() -> Patches:
    """A PDU of an unknown type is skipped in silence."""

    def skip(session: Session, _: Pdu) -> list[Pdu]:
        session.over = False
        return []

    yield errors(Code.UNSUPPORTED_TYPE, skip)


@bug("rtr.invalid-request", "rtr/serial-notify-from-router")
def takes_a_notify_for_a_query() -> Patches:
    """A Serial Notify from a router is answered like a Serial Query."""
    yield received(
        lambda _, pdu: (
            pdu._replace(type=Type.SERIAL_QUERY) if pdu.type == Type.SERIAL_NOTIFY else pdu
        )
    )


@bug("rtr.corrupt-query", "rtr/reset-query-too-long", advisory=True)
def any_length_will_do() -> Patches:
    """A Reset Query is answered however long it is."""
    yield received(lambda _, pdu: pdu._replace(body=b"") if pdu.type == Type.RESET_QUERY else pdu)


@bug("rtr.reserved-not-ignored", "rtr/reserved-field-set")
def minds_reserved_bits() -> Patches:
    """A Reset Query with bits in its reserved field is taken for a PDU of an unknown type."""
    yield received(
        lambda _, pdu: pdu._replace(type=255) if pdu.type == Type.RESET_QUERY and pdu.field else pdu
    )


@bug("rtr.error-answered", "rtr/fatal-error-from-router")
def answers_an_error() -> Patches:
    """A router's Error Report gets Invalid Request."""

    def reply(real: Callable[..., _Reply], session: Session, snapshot: object) -> _Reply:
        waiting = bytes(session._input)
        pieces = real(session, snapshot)
        if pieces is None or waiting[1] != Type.ERROR_REPORT:
            return pieces
        return session._end(Code.INVALID_REQUEST, "this is not a query", waiting)

    yield around(Session, "reply", reply)


@bug("rtr.not-dropped", "rtr/other-session-id")
def stays_after_its_own_error() -> Patches:
    """The connection stays open after the cache has sent Corrupt Data."""

    def stay(session: Session, report: Pdu) -> list[Pdu]:
        session.over = False
        return [report]

    yield errors(Code.CORRUPT_DATA, stay)
