"""Reads validators' logs by the shape of their lines, and by the known validators' phrases."""

import re
from collections.abc import Iterable

_BASE64_HASH = r"(?<![\w+/])(?:[A-Za-z0-9+/]{43}|[A-Za-z0-9+/]{27})="
_HEX = r"\b(?:0x[0-9a-f]+|[0-9a-fA-F]{8}[0-9a-fA-F-]*|[0-9a-fA-F]{2}(?::[0-9a-fA-F]{2}){7,})\b"
_MONTH = r"\b(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec) +(?=\d)"
_CHANGING = re.compile(rf"rpki-harness-\w+|{_BASE64_HASH}|{_MONTH}|{_HEX}|\d+")

_FATAL = re.compile(r"assertion|panick?|segmentation fault|sanitizer|stack overflow", re.IGNORECASE)
_FIGURE = rf"{_BASE64_HASH}|\d+(?: seconds)?(?: \(.*\))?|(?:removed|kept) \d.*"
_STATISTIC = re.compile(rf"^[A-Z][\w -]*?(?::| time) (?:{_FIGURE})$")
_PROGRESS = re.compile(
    r"\b(?:DEBUG|DBG|TRACE)\b|level=(?:debug|info)|\b[Uu]sing (?:config|the following)|\] +\* "
    r"|: (?:pulling from|download(?:ing|ed)|loaded from|all files parsed)"
    r"|: notification file not modified"
    r"|\[0x[0-9a-f]+\]$|[Ss]tack trace\W*$"  # The frames differ between builds.
)

_HEADER = re.compile(
    rf"^(?:{_MONTH}\d+ [\d:]+ |[A-Z]{{3,5}}\b:? ?|\[[\w :.+-]+\]:? ?|[a-z][\w-]*: "
    r'|time="[^"]*" |level=\w+ |msg=")+'
)
_PLACE = re.compile(
    r"""['"(<]?(?:[^\s'"(<]*(?:://|localhost|rpki-harness-)[^\s'">)]*?|[\w./-]+\.[a-z]{3})"""
    r"""['">)]?(?=[:,.]?(?:\s|$))"""
)
_VALUE = re.compile(
    rf"((?:RFC ?|[Ss]ection |§|SHA-?|IPv|ASN\.?|[Xx]\.?|UTF-?)\d[\d.]*)|{_BASE64_HASH}|{_HEX}"
    rf"|{_MONTH}\d[\d :]*|(?<![A-Za-z_\d])-?\d(?:[\d:./TZ-]*[\dZ])?"
)
_VAGUE = re.compile(
    r"(?:^|: )(?:malformed \w+|failed to (?:decode|parse)|validation failed|No such file[\w ]*)$"
)
_BUILD_FOLDER = re.compile(r"\S*/(?=[\w-]+\.(?:rs|c|go):\d)")
_MESSAGE_LENGTH = 160


def pattern_of(line: str) -> str:
    """The line without what differs between two runs: ports, times, hashes, counts and folders."""
    return _CHANGING.sub("#", line).strip()


def without_ports(text: str) -> str:
    return re.sub(r"(?:(?<=localhost)|(?<=127\.0\.0\.1)):\d+", "", text)


def telling(lines: Iterable[str]) -> list[str]:
    """The lines without closing statistics, the likeliest explanation first.

    A validator logs a cause before its effects, so the order stays, except that the report of a
    crash goes first and reports of progress go last.
    """
    kept = (line for line in lines if line.strip() and not _STATISTIC.match(line))
    return sorted(kept, key=lambda line: (not _FATAL.search(line), is_progress(line)))


def is_progress(line: str) -> bool:
    return bool(_PROGRESS.search(line)) and not _FATAL.search(line)


def names_a_place(line: str) -> bool:
    return bool(_PLACE.search(line))


def message_of(line: str) -> str:
    """What a line says, without its header and without the file and the values that it is about."""
    line = _BUILD_FOLDER.sub("", line)
    text = _PLACE.sub("…", _HEADER.sub("", line.strip()))
    text = _VALUE.sub(lambda found: found[1] or "…", text)
    text = re.sub(r"^(?:(?:\w+ )?…: *|\[[\w ]+\]: )+", "", " ".join(text.split()))
    return re.sub("…(?: …)+", "…", text)[:_MESSAGE_LENGTH].rstrip(' ."')


def is_vague(message: str) -> bool:
    """Whether it names no check, so that unrelated rejections would share it."""
    return bool(_VAGUE.search(message))
