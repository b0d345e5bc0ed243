"""Puts differences in the payloads down to the entries of SLURM files."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rpki_generator.payloads import Payload, RouterKey, Vrp
from rpki_generator.slurm import ASSERTIONS, FILTERS
from rpki_harness.adapters import Observation
from rpki_harness.judge.inference import Blame
from rpki_harness.results import Kind
from rpki_scenarios.model.exceptions import (
    Defect,
    Exceptions,
    Placed,
    applied,
    asserted,
    payload_type,
    removes,
    rule_of,
)
from rpki_scenarios.model.expected import Expected

Payloads = frozenset[Payload]

_TOO_WIDE, _PARTLY = "slurm.filter-too-wide", "slurm.partly-applied"
_MOST_PAYLOADS = 3


class _Suspect(NamedTuple):
    place: Placed
    rule: str
    expected: str
    verb: str

    def blame(self, payloads: Sequence[Payload]) -> Blame:
        words = (
            f"{self.place.entry} {self.expected}",
            f"the validator {self.verb} {_some(payloads)}",
        )
        return Blame(Kind.WRONG_PAYLOADS, self.place.label, *words, None, frozenset({self.rule}))


def refusal(slurm: Exceptions, seen: Observation, *, exact: bool) -> list[Blame]:
    """For a validator that has exited because of its files. With `exact`, it must name the rule."""
    if slurm.defect is None:
        may_refuse = slurm.is_refusable and not exact
        return [] if may_refuse else [_rejected(slurm, "the validator exits")]
    if exact and seen.refused_for != slurm.defect.rule:
        return [Blame(Kind.WRONG_RULES, slurm.defect.label, slurm.defect.rule, seen.refused_for)]
    return []


class Attribution:
    """`so_far` are the files of each step up to this one. `shown` keeps the payloads of the kinds
    that the validator outputs."""

    def __init__(
        self,
        so_far: Sequence[Exceptions],
        expected: Expected,
        given: Payloads,
        shown: Callable[[Payloads], Payloads],
    ) -> None:
        self._slurm, self._given, self._shown = so_far[-1], given, shown
        self._wanted, self._validated = shown(expected.payloads), shown(expected.validated)
        self._signed = {payload for product in expected.objects for payload in product.payloads}
        current = [each.entry for each in self._slurm.entries]
        self._gone = [e for s in so_far[:-1] for e in s.entries if e.entry not in current]
        self._is_refusal = expected.slurm != self._slurm.entries
        self.explained: Payloads = frozenset()
        """The unexpected and lost payloads that `blames` account for."""
        self.blames = self._blames() if self._slurm.files and given != self._wanted else []

    def _blames(self) -> list[Blame]:
        differences = self._given ^ self._wanted
        if self._slurm.defect:
            blame = self._misused(self._slurm.defect)
            # To use no entry is permitted, even where `expected` has those of an earlier step.
            self.explained = differences if blame else self._wanted ^ self._validated
            return [blame] if blame else []
        if self._is_refusal:
            self.explained, label = differences, " and ".join(self._slurm.files)
            words = "used whole or not at all", "used in part"
            return [Blame(Kind.WRONG_PAYLOADS, label, *words, None, frozenset({_PARTLY}))]
        if self._given == self._validated:  # Not even a file's witness is there.
            self.explained = differences
            return [_rejected(self._slurm, "no entry has any effect")]
        evidence: dict[_Suspect, list[Payload]] = defaultdict(list)
        for payload in sorted(differences, key=str):
            suspects = self._let_in if payload in self._given else self._kept_out
            if suspect := next(suspects(payload), None):
                evidence[suspect].append(payload)
        self.explained = frozenset().union(*evidence.values())
        return [suspect.blame(payloads) for suspect, payloads in evidence.items()]

    def _misused(self, defect: Defect) -> Blame | None:
        """None if nothing suggests that the files were used, so that the fault lies elsewhere."""
        sound = [each for each in self._slurm.entries if each.entry != defect.entry]
        effects = self._shown(applied(sound, self._validated)) ^ self._validated
        changes = self._given ^ self._validated
        if not changes & (
            effects | (self._wanted ^ self._validated) | (self._given - self._signed)
        ):
            return None
        whole = self._shown(applied(self._slurm.entries, self._validated))
        rules, words = {defect.rule}, "the files are used"
        if not effects <= changes:
            rules, words = {_PARTLY}, "the files are used in part"
        elif changes == effects and self._given != whole:
            words = "that entry has no effect, and the others are used"
        if lost := (whole & self._validated & self._wanted) - self._given:
            rules.add(_TOO_WIDE)
            words += (
                f", and the validator lacks {_some(sorted(lost, key=str))}, which no entry removes"
            )
        elif odd := self._given - self._validated - whole - self._wanted:
            words += f", and the validator gives {_some(sorted(odd, key=str))}"
        expected = f"an error, as it {defect.description} ({defect.rule})"
        return Blame(Kind.WRONGLY_ACCEPTED, defect.label, expected, words, None, frozenset(rules))

    def _let_in(self, payload: Payload) -> Iterator[_Suspect]:
        """The entries that may explain an unexpected payload, the likeliest first."""
        for each in self._gone:
            if payload in asserted(each.entry):
                yield _Suspect(each, "slurm.stale-entry", "is no longer in the file", "still gives")
        for each in self._slurm.entries:
            if payload in self._validated and removes(each.entry, payload):
                yield _Suspect(each, rule_of(each.entry), "removes what it matches", "still gives")
        if payload not in self._signed:
            assertions = self._entries(ASSERTIONS, payload)
            for each in sorted(assertions, key=lambda each: not _is_about(each, payload)):
                yield _Suspect(each, rule_of(each.entry), "adds just that", "gives")

    def _kept_out(self, payload: Payload) -> Iterator[_Suspect]:
        filters, assertions = self._entries(FILTERS, payload), self._entries(ASSERTIONS, payload)
        for each in (each for each in assertions if payload in asserted(each.entry)):
            if any(removes(other.entry, payload) for other in filters):
                yield _Suspect(each, "slurm.assertion-filtered", "outlasts any filter", "lacks")
            yield _Suspect(each, rule_of(each.entry), "is added", "lacks")
        for each in self._gone:
            if removes(each.entry, payload):
                yield _Suspect(each, "slurm.stale-entry", "is no longer in the file", "still lacks")
        for each in assertions:
            if _is_about(each, payload):
                yield _Suspect(each, "slurm.assertion-replaces", "removes nothing", "lacks")
        for each in filters:
            yield _Suspect(each, _TOO_WIDE, "removes only what it matches", "lacks")

    def _entries(self, section: str, payload: Payload) -> list[Placed]:
        return [
            each
            for each in self._slurm.entries
            if each.entry.section == section and isinstance(payload, payload_type(each.entry))
        ]


def _rejected(slurm: Exceptions, observed: str) -> Blame:
    """It names no rule, so that its cause is the validator's own log line."""
    return Blame(Kind.WRONGLY_REJECTED, " and ".join(slurm.files), "used", observed)


def _is_about(assertion: Placed, payload: Payload) -> bool:
    """Whether it speaks of the same prefix, AS of a router, or customer."""

    def subject(of: Payload) -> object:
        if isinstance(of, Vrp):
            return of.prefix
        return of.asn if isinstance(of, RouterKey) else of.customer

    return subject(payload) in map(subject, asserted(assertion.entry))


def _some(payloads: Sequence[Payload]) -> str:
    more = len(payloads) - _MOST_PAYLOADS
    return ", ".join(map(str, payloads[:_MOST_PAYLOADS])) + f" and {more} more" * (more > 0)
