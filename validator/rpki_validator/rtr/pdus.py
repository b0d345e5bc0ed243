"""The header of a PDU, and the PDUs that carry no payload (RFC 8210 §5)."""

from enum import IntEnum
from struct import Struct, pack

VERSIONS = (0, 1, 2)
HEADER = Struct("!BBHI")
"""Version, type, a field whose meaning depends on the type, and the length of the whole PDU."""
MAX_LENGTH = 65_535
"""The draft's limit (§5.1), which is kept in every version."""
REFRESH, RETRY, EXPIRE = 3600, 600, 7200
"""The recommended intervals, in seconds (RFC 8210 §6)."""


class Type(IntEnum):
    SERIAL_NOTIFY = 0
    SERIAL_QUERY = 1
    RESET_QUERY = 2
    CACHE_RESPONSE = 3
    IPV4_PREFIX = 4
    IPV6_PREFIX = 6
    END_OF_DATA = 7
    CACHE_RESET = 8
    ROUTER_KEY = 9
    ERROR_REPORT = 10
    ASPA = 11


class Code(IntEnum):
    """The error codes that a cache sends (RFC 8210 §12)."""

    CORRUPT_DATA = 0
    NO_DATA_AVAILABLE = 2
    INVALID_REQUEST = 3
    UNSUPPORTED_VERSION = 4
    UNSUPPORTED_TYPE = 5
    UNEXPECTED_VERSION = 8


_FIRST_VERSION: dict[int, int] = {**dict.fromkeys(Type, 0), Type.ROUTER_KEY: 1, Type.ASPA: 2}


def exists(kind: int, version: int) -> bool:
    return kind in _FIRST_VERSION and _FIRST_VERSION[kind] <= version


def encode(version: int, kind: Type, field: int = 0, body: bytes = b"") -> bytes:
    return HEADER.pack(version, kind, field, HEADER.size + len(body)) + body


def end_of_data(version: int, session_id: int, serial: int) -> bytes:
    intervals = pack("!III", REFRESH, RETRY, EXPIRE) if version else b""
    return encode(version, Type.END_OF_DATA, session_id, serial.to_bytes(4) + intervals)


def error_report(version: int, code: Code, culprit: bytes, text: str) -> bytes:
    words = text.encode()
    culprit = culprit[: MAX_LENGTH - HEADER.size - 8 - len(words)]
    body = len(culprit).to_bytes(4) + culprit + len(words).to_bytes(4) + words
    return encode(version, Type.ERROR_REPORT, code, body)


def error_text(report: bytes) -> bytes | None:
    """The text of an Error Report, or None if its lengths do not add up."""
    start = 16 + int.from_bytes(report[8:12])
    end = start + int.from_bytes(report[start - 4 : start])
    return report[start:] if end == len(report) == int.from_bytes(report[4:8]) else None
