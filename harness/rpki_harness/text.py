"""Text in and out: decoding users' files, and the forms that all of our output shares."""

import codecs
import shutil
import sys
import textwrap
from collections.abc import Container, Iterable, Sequence

from rpki_validator.wording import printable, timestamp

__all__ = ["count", "decode", "format_problem", "listing", "printable", "table", "timestamp"]

_GAP = "  "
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
    keys = sum(max(map(len, column)) + len(_GAP) for column in list(zip(*rows, strict=True))[:-1])
    width = shutil.get_terminal_size().columns
    wraps = sys.stdout.isatty() and width - keys >= _NARROWEST_WRAPPED
    return table(rows, width=width if wraps else None)


def table(
    rows: Sequence[Sequence[str]], *, right_aligned: Container[int] = (), width: int | None = None
) -> str:
    """Aligned columns. Cells may have `click.style`'s colours, unless the last wraps at `width`."""
    from click import unstyle
    from rich.cells import cell_len

    sizes = [[cell_len(unstyle(cell)) for cell in row] for row in rows]
    widths = [max(column) for column in zip(*sizes, strict=True)]
    indent = sum(widths[:-1]) + len(_GAP) * (len(widths) - 1)
    lines = []
    for row, own in zip(rows, sizes, strict=True):
        cells = []
        for number, cell in enumerate(row):
            padding = " " * (widths[number] - own[number])
            cells.append(padding + cell if number in right_aligned else cell + padding)
        if width and indent + own[-1] > width:
            wrapped = textwrap.wrap(row[-1], width - indent, break_on_hyphens=False)
            cells[-1] = f"\n{' ' * indent}".join(wrapped)
        lines.append(_GAP.join(cells).rstrip())
    return "\n".join(lines)
