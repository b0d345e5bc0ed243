"""Bugs in the reference cache's Session IDs, its memory of serials, and its Serial Notifies."""

from collections.abc import Callable
from datetime import UTC, datetime
from unittest.mock import patch

from proofs.bugs import Patches, around, bug
from proofs.tampering import Pdu, received, sent
from rpki_harness.adapters import Job
from rpki_harness.adapters.builtin.reference_daemon import ReferenceDaemon
from rpki_validator.rtr import pdus
from rpki_validator.rtr.pdus import Type
from rpki_validator.rtr.server import Server
from rpki_validator.rtr.session import Session
from rpki_validator.rtr.snapshot import Snapshot


@bug(
    "rtr.session-mismatch", "rtr/other-session-id", report="https://github.com/bgp/stayrtr/pull/84"
)
def adopts_the_session_id() -> Patches:
    """A Serial Query with another Session ID is answered with data, under the router's ID."""

    def adopt(session: Session, pdu: Pdu) -> Pdu:
        if pdu.type == Type.SERIAL_QUERY:
            session._session_ids = [pdu.field] * len(pdus.VERSIONS)
        return pdu

    yield received(adopt)


@bug(
    "rtr.unknown-session",
    "rtr/resume-after-restart-in-version-2",
    report="https://github.com/lance0/rustbgpd/pull/1577",
)
def corrupt_data_after_a_restart() -> Patches:
    """A router that resumes its session after a restart gets Corrupt Data, in version 2 too."""

    def start(real: Callable[..., None], session: Session, *args: object) -> None:
        real(session, *args)
        session._established = True

    yield around(Session, "__init__", start)


@bug(
    "rtr.session-reused",
    "rtr/restart-after-65536-seconds",
    report="https://github.com/NLnetLabs/routinator/issues/1118",
    advisory=True,
)
def same_session_after_a_restart() -> Patches:
    """The Session ID is the time of the start modulo 65,536 seconds, and serials begin at 0."""
    starts: list[int] = []

    def start(real: Callable[..., object], daemon: ReferenceDaemon, job: Job) -> object:
        starts.append(int((job.time or datetime.now(UTC)).timestamp()))
        return real(daemon, job)

    def number(real: Callable[..., None], server: Server, *args: object) -> None:
        real(server, *args)
        server._session_ids = [(starts[-1] + version) % 2**16 for version in pdus.VERSIONS]
        server._first_serial = 0

    yield around(ReferenceDaemon, "start", start)
    yield around(Server, "__init__", number)


@bug("rtr.session-reused", "rtr/session-id-for-each-version", advisory=True)
def one_session_for_all_versions() -> Patches:
    """All versions have the same Session ID."""
    yield around(
        Session, "__init__", lambda real, new, ids, log: real(new, ids[:1] * len(ids), log)
    )


@bug("rtr.session-changed", "rtr/serial-current")
def other_id_in_end_of_data() -> Patches:
    """End of Data has another Session ID than the Cache Response before it."""
    yield sent(Type.END_OF_DATA, lambda pdu: pdu._replace(field=pdu.field ^ 1))


@bug("rtr.session-changed", "rtr/notify-after-change")
def other_id_in_serial_notify() -> Patches:
    """Serial Notify has another Session ID than the session."""

    def notification(real: Callable[..., bytes | None], *args: object) -> bytes | None:
        pdu = real(*args)
        return pdu and pdu[:3] + bytes([pdu[3] ^ 1]) + pdu[4:]

    yield around(Session, "notification", notification)


@bug("rtr.unknown-serial", "rtr/serial-ahead")
def unknown_serial_is_current() -> Patches:
    """A serial that the cache has no record of gets an empty delta."""

    def reply(real: Callable[..., object], session: Session, snapshot: Snapshot | None) -> object:
        query = session._input
        is_serial_query = len(query) >= 12 and query[1] == Type.SERIAL_QUERY
        if snapshot and is_serial_query and int.from_bytes(query[8:12]) not in snapshot.deltas:
            query[8:12] = snapshot.serial.to_bytes(4)
        return real(session, snapshot)

    yield around(Session, "reply", reply)


@bug("rtr.notify-missing", "rtr/notify-after-change", advisory=True)
def never_notifies() -> Patches:
    """No Serial Notify is ever sent."""
    yield patch.object(Session, "notification", lambda *_: None)


@bug("rtr.notify-too-early", "rtr/notify-before-first-query", advisory=True)
def notifies_before_any_query() -> Patches:
    """A router that has sent no query yet is notified in version 1."""

    def notification(real: Callable[..., object], session: Session, *args: object) -> object:
        agreed = session.version
        with patch.object(session, "version", 1 if agreed is None else agreed):
            return real(session, *args)

    yield around(Session, "notification", notification)


@bug("rtr.notify-too-often", "rtr/notify-rate-limit")
def notifies_at_every_change() -> Patches:
    """Each new serial is notified at once."""
    yield patch("rpki_validator.rtr.session.NOTIFY_INTERVAL", 0)
