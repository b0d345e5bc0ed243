"""Scenarios by validators: the cells, what they can be filtered by, and each column's score."""

from collections import Counter, defaultdict
from collections.abc import Sequence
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
from rpki_scenarios.model.definition import Definition


class Grade(NamedTuple):
    """A verdict, with failures split into wrongly accepted, wrongly rejected and other."""

    key: str
    words: str
    sign: str


ACCEPTED = Grade("wrongly-accepted", "wrongly accepted", "▲")
REJECTED = Grade("wrongly-rejected", "wrongly rejected", "▼")
_BY_OUTCOME = {
    INCONCLUSIVE: Grade("inconclusive", "inconclusive", "?"),
    UNOBSERVED: Grade("unobserved", "unobserved", "○"),
    NOT_RUN: Grade("not-run", "not run", "·"),
}
_BY_KIND = {Kind.WRONGLY_ACCEPTED: ACCEPTED, Kind.WRONGLY_REJECTED: REJECTED}
_BY_VERDICT = {
    Verdict.FAIL: Grade("other-failure", "other failure", "✗"),
    Verdict.CRASH: Grade("crash", "crash", "✗"),
    Verdict.TIMEOUT: Grade("timeout", "timeout", "✗"),
    Verdict.ERROR: Grade("error", "error", "?"),
    Verdict.ADVISORY: Grade("advisory", "advisory", "!"),
    Verdict.PASS: Grade("pass", "pass", "✓"),
    Verdict.SKIPPED: Grade("skipped", "skipped", "·"),
}
GRADES = (ACCEPTED, REJECTED, *_BY_VERDICT.values(), *_BY_OUTCOME.values())


class Column(NamedTuple):
    validator: Validator
    transport: str
    title: str
    """The validator's name, with the transport if the run has several."""


@dataclass(frozen=True)
class Cell:
    column: Column
    number: int
    """The index of the column."""
    result: Result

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


@dataclass(frozen=True)
class Row:
    definition: Definition
    cells: tuple[Cell | None, ...]
    """None where the scenario does not suit a column's transport."""

    @property
    def page(self) -> str:
        return page_name(self.definition.id)

    @property
    def present(self) -> list[Cell]:
        return [cell for cell in self.cells if cell]

    @property
    def disagree(self) -> bool:
        """Whether verdicts or payloads differ. Given a choice, all may pass and still differ."""
        results = [cell.result for cell in self.present if cell.judged]
        return len({(r.verdict, *(s.payloads for s in r.trial.steps)) for r in results}) > 1


class Share(NamedTuple):
    """A part of a scorecard's bar, in percent."""

    grade: Grade
    start: float
    width: float


class Scorecard(NamedTuple):
    column: Column
    judged: int
    counts: Counter[str]
    """By the key of a grade."""
    bar: tuple[Share, ...]


@dataclass(frozen=True)
class Matrix:
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]

    @property
    def scorecards(self) -> list[Scorecard]:
        return [
            _scorecard(column, [cell for row in self.rows if (cell := row.cells[number])])
            for number, column in enumerate(self.columns)
        ]

    @property
    def topics(self) -> list[str]:
        return list(dict.fromkeys(row.definition.topic for row in self.rows))

    @property
    def clauses(self) -> dict[str, list[str]]:
        """Each document, with the clauses of it that are cited."""
        documents: dict[str, list[str]] = {}
        for clause in in_order({clause for row in self.rows for clause in row.definition.spec}):
            document, _, section = clause.partition(" §")
            documents.setdefault(document, []).extend([clause] if section else [])
        return documents


def matrix_of(run: Run, definitions: Sequence[Definition]) -> Matrix:
    results: dict[str, dict[tuple[str, str], Result]] = defaultdict(dict)
    for result in run.results:
        results[result.scenario][result.validator, result.transport] = result
    transports = sorted({result.transport for result in run.results})
    columns = tuple(
        Column(v, transport, f"{v.name} over {transport}" if len(transports) > 1 else v.name)
        for v in run.validators
        for transport in transports
    )

    def cell(scenario: str, number: int, column: Column) -> Cell | None:
        result = results[scenario].get((column.validator.name, column.transport))
        return Cell(column, number, result) if result else None

    rows = (Row(d, tuple(cell(d.id, *c) for c in enumerate(columns))) for d in definitions)
    return Matrix(columns, tuple(rows))


def _scorecard(column: Column, cells: Sequence[Cell]) -> Scorecard:
    firsts = Counter(cell.grades[0] for cell in cells)
    bar, start = [], 0.0
    for grade in filter(firsts.__getitem__, GRADES):
        width = 100 * firsts[grade] / len(cells)
        bar.append(Share(grade, round(start, 2), round(width, 2)))
        start += width
    counts = Counter(grade.key for cell in cells for grade in cell.grades)
    return Scorecard(column, sum(cell.judged for cell in cells), counts, tuple(bar))
