"""Bugs in how the reference validator reads and applies SLURM files."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

from proofs.bugs import Bug, Patches, around, bug
from rpki_validator import slurm
from rpki_validator.daemon import Outlet
from rpki_validator.errors import SlurmError
from rpki_validator.report import Report
from rpki_validator.slurm import entries as read
from rpki_validator.slurm.document import _DECODER, Value
from rpki_validator.slurm.entries import Entry

Real = Callable[..., Any]


def _overlooked(rule: str, scenario: str) -> Bug:
    def refuse(real: Real, value: Value, broken: Any, problem: str) -> None:
        if broken.id != rule:
            real(value, broken, problem)

    def patches() -> Patches:
        """The check is left out, and the file is used as it is."""
        yield around(Value, "refuse", refuse)

    return bug(rule, f"slurm/{scenario}")(patches)


def _entry_skipped(rule: str, scenario: str) -> Bug:
    def patches() -> Patches:
        """The entry that breaks the rule is skipped, and the others are used."""
        yield around(Value, "items", lambda real, array: _without(rule, array, real(array)))

    return bug(rule, f"slurm/{scenario}")(patches)


def _without(rule: str, array: Value, items: list[Value]) -> list[Value]:
    readers = {name: f for section in read._SECTIONS.values() for name, f in section.items()}

    def breaks(item: Value) -> bool:
        try:
            readers[array.name](item)
        except SlurmError as error:
            return error.rule.id == rule
        return False

    return [item for item in items if array.name not in readers or not breaks(item)]


def _entries(change: Callable[[Entry], Iterable[Entry]]) -> Patches:
    """Replace each entry, once the files have been read, with what `change` gives."""

    def apply(real: Real, entries: Sequence[Entry], report: Report) -> Any:
        return real([new for entry in entries for new in change(entry)], report)

    yield around(slurm, "apply", apply)


bad_version = _overlooked("slurm.bad-version", "version-unknown")
unknown_member = _overlooked("slurm.unknown-member", "unknown-member")
duplicate_member = _overlooked("slurm.duplicate-member", "array-twice")
wrong_type = _overlooked("slurm.wrong-type", "comment-not-a-string")
empty_filter = _overlooked("slurm.empty-filter", "key-filter-empty")
host_bits = _overlooked("slurm.host-bits", "filter-host-bits")
bad_base64 = _overlooked("slurm.bad-base64", "ski-padded")
bad_ski = _overlooked("slurm.bad-ski", "ski-too-short")
bad_key = _overlooked("slurm.bad-key", "key-not-public-key-info")
bad_providers = _overlooked("slurm.bad-providers", "aspa-providers-unsorted")
overlap = _overlooked("slurm.overlap", "overlap-assertions")
missing_member = _entry_skipped("slurm.missing-member", "assertion-without-prefix")
bad_asn = _entry_skipped("slurm.bad-asn", "asn-too-large")
bad_prefix = _entry_skipped("slurm.bad-prefix", "prefix-too-long")
bad_max_length = _entry_skipped("slurm.bad-max-length", "max-length-too-long")


@bug("slurm.unreadable", "slurm/second-file-missing")
def missing_file_skipped() -> Patches:
    """A file that does not exist is skipped, and the others are used."""
    yield around(slurm, "load", lambda real, paths: real(filter(Path.exists, paths)))


@bug("slurm.not-json", "slurm/two-documents")
def first_document_only() -> Patches:
    """Whatever follows the first JSON object is ignored."""
    yield patch.object(_DECODER, "decode", lambda text: _DECODER.raw_decode(text)[0])


@bug("slurm.prefix-filter", "slurm/filter-ipv6")
def no_ipv6_filters() -> Patches:
    """A filter with an IPv6 prefix matches nothing."""
    yield from _entries(
        lambda e: [] if isinstance(e, read.PrefixFilter) and ":" in str(e.prefix) else [e]
    )


@bug(
    "slurm.asn-filter",
    "slurm/filter-asn",
    report="https://github.com/NLnetLabs/routinator/issues/423",
)
def no_filters_by_asn() -> Patches:
    """A prefix filter with only an AS number matches nothing."""
    yield from _entries(lambda e: [] if isinstance(e, read.PrefixFilter) and not e.prefix else [e])


@bug("slurm.key-filter", "slurm/key-filter-ski")
def no_filters_by_ski() -> Patches:
    """A BGPsec filter with only an SKI matches nothing."""
    yield from _entries(lambda e: [] if isinstance(e, read.KeyFilter) and e.asn is None else [e])


@bug("slurm.aspa-filter", "slurm/aspa-filter")
def no_aspa_filters() -> Patches:
    """ASPA filters are read, and not applied."""
    yield from _entries(lambda e: [] if isinstance(e, read.AspaFilter) else [e])


@bug("slurm.filter-too-wide", "slurm/filter-as0")
def as0_matches_all() -> Patches:
    """AS 0 in a prefix filter is taken for no AS number."""
    yield from _entries(
        lambda e: [e._replace(asn=e.asn or None) if isinstance(e, read.PrefixFilter) else e]
    )


@bug("slurm.prefix-assertion", "slurm/assert-max-length")
def no_max_length() -> Patches:
    """An assertion's maxPrefixLength is ignored."""

    def change(entry: Entry) -> list[Entry]:
        if isinstance(entry, read.PrefixAssertion):
            return [entry._replace(max_length=entry.prefix.prefixlen)]
        return [entry]

    yield from _entries(change)


@bug("slurm.key-assertion", "slurm/assert-key")
def no_key_assertions() -> Patches:
    """BGPsec assertions are read, and not applied."""
    yield from _entries(lambda e: [] if isinstance(e, read.KeyAssertion) else [e])


@bug("slurm.aspa-assertion", "slurm/assert-aspa")
def first_provider_only() -> Patches:
    """An ASPA assertion adds only its first provider."""
    yield from _entries(
        lambda e: [
            e._replace(providers=e.providers[:1]) if isinstance(e, read.AspaAssertion) else e
        ]
    )


@bug("slurm.assertion-replaces", "slurm/assert-more-providers")
def implicit_filter() -> Patches:
    """An ASPA assertion replaces the customer's validated providers."""

    def change(entry: Entry) -> list[Entry]:
        if isinstance(entry, read.AspaAssertion):
            return [read.AspaFilter(entry.source, entry.customer), entry]
        return [entry]

    yield from _entries(change)


@bug("slurm.assertion-filtered", "slurm/assertion-within-filter")
def filters_last() -> Patches:
    """Prefix filters are applied after the assertions."""

    def apply(real: Real, entries: Sequence[Entry], report: Report) -> Any:
        return real([e for e in entries if isinstance(e, read.PrefixFilter)], real(entries, report))

    yield around(slurm, "apply", apply)


@bug(
    "slurm.partly-applied",
    "slurm/file-turns-bad",
    report="https://github.com/NLnetLabs/routinator/issues/328",
)
def stops_at_the_mistake() -> Patches:
    """When a SLURM file turns bad under a daemon, the entries before the mistake are applied."""
    so_far: list[Entry] = []

    def entry(real: Real, value: Value) -> Any:
        so_far.append(real(value))
        return so_far[-1]

    def load(real: Real, paths: Iterable[Path]) -> list[Entry]:
        so_far.clear()
        with suppress(SlurmError):
            real(paths)
        return list(so_far)

    for section in read._SECTIONS.values():
        yield patch.dict(section, {name: partial(entry, real) for name, real in section.items()})
    yield around(slurm, "load", load)


@bug("slurm.stale-entry", "slurm/assertion-changes")
def entries_pile_up() -> Patches:
    """A daemon adds the entries of a changed file to those that it had."""
    every: list[Entry] = []

    def start(real: Real, *arguments: object) -> None:
        every.clear()
        real(*arguments)

    def load(real: Real, paths: Iterable[Path]) -> list[Entry]:
        every.extend(real(paths))
        return list(every)

    yield around(Outlet, "__init__", start)
    yield around(slurm, "load", load)
