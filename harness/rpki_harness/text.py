"""Text in and out: decoding users' files, and the forms that all of our output shares."""

import codecs
import io
import shutil
import sys
from collections.abc import Iterable, Sequence

from rpki_validator.wording import printable, timestamp

__all__ = ["count", "decode", "format_problem", "listing", "printable", "table", "timestamp"]

_ENDLESS = 1 << 16
_NARROWEST_WRAPPED = 40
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


def format_problem(found: object, ours: int, key: str = "format") -> str:
    """Why a file that states this version of its format cannot be read, or "" if it can."""
    if type(found) is not int:
        return f"{key} is a whole number without quotes, such as {ours}, not {found!r}"
    if found == ours:
        return ""
    advice = ": upgrade rpki-harness" if found > ours else ""
    return f"its {key} is {found}, and this release reads only {ours}{advice}"


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def listing(entries: Iterable[Sequence[str]]) -> str:
    """A table for standard output. Each entry is one line, unless a terminal has room to wrap."""
    rows = [[printable(cell) for cell in entry] for entry in entries]
    keys = sum(max(map(len, column)) + 2 for column in list(zip(*rows, strict=True))[:-1])
    width = shutil.get_terminal_size().columns
    wraps = sys.stdout.isatty() and width - keys >= _NARROWEST_WRAPPED
    return table(rows, width=width if wraps else _ENDLESS)


def table(
    rows: Sequence[Sequence[str]], *, right_aligned: Iterable[int] = (), width: int = _ENDLESS
) -> str:
    """Aligned columns, of which the last wraps at `width`. Cells keep `click.style`'s colours."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    grid = Table.grid(padding=(0, 2))
    for row in rows:
        grid.add_row(*map(Text.from_ansi, row))
    for column in grid.columns:
        column.no_wrap, column.overflow = column is not grid.columns[-1], "fold"
    for number in right_aligned:
        grid.columns[number].justify = "right"
    out = io.StringIO()
    Console(file=out, width=width, force_terminal=True, color_system="standard").print(grid)
    return "\n".join(line.rstrip() for line in out.getvalue().splitlines())
