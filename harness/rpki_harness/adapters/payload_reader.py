"""Reads payloads from the JSON and CSV that validators print.

The formats differ mainly in their key names, so one reader handles them all. This module finds the
records, and `payload_kinds` parses each.
"""

import csv
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from rpki_generator.payloads import Payload
from rpki_harness.payload_kinds import (
    AS_NUMBER_KEYS,
    CUSTOMER_KEYS,
    KINDS,
    plain_key,
    plain_record,
    read_record,
)
from rpki_harness.text import decode

FORMATS = ("json", "csv", "report")

_LISTS = [plain_key(name) for kind in KINDS for name in (kind.json_list, *kind.other_lists)]
_NO_HEADER = ["asn", "prefix", "maxlength"]


@dataclass(frozen=True)
class Output:
    payloads: frozenset[Payload] = frozenset()
    report: Mapping[str, Any] | None = None


def read_output(data: bytes, form: str) -> Output:
    """Read one of FORMATS. Raises ValueError, with the cause, if the data is not in that form."""
    text = decode(data, errors="replace").strip()
    if not text:
        return Output()
    if form == "csv":
        return Output(frozenset(_from_csv(text)))
    try:
        document = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is not JSON ({error})") from None
    return Output(json_payloads(document), _checked_report(document) if form == "report" else None)


def json_payloads(document: Any) -> frozenset[Payload]:
    return frozenset(_from_json(document))


def _checked_report(document: Any) -> Mapping[str, Any]:
    objects = document.get("objects") if isinstance(document, dict) else None
    if not isinstance(objects, list):
        raise ValueError('it has no "objects" list')
    if document.get("format", 1) != 1:
        raise ValueError(f"it is in format {document['format']!r}, and only format 1 is known")
    for entry in objects:
        if not (isinstance(entry, dict) and "uri" in entry and "status" in entry):
            raise ValueError(f'the object {entry!r:.200} lacks "uri" or "status"')
        entry.setdefault("findings", [])
    return dict(document)


def _from_json(document: Any) -> Iterator[Payload]:
    sections = plain_record(document) if isinstance(document, dict) else {"roas": document}
    if sections and not sections.keys() & {*_LISTS, "objects", "metadata"}:
        raise ValueError(f"it has none of the lists {', '.join(k.json_list for k in KINDS)}")
    for name in _LISTS:
        entries = sections.get(name) or []
        if name == "aspa" and isinstance(entries, dict):  # FORT's form.
            entries = [{"customer": key, "providers": value} for key, value in entries.items()]
        if not isinstance(entries, list) or not all(isinstance(e, dict) for e in entries):
            raise ValueError(f'"{name}" is not a list of objects')
        for entry in entries:
            yield from read_record(plain_record(entry))


def _from_csv(text: str) -> Iterator[Payload]:
    lines = [
        line.strip(" ")
        for line in text.split("\n")
        if line.strip(' \t,;"') and not line.lstrip().lower().startswith(("#", "sep="))
    ]
    if not lines:
        return
    delimiter = max(",;\t|", key=lines[0].count)
    try:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"it is not CSV ({error})") from None
    header = [plain_key(cell) for cell in rows[0]]
    has_header = bool({*header} & {*AS_NUMBER_KEYS, *CUSTOMER_KEYS})
    for row in rows[has_header:]:
        if row != rows[0] or not has_header:
            yield from read_record(
                dict(zip(header if has_header else _NO_HEADER, row, strict=False))
            )
