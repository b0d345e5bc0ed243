"""Which profile predicts a validator's payloads most often, and what its answers mean."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import NamedTuple

from rpki_generator.payloads import Payload
from rpki_generator.tree import Transport
from rpki_harness.fingerprint.questions import CA, QUESTIONS
from rpki_harness.results import Result, Verdict
from rpki_scenarios.model.definition import Definition
from rpki_scenarios.model.expected import Expected
from rpki_scenarios.model.profiles import PROFILES
from rpki_scenarios.model.step import Step

Output = frozenset[str]

_FINISHED = (Verdict.PASS, Verdict.ADVISORY, Verdict.FAIL)


class Forecast(NamedTuple):
    """The payloads that each profile predicts for one scenario."""

    definition: Definition
    outputs: Mapping[str, Sequence[frozenset[Output]]]
    """By profile: for each step, the outputs that it permits."""
    last: Step

    def profiles_of(self, result: Result) -> list[str]:
        seen = [frozenset(step.payloads) for step in result.trial.steps]
        return [
            profile
            for profile, steps in self.outputs.items()
            if all(output in permitted for output, permitted in zip(seen, steps, strict=True))
        ]


class Answer(NamedTuple):
    question: str
    answer: str
    profiles: Sequence[str]
    """The profiles that behave the same way."""


@dataclass(frozen=True)
class Fingerprint:
    answers: Sequence[Answer]
    judged: int
    matches: Mapping[str, int]
    """The number of scenarios that each profile predicts, highest first."""
    unexplained: Sequence[str]
    """The scenarios in which no profile predicts the validator's payloads."""

    @property
    def nearest(self) -> list[str]:
        most = max(self.matches.values())
        return [profile for profile, count in self.matches.items() if count == most > 0]


def forecasts(catalogue: Iterable[Definition], transport: Transport) -> list[Forecast]:
    """Forecasts for the questions, and for scenarios whose payloads depend on the profile."""
    asked = [_forecast(question.definition, transport) for question in QUESTIONS]
    about_trees = (d for d in catalogue if d.topic not in ("rtr", "slurm"))
    every = (_forecast(d, transport) for d in about_trees if transport in d.transports)
    return asked + [f for f in every if len({tuple(steps) for steps in f.outputs.values()}) > 1]


def fingerprint(forecasts: Sequence[Forecast], results: Sequence[Result]) -> Fingerprint:
    """`results` are one validator's, in the order of `forecasts`."""
    pairs = list(zip(forecasts, results, strict=True))
    fits = {r.scenario: f.profiles_of(r) for f, r in pairs if r.verdict in _FINISHED}
    answers = [
        Answer(result.title, _meaning(answers, forecast, result), fits.get(result.scenario, []))
        for (_, answers), (forecast, result) in zip(QUESTIONS, pairs, strict=False)
    ]
    counts = Counter({p: sum(p in fit for fit in fits.values()) for p in PROFILES})
    matches = dict(counts.most_common())
    return Fingerprint(answers, len(fits), matches, [name for name in fits if not fits[name]])


def _forecast(definition: Definition, transport: Transport) -> Forecast:
    case = definition.build(transport=transport)
    expected = {profile: definition.expected(case, profile) for profile in PROFILES}
    return Forecast(
        definition,
        {profile: list(map(_recommended, steps)) for profile, steps in expected.items()},
        case.steps[-1],
    )


def _recommended(results: Sequence[Expected]) -> frozenset[Output]:
    return frozenset(_output(result.payloads) for result in results if not result.advisory)


def _output(payloads: Iterable[Payload]) -> Output:
    return frozenset(map(str, payloads))


def _meaning(answers: Mapping[str, str], forecast: Forecast, result: Result) -> str:
    if result.verdict not in _FINISHED:
        return f"no answer: {result.trial.reason or result.verdict}"
    seen = set(result.trial.steps[-1].payloads)
    kept = [version for version in forecast.last.record.issued if _output(version.payloads) & seen]
    labels = sorted(version.label for version in kept)
    if forecast.last.control not in labels:
        return "gives up on the whole trust anchor"
    paths = (PurePosixPath(version.uri) for version in kept)
    names = " ".join(sorted(path.stem for path in paths if path.parent.name == CA))
    return answers.get(names, f"does something unforeseen, and keeps {', '.join(labels)}")
