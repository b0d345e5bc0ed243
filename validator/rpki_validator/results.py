"""Collecting each object's outcome and each payload during a walk."""

from collections.abc import Iterable
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple, TypeVar

from rpki_validator import objects
from rpki_validator.expiry import later
from rpki_validator.findings import Finding, Findings, Policy, Severity
from rpki_validator.objects import type_of
from rpki_validator.report import (
    Aspa,
    ObjectResult,
    RouterKey,
    Status,
    Vrp,
    merged_providers,
    split_prefix,
)
from rpki_validator.rules.aspa import TOO_MANY_PROVIDERS

Key = TypeVar("Key")


class _Customer(NamedTuple):
    providers: dict[int, int | None]
    """Each with the end of its chain, as for the other payloads."""
    objects: list[tuple[str, bytes]]


class Results:
    """One entry for each URI and hash.

    An object can be met twice: in a failed fetch and in the last good state, or on two
    certification paths. It is valid if it passed either time, and otherwise has its latest status.
    The findings of the other attempt are kept as warnings.
    """

    def __init__(self) -> None:
        self._objects: dict[tuple[str, bytes | None], ObjectResult] = {}
        self._vrps: dict[Vrp, int | None] = {}
        self._customers: dict[tuple[int, str], _Customer] = {}
        self._keys: dict[RouterKey, int | None] = {}

    def __contains__(self, uri_and_hash: tuple[str, bytes]) -> bool:
        return uri_and_hash in self._objects

    def add(
        self,
        uri: str,
        sha256: bytes | None,
        findings: Findings,
        kind: str | None = None,
        status: Status | None = None,
    ) -> None:
        """By default the type follows from the URI, and the status from hash and findings."""
        if status is None:
            failed = findings.failed
            status = Status.MISSING if not sha256 else Status.INVALID if failed else Status.VALID
        kind = kind or type_of(uri)
        self._put(ObjectResult(uri, sha256, kind, status, tuple(findings.items)))

    def merge(self, later_ones: "Results") -> None:
        if self._objects.keys().isdisjoint(later_ones._objects.keys()):
            self._objects |= later_ones._objects
        else:
            for result in later_ones._objects.values():
                self._put(result)
        _merge(self._vrps, later_ones._vrps)
        _merge(self._keys, later_ones._keys)
        for key, theirs in later_ones._customers.items():
            ours = self._customers.setdefault(key, _Customer({}, []))
            _merge(ours.providers, theirs.providers)
            ours.objects.extend(theirs.objects)

    def _put(self, new: ObjectResult) -> None:
        old = self._objects.setdefault((new.uri, new.sha256), new)
        if old is not new:
            winner, loser = (old, new) if old.status is Status.VALID else (new, old)
            self._objects[new.uri, new.sha256] = _merged(winner, loser.findings)

    def amend(self, uri: str, sha256: bytes, findings: Findings) -> None:
        """Add findings to an object already recorded, for defects that depend on other objects."""
        old = self._objects[uri, sha256]
        status = Status.INVALID if findings.failed else old.status
        self._objects[uri, sha256] = old._replace(
            status=status, findings=(*old.findings, *findings.items)
        )

    def add_payload(
        self,
        uri: str,
        sha256: bytes,
        content: object,
        findings: Findings,
        ta: str,
        expires: int | None,
    ) -> None:
        """Collect an object's payloads, unless it is invalid."""
        if isinstance(content, objects.Aspa):
            # An ASPA whose only error is too many providers still counts towards the limit.
            errors = {f.rule for f in findings.items if f.severity is Severity.ERROR}
            if errors <= {TOO_MANY_PROVIDERS.id}:
                customer = self._customers.setdefault((content.customer, ta), _Customer({}, []))
                _support(customer.providers, content.providers, expires)
                customer.objects.extend([] if errors else [(uri, sha256)])
        elif findings.failed:
            return
        elif isinstance(content, objects.Roa):
            vrps = [Vrp(content.asn, str(p), p.max_length, ta) for p in content.prefixes]
            _support(self._vrps, vrps, expires)
        elif isinstance(content, objects.RouterKey):
            key = content.ski, content.public_key, ta
            _support(self._keys, (RouterKey(asn, *key) for asn in content.asns), expires)

    def limit_providers(self, policy: Policy) -> None:
        """A customer with too many providers in all loses every ASPA, not just some."""
        for (asn, ta), customer in list(self._customers.items()):
            findings, count = Findings(policy), len(customer.providers.keys() - {0})
            found = f"the ASPAs of AS{asn} have {count} providers in all"
            if count > objects.MAX_PROVIDERS and findings.report(TOO_MANY_PROVIDERS, found):
                del self._customers[asn, ta]
                for uri, sha256 in set(customer.objects):
                    self.amend(uri, sha256, findings)

    def objects(self) -> list[ObjectResult]:
        return sorted(self._objects.values(), key=attrgetter("uri"))

    def vrps(self) -> dict[Vrp, int | None]:
        """In order, and each with its expiry. So are the ASPAs and the router keys."""
        self._vrps = {vrp: self._vrps[vrp] for vrp in sorted(self._vrps, key=_order)}
        return self._vrps

    def aspas(self) -> dict[Aspa, int | None]:
        """One for each customer and trust anchor. It expires with the first of its providers."""
        aspas = {}
        for (customer, ta), (ends, _) in sorted(self._customers.items()):
            providers = merged_providers(set(ends))
            known = (end for asn in providers if (end := ends[asn]) is not None)
            aspas[Aspa(customer, providers, ta)] = min(known, default=None)
        return aspas

    def router_keys(self) -> dict[RouterKey, int | None]:
        return dict(sorted(self._keys.items()))


def _order(vrp: Vrp) -> tuple[int, bytes, int, int, int, str]:
    """IPv4 first, and then as RFC 9582 §4.3.3 sorts prefixes."""
    address, length = split_prefix(vrp.prefix)
    return len(address), address, length, vrp.max_length, vrp.asn, vrp.ta


def _support(ends: dict[Key, int | None], payloads: Iterable[Key], expires: int | None) -> None:
    for payload in payloads:
        ends[payload] = later(ends.get(payload, expires), expires)


def _merge(ends: dict[Key, int | None], more: dict[Key, int | None]) -> None:
    both = {payload: later(ends[payload], more[payload]) for payload in more.keys() & ends.keys()}
    ends |= more | both


def _merged(result: ObjectResult, others: Iterable[Finding]) -> ObjectResult:
    known = {finding.rule for finding in result.findings}
    added = (replace(f, severity=Severity.WARNING) for f in others if f.rule not in known)
    return result._replace(findings=(*result.findings, *added))
