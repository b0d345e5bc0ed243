"""PDUs as octets (RFC 8210 §5)."""

from struct import Struct
from typing import NamedTuple

from rpki_scenarios.model.messages import Held, Pdu, Type

HEADER = Struct("!BBHI")
LONGEST = 1 << 20
"""A longer PDU is not waited for. Only version 2 has a limit of its own."""


class Frame(NamedTuple):
    """A PDU from the cache."""

    version: int
    type: int
    field: int
    length: int
    """As the header says."""
    body: bytes

    @property
    def is_whole(self) -> bool:
        """False for an impossible length, after which the stream cannot be read."""
        return self.length == HEADER.size + len(self.body)

    def number(self, offset: int = 0) -> int:
        """Four octets of the body."""
        return int.from_bytes(self.body[offset : offset + 4])

    def error_parts(self) -> tuple[bytes, bytes] | None:
        """An Error Report's erroneous PDU and text. None if its lengths do not add up."""
        end = 4 + self.number()
        if self.type != Type.ERROR_REPORT or end + 4 + self.number(end) != len(self.body):
            return None
        return self.body[4:end], self.body[end + 4 :]


def take_frame(stream: bytearray) -> Frame | None:
    """Remove the first PDU from the stream, if all of it is there."""
    if len(stream) < HEADER.size:
        return None
    version, kind, field, length = HEADER.unpack_from(stream)
    size = length if HEADER.size <= length <= LONGEST else HEADER.size
    if len(stream) < size:
        return None
    frame = Frame(version, kind, field, length, bytes(stream[HEADER.size : size]))
    del stream[:size]
    return frame


def encode(pdu: Pdu, version: int, session: int, serial: int) -> bytes:
    """`session` and `serial` are what the router holds."""
    field = (session + pdu.field.plus) % 2**16 if isinstance(pdu.field, Held) else pdu.field
    number = (serial + pdu.serial.plus) % 2**32 if isinstance(pdu.serial, Held) else pdu.serial
    body = (b"" if number is None else number.to_bytes(4)) + pdu.body
    length = HEADER.size + len(body) if pdu.length is None else pdu.length
    return (HEADER.pack(version, pdu.type, field, length) + body)[pdu.skip : pdu.keep]
