"""Counts a validator's results by impact. Each result is counted exactly once."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from rpki_harness.results import (
    INCONCLUSIVE,
    NOT_RUN,
    UNOBSERVED,
    Result,
    Run,
    Standing,
    Validator,
    Verdict,
)
from rpki_harness.results.causes import causes
from rpki_harness.results.impacts import Impact

COLUMNS: tuple[str, ...] = (
    Verdict.PASS.value,
    UNOBSERVED,
    *(impact.value for impact in Impact),
    INCONCLUSIVE,
    Verdict.ERROR.value,
    Verdict.SKIPPED.value,
    NOT_RUN,
)


@dataclass(frozen=True)
class Scorecard:
    """One validator over one transport."""

    validator: Validator
    transport: str
    results: Mapping[str, tuple[Result, ...]]
    """For each of `COLUMNS`. A departure is counted under the impact of its cause."""

    @property
    def counts(self) -> dict[str, int]:
        return {column: len(results) for column, results in self.results.items()}

    @property
    def total(self) -> int:
        return sum(self.counts.values())

    @property
    def known(self) -> int:
        """How many of the total a baseline lists."""
        return sum(r.standing is Standing.KNOWN for each in self.results.values() for r in each)


def scorecards(run: Run) -> list[Scorecard]:
    """In the order of the run's validators."""
    impacts = {id(result): cause.impact.value for cause in causes(run) for result in cause.results}
    cards: dict[tuple[str, str], dict[str, list[Result]]] = defaultdict(lambda: defaultdict(list))
    for result in run.results:
        outcome = result.outcome
        column = outcome if outcome in COLUMNS else impacts.get(id(result), Verdict.ERROR.value)
        cards[result.validator, result.transport][column].append(result)
    return [
        Scorecard(validator, transport, {c: tuple(cards[name, transport][c]) for c in COLUMNS})
        for validator in run.validators
        for name, transport in sorted(cards)
        if name == validator.name
    ]
