"""What SLURM files do to the validated payloads, by RFC 8416 and its draft for ASPA."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from rpki_generator.payloads import Payload, RouterKey, Vap, Vrp
from rpki_generator.slurm import (
    AspaAssertion,
    AspaFilter,
    Entry,
    KeyAssertion,
    KeyFilter,
    PrefixAssertion,
    PrefixFilter,
    network,
)


class Placed(NamedTuple):
    """An entry, and where it stands."""

    file: str
    position: int
    """In its array, from 0."""
    entry: Entry

    @property
    def label(self) -> str:
        return f"{self.entry.array}[{self.position}] of {self.file}"


class Defect(NamedTuple):
    """Why a set of files is not to be used."""

    rule: str
    label: str
    """Of the file or entry."""
    description: str
    entry: Entry | None = None
    """The one that is malformed, if any."""
    disputed: bool = False
    """Whether a validator may also use the whole set."""

    def __str__(self) -> str:
        return f"{self.label} {self.description}"


@dataclass(frozen=True)
class Exceptions:
    """The SLURM files of one step."""

    files: tuple[str, ...] = ()
    entries: tuple[Placed, ...] = ()
    """As they would be without `defect`."""
    defect: Defect | None = None
    variations: tuple[str, ...] = ()
    """What is unusual but legal in how the files are written."""
    is_refusable: bool = False
    """Whether a validator may take one of the `variations` for a defect."""

    @property
    def keys(self) -> dict[str, bytes]:
        """The subjectPublicKeyInfo of each asserted router key, by its key identifier in hex."""
        keys = (each.entry.key for each in self.entries if isinstance(each.entry, KeyAssertion))
        return {key.identifier.hex().upper(): key.info.der for key in keys}


def readings(so_far: Sequence[Exceptions]) -> list[tuple[Placed, ...]]:
    """The entries that may be in force at the last of these steps, the reference validator's first.

    A set with a defect is not used at all (RFC 8416 §4.1). The last good one may stay in use.
    """
    *earlier, now = so_far
    if now.defect is None and not now.is_refusable:
        return [now.entries]
    kept: list[tuple[Placed, ...]] = []
    for before in reversed(earlier):
        if before.defect is None:
            kept.insert(0, before.entries)
            break
        kept += [before.entries] * before.defect.disputed
    if now.defect is None:
        return [now.entries, *kept, ()]
    return [*kept, (), *[now.entries] * now.defect.disputed]


def applied(entries: Sequence[Placed], validated: Iterable[Payload]) -> frozenset[Payload]:
    """Filters first, and then assertions (RFC 8416 §3.2)."""
    kept = (p for p in validated if not any(removes(each.entry, p) for each in entries))
    return frozenset(kept).union(*(asserted(each.entry) for each in entries))


def removes(entry: Entry, payload: Payload) -> bool:
    match entry, payload:
        case PrefixFilter(prefix, asn), Vrp() as vrp:
            return asn in (None, vrp.asn) and (prefix is None or _covers(prefix, vrp.prefix))
        case KeyFilter(key, asn), RouterKey() as seen:
            same_key = key is None or key.identifier == bytes.fromhex(seen.ski)
            return asn in (None, seen.asn) and same_key
        case AspaFilter(customer), Vap() as pair:
            return customer == pair.customer
    return False


def asserted(entry: Entry) -> list[Payload]:
    match entry:
        case PrefixAssertion(prefix, asn, max_length):
            block = network(prefix)
            return [Vrp(asn, str(block), block.prefixlen if max_length is None else max_length)]
        case KeyAssertion(key, asn):
            return [RouterKey(asn, key.identifier.hex().upper())]
        case AspaAssertion(customer, providers):
            return [Vap(customer, provider) for provider in providers]
    return []


def payload_type(entry: Entry) -> type[Payload]:
    if isinstance(entry, PrefixFilter | PrefixAssertion):
        return Vrp
    return RouterKey if isinstance(entry, KeyFilter | KeyAssertion) else Vap


def rule_of(entry: Entry) -> str:
    """The rule that a validator breaks if this entry lacks its effect."""
    match entry:
        case PrefixFilter(prefix=None):
            return "slurm.asn-filter"
        case PrefixFilter():
            return "slurm.prefix-filter"
        case KeyFilter():
            return "slurm.key-filter"
        case AspaFilter():
            return "slurm.aspa-filter"
        case PrefixAssertion():
            return "slurm.prefix-assertion"
        case KeyAssertion():
            return "slurm.key-assertion"
    return "slurm.aspa-assertion"


def overlaps(entries: Sequence[Placed]) -> Iterator[Defect]:
    """RFC 8416 §4.2. The draft does not say whether it holds for an ASPA's customer too."""
    if len({each.file for each in entries}) < 2:
        return
    for first, second in combinations(entries, 2):
        if first.file != second.file and _overlap(first.entry, second.entry):
            disputed = payload_type(first.entry) is Vap
            yield Defect("slurm.overlap", second.label, f"overlaps {first.label}", None, disputed)


def _overlap(first: Entry, second: Entry) -> bool:
    if payload_type(first) is not payload_type(second):
        return False
    member = {Vrp: "prefix", RouterKey: "asn", Vap: "customerAsn"}[payload_type(first)]
    one, other = first.to_json().get(member), second.to_json().get(member)
    if one is None or other is None:
        return False
    return _covers(one, other) or _covers(other, one) if member == "prefix" else bool(one == other)


def _covers(wide: str, narrow: str) -> bool:
    outer, inner = network(wide), network(narrow)
    return outer.prefixlen <= inner.prefixlen and inner.network_address in outer
