"""One CA's products, from its manifest to the verdict on each file."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from rpki_validator.authority import Authority
from rpki_validator.discovery.base import Discovery, Entry, Notes, Products
from rpki_validator.expiry import earliest_end
from rpki_validator.findings import Findings
from rpki_validator.holdings import Holdings
from rpki_validator.objects import Ca, Context, Summary, judge, type_of
from rpki_validator.results import Results
from rpki_validator.rules import tak
from rpki_validator.summaries import Summaries

_FILES_AT_ONCE = 128


class Terms(NamedTuple):
    """What is the same for all CAs under one trust anchor."""

    anchor: str
    """Its name."""
    discovery: type[Discovery]
    nesting: int
    has_cache: bool


class Child(NamedTuple):
    """A CA certificate that is valid so far. Whether to follow it depends on other CAs."""

    uri: str
    sha256: bytes
    ca: Ca
    findings: Findings
    context: Context
    """For its own products."""


@dataclass(slots=True)
class Outcome:
    results: Results = field(default_factory=Results)
    children: list[Child] = field(default_factory=list)
    notes: Notes = field(default_factory=Notes)
    summaries: dict[tuple[bytes, bytes], bytes] = field(default_factory=dict)
    """Those to store."""
    fetched: bool = False
    """Whether the files in use are the ones that the CA publishes now."""


def visit(authority: Authority, holdings: Holdings, terms: Terms) -> Outcome:
    summaries = Summaries(holdings, authority.ca, terms.nesting, keep_all=terms.has_cache)
    outcome = Outcome(summaries=summaries.made)
    discovery = terms.discovery(authority, holdings, summaries, outcome.results, outcome.notes)
    products = discovery.discover()
    if products is None:
        return outcome
    outcome.fetched = products.fetched
    for entry, summary in _summarised(_with_taks_counted(products), summaries):
        uri, sha256, content = entry.uri, entry.sha256, summary.content
        assert sha256 is not None
        findings, resources = judge(summary, products.context, uri)
        findings.items += entry.findings
        expires = earliest_end(products.context.expires, summary)
        if isinstance(content, Ca) and not findings.failed:
            below = authority.context._replace(
                resources=resources, issuer_uris=(uri,), expires=expires
            )
            outcome.children.append(Child(uri, sha256, content, findings, below))
        else:
            outcome.results.add_payload(uri, sha256, content, findings, terms.anchor, expires)
            outcome.results.add(uri, sha256, findings, summary.type)
    return outcome


def _with_taks_counted(products: Products) -> list[Entry]:
    taks = sum(entry.uri.endswith(".tak") for entry in products.entries)
    if taks < 2:
        return products.entries
    findings = Findings(products.context.policy)
    findings.report(tak.NOT_ALONE, f"the manifest lists {taks} TAKs")
    return [
        e._replace(findings=(*e.findings, *findings.items)) if e.uri.endswith(".tak") else e
        for e in products.entries
    ]


def _summarised(entries: list[Entry], summaries: Summaries) -> Iterator[tuple[Entry, Summary]]:
    for start in range(0, len(entries), _FILES_AT_ONCE):
        some = entries[start : start + _FILES_AT_ONCE]
        files = [(entry.sha256 or b"", type_of(entry.uri)) for entry in some]
        yield from zip(some, map(summaries.several(files).__getitem__, files), strict=True)
