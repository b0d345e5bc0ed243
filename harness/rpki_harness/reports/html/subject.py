"""What a page says of its scenario. A saved run may be older than the catalogue, or lack it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rpki_generator.tree import Transport
from rpki_harness.explain.lesson import Lesson, lesson_of
from rpki_harness.reports.html.matrix import Row
from rpki_harness.results import Run, Trial, Verdict
from rpki_scenarios.model.definition import Definition, ScenarioError
from rpki_scenarios.model.expected import Expected


@dataclass(frozen=True)
class Subject:
    """The first four are from the run. The others are from the scenario, if it is as it was."""

    id: str
    title: str
    level: str
    spec: tuple[str, ...]
    story: str = ""
    reports: tuple[str, ...] = ()
    lesson: Lesson | None = None
    problem: str = ""
    """Why the scenario cannot be built."""
    is_absent: bool = False
    has_changed: bool = False
    was_left_out: bool = False
    """Every validator skipped it, so its page is not worth signing two trees for."""


def subject_of(run: Run, row: Row, definition: Definition | None) -> Subject:
    first = row.first
    subject = Subject(first.scenario, first.title, first.level, first.spec)
    if definition is None:
        return replace(subject, is_absent=True)
    if row.is_skipped:
        return replace(subject, story=definition.story, was_left_out=True)
    time = run.started.replace(microsecond=0)  # As a saved run has it.
    try:
        lesson = lesson_of(definition, profile=run.profile, seed=run.seed, time=time)
        is_the_same = definition.level == first.level and _builds_alike(
            definition, lesson, run, row
        )
    except ScenarioError as error:
        return replace(subject, problem=str(error))
    if not is_the_same:
        return replace(subject, has_changed=True)
    return replace(subject, story=definition.story, reports=definition.reports, lesson=lesson)


def _builds_alike(definition: Definition, lesson: Lesson, run: Run, row: Row) -> bool:
    """Whether it has the steps, objects and outcomes that a validator of the run was held to."""
    results = [cell.result for cell in row.present if cell.result.trial.steps]
    if not results:
        return True
    transport: Transport = "rrdp" if any(r.transport == "rrdp" for r in results) else "rsync"
    permitted = lesson.permitted
    if transport != lesson.transport:
        case = definition.build(transport=transport, seed=run.seed, time=run.started)
        permitted = definition.expected(case, run.profile)
    return any(_fits(r.trial, permitted) for r in results if r.transport == transport)


def _fits(trial: Trial, permitted: Sequence[Sequence[Expected]]) -> bool:
    more = len(permitted) - len(trial.steps)
    if more < 0 or (more and trial.verdict not in (Verdict.CRASH, Verdict.TIMEOUT)):
        return False
    return all(
        {(o.label, o.expected, *o.expected_rules) for o in step.objects} in map(_outcomes, results)
        for step, results in zip(trial.steps, permitted, strict=False)
        if step.objects
    )


def _outcomes(expected: Expected) -> set[tuple[str, ...]]:
    return {
        (o.label, o.outcome.status.value, *sorted(o.outcome.errors | o.outcome.warnings))
        for o in expected.objects
    }
