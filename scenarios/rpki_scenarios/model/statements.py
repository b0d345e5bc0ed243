"""What a built scenario states about outcomes, as opposed to what the model derives."""

from collections.abc import Iterable, Iterator

from rpki_scenarios.model.case import Case
from rpki_scenarios.model.outcomes import Either, Outcome
from rpki_scenarios.model.profiles import PROFILES


def stated(case: Case, profile: str) -> Iterator[Outcome | Either]:
    """The outcome of each object, fetch and TAL. Where the scenario gave none, it is `valid()`."""
    for step in case.steps:
        record = step.record
        tals = (anchor.tal for anchor in record.anchors)
        for statement in (*record.statements.values(), *record.fetches.values(), *tals):
            yield statement.for_profile(profile)
        yield from (claim.outcome for claim in step.claims if claim.profile == profile)


def choices(case: Case) -> list[tuple[Outcome, ...]]:
    """Each distinct statement under any profile, as the outcomes that it permits."""
    said = {each for profile in PROFILES for each in stated(case, profile)}
    return [each.outcomes if isinstance(each, Either) else (each,) for each in said]


def rules_of(outcomes: Iterable[Outcome]) -> frozenset[str]:
    return frozenset(rule for outcome in outcomes for rule in outcome.errors | outcome.warnings)


def named_rules(case: Case) -> frozenset[str]:
    """Every rule that the scenario expects, permits or switches off."""
    ignored = (rule for step in case.steps for rule in step.tuning.ignore)
    routed = (rule for step in case.steps for rule in step.script.rules())
    local = (step.slurm.defect.rule for step in case.steps if step.slurm.defect)
    outcomes = (outcome for choice in choices(case) for outcome in choice)
    return rules_of(outcomes).union(ignored, routed, local)
