"""Groups a run's results into causes: the things that a maintainer has to mend.

::

    for cause in causes(run):                       # worst first
        cause.impact, cause.summary, cause.results, cause.simplest.repeat

A wrong acceptance is put down to the rule that was not enforced, and a rejection, crash or hang
to the deciding log line. `diagnose` looks at one result and nothing else, so a result has the same
key in any run and any shard.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rpki_harness.results import (
    Departure,
    Kind,
    Result,
    Run,
    Standing,
    StepResult,
    Verdict,
    impacts,
    loglines,
)
from rpki_harness.results.impacts import Impact

_ADVISORY, _FAILS = "advisory: ", "fails"


class Diagnosis(NamedTuple):
    key: str
    """What the validator does. Equal for the results of one cause; baselines store it."""
    impact: Impact
    rules: tuple[str, ...] = ()
    verb: str = ""
    """How it fails. That is not in the key, since one defect may end in a hang or a rejection."""


@dataclass(frozen=True)
class Cause:
    validator: str
    key: str
    impact: Impact
    """That of its worst result."""
    summary: str
    """What the validator does, such as "does not enforce der.not-der"."""
    rules: tuple[str, ...]
    """The rules that were not enforced, if any."""
    results: tuple[Result, ...]
    """In the run's order."""
    simplest: Result
    """The result to look at first."""

    @property
    def scenarios(self) -> list[str]:
        return list(dict.fromkeys(result.scenario for result in self.results))

    @property
    def known(self) -> bool:
        """Whether a baseline lists all its results."""
        return all(result.standing is Standing.KNOWN for result in self.results)

    @property
    def reason(self) -> str:
        """What the baseline says of it."""
        known = (r for r in (self.simplest, *self.results) if r.standing is Standing.KNOWN)
        return next((r.baseline_reason for r in known if r.baseline_reason), "")


def causes(run: Run) -> list[Cause]:
    """The causes of all the run's departures, those of failed probes and failed twins included."""
    return grouped(run.findings)


def grouped(results: Iterable[Result]) -> list[Cause]:
    """Worst first, then by the number of results. A pass, an error or a blocked result has none."""
    groups: dict[tuple[str, str], list[tuple[Result, Diagnosis]]] = defaultdict(list)
    for result in results:
        if found := diagnose(result):
            groups[result.validator, found.key].append((result, found))
    every = map(_cause, groups.values())
    return sorted(every, key=lambda c: (c.impact.rank, -len(c.results), c.key, c.validator))


def _cause(group: Sequence[tuple[Result, Diagnosis]]) -> Cause:
    impact = min((found.impact for _, found in group), key=lambda impact: impact.rank)

    def complexity(pair: tuple[Result, Diagnosis]) -> tuple[object, ...]:
        result, found = pair
        size = len(result.trial.steps), sum(len(step.objects) for step in result.trial.steps)
        name = len(result.scenario), result.scenario, result.transport
        return result.inconclusive, found.impact.rank, len(found.rules), size, name

    simplest, found = min(group, key=complexity)
    rules = tuple(sorted({rule for _, each in group for rule in each.rules}))
    results = tuple(result for result, _ in group)
    summary = found.key.removeprefix(_ADVISORY)
    if found.verb:
        verbs = " or ".join(sorted({each.verb for _, each in group}))
        summary = verbs + summary.removeprefix(_FAILS)
    return Cause(simplest.validator, found.key, impact, summary, rules, results, simplest)


def diagnose(result: Result) -> Diagnosis | None:
    """If the twin fails, that failure is diagnosed, since the scenario's own shows nothing."""
    if result.blocked or not result.verdict.departs or result.verdict is Verdict.ERROR:
        return None
    use_twin = result.inconclusive or not result.trial.verdict.departs
    trial = result.twin if result.twin and use_twin else result.trial
    step = next((step for step in trial.steps if step.verdict is trial.verdict), None)
    if step is None or not step.departures:
        return None
    advisory = step.verdict is Verdict.ADVISORY
    departure = min((d for d in step.departures if advisory or not d.advisory), key=_precedence)
    found = _explained(result.scenario, step, departure)
    if advisory:
        return found._replace(key=_ADVISORY + found.key, impact=Impact.ADVISORY)
    return found


def _precedence(departure: Departure) -> tuple[int, int]:
    """Which of a step's departures explains the others.

    Whoever accepts a bad update also loses what it replaces, and whoever rejects a good one also
    keeps what it withdraws.
    """
    if departure.rules and (departure.kind is Kind.WRONGLY_ACCEPTED or departure.advisory):
        return 0, impacts.of_rule(_deciding_rule(departure.rules)).rank
    if departure.kind is Kind.WRONG_ANSWER:
        return 0, 0
    order = (Kind.WRONG_PAYLOADS, Kind.WRONGLY_REJECTED, Kind.WRONGLY_ACCEPTED)
    return 1, order.index(departure.kind) if departure.kind in order else len(order)


def _explained(scenario: str, step: StepResult, departure: Departure) -> Diagnosis:
    if rules := departure.rules or _implied_rules(step, departure):
        rule = _deciding_rule(rules)
        named = tuple(sorted({rule, *set(rules) - impacts.CONSEQUENCES}))
        return Diagnosis(f"does not enforce {rule}", impacts.of_rule(rule), named)
    match departure.kind:
        case Kind.CRASHED:
            return _logged("crashes", Impact.STOPS, scenario, step, departure)
        case Kind.TIMED_OUT:
            return _logged("hangs", Impact.STOPS, scenario, step, departure)
        case Kind.WRONGLY_REJECTED:
            return _logged("rejects", impacts.of_loss(step), scenario, step, departure)
        case Kind.WRONGLY_ACCEPTED:
            return Diagnosis(f"uses an object that is not current in {scenario}", Impact.FORGED)
        case Kind.WRONG_PAYLOADS:
            return Diagnosis(f"gives a payload that nobody signed in {scenario}", Impact.FORGED)
        case Kind.WRONG_REQUESTS:
            return Diagnosis(f"makes the wrong requests in {scenario}", Impact.PROTOCOL)
    return Diagnosis(f"reports {departure.observed} for {departure.expected}", Impact.LENIENT)


def _implied_rules(step: StepResult, departure: Departure) -> Sequence[str]:
    """The rules behind a departure that is about another object than the one which breaks them."""
    named = [rule for o in step.objects for rule in o.expected_rules]
    accepts = any(d.kind is Kind.WRONGLY_ACCEPTED for d in step.departures)
    if departure.kind is Kind.WRONGLY_REJECTED and not accepts:
        # It is right to refuse the update, whatever it logs. It should then use its cache.
        return [rule for rule in named if rule in impacts.FALLBACKS] if departure.advisory else []
    if accepts and (departure.kind is Kind.WRONGLY_ACCEPTED or not _deciding_line(step, departure)):
        broken = [rule for o in step.objects if o.expected != "valid" for rule in o.expected_rules]
        return broken or [
            rule for rule in named if rule in impacts.CONSEQUENCES - impacts.FALLBACKS
        ]
    return []


def _deciding_rule(rules: Iterable[str]) -> str:
    return min(rules, key=lambda r: (r in impacts.CONSEQUENCES, impacts.of_rule(r).rank, r))


def _logged(
    verb: str, impact: Impact, scenario: str, step: StepResult, departure: Departure
) -> Diagnosis:
    """Only a specific message shows that two scenarios have one cause. Others stay apart."""
    message = loglines.message_of(_deciding_line(step, departure))
    if not message:
        key = f"{_FAILS} without a message in {scenario}"
    elif loglines.is_vague(message):
        key = f"{_FAILS} in {scenario}: {message}"
    else:
        key = f"{_FAILS}: {message}"
    return Diagnosis(key, impact, verb=verb)


def _deciding_line(step: StepResult, departure: Departure) -> str:
    logged = step.log.splitlines() if step.clues is None else step.clues
    lines = [line for line in loglines.telling(logged) if not loglines.is_progress(line)]
    # A library's bare complaint often comes just before the line that names the object.
    if len(lines) > 1 and lines[1] in departure.log and not loglines.names_a_place(lines[0]):
        return lines[1]
    return next(iter(lines), "")
