"""Writes SLURM files (RFC 8416, draft-ietf-sidrops-aspa-slurm-04), illegal ones too."""

import base64
import ipaddress
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from rpki_generator.errors import TreeError
from rpki_generator.keys import Key

Json = dict[str, Any]
Network = ipaddress.IPv4Network | ipaddress.IPv6Network

FILTERS, ASSERTIONS = "validationOutputFilters", "locallyAddedAssertions"
_ABSENT = object()


def network(prefix: str) -> Network:
    try:
        return ipaddress.ip_network(prefix)
    except ValueError as error:
        raise TreeError(f"cannot read the SLURM prefix {prefix!r}: {error}") from None


def unpadded(data: bytes) -> str:
    """RFC 4648 §5, without trailing '='."""
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


@dataclass(frozen=True)
class Entry:
    """A well-formed filter or assertion."""

    section: ClassVar[str]
    array: ClassVar[str]
    comment: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        members = self.to_json()
        if not members.keys() - {"comment"}:
            raise TreeError(f"{type(self).__name__}() needs something to match")
        if "prefix" in members:
            network(members["prefix"])

    def to_json(self) -> Json:
        members = {**self._members(), "comment": self.comment}
        return {name: value for name, value in members.items() if value is not None}

    def _members(self) -> Json:
        raise NotImplementedError

    def __str__(self) -> str:
        return json.dumps(self.to_json(), ensure_ascii=False)


@dataclass(frozen=True)
class PrefixFilter(Entry):
    section, array = FILTERS, "prefixFilters"
    prefix: str | None = None
    asn: int | None = None

    def _members(self) -> Json:
        return {"prefix": self.prefix, "asn": self.asn}


@dataclass(frozen=True)
class KeyFilter(Entry):
    section, array = FILTERS, "bgpsecFilters"
    key: Key | None = None
    asn: int | None = None

    def _members(self) -> Json:
        return {"asn": self.asn, "SKI": self.key and unpadded(self.key.identifier)}


@dataclass(frozen=True)
class AspaFilter(Entry):
    section, array = FILTERS, "aspaFilters"
    customer: int

    def _members(self) -> Json:
        return {"customerAsn": self.customer}


@dataclass(frozen=True)
class PrefixAssertion(Entry):
    section, array = ASSERTIONS, "prefixAssertions"
    prefix: str
    asn: int
    max_length: int | None = None

    def _members(self) -> Json:
        return {"prefix": self.prefix, "asn": self.asn, "maxPrefixLength": self.max_length}


@dataclass(frozen=True)
class KeyAssertion(Entry):
    section, array = ASSERTIONS, "bgpsecAssertions"
    key: Key
    asn: int

    def _members(self) -> Json:
        ski, info = unpadded(self.key.identifier), unpadded(self.key.info.der)
        return {"asn": self.asn, "SKI": ski, "routerPublicKey": info}


@dataclass(frozen=True)
class AspaAssertion(Entry):
    section, array = ASSERTIONS, "aspaAssertions"
    customer: int
    providers: Sequence[int] = field(hash=False)

    def _members(self) -> Json:
        return {"customerAsn": self.customer, "providerAsns": list(self.providers)}


_Kinds = tuple[type[Entry], ...]
_COMMON_KINDS: _Kinds = (PrefixFilter, KeyFilter, PrefixAssertion, KeyAssertion)
_ASPA_KINDS: _Kinds = (AspaFilter, AspaAssertion)


@dataclass(frozen=True)
class Edit:
    """A change to one member of the document, or to the file's bytes."""

    description: str
    """Completes "The file ..." or, with an entry, "The entry ..."."""
    of: Entry | str = ""
    """The object that has the member: an entry, a section by its name, or else the document."""
    member: str = ""
    value: object = _ABSENT
    rewrite: Callable[[bytes], bytes | None] | None = None


def set_member(name: str, value: object, *, of: Entry | str = "") -> Edit:
    """Add or replace a member of an entry, of the section so named, or else of the document."""
    return Edit(f"has {json.dumps({name: value})[1:-1]}{_within(of)}", of, name, value)


def drop_member(name: str, *, of: Entry | str = "") -> Edit:
    return Edit(f'lacks "{name}"{_within(of)}', of, name)


def rewrite(description: str, change: Callable[[bytes], bytes | None]) -> Edit:
    """Change the file's bytes. If ``change`` gives None, there is no file."""
    return Edit(description, rewrite=change)


def version_for(entries: Sequence[Entry]) -> int:
    return 2 if any(isinstance(entry, _ASPA_KINDS) for entry in entries) else 1


def write(entries: Sequence[Entry], version: int, edits: Sequence[Edit] = ()) -> bytes | None:
    """The file, with its entries in the order given."""
    document: Json = {"slurmVersion": version, FILTERS: {}, ASSERTIONS: {}}
    for kind in (*_COMMON_KINDS, *(_ASPA_KINDS if version == 2 else ())):
        document[kind.section][kind.array] = []
    objects: list[tuple[Entry | str, Json]] = [(entry, entry.to_json()) for entry in entries]
    for entry, (_, members) in zip(entries, objects, strict=True):
        document[entry.section][entry.array].append(members)
    objects += [("", document), (FILTERS, document[FILTERS]), (ASSERTIONS, document[ASSERTIONS])]
    for edit in (edit for edit in edits if edit.rewrite is None):
        edited = next((members for owner, members in objects if owner == edit.of), None)
        if edited is None:
            raise TreeError(f"the SLURM file has no {edit.of}")
        if edit.value is not _ABSENT:
            edited[edit.member] = edit.value
        elif edited.pop(edit.member, _ABSENT) is _ABSENT:
            raise TreeError(f"{edit.of or 'the SLURM file'} has no member {edit.member!r}")
    data: bytes | None = f"{json.dumps(document, indent=2, ensure_ascii=False)}\n".encode()
    for edit in edits:
        if edit.rewrite and data is not None:
            data = edit.rewrite(data)
    return data


def _within(owner: Entry | str) -> str:
    return f" in {owner}" if owner and isinstance(owner, str) else ""
