"""Reads payloads from the JSON and CSV that validators print.

The forms differ in little but the names of their keys, so there is one reader for all of them.
A payload that makes no sense, such as a prefix of 33 bits, is kept as it was printed: it shows
that the validator accepted something that it should not have.
"""

import base64
import csv
import ipaddress
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from rpki_generator.payloads import Payload, RouterKey, Vap, Vrp
from rpki_harness.text import decode

FORMATS = ("json", "csv", "report")

# Names are compared in lower case, with letters and digits only.
_ASN = ("asn", "as", "asid", "origin", "originas")
_PREFIX = ("prefix", "ipprefix")
_MAX_LENGTH = ("maxlength", "maxlen", "maxprefixlength")
_SKI = ("ski", "subjectkeyidentifier")
_CUSTOMER = ("customer", "customerasid", "customerasn")
_PROVIDERS = ("providers", "providerset", "providerasns")
_LISTS = ("roas", "vrps", "aspas", "aspa", "bgpseckeys", "routerkeys")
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
    sections = _plain_keys(document) if isinstance(document, dict) else {"roas": document}
    if sections and not sections.keys() & {*_LISTS, "objects", "metadata"}:
        raise ValueError('it has none of "roas", "aspas", "bgpsec_keys" and "routerKeys"')
    for name in _LISTS:
        entries = sections.get(name) or []
        if name == "aspa" and isinstance(entries, dict):
            entries = [{"customer": key, "providers": value} for key, value in entries.items()]
        if not isinstance(entries, list) or not all(isinstance(e, dict) for e in entries):
            raise ValueError(f'"{name}" is not a list of objects')
        for entry in entries:
            yield from _payloads(_plain_keys(entry))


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
    header = [_plain(cell) for cell in rows[0]]
    has_header = bool({*header} & {*_ASN, *_CUSTOMER})
    for row in rows[has_header:]:
        if row != rows[0] or not has_header:
            yield from _payloads(dict(zip(header if has_header else _NO_HEADER, row, strict=False)))


def _payloads(entry: Mapping[str, Any]) -> list[Payload]:
    """The payloads of one record, whose fields tell its kind."""
    try:
        if (prefix := _field(entry, _PREFIX)) is not None:
            return [_vrp(_asn(_field(entry, _ASN)), str(prefix), _field(entry, _MAX_LENGTH))]
        if (ski := _field(entry, _SKI)) is not None:
            return [RouterKey(_asn(_field(entry, _ASN)), _ski(str(ski).strip()))]
        customer, providers = _asn(_field(entry, _CUSTOMER)), _field(entry, _PROVIDERS) or []
        if isinstance(providers, str):
            providers = re.findall(r"\d+", providers)
        return [Vap(customer, _asn(provider)) for provider in providers]
    except (ValueError, TypeError):
        raise ValueError(f"{dict(entry)!r:.200} is no ROA payload, ASPA or router key") from None


def _vrp(asn: int, prefix: str, max_length: Any) -> Vrp:
    prefix = prefix.strip()
    length = prefix.rpartition("/")[2] if max_length is None else max_length
    try:
        return Vrp(asn, str(ipaddress.ip_network(prefix)), _integer(length))
    except ValueError:
        return Vrp(asn, prefix, _integer(length))


def _asn(value: Any) -> int:
    if isinstance(value, dict):
        value = _field(_plain_keys(value), _ASN)
    return _integer(str(value).strip().upper().removeprefix("AS"))


def _integer(value: Any) -> int:
    return int(str(value).strip().removesuffix(".0"))


def _ski(text: str) -> str:
    """From hexadecimal, with or without separators, or from either Base64 alphabet."""
    digits = re.sub(r"[: ]", "", text)
    if re.fullmatch(r"([0-9a-fA-F]{2})+", digits):
        return digits.upper()
    return base64.urlsafe_b64decode(text + "==").hex().upper()


def _field(entry: Mapping[str, Any], names: tuple[str, ...]) -> Any:
    return next((entry[name] for name in names if entry.get(name) not in (None, "")), None)


def _plain_keys(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {_plain(key): value for key, value in entry.items()}


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())
