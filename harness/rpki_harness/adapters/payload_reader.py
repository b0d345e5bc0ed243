"""Reads payloads from the JSON and CSV that validators print.

The formats differ mainly in their key names, so one reader handles them all. This module finds the
records, and `payload_kinds` parses each.
"""

import csv
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from rpki_generator.payloads import Payload
from rpki_harness.payload_kinds import (
    AS_NUMBER_KEYS,
    CUSTOMER_KEYS,
    KINDS,
    plain_key,
    plain_record,
    quoted,
    read_record,
)
from rpki_harness.text import decode

FORMATS = ("json", "csv", "report")

_LISTS = [plain_key(name) for kind in KINDS for name in (kind.json_list, *kind.other_lists)]
_NO_HEADER = ["asn", "prefix", "maxlength"]
_JSON = json.JSONDecoder(strict=False)


@dataclass(frozen=True)
class Output:
    payloads: frozenset[Payload] = frozenset()
    report: Mapping[str, Any] | None = None


class _BadEntry(ValueError):
    """One entry of a JSON list is wrong. `entry` is the value to look for in the text."""

    def __init__(self, name: str, number: int, entry: object, problem: object) -> None:
        super().__init__(f'entry {number} of "{name}": {problem}')
        self.name, self.entry = name, entry


def read_output(data: bytes, form: str) -> Output:
    """Read one of FORMATS. Raises ValueError, with line and cause, if the data is not in it."""
    text = decode(data, errors="replace")
    if not text.strip():
        return Output()
    if form == "csv":
        return Output(frozenset(_from_csv(text)))
    try:
        document = _JSON.decode(text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is not JSON ({error})") from None
    try:
        payloads = json_payloads(document)
        return Output(payloads, _checked_report(document) if form == "report" else None)
    except _BadEntry as error:
        line = _line_of(error, text)
        raise ValueError(f"line {line}, {error}" if line else str(error)) from None


def json_payloads(document: Any) -> frozenset[Payload]:
    return frozenset(_from_json(document))


def _line_of(bad: _BadEntry, text: str) -> int | None:
    """The json module keeps no positions, so look for the entry after the name of its list."""
    start = max(text.find(f'"{bad.name}"'), 0)
    for found in re.compile(r"[\[{,]\s*").finditer(text, start):
        with suppress(ValueError):
            if _JSON.raw_decode(text, found.end())[0] == bad.entry:
                return text.count("\n", 0, found.end()) + 1
    return None


def _checked_report(document: Any) -> Mapping[str, Any]:
    objects = document.get("objects") if isinstance(document, dict) else None
    if not isinstance(objects, list):
        raise ValueError('it has no "objects" list')
    if document.get("format", 1) != 1:
        raise ValueError(f"it is in format {document['format']!r}, and only format 1 is known")
    for number, entry in enumerate(objects, 1):
        if not (isinstance(entry, dict) and "uri" in entry and "status" in entry):
            raise _BadEntry("objects", number, entry, 'it lacks "uri" or "status"')
        entry.setdefault("findings", [])
    return dict(document)


def _from_json(document: Any) -> Iterator[Payload]:
    sections = document if isinstance(document, dict) else {"roas": document}
    if sections and not set(map(plain_key, sections)) & {*_LISTS, "objects", "metadata"}:
        raise ValueError(f"it has none of the lists {', '.join(k.json_list for k in KINDS)}")
    for name, entries in sections.items():
        if plain_key(name) in _LISTS and entries:
            yield from _from_list(name, entries)


def _from_list(name: str, entries: Any) -> Iterator[Payload]:
    if plain_key(name) == "aspa" and isinstance(entries, dict):  # FORT's form.
        pairs = [(key, {"customer": key, "providers": value}) for key, value in entries.items()]
    elif isinstance(entries, list):
        pairs = [(entry, entry) for entry in entries]
    else:
        raise ValueError(f'"{name}" is not a list')
    for number, (written, entry) in enumerate(pairs, 1):
        if not isinstance(entry, dict):
            raise _BadEntry(name, number, written, f"{quoted(entry)} is not a JSON object")
        try:
            yield from read_record(plain_record(entry))
        except ValueError as error:
            raise _BadEntry(name, number, written, error) from None


def _from_csv(text: str) -> Iterator[Payload]:
    rows = list(_rows(text))
    first = rows[0][2] if rows else []
    header = [plain_key(cell) for cell in first]
    has_header = bool({*header} & {*AS_NUMBER_KEYS, *CUSTOMER_KEYS})
    for number, line, row in rows:
        if has_header and row == first:
            continue
        try:
            yield from read_record(
                dict(zip(header if has_header else _NO_HEADER, row, strict=False))
            )
        except ValueError as error:
            raise ValueError(f"line {number}, {quoted(line)}: {error}") from None


def _rows(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """The number, text and cells of each line that is not empty or a comment."""
    lines = [
        (number, line.strip(" "))
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip(' \t,;"') and not line.lstrip().lower().startswith(("#", "sep="))
    ]
    if not lines:
        return
    delimiter = max(",;\t|", key=lines[0][1].count)
    reader = csv.reader((line for _, line in lines), delimiter=delimiter, skipinitialspace=True)
    start = 0
    try:
        for row in reader:
            yield *lines[start], row
            start = reader.line_num
    except csv.Error as error:
        raise ValueError(f"line {lines[start][0]} is not CSV ({error})") from None
