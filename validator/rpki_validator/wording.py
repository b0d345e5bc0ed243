"""How values appear in messages and dumps.

Repositories choose these values. So a finding limits their length, and control characters are
escaped before they reach a terminal.
"""

from collections.abc import Iterable
from datetime import UTC, datetime
from itertools import islice


def escaped(text: str) -> str:
    """In printable ASCII, such that different texts stay different."""
    return text.encode("unicode_escape").decode()


def printable(text: str) -> str:
    """With only those characters escaped that a terminal would not simply show."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else escaped(c) for c in text)


def line_of(error: UnicodeDecodeError) -> int:
    """The line on which decoding stopped, whatever the encoding and the line ends."""
    before = error.object[: error.start].decode(error.encoding, "replace")
    return before.replace("\r\n", "\n").replace("\r", "\n").count("\n") + 1


def timestamp(time: datetime) -> str:
    return time.astimezone(UTC).isoformat(timespec="seconds").replace("+00:00", "Z")


def number(value: int) -> str:
    """An integer for a message, however large it is."""
    if value.bit_length() <= 256:
        return str(value)
    return f"a {'negative ' if value < 0 else ''}number of {value.bit_length()} bits"


def octets(value: bytes) -> str:
    return value[:40].hex().upper() + ("..." if len(value) > 40 else "") or "empty"


def quoted(value: bytes | str) -> str:
    """Text from an object for a message: quoted, escaped to ASCII and limited in length."""
    return ascii(value[:200]).removeprefix("b") + ("..." if len(value) > 200 else "")


def listing(items: Iterable[str]) -> str:
    first = list(islice(items, 11))
    return ", ".join(first[:10]) + (" and more" if len(first) > 10 else "") or "none"
