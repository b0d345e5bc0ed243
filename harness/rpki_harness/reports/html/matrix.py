"""Scenarios by validators: the cells, the worst rows first, and each column's scorecard."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from rpki_harness.reports.html.pages import in_order, page_name
from rpki_harness.results import (
    INCONCLUSIVE,
    NOT_RUN,
    UNOBSERVED,
    Kind,
    Result,
    Run,
    Validator,
    Verdict,
)
from rpki_harness.results.causes import Cause, causes
from rpki_harness.results.impacts import Impact
from rpki_harness.results.scorecards import Scorecard, scorecards


class Grade(NamedTuple):
    """A verdict, with failures split by their kind."""

    key: str
    words: str
    sign: str


ACCEPTED = Grade("wrongly-accepted", "wrongly accepted", "▲")
REJECTED = Grade("wrongly-rejected", "wrongly rejected", "▼")
ANSWERED = Grade("wrong-answer", "wrong answer", "✗")
_BY_OUTCOME = {
    INCONCLUSIVE: Grade("inconclusive", "inconclusive", "?"),
    UNOBSERVED: Grade("unobserved", "unobserved", "○"),
    NOT_RUN: Grade("not-run", "not run", "·"),
}
_BY_KIND = {
    Kind.WRONGLY_ACCEPTED: ACCEPTED,
    Kind.WRONGLY_REJECTED: REJECTED,
    Kind.WRONG_ANSWER: ANSWERED,
}
_BY_VERDICT = {
    Verdict.FAIL: Grade("other-failure", "other failure", "✗"),
    Verdict.CRASH: Grade("crash", "crash", "✗"),
    Verdict.TIMEOUT: Grade("timeout", "timeout", "✗"),
    Verdict.ERROR: Grade("error", "error", "?"),
    Verdict.ADVISORY: Grade("advisory", "advisory", "!"),
    Verdict.PASS: Grade("pass", "pass", "✓"),
    Verdict.SKIPPED: Grade("skipped", "skipped", "·"),
}
GRADES = (*_BY_KIND.values(), *_BY_VERDICT.values(), *_BY_OUTCOME.values())

FAILING_IMPACTS = tuple(impact for impact in Impact if impact is not Impact.ADVISORY)
_WORST_FIRST = (Verdict.ERROR, *FAILING_IMPACTS, INCONCLUSIVE, Impact.ADVISORY)


class Column(NamedTuple):
    validator: Validator
    transport: str
    title: str
    """The validator's name, with the transport if the run has several."""
    card: Scorecard


@dataclass(frozen=True)
class Cell:
    column: Column
    number: int
    """The index of the column."""
    result: Result
    counted: str
    """What the scorecard counts it as: an impact, or else its outcome."""
    cause: Cause | None

    @property
    def grades(self) -> tuple[Grade, ...]:
        """Usually one; two if one object is wrongly accepted and another wrongly rejected."""
        result = self.result
        if result.outcome in _BY_OUTCOME:
            return (_BY_OUTCOME[result.outcome],)
        steps = (step for trial in result.trials for step in trial.steps)
        kinds = {d.kind for step in steps for d in step.departures if not d.advisory}
        directions = tuple(grade for kind, grade in _BY_KIND.items() if kind in kinds)
        if directions and result.verdict is Verdict.FAIL:
            return directions
        return (_BY_VERDICT[result.verdict],)

    @property
    def judged(self) -> bool:
        return self.result.outcome not in (NOT_RUN, INCONCLUSIVE, Verdict.SKIPPED, Verdict.ERROR)

    @property
    def impact(self) -> str:
        """That of a failure. Empty for any other result."""
        return self.counted if self.counted in FAILING_IMPACTS else ""

    @property
    def keys(self) -> list[str]:
        """The values of the verdict filter that keep it."""
        keys = [*(grade.key for grade in self.grades), self.counted.replace(" ", "-")]
        return list(dict.fromkeys(keys + ["fail"] * bool(self.impact)))

    @property
    def rank(self) -> tuple[bool, int]:
        """Lower is worse. What fails the run comes before what a baseline knows."""
        fails = self.result.fails() and not self.result.blocked
        order = (*_WORST_FIRST, self.counted)
        return not fails, order.index(self.counted) + (self.counted == Verdict.SKIPPED)


@dataclass(frozen=True)
class Row:
    cells: tuple[Cell | None, ...]
    """None where the scenario has no result in a column, as over a transport that it lacks."""

    @property
    def present(self) -> list[Cell]:
        """The worst first."""
        return sorted(filter(None, self.cells), key=lambda cell: cell.rank)

    @property
    def first(self) -> Result:
        """Any result tells the scenario's id, title, level and clauses at the time of the run."""
        return next(filter(None, self.cells)).result

    @property
    def is_skipped(self) -> bool:
        """Whether no validator ran a step of it."""
        results = (cell.result for cell in self.present)
        return all(r.verdict is Verdict.SKIPPED and not r.trial.steps for r in results)

    @property
    def topic(self) -> str:
        return self.first.scenario.partition("/")[0]

    @property
    def page(self) -> str:
        return page_name(self.first.scenario)

    @property
    def disagree(self) -> bool:
        """Whether verdicts or payloads differ. Given a choice, all may pass and still differ."""
        results = [cell.result for cell in self.present if cell.judged]
        return len({(r.verdict, *(s.payloads for s in r.trial.steps)) for r in results}) > 1


@dataclass(frozen=True)
class Matrix:
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    """The worst first and the skipped last, and otherwise in the run's order."""
    causes: tuple[Cause, ...]
    """The worst first, with those that a baseline knows at the end."""

    @property
    def departing(self) -> list[Result]:
        """The results that have a cause."""
        return [result for cause in self.causes for result in cause.results]

    @property
    def topics(self) -> list[str]:
        return sorted({row.topic for row in self.rows})

    @property
    def clauses(self) -> dict[str, list[str]]:
        """Each document, with the clauses of it that are cited."""
        documents: dict[str, list[str]] = {}
        for clause in in_order({clause for row in self.rows for clause in row.first.spec}):
            document, _, section = clause.partition(" §")
            documents.setdefault(document, []).extend([clause] if section else [])
        return documents


def matrix_of(run: Run) -> Matrix:
    found = sorted(causes(run), key=lambda cause: cause.known)
    cause_of = {id(result): cause for cause in found for result in cause.results}
    columns = _columns(scorecards(run))
    cells: dict[str, list[Cell | None]] = defaultdict(lambda: [None] * len(columns))
    for number, column in enumerate(columns):
        for counted, results in column.card.results.items():
            for r in results:
                cells[r.scenario][number] = Cell(column, number, r, counted, cause_of.get(id(r)))
    rows = (Row(tuple(cells[name])) for name in dict.fromkeys(r.scenario for r in run.results))
    return Matrix(columns, tuple(sorted(rows, key=lambda row: row.present[0].rank)), tuple(found))


def _columns(cards: list[Scorecard]) -> tuple[Column, ...]:
    several = len({card.transport for card in cards}) > 1
    return tuple(
        Column(c.validator, c.transport, c.validator.name + f" over {c.transport}" * several, c)
        for c in cards
    )
