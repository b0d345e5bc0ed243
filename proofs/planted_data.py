"""Bugs in the data that the reference cache gives a router: deltas, serials and order."""

from collections.abc import Callable, Set
from unittest.mock import patch

from proofs.bugs import Patches, around, bug
from proofs.tampering import History, Pdu, deltas, replies
from rpki_validator.rtr import records
from rpki_validator.rtr.pdus import Type
from rpki_validator.rtr.records import Body, body_of
from rpki_validator.rtr.snapshot import Snapshot


def _aspas(among: Set[bytes]) -> set[bytes]:
    return {record for record in among if record[0] == Type.ASPA}


@bug(
    "rtr.out-of-sync",
    "rtr/announced-and-withdrawn",
    report="https://github.com/NLnetLabs/routinator/pull/747",
)
def lost_withdrawals() -> Patches:
    """A delta that has announcements leaves out its withdrawals."""
    yield deltas(lambda h: body_of(h.net.added, () if h.net.added else h.net.removed))


@bug(
    "rtr.out-of-sync",
    "rtr/provider-added",
    report="https://github.com/NICMx/FORT-validator/issues/170",
)
def old_providers() -> Patches:
    """When an ASPA's providers change, the old list is announced."""

    def body(history: History) -> Body:
        old = {record[7:11]: record for record in _aspas(history.net.removed)}
        added = (old.get(r[7:11], r) if r[0] == Type.ASPA else r for r in history.net.added)
        return body_of(added, history.net.removed)

    yield deltas(body)


@bug("rtr.out-of-sync", "rtr/routers-at-different-serials")
def only_the_last_delta() -> Patches:
    """A router that is several serials behind gets only the last change."""
    yield deltas(lambda history: history.last.body)


@bug(
    "rtr.out-of-sync",
    "rtr/prefixes-announced",
    report="https://github.com/NLnetLabs/routinator/issues/856",
)
def stuck_serial() -> Patches:
    """The serial stays at 0, so that only a Reset Query gives new data."""
    yield around(Snapshot, "first", lambda real, _, new: real(0, new))
    yield patch.object(Snapshot, "followed_by", lambda _, new: Snapshot.first(0, new))


@bug("rtr.serial-not-increased", "rtr/serial-of-a-later-full-load")
def same_serial_for_new_data() -> Patches:
    """New data is served under the serial of the old."""
    yield patch.object(Snapshot, "followed_by", lambda old, new: Snapshot.first(old.serial, new))


@bug(
    "rtr.duplicate-announcement",
    "rtr/aspa-goes-and-returns",
    report="https://github.com/NICMx/FORT-validator/issues/176",
)
def unchanged_aspa_announced() -> Patches:
    """An ASPA that went and came back the same is announced to a router that still has it."""
    yield deltas(
        lambda h: body_of(h.net.added | _aspas(h.earlier.removed & h.last.added), h.net.removed)
    )


@bug("rtr.duplicate-announcement", "rtr/serial-current")
def repeated_prefix() -> Patches:
    """The last IPv4 prefix of a response is sent twice."""

    def change(reply: list[Pdu]) -> list[Pdu]:
        ends = [n + 1 for n, pdu in enumerate(reply) if pdu.type == Type.IPV4_PREFIX]
        return reply[: ends[-1]] + reply[ends[-1] - 1 :] if ends else reply

    yield replies(change)


@bug("rtr.unknown-withdrawal", "rtr/prefix-comes-and-goes")
def withdraws_what_came_and_went() -> Patches:
    """What came and went between two of a router's queries is withdrawn from it."""
    yield deltas(lambda h: body_of(h.net.added, h.net.removed | (h.earlier.added & h.last.removed)))


@bug("rtr.delta-not-minimal", "rtr/prefix-goes-and-returns")
def replayed_history() -> Patches:
    """A router that is several serials behind gets each delta in turn, unmerged."""
    yield deltas(
        lambda h: {kind: h.earlier.body.get(kind, []) + new for kind, new in h.last.body.items()}
    )


@bug("rtr.order", "rtr/order-of-addresses")
def ascending_prefixes() -> Patches:
    """Prefixes are announced in ascending order, so that a covering one comes first."""

    def key(real: Callable[[bytes], bytes], record: bytes) -> bytes:
        return bytes(255 - octet for octet in real(record))

    yield around(records, "_prefix_order", key)


@bug("rtr.order", "rtr/order-announcements-first")
def withdrawals_first() -> Patches:
    """A delta withdraws IPv4 prefixes before it announces others."""

    def body(history: History) -> Body:
        right = history.net.body
        return {**right, Type.IPV4_PREFIX: sorted(right[Type.IPV4_PREFIX], key=lambda r: r[7])}

    yield deltas(body)
