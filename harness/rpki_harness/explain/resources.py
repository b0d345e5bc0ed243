"""Claimed against verified resources, from a trust anchor down through an overclaim.

The claims are read from the bytes that are served. A certificate's verified resources are those
that it claims and its issuer has verified (RFC 8360 §4.2.4.4).
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from rpki_generator.resources import Resources, Span
from rpki_scenarios.model.expected import Expected, ExpectedObject
from rpki_validator.objects import decode

_RULES = {"resources.overclaim", "resources.trimmed"}
_MOST_ROWS = 12


class Holding(NamedTuple):
    label: str
    claimed: str
    excess: str
    """The claimed resources that are not among the issuer's verified resources, if any."""
    verified: str
    """What is left where an overclaim is trimmed."""
    status: str


def holdings(
    drawn: Expected, others: Iterable[Expected], mirror: Mapping[str, bytes]
) -> tuple[Holding, ...]:
    """Empty, unless some profile finds an overclaim."""
    objects = {o.label: o for o in drawn.objects if not o.earlier and o.uri in mirror}
    culprits = {
        o.label
        for expected in (drawn, *others)
        for o in expected.objects
        if _RULES & (o.outcome.errors | o.outcome.warnings)
    }
    chains = [_chain(o, objects) for o in objects.values() if o.payloads or o.label in culprits]
    verified: dict[str | None, Resources] = {}
    rows: list[Holding] = []
    for chain in chains:
        for o in chain if any(o.label in culprits for o in chain) else ():
            if o.label not in verified and len(rows) < _MOST_ROWS:
                claimed = _claims(mirror[o.uri], o.type)
                held = verified.get(o.issuer, claimed)
                verified[o.label] = claimed.inheriting(held) & held
                rows.append(_row(o, claimed, verified[o.label]))
    return tuple(rows)


def _row(o: ExpectedObject, claimed: Resources, verified: Resources) -> Holding:
    excess = Resources._make(
        tuple(_without(claimed.spans(family), verified.spans(family)))
        for family in Resources._fields
    )
    return Holding(
        o.label, str(claimed), str(excess) if any(excess) else "", str(verified), o.outcome.status
    )


def _chain(o: ExpectedObject, objects: Mapping[str, ExpectedObject]) -> list[ExpectedObject]:
    chain = [o]
    while (issuer := objects.get(chain[0].issuer or "")) and issuer not in chain:
        chain.insert(0, issuer)
    return chain


def _claims(data: bytes, object_type: str) -> Resources:
    """The resources in an object's certificate. Empty if that cannot be read."""
    certificate = decode(data, object_type).summary.certificate
    if certificate is None:
        return Resources()
    return Resources._make("inherit" if held is None else held for held in certificate.claim)


def _without(spans: Iterable[Span], holes: tuple[Span, ...]) -> Iterator[Span]:
    for first, last in spans:
        for low, high in (hole for hole in holes if hole[0] <= last and hole[1] >= first):
            if first < low:
                yield first, low - 1
            first = high + 1
        if first <= last:
            yield first, last
