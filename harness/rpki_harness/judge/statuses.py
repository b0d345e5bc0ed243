"""Compares a validator's own report on each object with one permitted result."""

from collections.abc import Mapping
from typing import Any

from rpki_harness.adapters import AdapterError
from rpki_harness.judge.inference import Blame, unenforced
from rpki_harness.results import Kind
from rpki_scenarios.model.expected import Expected, ExpectedObject
from rpki_scenarios.model.outcomes import NO_USABLE_CRL, Outcome, Status, unreached

Json = Mapping[str, Any]


class Statuses:
    """The JSON of `rpki-harness validate`. With `exact`, the rule ids must match too."""

    def __init__(self, report: Json, *, exact: bool) -> None:
        self._exact = exact
        try:
            self._objects = [(entry, _outcome(entry)) for entry in report.get("objects", ())]
            self._sources = [_outcome(entry) for entry in report["sources"]] if exact else []
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise AdapterError(
                f"the report's objects each need one of our statuses: {error!r}"
            ) from error

    def outcome(self, product: ExpectedObject) -> Outcome:
        reported = [outcome for entry, outcome in self._objects if _is_about(entry, product)]
        fitting = (outcome for outcome in reported if not self._mismatch(product.outcome, outcome))
        return next(fitting, reported[0] if reported else unreached())

    def blames(self, expected: Expected, choices: Mapping[str, set[Status]]) -> list[Blame]:
        """The mismatches, except those that are a consequence of another.

        `choices` are the statuses that the RFCs leave open, by the object's hash.
        """
        causes = self._source_blames(expected)
        effects: list[Blame] = []
        for product in expected.objects:
            wanted, seen = product.outcome, self.outcome(product)
            kind = self._mismatch(wanted, seen)
            free = not self._exact and {wanted.status, seen.status} <= choices.get(
                product.sha256 or "", set()
            )
            if kind and not free:
                rules = unenforced(kind, wanted)
                blame = Blame(kind, product.label, _in_full(wanted), _in_full(seen), product, rules)
                (effects if _follows(wanted) or _follows(seen) else causes).append(blame)
        return causes or effects

    def _mismatch(self, wanted: Outcome, seen: Outcome) -> Kind | None:
        if wanted.is_valid != seen.is_valid:
            return Kind.WRONGLY_ACCEPTED if seen.is_valid else Kind.WRONGLY_REJECTED
        if wanted.status is not seen.status:
            return Kind.WRONG_STATUS
        same_rules = wanted.errors == seen.errors and wanted.warnings <= seen.warnings
        return Kind.WRONG_RULES if self._exact and not same_rules else None

    def _source_blames(self, expected: Expected) -> list[Blame]:
        errors = {rule for source in self._sources for rule in source.errors}
        met = errors.union(*(source.warnings for source in self._sources))
        if not self._exact or errors <= expected.source_rules <= met:
            return []
        wanted, seen = (", ".join(sorted(r)) or "no finding" for r in (expected.source_rules, met))
        return [Blame(Kind.WRONG_RULES, "fetching", wanted, seen)]


def _is_about(entry: Json, product: ExpectedObject) -> bool:
    """An entry without a hash may be about any version of the file."""
    uri = str(entry.get("uri"))
    if product.issuer is None and product.type == "certificate":  # At any URI that its TAL gives.
        same_place = uri.rpartition("/")[2] == product.uri.rpartition("/")[2]
        return bool(entry["sha256"] == product.sha256 if "sha256" in entry else same_place)
    return uri == product.uri and entry.get("sha256", product.sha256) == product.sha256


def _outcome(entry: Json) -> Outcome:
    findings = entry.get("findings") or ()

    def rules(severity: str) -> frozenset[str]:
        return frozenset(str(f.get("rule")) for f in findings if f.get("severity") == severity)

    return Outcome(Status(entry["status"].strip().lower()), rules("error"), rules("warning"))


def _follows(outcome: Outcome) -> bool:
    return outcome.status is Status.UNREACHED or NO_USABLE_CRL in outcome.errors


def _in_full(outcome: Outcome) -> str:
    if outcome.errors and outcome.warnings:
        return f"{outcome}, warning of {', '.join(sorted(outcome.warnings))}"
    return str(outcome)
