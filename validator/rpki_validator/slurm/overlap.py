"""No two files may speak of the same resource (RFC 8416 §4.2).

The ASPA draft does not extend that section. A customer is treated here as a router key's AS is.
"""

from collections.abc import Iterator
from typing import NamedTuple

from rpki_validator.rules import slurm as rules
from rpki_validator.slurm import entries as slurm
from rpki_validator.slurm.document import Value


class _Span(NamedTuple):
    space: str
    first: int
    last: int
    label: str
    source: Value


def refuse_overlap(entries: list[slurm.Entry]) -> None:
    # Prefixes either nest or are apart, so it is enough to compare each with the widest around it.
    outer = None
    for span in sorted(_spans(entries), key=lambda span: (span.space, span.first, -span.last)):
        if outer is None or span.space != outer.space or span.first > outer.last:
            outer = span
        elif span.source.file != outer.source.file:
            other = f"{outer.label} in {outer.source.place}"
            span.source.refuse(rules.OVERLAP, f"{span.label} overlaps {other} (RFC 8416 §4.2)")


def _spans(entries: list[slurm.Entry]) -> Iterator[_Span]:
    for entry in entries:
        if isinstance(entry, slurm.AspaFilter | slurm.AspaAssertion):
            asn = entry.customer
            yield _Span("ASPA", asn, asn, f"the ASPA entry for AS{asn}", entry.source)
        elif isinstance(entry, slurm.KeyFilter | slurm.KeyAssertion):
            if entry.asn is not None:
                label = f"the BGPsec entry for AS{entry.asn}"
                yield _Span("BGPsec", entry.asn, entry.asn, label, entry.source)
        elif (prefix := entry.prefix) is not None:
            ends = int(prefix.network_address), int(prefix.broadcast_address)
            yield _Span(f"IPv{prefix.version}", *ends, str(prefix), entry.source)
