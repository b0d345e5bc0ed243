"""Filters first, then assertions, which no filter removes (RFC 8416 §3.2)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from rpki_validator.report import Aspa, Report, RouterKey, Vrp, merged_providers, split_prefix
from rpki_validator.slurm import entries as slurm

ASSERTED = "slurm"
"""Stands for the trust anchor of a payload that a file asserts."""


def apply(entries: Sequence[slurm.Entry], report: Report) -> Report:
    if not entries:
        return report
    return replace(
        report,
        roas=_vrps(entries, report.roas),
        aspas=_aspas(entries, report.aspas),
        bgpsec_keys=_keys(entries, report.bgpsec_keys),
    )


def _vrps(entries: Sequence[slurm.Entry], vrps: Sequence[Vrp]) -> list[Vrp]:
    filters = _PrefixFilters([e for e in entries if isinstance(e, slurm.PrefixFilter)])
    asserted = dict.fromkeys(
        Vrp(entry.asn, str(entry.prefix), entry.max_length, ASSERTED)
        for entry in entries
        if isinstance(entry, slurm.PrefixAssertion)
    )
    return [*(vrp for vrp in vrps if not filters.match(vrp)), *asserted]


def _keys(entries: Sequence[slurm.Entry], keys: Sequence[RouterKey]) -> list[RouterKey]:
    filters = {(e.asn, e.ski) for e in entries if isinstance(e, slurm.KeyFilter)}
    kept = (k for k in keys if filters.isdisjoint([(k.asn, None), (None, k.ski), (k.asn, k.ski)]))
    asserted = dict.fromkeys(
        RouterKey(e.asn, e.ski, e.key, ASSERTED)
        for e in entries
        if isinstance(e, slurm.KeyAssertion)
    )
    return [*kept, *asserted]


def _aspas(entries: Sequence[slurm.Entry], aspas: Sequence[Aspa]) -> list[Aspa]:
    filters = {e.customer for e in entries if isinstance(e, slurm.AspaFilter)}
    asserted: defaultdict[int, set[int]] = defaultdict(set)
    for entry in entries:
        if isinstance(entry, slurm.AspaAssertion):
            asserted[entry.customer].update(entry.providers)
    return [
        *(aspa for aspa in aspas if aspa.customer not in filters),
        *(Aspa(asn, merged_providers(providers), ASSERTED) for asn, providers in asserted.items()),
    ]


class _PrefixFilters:
    """Indexed, so that a VRP costs a look-up for each prefix length, not one for each filter."""

    def __init__(self, filters: list[slurm.PrefixFilter]) -> None:
        self._asns = {each.asn for each in filters if each.prefix is None}
        # For the bits of an address, and then a length: the leading bits and AS of each filter.
        self._tables: dict[int, dict[int, set[tuple[int, int | None]]]] = {32: {}, 128: {}}
        for _, prefix, asn in filters:
            if prefix is not None:
                bits, length = prefix.max_prefixlen, prefix.prefixlen
                leading = int(prefix.network_address) >> bits - length
                self._tables[bits].setdefault(length, set()).add((leading, asn))

    def match(self, vrp: Vrp) -> bool:
        if vrp.asn in self._asns:
            return True
        packed, own_length = split_prefix(vrp.prefix)
        address, bits = int.from_bytes(packed), 8 * len(packed)
        for length, table in self._tables[bits].items():
            leading = address >> bits - length
            if length <= own_length and ((leading, None) in table or (leading, vrp.asn) in table):
                return True
        return False
