"""Text in and out: decoding users' files, and the forms that all of our output shares."""

import codecs
import io
from collections.abc import Iterable, Sequence

from rpki_validator.wording import printable, timestamp

__all__ = ["count", "decode", "printable", "table", "timestamp"]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes, errors: str = "strict") -> str:
    """Read a file however an editor saved it: UTF-8, -16 or -32, with any line endings.

    Without a byte-order mark, the first character must be ASCII.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    text = data.decode(encoding, errors).lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def table(rows: Sequence[Sequence[str]], *, right_aligned: Iterable[int] = ()) -> str:
    """Aligned columns, for a terminal. Cells keep the colours of `click.style`, and never wrap."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    grid = Table.grid(padding=(0, 2))
    for row in rows:
        grid.add_row(*map(Text.from_ansi, row))
    for number in right_aligned:
        grid.columns[number].justify = "right"
    out = io.StringIO()
    Console(file=out, width=1 << 16, force_terminal=True, color_system="standard").print(grid)
    return "\n".join(line.rstrip() for line in out.getvalue().splitlines())
