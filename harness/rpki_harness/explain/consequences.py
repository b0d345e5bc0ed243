"""What routers lose and why, and how that changes with the profile or a validator's choices."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from rpki_generator.payloads import Payload
from rpki_harness.explain.glossary import contrast, some
from rpki_harness.explain.versions import Versions
from rpki_harness.judge.hierarchy import Hierarchy
from rpki_harness.text import count
from rpki_scenarios.model.expected import Expected, ExpectedObject
from rpki_scenarios.model.outcomes import FAILED_FETCH, Status


class Loss(NamedTuple):
    payloads: tuple[str, ...]
    reason: str


@dataclass(frozen=True)
class Reading:
    """One result for a step, described by how it differs from the result shown in the tree."""

    payloads: frozenset[str]
    effect: str
    """How the payloads differ, in words."""
    outcomes: tuple[str, ...]
    advisory: str | None
    profiles: tuple[str, ...] = ()
    """The profiles that expect this result. Empty if it is just a permitted alternative."""
    why: str = ""
    """What these profiles do differently, if it shows in the payloads."""


def losses(expected: Expected, healthy: Expected, versions: Versions) -> tuple[Loss, ...]:
    hierarchy = Hierarchy(expected)
    owners = {payload: o for o in reversed(expected.objects) for payload in o.payloads}
    by_label = {o.label: o for o in reversed(expected.objects)}
    carriers = {payload: o.label for o in healthy.objects for payload in o.payloads}
    by_cause: dict[str, list[Payload]] = defaultdict(list)
    labels: dict[str, list[str]] = defaultdict(list)
    for payload in sorted(healthy.validated - expected.validated, key=str):
        owner = owners.get(payload) or by_label.get(carriers[payload])
        cause = _cause(owner, hierarchy, versions)
        by_cause[cause].append(payload)
        labels[cause].append(carriers[payload])
    return tuple(
        Loss(words(payloads), _sentence(list(dict.fromkeys(labels[cause])), cause))
        for cause, payloads in by_cause.items()
    )


def _cause(owner: ExpectedObject | None, hierarchy: Hierarchy, versions: Versions) -> str:
    if owner is None or versions.is_withheld(owner):
        return "not published"
    if owner.outcome.is_valid:
        return "valid, but with other content"
    if owner.outcome.status is not Status.UNREACHED:
        return owner.outcome.status.value
    obstacles = hierarchy.obstacles(owner)
    unfetched = [source.label for source in versions.sources if not source.outcome.is_valid]
    if unfetched and all(o.sha256 is None for o in obstacles):
        reasons = [f"{label} yields nothing" for label in unfetched]
    else:
        chain = hierarchy.chain(owner)
        reasons = [f"{o.label} is {o.outcome.status}" for o in obstacles] or [
            f"a file does not match {o.label}"
            for o in hierarchy.objects
            if o.issuer in chain and FAILED_FETCH in o.outcome.warnings
        ]
    return f"never reached, because {some(reasons) or 'no manifest in use lists it'}"


def _sentence(labels: list[str], predicate: str) -> str:
    return f"{some(labels)} {'is' if len(labels) == 1 else 'are'} {predicate}"


def words(payloads: Iterable[Payload]) -> tuple[str, ...]:
    return tuple(sorted(map(str, payloads)))


def by_profile(
    results: Mapping[str, Expected], profile: str, versions: Versions
) -> tuple[Reading, ...]:
    """One reading for each group of profiles with equal results, that of `profile` first."""
    drawn = results[profile]
    groups = {_gist(drawn): list[str]()}
    for name, expected in results.items():
        groups.setdefault(_gist(expected), []).append(name)
    return tuple(
        replace(
            reading(results[names[0]], drawn, versions),
            profiles=tuple(names),
            why=contrast(names, profile) if results[names[0]].payloads != drawn.payloads else "",
        )
        for names in groups.values()
    )


def _gist(expected: Expected) -> tuple[object, ...]:
    outcomes = frozenset((o.uri, o.sha256, o.outcome) for o in expected.objects)
    return outcomes, expected.source_rules


def reading(expected: Expected, drawn: Expected, versions: Versions) -> Reading:
    known = {(o.uri, o.sha256): o.outcome for o in drawn.objects}
    changed: dict[str, list[str]] = defaultdict(list)
    for o in versions.worth_telling(expected):
        if known.get((o.uri, o.sha256)) != o.outcome:
            label = f"the cached {o.label}" if versions.is_cached(o) else o.label
            changed[_outcome(o)].append(label)
    outcomes = [_sentence(labels, outcome) for outcome, labels in changed.items()]
    if expected.source_rules != drawn.source_rules:
        outcomes.insert(0, f"the fetch meets {some(sorted(expected.source_rules)) or 'no fault'}")
    payloads = frozenset(words(expected.payloads))
    return Reading(payloads, _effect(expected, drawn), tuple(outcomes), expected.advisory)


def _outcome(o: ExpectedObject) -> str:
    if o.outcome.is_valid and o.outcome.warnings:
        return f"valid with a warning ({', '.join(sorted(o.outcome.warnings))})"
    return str(o.outcome)


def _effect(expected: Expected, drawn: Expected) -> str:
    parts = {
        "routers also get": words(expected.payloads - drawn.payloads),
        "routers do not get": words(drawn.payloads - expected.payloads),
    }
    told = (
        f"{verb} {some(list(payloads)) if len(payloads) < 3 else count(len(payloads), 'payload')}"
        for verb, payloads in parts.items()
        if payloads
    )
    return "; ".join(told) or "the same payloads"
