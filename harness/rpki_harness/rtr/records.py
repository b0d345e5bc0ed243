"""What payload PDUs say. Each record's fields are in the order by which version 2 sorts them."""

from collections.abc import Iterable
from ipaddress import IPv4Address, IPv6Address
from typing import NamedTuple

from rpki_generator.payloads import Payload, RouterKey, Vap, Vrp
from rpki_harness.rtr.wire import Frame
from rpki_scenarios.model.messages import Type

FIRST_VERSION = {Type.IPV4_PREFIX: 0, Type.IPV6_PREFIX: 0, Type.ROUTER_KEY: 1, Type.ASPA: 2}
"""Of each type of payload PDU."""


class Prefix(NamedTuple):
    type: Type
    address: bytes
    max_length: int
    length: int
    asn: int

    @property
    def network(self) -> bytes:
        """The address without the bits beyond its length."""
        spare = max(0, 8 * len(self.address) - self.length)
        return (int.from_bytes(self.address) >> spare << spare).to_bytes(len(self.address))

    def payloads(self) -> list[Payload]:
        family = IPv4Address if self.type is Type.IPV4_PREFIX else IPv6Address
        return [Vrp(self.asn, f"{family(self.network)}/{self.length}", self.max_length)]

    def __str__(self) -> str:
        return str(self.payloads()[0])


class Key(NamedTuple):
    type: Type
    ski: str
    size: int
    info: bytes
    asn: int

    def payloads(self) -> list[Payload]:
        return [RouterKey(self.asn, self.ski)]

    def __str__(self) -> str:
        return str(self.payloads()[0])


class Aspa(NamedTuple):
    type: Type
    customer: int
    providers: tuple[int, ...]

    def payloads(self) -> list[Payload]:
        return [Vap(self.customer, provider) for provider in self.providers]

    def __str__(self) -> str:
        listed = ", ".join(map(str, self.providers[:8])) + ", …" * (len(self.providers) > 8)
        return f"the ASPA of AS{self.customer}" + (f" with providers {listed}" if listed else "")


Record = Prefix | Key | Aspa


class Change(NamedTuple):
    announces: bool
    record: Record

    def __str__(self) -> str:
        return f"{'announces' if self.announces else 'withdraws'} {self.record}"


def change_in(frame: Frame) -> Change | None:
    """None for any other PDU, and for one of the wrong length."""
    body, flagged = frame.body, bool(frame.field & 0x100)
    match frame.type, len(body):
        case (Type.IPV4_PREFIX, 12) | (Type.IPV6_PREFIX, 24):
            asn = int.from_bytes(body[-4:])
            prefix = Prefix(Type(frame.type), body[4:-4], body[2], body[1], asn)
            return Change(bool(body[0] & 1), prefix)
        case Type.ROUTER_KEY, size if size > 24:
            ski = body[:20].hex().upper()
            return Change(flagged, Key(Type.ROUTER_KEY, ski, size, body[24:], frame.number(20)))
        case Type.ASPA, size if size and not size % 4:
            providers = tuple(map(frame.number, range(4, size, 4)))
            return Change(flagged, Aspa(Type.ASPA, frame.number(), providers))
    return None


def payloads_of(records: Iterable[Record]) -> frozenset[Payload]:
    return frozenset(payload for record in records for payload in record.payloads())
