"""The kinds of payload that validators output, and all that differs between them, in one table.

A new kind needs its class in `rpki_generator.payloads`, a row in `KINDS`, and its list in
`schemas/expected.schema.json`.
"""

import base64
import ipaddress
import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rpki_generator.payloads import Payload, RouterKey, Vap, Vrp

Json = dict[str, Any]
Record = Mapping[str, Any]
"""One entry of a validator's JSON or row of its CSV, with its keys passed through `plain_key`."""

AS_NUMBER_KEYS = ("asn", "as", "asid", "origin", "originas")
CUSTOMER_KEYS = ("customer", "customerasid", "customerasn")

_LONGEST_QUOTE = 120


class Sourced(NamedTuple):
    """An expected payload, and where it comes from."""

    payload: Any
    ta: str
    file: bytes = b""
    """The object that carries it."""


@dataclass(frozen=True)
class PayloadKind:
    name: str
    """As `list --format json` gives it. With `_` for `-`, it is the key in an adapter file."""
    title: str
    noun: str
    """What one payload is called."""
    type: type[Payload]
    carrier: str
    """The type of object that it comes from."""
    json_list: str
    """The name of its list in `expected.json` and in the report of `validate`."""
    other_lists: tuple[str, ...]
    """The names that other validators give that list."""
    marks: tuple[str, ...]
    """A record with any of these keys is of this kind."""
    read: Callable[[Record], Sequence[Payload]] = field(repr=False)
    """Raises ValueError, which says what is wrong, for a record that it cannot read."""
    write: Callable[[Iterable[Sourced]], list[Json]] = field(repr=False)
    """Gives the entries of `json_list`."""


def plain_key(name: str) -> str:
    """Keys are compared in lower case, by their letters and digits only."""
    return re.sub(r"[^a-z0-9]", "", name.lower())


def plain_record(entry: Mapping[str, Any]) -> Record:
    return {plain_key(key): value for key, value in entry.items()}


def kind_of(payload: Payload) -> PayloadKind:
    if type(payload) not in _BY_TYPE:
        raise TypeError(f"{payload!r} is of no known kind of payload")
    return _BY_TYPE[type(payload)]


def read_record(record: Record) -> Sequence[Payload]:
    """The payloads in one record. Raises ValueError, which says what is wrong with it."""
    for kind in KINDS:
        if _field(record, kind.marks) is not None:
            return kind.read(record)
    raise ValueError(
        "it has no prefix, customer or key identifier, so it is no ROA payload, ASPA or router key"
    )


def quoted(value: object) -> str:
    """A value of a validator's output, as a message shows it."""
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"


def _read_vrp(record: Record) -> list[Vrp]:
    """A malformed prefix is kept as printed, since it shows a wrong acceptance."""
    asn, prefix = _asn(_field(record, AS_NUMBER_KEYS)), str(_field(record, ROAS.marks)).strip()
    max_length = _field(record, ("maxlength", "maxlen", "maxprefixlength"))
    if max_length is None:
        length = _integer(prefix.rpartition("/")[2], prefix, "a prefix")
    else:
        length = _integer(max_length, max_length, "a maximum length")
    try:
        return [Vrp(asn, str(ipaddress.ip_network(prefix)), length)]
    except ValueError:
        return [Vrp(asn, prefix, length)]


def _write_vrps(vrps: Iterable[Sourced]) -> list[Json]:
    return [
        {"asn": asn, "prefix": prefix, "maxLength": max_length, "ta": ta}
        for (asn, prefix, max_length), ta, _ in vrps
    ]


def _read_aspa(record: Record) -> list[Vap]:
    customer = _asn(_field(record, CUSTOMER_KEYS))
    providers = _field(record, ("providers", "providerset", "providerasns")) or []
    if isinstance(providers, str):
        providers = re.findall(r"\d+", providers)
    if not isinstance(providers, list):
        raise ValueError(f"{quoted(providers)} is not a list of providers")
    return [Vap(customer, _asn(provider)) for provider in providers]


def _write_aspas(pairs: Iterable[Sourced]) -> list[Json]:
    merged: dict[tuple[int, str], list[int]] = {}
    for (customer, provider), ta, _ in pairs:
        merged.setdefault((customer, ta), []).append(provider)
    return [
        {"customer_asid": customer, "providers": sorted(providers), "ta": ta}
        for (customer, ta), providers in merged.items()
    ]


def _read_router_key(record: Record) -> list[RouterKey]:
    """The key identifier may be hex, with or without separators, or standard or URL-safe Base64."""
    text = str(_field(record, ROUTER_KEYS.marks)).strip()
    digits = re.sub(r"[: ]", "", text)
    if not re.fullmatch(r"([0-9a-fA-F]{2})+", digits):
        try:
            digits = base64.urlsafe_b64decode(text + "==").hex()
        except ValueError:
            raise ValueError(f"{quoted(text)} is not a key identifier in hex or Base64") from None
    return [RouterKey(_asn(_field(record, AS_NUMBER_KEYS)), digits.upper())]


def _write_router_keys(keys: Iterable[Sourced]) -> list[Json]:
    return [
        {"asn": asn, "ski": ski, "pubkey": _public_key(certificate), "ta": ta}
        for (asn, ski), ta, certificate in keys
    ]


def _public_key(certificate: bytes) -> str | None:
    """None if the certificate is too damaged to read."""
    # Imported here because few scenarios have a router, and start-up time counts.
    from cryptography import x509
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

    try:
        key = x509.load_der_x509_certificate(certificate).public_key()
    except (ValueError, UnsupportedAlgorithm, x509.InvalidVersion):
        return None
    info = key.public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
    return base64.b64encode(info).decode()


def _asn(value: Any) -> int:
    if isinstance(value, dict):
        value = _field(plain_record(value), AS_NUMBER_KEYS)
    if value is None:
        raise ValueError("it has no AS number")
    return _integer(str(value).strip().upper().removeprefix("AS"), value, "an AS number")


def _integer(digits: Any, written: Any, what: str) -> int:
    try:
        return int(str(digits).strip().removesuffix(".0"))
    except ValueError:
        raise ValueError(f"{quoted(written)} is not {what}") from None


def _field(record: Record, keys: tuple[str, ...]) -> Any:
    return next((record[key] for key in keys if record.get(key) not in (None, "")), None)


ROAS = PayloadKind(
    name="roas",
    title="ROAs",
    noun="VRP",
    type=Vrp,
    carrier="roa",
    json_list="roas",
    other_lists=("vrps",),
    marks=("prefix", "ipprefix"),
    read=_read_vrp,
    write=_write_vrps,
)
ASPAS = PayloadKind(
    name="aspa",
    title="ASPA",
    noun="ASPA pair",
    type=Vap,
    carrier="aspa",
    json_list="aspas",
    other_lists=("aspa",),
    marks=CUSTOMER_KEYS,
    read=_read_aspa,
    write=_write_aspas,
)
ROUTER_KEYS = PayloadKind(
    name="router-keys",
    title="router keys",
    noun="router key",
    type=RouterKey,
    carrier="router",
    json_list="bgpsec_keys",
    other_lists=("routerKeys",),
    marks=("ski", "subjectkeyidentifier"),
    read=_read_router_key,
    write=_write_router_keys,
)
KINDS = (ROAS, ASPAS, ROUTER_KEYS)
OPTIONAL_KINDS = KINDS[1:]
"""The kinds that a validator need not output."""

_BY_TYPE = {kind.type: kind for kind in KINDS}
