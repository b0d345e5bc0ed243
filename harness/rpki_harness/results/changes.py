"""What was fixed and what regressed between two builds of a validator."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from rpki_harness.errors import HarnessError
from rpki_harness.results import Result, Run, Validator, Verdict
from rpki_harness.results.causes import diagnose


@dataclass(frozen=True)
class Changes:
    old: Validator
    new: Validator
    regressed: list[Result] = field(default_factory=list)
    """The new results that depart where the old ones did not, or with a worse impact."""
    fixed: list[Result] = field(default_factory=list)
    """The old results that departed where the new ones pass."""
    altered: list[Result] = field(default_factory=list)
    """The new results that depart in another way, which is no worse."""
    unchanged: list[Result] = field(default_factory=list)
    uncompared: list[Result] = field(default_factory=list)
    """Those that only one side judged."""


def between_runs(old: Run, new: Run) -> list[Changes]:
    """Validators are paired by name. If each run has just one, those two are compared."""
    if old.profile != new.profile:
        raise HarnessError(f"the runs are judged by two profiles, {old.profile} and {new.profile}")
    alone = len(old.validators) == len(new.validators) == 1
    pairs = [(a, b) for a in old.validators for b in new.validators if alone or a.name == b.name]
    if not pairs:
        names = (", ".join(validator.name for validator in run.validators) for run in (old, new))
        raise HarnessError(f"the runs have no validator in common: {' against '.join(names)}")
    return [_compared(old, a, new, b) for a, b in pairs]


def between_builds(run: Run) -> list[Changes]:
    """Each build of a validator against the one that was named before it."""
    builds: dict[str, list[Validator]] = defaultdict(list)
    for validator in run.validators:
        builds[validator.adapter or validator.name].append(validator)
    return [_compared(run, a, run, b) for each in builds.values() for a, b in pairwise(each)]


def _compared(old_run: Run, old: Validator, new_run: Run, new: Validator) -> Changes:
    before, after = _judged(old_run, old), _judged(new_run, new)
    changes = Changes(old, new)
    probes = {id(probe) for run in (old_run, new_run) for probe in run.probes}
    for place, either in (before | after).items():
        then, now = before.get(place), after.get(place)
        if then and now and _weight(now) > _weight(then):
            changes.regressed.append(now)
        elif then and now and then.verdict.departs and not now.verdict.departs:
            changes.fixed.append(then)
        elif then and now and (then.verdict, then.departures) != (now.verdict, now.departures):
            changes.altered.append(now)
        elif id(either) not in probes:
            (changes.unchanged if then and now else changes.uncompared).append(either)
    return changes


def _judged(run: Run, validator: Validator) -> dict[tuple[str, str], Result]:
    return {
        (result.scenario, result.transport): result
        for result in (*run.probes, *run.results)
        if result.validator == validator.name
        and result.verdict not in (Verdict.SKIPPED, Verdict.ERROR)
        and not result.blocked
    }


def _weight(result: Result) -> tuple[bool, int]:
    found = diagnose(result)
    return (True, -found.impact.rank) if found else (False, 0)
