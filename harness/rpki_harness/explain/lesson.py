"""A scenario, built beside its healthy twin, as a lesson with one chapter for each step."""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from rpki_generator.tree import Transport
from rpki_harness.explain import consequences, exceptions, glossary, outline, routing, sequence
from rpki_harness.explain.consequences import Loss, Reading
from rpki_harness.explain.differences import Differences, compare
from rpki_harness.explain.resources import Holding, holdings
from rpki_harness.explain.versions import Versions
from rpki_harness.text import count
from rpki_scenarios.model.case import Case
from rpki_scenarios.model.definition import Definition, ScenarioError
from rpki_scenarios.model.expected import Expected
from rpki_scenarios.model.profiles import CURRENT, PROFILES
from rpki_scenarios.model.script import UNANSWERED
from rpki_scenarios.model.step import Change, Step
from rpki_validator.findings import Rule
from rpki_validator.rules import all_rules

_UNITS = {"day": timedelta(days=1), "hour": timedelta(hours=1), "minute": timedelta(minutes=1)}

Check = Callable[[Definition, Case], None]
"""Raises `ScenarioError` for a mistake that building does not show."""


@dataclass(frozen=True)
class Chapter:
    number: int
    title: str
    time: datetime
    later: str
    """How far the clock has moved since the step before, if at all."""
    changes: tuple[Change, ...]
    tree: tuple[outline.Node, ...]
    rules: tuple[Rule, ...]
    """The rules that appear in the tree or the exchange, or that the SLURM files test."""
    differences: Differences
    holdings: tuple[Holding, ...]
    lost: tuple[Loss, ...]
    """The payloads that the twin yields and this step does not."""
    gained: tuple[str, ...]
    kept: int
    profiles: tuple[Reading, ...]
    """The results by profile. The first is the one that the tree shows."""
    alternatives: tuple[Reading, ...]
    requests: tuple[str, ...]
    exchange: tuple[sequence.Event, ...]
    data: routing.Data | None
    """What the validator gives to routers, in a scenario with a daemon or with SLURM files."""
    slurm: exceptions.Local | None

    @property
    def has_plain_tree(self) -> bool:
        return not any(node.mark or node.rules for node in self.tree)

    @property
    def sets_tree_aside(self) -> bool:
        """Whether the tree, and what profiles make of it, is beside the point."""
        tells = self.changes or self.requests or self.differences.telling or self.profiles[1:]
        return self.data is not None and self.has_plain_tree and not tells


@dataclass(frozen=True)
class Lesson:
    profile: str
    chapters: tuple[Chapter, ...]
    conditions: tuple[str, ...]
    """What it takes of a validator as a cache."""
    transport: Transport
    permitted: Sequence[Sequence[Expected]]
    """The results of each step, over that transport."""

    @property
    def primers(self) -> list[str]:
        """What the kinds of object under test are for."""
        types = (node.type for c in self.chapters for node in c.tree if node.mark)
        return [glossary.PRIMERS[kind] for kind in dict.fromkeys(types) if kind in glossary.PRIMERS]

    def profiles_giving(self, payloads: Sequence[frozenset[str]]) -> list[str]:
        """The profiles that lead to these payloads, step for step."""
        if len(payloads) != len(self.chapters):
            return []
        fitting = [
            {name for r in chapter.profiles if r.payloads == given for name in r.profiles}
            for chapter, given in zip(self.chapters, payloads, strict=True)
        ]
        return [name for name in PROFILES if all(name in names for names in fitting)]


def lesson_of(
    definition: Definition,
    *,
    profile: str = CURRENT,
    seed: int = 0,
    time: datetime | None = None,
    fold: bool = True,
    check: Check | None = None,
) -> Lesson:
    """Build the lesson. Raises `ScenarioError` for a mistake in the scenario."""
    time = time or datetime.now(UTC)
    transport: Transport = "rrdp" if "rrdp" in definition.transports else "rsync"
    case, twin = (
        definition.build(transport=transport, seed=seed, time=time, twin=is_twin)
        for is_twin in (False, True)
    )
    if check:
        check(definition, case)
    if len(case.steps) != len(twin.steps):
        raise ScenarioError(f"{definition.id} and its healthy twin differ in their number of steps")
    results = {name: definition.expected(case, name) for name in PROFILES}
    healthy = definition.expected(twin, profile)
    wanted = {c.label for step in case.steps for c in step.changes}
    wanted.update(*(step.subjects for step in case.steps))
    firsts = [first for first, *_ in results[profile]]
    data = map(routing.data_of, firsts, [None, *firsts])
    chapters = (
        _chapter(
            case.steps[: n + 1],
            {name: steps[n] for name, steps in results.items()},
            (twin.steps[n], healthy[n][0]),
            profile,
            wanted if fold else None,
            next(data) if case.needs.daemon or case.needs.slurm else None,
        )
        for n in range(len(case.steps))
    )
    conditions = tuple(routing.conditions(case))
    return Lesson(profile, tuple(chapters), conditions, transport, results[profile])


def _chapter(
    steps: Sequence[Step],
    results: Mapping[str, Sequence[Expected]],
    twin: tuple[Step, Expected],
    profile: str,
    wanted: Set[str] | None,
    data: routing.Data | None,
) -> Chapter:
    """The chapter for the last of `steps`. `results` are its permitted results, by profile."""
    step, (twin_step, healthy) = steps[-1], twin
    drawn, *others = results[profile]
    firsts = {name: permitted[0] for name, permitted in results.items()}
    versions = Versions(step, profile)
    nodes = outline.outline(step, drawn, versions, outline.marks(steps), wanted)
    named = dict.fromkeys(rule for node in nodes for rule in node.rules)
    named |= dict.fromkeys(rule for rule in step.script.rules() if rule != UNANSWERED)
    before = steps[-2] if len(steps) > 1 else None
    local = exceptions.rules_of(step.slurm, twin_step.slurm, before.slurm if before else None)
    named |= dict.fromkeys(local)
    return Chapter(
        number=step.number,
        title=step.title,
        time=step.time,
        later=_duration(step.time - before.time) if before else "",
        changes=step.changes,
        tree=nodes,
        rules=tuple(all_rules()[name] for name in named if name in all_rules()),
        differences=compare(step, twin_step),
        holdings=holdings(drawn, firsts.values(), step.publication.mirror),
        lost=consequences.losses(drawn, healthy, versions),
        gained=consequences.words(drawn.validated - healthy.validated),
        kept=len(drawn.validated & healthy.validated),
        profiles=consequences.by_profile(firsts, profile, versions),
        alternatives=tuple(consequences.reading(other, drawn, versions) for other in others),
        requests=tuple(
            f"The validator {'asks' if r.made else 'does not ask'} for {r.what} ({r.level})."
            for r in step.requests
        ),
        exchange=sequence.expected(step.script),
        data=data,
        slurm=exceptions.local_of(step, before, twin_step, drawn),
    )


def _duration(span: timedelta) -> str:
    if not span:
        return ""
    unit = next((name for name, length in _UNITS.items() if not span % length), None)
    amount = count(abs(span) // _UNITS.get(unit or "", timedelta(seconds=1)), unit or "second")
    return f"{amount} {'later' if span > timedelta() else 'earlier'}"
