"""Which payloads the validators differ on, grouped by the object that causes it."""

from collections import defaultdict
from collections.abc import Sequence

from rpki_generator.payloads import Payload
from rpki_harness.comparison.offline import Input, Ready, observe
from rpki_harness.comparison.outcome import Basis, Comparison, Difference, Participant
from rpki_harness.comparison.tracing import Tracer
from rpki_harness.errors import HarnessError
from rpki_harness.judge.clues import shortened
from rpki_harness.results.loglines import pattern_of, telling

_Names = tuple[str, ...]


def compare(validators: Sequence[Ready], given: Input) -> Comparison:
    """The reference validator is first. A payload counts only for those that output its kind."""
    reference = _run(validators[0], given)
    if reference.seen.report is None:
        raise HarnessError(f"the reference validator did not finish: {reference.seen.cause}")
    others = [_run(validator, given) for validator in validators[1:]]
    finished = [each for each in (reference, *others) if each.finished]
    tracer = Tracer(given.mirror, reference, others)
    agreed = set()
    groups: dict[tuple[str | None, Basis, _Names, _Names], dict[Payload, str | None]]
    groups = defaultdict(dict)
    for payload in sorted(set().union(*(each.seen.payloads for each in finished)), key=str):
        able = [each for each in finished if each.features.shows(payload)]
        given_by = tuple(each.name for each in able if payload in each.seen.payloads)
        missing_from = tuple(each.name for each in able if each.name not in given_by)
        if not missing_from:
            agreed.add(payload)
        elif given_by:
            cause, basis, carrier = tracer.trace(payload, missing_from)
            groups[cause, basis, given_by, missing_from][payload] = carrier
    differences = [
        Difference(tracer.subject(cause) if cause else None, basis, having, lacking, payloads)
        for (cause, basis, having, lacking), payloads in groups.items()
    ]
    causes = {cause for cause, *_ in groups}
    flawed = (u for u, entry in tracer.entries.items() if entry["findings"] and u not in causes)
    return Comparison(
        reference.seen.report["time"],
        given.profile,
        [reference, *others],
        frozenset(agreed),
        sorted(differences, key=lambda difference: -len(difference.payloads)),
        [tracer.subject(uri) for uri in flawed],
    )


def _run(validator: Ready, given: Input) -> Participant:
    adapter = validator.adapter
    seen = observe(adapter, given)
    lines = {pattern_of(line): line for line in seen.log.splitlines() if line.strip()}
    unusual = (line for pattern, line in lines.items() if pattern not in validator.usual_log)
    return Participant(
        adapter.name, adapter.version, adapter.features, seen, shortened(telling(unusual))
    )
