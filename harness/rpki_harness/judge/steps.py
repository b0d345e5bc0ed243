"""The verdict on each step of one case."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rpki_generator.payloads import Payload
from rpki_harness.adapters import Ending, Features, Observation
from rpki_harness.judge.answers import wrong_answers
from rpki_harness.judge.clues import shortened
from rpki_harness.judge.exceptions import Attribution, refusal
from rpki_harness.judge.inference import Blame, Focus, Inference
from rpki_harness.judge.statuses import Statuses
from rpki_harness.payload_kinds import KINDS
from rpki_harness.results import Departure, Kind, ObjectResult, StepResult, Verdict
from rpki_scenarios.model.case import Case
from rpki_scenarios.model.expected import Expected, ExpectedObject, Level
from rpki_scenarios.model.outcomes import Either, Status
from rpki_scenarios.model.step import Step

_LINES_FOR_AN_OBJECT = 6
_LINES_FOR_A_STEP = 60
_ENDINGS = {
    Ending.CRASHED: (Verdict.CRASH, Kind.CRASHED),
    Ending.TIMED_OUT: (Verdict.TIMEOUT, Kind.TIMED_OUT),
}


class _Comparison(NamedTuple):
    """An observation beside one permitted result."""

    expected: Expected
    inference: Inference
    blames: list[Blame]
    unexpected: frozenset[Payload]
    lost: frozenset[Payload]

    def distance(self, choices: Container[str]) -> tuple[int, int, int]:
        """Sort key. On a tie, prefer the result that blames fewer objects with a choice."""
        free = sum(bool(b.product and b.product.sha256 in choices) for b in self.blames)
        return len(self.unexpected) + len(self.lost), len(self.blames), free


class Judge:
    """`permitted` are the results of each step under `profile`. A validator with `Features.exact`
    must give the first of them, and report the same rules."""

    def __init__(
        self,
        case: Case,
        permitted: Sequence[Sequence[Expected]],
        features: Features,
        *,
        profile: str,
    ) -> None:
        self._case = case
        self._permitted = permitted
        self._features = features
        self._profile = profile
        self._exact = features.exact
        self._unsupported = {kind.carrier for kind in KINDS if kind not in features.payloads}

    def step(
        self, step: Step, seen: Observation, urls: Sequence[str], *, is_control: bool = False
    ) -> StepResult:
        """`urls` are all that the validator asked the servers for."""
        result = StepResult(
            step.number, step.title, step.time, Verdict.PASS, seen.command, seen.seconds, ()
        )
        if seen.ending in _ENDINGS:
            verdict, kind = _ENDINGS[seen.ending]
            ending = Departure(kind, "the validator", "runs to the end", seen.cause)
            result = replace(result, verdict=verdict, departures=(ending,))
        elif seen.refused:
            blames = refusal(step.slurm, seen, exact=self._exact)
            departures = tuple(_departure(blame, step, seen, advisory=False) for blame in blames)
            result = replace(result, verdict=_verdict(departures), departures=departures)
        else:
            result = self._finished(result, step, seen, urls)
            departures = (*wrong_answers(seen.exchange, is_control=is_control), *result.departures)
            result = replace(result, verdict=_verdict(departures), departures=departures)
        if seen.exchange and (self._case.has_routers or result.verdict.departs):
            result = replace(result, exchange=tuple(seen.exchange.messages))
        if result.verdict is Verdict.PASS:
            return result
        return replace(result, log="\n".join(shortened(seen.log.splitlines()[-_LINES_FOR_A_STEP:])))

    def unfetched(self, step: Step, urls: Sequence[str]) -> list[str]:
        """What the validator had to request in order to meet the step's faults, and did not."""
        reached = self._permitted[step.number - 1][0].fetches
        return [
            fetch.what
            for fetch in step.must_fetch
            if (
                reached.get(fetch.repository)
                if fetch.needs_success
                else fetch.repository in reached
            )
            and not fetch.is_met(urls)
        ]

    def untested(self, step: Step, seen: Observation) -> str:
        """No RFC has a daemon read its SLURM files again. If it does not, nothing can be judged."""
        runs_on = self._features.daemon and step.number > 1 and not step.script.restart
        if not (runs_on and step.slurm.files) or step.slurm.defect or self._exact:
            return ""
        permitted = self._permitted[step.number - 1]
        unchanged = replace(permitted[0], slurm=self._permitted[0][0].slurm)
        given = self._shown(seen.payloads)
        is_right = any(given == self._shown(expected.payloads) for expected in permitted)
        is_stale = not is_right and given == self._shown(unchanged.payloads)
        return "does not read a changed SLURM file while it runs" if is_stale else ""

    def _finished(
        self, result: StepResult, step: Step, seen: Observation, urls: Sequence[str]
    ) -> StepResult:
        permitted = self._permitted[step.number - 1]
        statuses = None if seen.report is None else Statuses(seen.report, exact=self._exact)
        focus = self._focus(step)
        comparisons = [
            self._compare(step, expected, seen, statuses, focus)
            for expected in (permitted[:1] if self._exact else permitted)
        ]
        choices = self._choices(step)
        nearest = min(comparisons, key=lambda comparison: comparison.distance(choices))
        advice = None if nearest.blames else nearest.expected.advisory
        # If the validator does not follow a SHOULD, report against the recommended result.
        if advice:
            recommended = [comparisons[0], *(c for c in comparisons if not c.expected.advisory)]
            nearest = min(recommended, key=lambda comparison: comparison.distance(choices))
        expected, inference, blames, unexpected, lost = nearest
        departures = [_departure(blame, step, seen, advisory=bool(advice)) for blame in blames]
        departures += _unmet_requests(step, urls, permitted[0])
        objects = [
            self._object(step, product, seen, statuses or inference, blames, focus)
            for product in expected.objects
        ]
        return replace(
            result,
            departures=tuple(departures),
            objects=tuple(objects),
            notes=(f"{advice[0].upper()}{advice[1:]}.",) if advice else tuple(inference.notes()),
            unobserved=self._unobserved(step, expected, None if statuses else inference, focus),
            payloads=tuple(sorted(map(str, seen.payloads))),
            unexpected_payloads=tuple(sorted(map(str, unexpected))),
            lost_payloads=tuple(sorted(map(str, lost))),
        )

    def _unobserved(
        self, step: Step, expected: Expected, inference: Inference | None, focus: Focus
    ) -> tuple[str, ...]:
        """The objects under test of which the output shows nothing. `inference` is None for a
        validator that reports on each object."""
        so_far = self._case.steps[: step.number]
        tested = {label for earlier in so_far for label in earlier.subjects}
        tested |= {change.label for s in so_far for change in s.changes if change.is_fault}
        return tuple(
            o.label
            for o in expected.objects
            if (
                o.label in tested
                if o.type in self._unsupported
                else inference and o.label in focus.labels and inference.is_hidden(o)
            )
        )

    def _compare(
        self,
        step: Step,
        expected: Expected,
        seen: Observation,
        statuses: Statuses | None,
        focus: Focus,
    ) -> _Comparison:
        wanted, given = self._shown(expected.payloads), self._shown(seen.payloads)
        so_far = [each.slurm for each in self._case.steps[: step.number]]
        local = Attribution(so_far, expected, given, self._shown)
        rest = given ^ local.explained
        expected = replace(expected, objects=tuple(map(self._as_shown, expected.objects)))
        inference = Inference(
            expected, wanted, rest, focus, lambda product: bool(_lines_about(product, step, seen))
        )
        supported = tuple(o for o in expected.objects if o.type not in self._unsupported)
        reported = (
            statuses.blames(replace(expected, objects=supported), self._choices(step))
            if statuses
            else []
        )
        blames = [*local.blames, *(reported or inference.blames)]
        return _Comparison(expected, inference, blames, given - wanted, wanted - given)

    def _as_shown(self, product: ExpectedObject) -> ExpectedObject:
        """Without the payloads that this validator never outputs."""
        return replace(product, payloads=()) if product.type in self._unsupported else product

    def _shown(self, payloads: frozenset[Payload]) -> frozenset[Payload]:
        return frozenset(filter(self._features.shows, payloads))

    def _choices(self, step: Step) -> dict[str, set[Status]]:
        """The statuses allowed for each object that has a choice, by its hash.

        The permitted results omit the choices that change no payload, so this reads the scenario's
        statements.
        """
        said = (
            (hashes[-1], statement.for_profile(self._profile))
            for hashes, statement in step.record.statements.items()
        )
        return {
            digest.hex(): {outcome.status for outcome in choice.outcomes}
            for digest, choice in said
            if isinstance(choice, Either)
        }

    def _focus(self, step: Step) -> Focus:
        so_far = self._case.steps[: step.number][::-1]
        changed = (change.label for earlier in so_far for change in earlier.changes)
        mentioned = (label for earlier in so_far for label in sorted(earlier.subjects))
        labels = tuple(dict.fromkeys([*changed, *mentioned]))
        objects = {version.label for version in step.record.versions.values()}
        return Focus(
            labels,
            tuple(label for label in labels if label not in objects),
            step.control,
            step.sibling,
            tuple(o for results in self._permitted[: step.number - 1] for o in results[0].objects),
        )

    def _object(
        self,
        step: Step,
        product: ExpectedObject,
        seen: Observation,
        evidence: Statuses | Inference,
        blames: Sequence[Blame],
        focus: Focus,
    ) -> ObjectResult:
        observed = evidence.outcome(product)
        alike = (
            other.outcome.status.value
            for expected in self._permitted[step.number - 1]
            for other in expected.objects
            if (other.uri, other.sha256) == (product.uri, product.sha256)
        )
        status, rules = (
            (observed, frozenset[str]())
            if isinstance(observed, str)
            else (observed.status.value, observed.errors | observed.warnings)
        )
        return ObjectResult(
            label=product.label,
            issuer=product.issuer,
            type=product.type,
            uri=product.uri,
            sha256=product.sha256,
            earlier=product.earlier,
            under_test=product.label in focus.labels,
            expected=product.outcome.status.value,
            expected_rules=tuple(sorted(product.outcome.errors | product.outcome.warnings)),
            permitted=tuple(dict.fromkeys(alike)),
            observed=status,
            observed_rules=tuple(sorted(rules)),
            inferred=isinstance(evidence, Inference),
            departure=next((blame.kind for blame in blames if blame.product is product), None),
            log=_lines_about(product, step, seen),
        )


def _departure(blame: Blame, step: Step, seen: Observation, *, advisory: bool) -> Departure:
    log = _lines_about(blame.product, step, seen) if blame.product else ()
    rules = tuple(sorted(blame.rules))
    return Departure(blame.kind, blame.label, blame.expected, blame.observed, advisory, log, rules)


def _unmet_requests(step: Step, urls: Sequence[str], first: Expected) -> Iterator[Departure]:
    # The other rules of fetching are about what a server did, not about what a validator checks.
    rules = tuple(sorted(rule for rule in first.source_rules if rule.startswith("rrdp.")))
    words = {True: "requested", False: "not requested"}
    for request in step.requests:
        if not request.is_met(urls):
            expected, observed = words[request.made], words[not request.made]
            advisory = request.level is Level.SHOULD
            kind = Kind.WRONG_REQUESTS
            yield Departure(kind, request.what, expected, observed, advisory, rules=rules)


def _verdict(departures: Sequence[Departure]) -> Verdict:
    if not departures:
        return Verdict.PASS
    return Verdict.ADVISORY if all(d.advisory for d in departures) else Verdict.FAIL


def _lines_about(product: ExpectedObject, step: Step, seen: Observation) -> tuple[str, ...]:
    version = step.record.versions.get(bytes.fromhex(product.sha256 or ""))
    key_identifier = version.key_identifier if version else b""
    return shortened(seen.lines_about(product.uri, key_identifier)[:_LINES_FOR_AN_OBJECT])
