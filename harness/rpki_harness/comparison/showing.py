"""A comparison for people, which is cut to a screen or two, and in full as JSON."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict

from rpki_generator.payloads import Payload
from rpki_harness.comparison.outcome import Basis, Comparison, Difference, Participant, Subject
from rpki_harness.payload_kinds import KINDS, ROAS, Json, kind_of
from rpki_harness.text import count, printable, table
from rpki_validator.findings import Severity

FORMAT = 1

_MOST_OBJECTS, _MOST_PAYLOADS, _MOST_LINES = 20, 5, 8


def as_json(comparison: Comparison) -> Json:
    return {
        "format": FORMAT,
        "time": comparison.time,
        "profile": comparison.profile,
        "agree": comparison.agree,
        "agreed": _counts(comparison.agreed),
        "validators": [
            {
                "name": each.name,
                "version": each.version,
                "ending": each.seen.ending.value,
                "cause": each.seen.cause or None,
                "payloads": _output(each),
                "log": each.unusual_log,
            }
            for each in comparison.participants
        ],
        "differences": [
            {
                "object": asdict(difference.cause) if difference.cause else None,
                "basis": difference.basis.value,
                "given_by": difference.given_by,
                "missing_from": difference.missing_from,
                "payloads": [
                    {"kind": kind_of(payload).name, "payload": str(payload), "uri": uri}
                    for payload, uri in difference.payloads.items()
                ],
            }
            for difference in comparison.differences
        ],
        "other_findings": [asdict(subject) for subject in comparison.flawed],
    }


def as_text(comparison: Comparison) -> str:
    lines = [
        *_stopped(comparison.participants),
        *_differences(comparison),
        *_other_findings(comparison),
        "",
        _conclusion(comparison),
    ]
    return "\n".join([_table(comparison.participants), *map(printable, lines)])


def _counts(payloads: Iterable[Payload]) -> dict[str, int]:
    kinds = Counter(map(kind_of, payloads))
    return {kind.json_list: kinds[kind] for kind in KINDS}


def _output(each: Participant) -> dict[str, int | None]:
    """None for a kind that the validator does not output."""
    counts = _counts(each.seen.payloads)
    shown = each.features.payloads if each.finished else ()
    return {kind.json_list: counts[kind.json_list] if kind in shown else None for kind in KINDS}


def _table(participants: Sequence[Participant]) -> str:
    rows = [["Validator", "Version", *(f"{k.noun[0].upper()}{k.noun[1:]}s" for k in KINDS)]]
    for each in participants:
        numbers = ("-" if number is None else str(number) for number in _output(each).values())
        rows.append([printable(each.name), printable(each.version), *numbers])
    return table(rows, right_aligned=range(2, 2 + len(KINDS)))


def _stopped(participants: Sequence[Participant]) -> Iterator[str]:
    for each in participants:
        if not each.finished:
            yield from ("", f"{each.name} {each.seen.ending}: {each.seen.cause}")
            yield from (f"  {line}" for line in each.unusual_log[:_MOST_LINES])


def _differences(comparison: Comparison) -> Iterator[str]:
    # Validators that agree on nothing at all may each have a reason of their own.
    unexplained = {e.name for e in comparison.participants if e.finished and not e.seen.payloads}
    for difference in comparison.differences[:_MOST_OBJECTS]:
        yield from ("", *_difference(difference))
        logged = difference.cause.log if difference.cause else {}
        unexplained.update(name for name in difference.missing_from if name not in logged)
    yield from _more(len(comparison.differences) - _MOST_OBJECTS, "difference")
    for each in comparison.participants[1:]:
        if each.name in unexplained and each.unusual_log:
            yield from ("", f"What {each.name} logs here, and not for a healthy mirror:")
            yield from (f"  {line}" for line in each.unusual_log[:_MOST_LINES])
            yield from _more(len(each.unusual_log) - _MOST_LINES, "line")


def _difference(difference: Difference) -> Iterator[str]:
    cause = difference.cause
    yield cause.uri if cause else "No object that the reference validator can read has these"
    yield (
        f"  {_amounts(difference.payloads)} given by {_listed(difference.given_by)}, "
        f"and not by {_listed(difference.missing_from)}:"
    )
    for payload, uri in list(difference.payloads.items())[:_MOST_PAYLOADS]:
        elsewhere = uri and cause and uri != cause.uri
        yield f"    {payload}" + (f", in {uri}" if elsewhere else "")
    yield from (f"  {line}" for line in _more(len(difference.payloads) - _MOST_PAYLOADS, "payload"))
    if difference.basis is Basis.PAYLOADS:
        yield "  No finding or log line names a cause. What is lost lies in or below this object."
    if cause:
        yield from _evidence(cause)


def _evidence(subject: Subject) -> Iterator[str]:
    for f in subject.findings:
        yield f"  reference: {f['severity']} {f['rule']} ({f['spec']}): {f['message']}"
    for name, lines in subject.log.items():
        yield from (f"  {name}: {line.removeprefix(f'{name}: ')}" for line in lines)


def _refused(flawed: Sequence[Subject]) -> list[Subject]:
    return [s for s in flawed if any(f["severity"] == Severity.ERROR for f in s.findings)]


def _other_findings(comparison: Comparison) -> Iterator[str]:
    flawed, heading = comparison.flawed, "Other objects" if comparison.differences else "Objects"
    refused = _refused(flawed)
    if refused:
        yield from ("", f"{heading} in which the reference validator finds errors:")
    for subject in refused[:_MOST_OBJECTS]:
        yield from ("", subject.uri, *_evidence(subject))
    yield from _more(len(refused) - _MOST_OBJECTS, "object")
    warned: dict[str, list[str]] = {}
    for subject in flawed:
        for rule in {f["rule"] for f in subject.findings if f["severity"] == Severity.WARNING}:
            warned.setdefault(rule, []).append(subject.uri)
    if warned:
        yield from ("", "Warnings of the reference validator:")
    for rule, uris in sorted(warned.items()):
        yield f"  {rule}: {uris[0]}" + (f" and {len(uris) - 1} more" if len(uris) > 1 else "")


def _conclusion(comparison: Comparison) -> str:
    agreed, everyone = _amounts(comparison.agreed), comparison.participants
    if comparison.agree:
        errors = len(_refused(comparison.flawed))
        but = f" But the reference validator finds errors in {count(errors, 'object')}."
        return f"The {len(everyone)} validators agree on {agreed}." + (but if errors else "")
    disputed = [payload for each in comparison.differences for payload in each.payloads]
    stopped = [each.name for each in everyone if not each.finished]
    who = f"{_listed(stopped)} did not finish. The rest" if stopped else "The validators"
    differ = f"differ on {_amounts(disputed)}, and " if disputed else ""
    return f"{who} {differ}agree on {agreed}."


def _amounts(payloads: Iterable[Payload]) -> str:
    kinds = Counter(map(kind_of, payloads))
    return _listed([count(kinds[k], k.noun) for k in KINDS if kinds[k]] or [count(0, ROAS.noun)])


def _listed(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]


def _more(number: int, noun: str) -> list[str]:
    return [f"  and {count(number, f'more {noun}')}; --format json has all"] if number > 0 else []
