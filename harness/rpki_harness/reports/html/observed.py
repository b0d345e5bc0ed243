"""What each validator made of one scenario's objects, side by side."""

from collections.abc import Sequence
from typing import NamedTuple

from rpki_harness.explain.lesson import Lesson
from rpki_harness.reports.html.matrix import Cell
from rpki_harness.results import ObjectResult, StepResult, Verdict

_MOST_ROWS = 24


class ObjectRow(NamedTuple):
    label: str
    earlier: bool
    permitted: tuple[str, ...]
    outcomes: tuple[ObjectResult | None, ...]


class Comparison(NamedTuple):
    cells: tuple[Cell, ...]
    advisory: tuple[bool, ...]
    """For each cell, whether its verdict is only an advisory."""
    rows: tuple[ObjectRow, ...]
    others: int
    """The number of objects that are left out."""


class Mention(NamedTuple):
    place: str
    line: str


def comparison(cells: Sequence[Cell], number: int) -> Comparison:
    """The objects of one step that are under test, not valid, or wrongly judged by someone."""
    steps = [
        (cell, step) for cell in cells for step in cell.result.trial.steps[number - 1 : number]
    ]
    ran = [(cell, _by_identity(step)) for cell, step in steps if step.objects]
    rows = []
    every = dict.fromkeys(key for _, objects in ran for key in objects)
    for key in every:
        outcomes = tuple(objects.get(key) for _, objects in ran)
        known = [o for o in outcomes if o]
        if any(o.under_test or o.departure or o.expected != "valid" for o in known):
            permitted = tuple(dict.fromkeys(status for o in known for status in o.permitted))
            rows.append(ObjectRow(key[0], key[1], permitted, outcomes))
    if len(rows) > _MOST_ROWS:
        rows.sort(key=lambda row: not any(o and o.departure for o in row.outcomes))
    shown = tuple(rows[:_MOST_ROWS])
    advisory = tuple(step.verdict is Verdict.ADVISORY for _, step in steps if step.objects)
    return Comparison(tuple(cell for cell, _ in ran), advisory, shown, len(every) - len(shown))


def _by_identity(step: StepResult) -> dict[tuple[str, bool, str], ObjectResult]:
    """Key objects without ports or hashes, which differ between the validators' trees."""
    return {(o.label, o.earlier, o.uri.split("/", 3)[-1]): o for o in step.objects}


def departing_steps(cells: Sequence[Cell]) -> set[int]:
    """The steps at which some validator departs, on the scenario or on its twin."""
    trials = (trial for cell in cells for trial in cell.result.trials)
    return {step.number for trial in trials for step in trial.steps if step.verdict.departs}


def saved_steps(cells: Sequence[Cell]) -> tuple[StepResult, ...]:
    """Those of the validator that got furthest."""
    return max((cell.result.trial.steps for cell in cells), key=len)


def mentions(cell: Cell) -> list[Mention]:
    """The log lines that name an object of the scenario, unless a departure quotes them."""
    trial = cell.result.trial
    found = (
        Mention(trial.place(step), line)
        for step in trial.steps
        for o in step.objects
        if o.under_test or o.expected != "valid"
        for line in o.log
        if not any(line in departure.log for departure in step.departures)
    )
    return list(dict.fromkeys(found))[:_MOST_ROWS]


def resemblance(cell: Cell, lesson: Lesson | None) -> list[str]:
    """The other profiles, if any, under which a validator's payloads would have been right."""
    if lesson is None or not cell.result.trial.verdict.departs:
        return []
    names = lesson.profiles_giving([frozenset(s.payloads) for s in cell.result.trial.steps])
    return [] if lesson.profile in names else names
