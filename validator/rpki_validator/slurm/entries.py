"""The filters and assertions of one file. Any deviation is an error (RFC 8416 §3.1)."""

import base64
import re
from collections.abc import Callable
from contextlib import suppress
from ipaddress import IPv4Network, IPv6Network, ip_interface
from itertools import pairwise
from typing import NamedTuple

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric.ec import SECP256R1, EllipticCurvePublicKey
from cryptography.hazmat.primitives.serialization import load_der_public_key

from rpki_validator.objects import MAX_PROVIDERS
from rpki_validator.resources import MAX_ASN
from rpki_validator.rules import slurm as rules
from rpki_validator.slurm.document import Value

Network = IPv4Network | IPv6Network


class PrefixFilter(NamedTuple):
    source: Value
    prefix: Network | None
    asn: int | None


class PrefixAssertion(NamedTuple):
    source: Value
    prefix: Network
    asn: int
    max_length: int


class KeyFilter(NamedTuple):
    source: Value
    asn: int | None
    ski: bytes | None


class KeyAssertion(NamedTuple):
    source: Value
    asn: int
    ski: bytes
    key: bytes


class AspaFilter(NamedTuple):
    source: Value
    customer: int


class AspaAssertion(NamedTuple):
    source: Value
    customer: int
    providers: tuple[int, ...]


Entry = PrefixFilter | PrefixAssertion | KeyFilter | KeyAssertion | AspaFilter | AspaAssertion


def entries_of(file: Value) -> list[Entry]:
    top = file.members(["slurmVersion", *_SECTIONS])
    version = top["slurmVersion"].integer(rules.BAD_VERSION, 1, 2)
    entries = []
    for section, readers in _SECTIONS.items():
        *common, aspa = readers
        arrays = top[section].members(common, [aspa])
        if version == 1 and aspa in arrays:
            arrays[aspa].refuse(rules.UNKNOWN_MEMBER, f"{aspa} needs slurmVersion 2")
        if version == 2 and aspa not in arrays:
            problem = f"{section} lacks {aspa}, which slurmVersion 2 requires"
            top[section].refuse(rules.MISSING_MEMBER, problem)
        for name, array in arrays.items():
            entries += [readers[name](item) for item in array.items()]
    return entries


def _fields(entry: Value, *required: str, optional: tuple[str, ...] = ()) -> dict[str, Value]:
    fields = entry.members(required, [*optional, "comment"])
    if "comment" in fields:
        fields.pop("comment").string()
    if not fields:
        entry.refuse(rules.EMPTY_FILTER, f"{entry.name} needs {' or '.join(optional)}")
    return fields


def _prefix_filter(entry: Value) -> Entry:
    fields = _fields(entry, optional=("prefix", "asn"))
    prefix = _prefix(fields["prefix"]) if "prefix" in fields else None
    return PrefixFilter(entry, prefix, _asn(fields["asn"]) if "asn" in fields else None)


def _prefix_assertion(entry: Value) -> Entry:
    fields = _fields(entry, "prefix", "asn", optional=("maxPrefixLength",))
    prefix = _prefix(fields["prefix"])
    max_length = prefix.prefixlen
    if "maxPrefixLength" in fields:
        limits = prefix.prefixlen, prefix.max_prefixlen
        max_length = fields["maxPrefixLength"].integer(rules.BAD_MAX_LENGTH, *limits)
    return PrefixAssertion(entry, prefix, _asn(fields["asn"]), max_length)


def _key_filter(entry: Value) -> Entry:
    fields = _fields(entry, optional=("asn", "SKI"))
    asn = _asn(fields["asn"]) if "asn" in fields else None
    return KeyFilter(entry, asn, _ski(fields["SKI"]) if "SKI" in fields else None)


def _key_assertion(entry: Value) -> Entry:
    fields = _fields(entry, "asn", "SKI", "routerPublicKey")
    key = _key(fields["routerPublicKey"])
    return KeyAssertion(entry, _asn(fields["asn"]), _ski(fields["SKI"]), key)


def _aspa_filter(entry: Value) -> Entry:
    return AspaFilter(entry, _asn(_fields(entry, "customerAsn")["customerAsn"]))


def _aspa_assertion(entry: Value) -> Entry:
    fields = _fields(entry, "customerAsn", "providerAsns")
    customer = fields["customerAsn"].integer(rules.BAD_ASN, 1, MAX_ASN)
    array = fields["providerAsns"]
    providers = tuple(map(_asn, array.items()))
    if not 1 <= len(providers) <= MAX_PROVIDERS:
        array.must_be(rules.BAD_PROVIDERS, f"an array of 1 to {MAX_PROVIDERS} AS numbers")
    if any(first >= second for first, second in pairwise(providers)):
        array.must_be(rules.BAD_PROVIDERS, "in ascending order, with each AS number once")
    if customer in providers:
        array.refuse(rules.BAD_PROVIDERS, f"providerAsns has the customer, {customer}")
    if providers[0] == 0 and len(providers) > 1:
        array.refuse(rules.BAD_PROVIDERS, "providerAsns has AS 0 beside other providers")
    return AspaAssertion(entry, customer, providers)


_SECTIONS: dict[str, dict[str, Callable[[Value], Entry]]] = {
    "validationOutputFilters": {
        "prefixFilters": _prefix_filter,
        "bgpsecFilters": _key_filter,
        "aspaFilters": _aspa_filter,
    },
    "locallyAddedAssertions": {
        "prefixAssertions": _prefix_assertion,
        "bgpsecAssertions": _key_assertion,
        "aspaAssertions": _aspa_assertion,
    },
}


def _asn(value: Value) -> int:
    return value.integer(rules.BAD_ASN, 0, MAX_ASN)


def _prefix(value: Value) -> Network:
    text, written = value.string(), None
    if re.fullmatch(r"[0-9A-Fa-f.:]+/[0-9]{1,3}", text):  # No netmask, zone or bare address.
        with suppress(ValueError):
            written = ip_interface(text)
    if written is None:
        value.must_be(rules.BAD_PREFIX, "an IPv4 or IPv6 prefix, such as 192.0.2.0/24")
    if written.ip != written.network.network_address:
        value.must_be(rules.HOST_BITS, f"zero beyond its length, as in {written.network}")
    return written.network


def _base64(value: Value) -> bytes:
    text = value.string()
    if not re.fullmatch(r"[A-Za-z0-9_-]*", text) or len(text) % 4 == 1:
        wanted = "base64 with - and _ in place of + and /, and no = (RFC 4648 §5)"
        value.must_be(rules.BAD_BASE64, wanted)
    return base64.urlsafe_b64decode(text + "==")


def _ski(value: Value) -> bytes:
    ski = _base64(value)
    if len(ski) != 20:
        value.must_be(rules.BAD_SKI, "20 octets in base64, which makes 27 characters")
    return ski


def _key(value: Value) -> bytes:
    data, key = _base64(value), None
    with suppress(ValueError, UnsupportedAlgorithm):
        key = load_der_public_key(data)
    if not isinstance(key, EllipticCurvePublicKey) or not isinstance(key.curve, SECP256R1):
        value.must_be(rules.BAD_KEY, "the subjectPublicKeyInfo of a P-256 key (RFC 8608 §3.1)")
    return data
