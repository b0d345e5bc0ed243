"""The plain text that all the reports share."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rpki_harness.explain import sequence
from rpki_harness.explain.glossary import some
from rpki_harness.payload_kinds import KINDS
from rpki_harness.results import (
    INCONCLUSIVE,
    PROBE_ID,
    UNOBSERVED,
    Kind,
    Result,
    Run,
    Standing,
    StepResult,
    Trial,
    Verdict,
    probe_failure,
)
from rpki_harness.results.causes import grouped
from rpki_harness.results.loglines import is_progress, telling
from rpki_harness.results.scorecards import COLUMNS, scorecards
from rpki_harness.text import count, printable

_LOG_LINES = 8
_DEPARTURES = 4
_MANY = 10
_EXCHANGE_WIDTH = 67
"""With the keys before it, that makes 80 columns."""
DAEMON = "Each validator ran as a daemon (--daemon), and its payloads were read over RTR."
KNOWN = "of which known"
MEANINGS = {
    UNOBSERVED: "the payloads are right, but cannot show what became of the object under test",
    INCONCLUSIVE: "the validator fails the healthy twin, so this says nothing about the fault",
}


class Line(NamedTuple):
    """One fact about a result. A line without a key heads those that follow."""

    key: str
    text: str


def badge(result: Result) -> str:
    if result.standing is Standing.STALE:
        return "STALE"
    return (INCONCLUSIVE if result.outcome == INCONCLUSIVE else result.verdict).upper()


def subject(result: Result) -> str:
    return f"{result.validator} over {result.transport}"


def gist(result: Result) -> str:
    """The whole result in one line."""
    if result.standing is Standing.STALE:
        return "the baseline lists a departure that no longer occurs"
    reasons = [trial.reason for trial in result.trials if trial.reason]
    return "; ".join([*reasons, *result.departures]) or result.verdict.value


def details(result: Result) -> list[Line]:
    """Object, expected, observed, clause, and how to see it again."""
    lines = [line for trial in result.trials for line in _trial(trial)]
    if result.inconclusive:
        lines.append(Line("note", "The healthy twin fails, so this shows nothing about the fault."))
    if result.standing is Standing.STALE:
        lines.append(Line("baseline", "Its entry is out of date: run with --update-baseline."))
    if result.baseline_reason:
        lines.append(Line("baseline", result.baseline_reason))
    lines.append(Line("clause", f"{', '.join(result.spec)} ({result.level})"))
    lines += [Line("kept in", result.kept)] if result.kept else []
    lines += [Line("repeat", result.repeat)] if result.repeat else []
    return [Line(key, printable(text)) for key, text in lines]


def plain(result: Result, heading: str = "") -> str:
    rows = (f"  {key:<9}{text}" if key else text for key, text in details(result))
    return "\n".join([heading or printable(result.title), *rows])


def _trial(trial: Trial) -> Iterator[Line]:
    if trial.verdict is Verdict.ERROR:
        yield from (Line("error", line) for line in trial.reason.splitlines())
    departing = [step for step in trial.steps if step.verdict.departs]
    if departing:  # Later steps mostly repeat the first, or follow from it.
        first = next(step for step in departing if step.verdict is trial.verdict)
        yield from _step(trial.place(first), first)
        if others := [str(step.number) for step in departing if step is not first]:
            yield Line("note", f"It also departs at step {' and '.join(others)}.")


def _step(place: str, step: StepResult) -> Iterator[Line]:
    for departure in step.departures[:_DEPARTURES]:
        yield Line("", f"{place}{departure.label}: {departure.kind.words}")
        yield Line("expected", departure.expected)
        yield Line("observed", departure.observed)
    if len(step.departures) > _DEPARTURES:
        yield Line("", f"{place}and {len(step.departures) - _DEPARTURES} more")
    if turns_on_exchange(step):
        events = sequence.excerpt(sequence.observed(step.exchange))
        for number, (line, _) in enumerate(sequence.as_text(events, _EXCHANGE_WIDTH)):
            yield Line(" " if number else "exchange", line)
    yield from (Line("log", line) for line in _log_lines(step))
    yield from (Line("note", note) for note in step.notes)


def turns_on_exchange(step: StepResult) -> bool:
    """Whether what was said over RTR is the evidence for a departure."""
    kinds = {departure.kind for departure in step.departures}
    return bool(step.exchange and kinds & {Kind.WRONG_ANSWER, Kind.CRASHED, Kind.TIMED_OUT})


def _log_lines(step: StepResult) -> list[str]:
    """The deciding line first. A line that names a blamed object is never left out."""
    about = [line for departure in step.departures[:_DEPARTURES] for line in departure.log]
    logged = step.log.splitlines() if step.clues is None else step.clues
    if step.clues is None and all(d.kind is Kind.WRONGLY_ACCEPTED for d in step.departures):
        logged = []  # Without a twin to compare with, nothing in the log would stand out.
    lines = telling(logged)
    lines = [line for line in lines if not is_progress(line)] or lines[-_LOG_LINES:]
    return list(dict.fromkeys([*lines[:_LOG_LINES], *about]))


def title(run: Run, result: Result) -> str:
    if result.scenario != PROBE_ID or not result.verdict.fails():
        return printable(result.title)
    blocked = sum(other.blocked and subject(other) == subject(result) for other in run.results)
    return f"It {probe_failure(result)}, which leaves {count(blocked, 'scenario')} not run."


def table(run: Run) -> list[list[str]]:
    """A heading and a row for each scorecard, without the columns that are empty."""
    cards = scorecards(run)
    columns = [c for c in COLUMNS if c == Verdict.PASS or any(card.counts[c] for card in cards)]
    known = any(card.known for card in cards)
    rows = [
        [printable(str(card.validator)), card.transport]
        + [str(number) for number in (*(card.counts[c] for c in columns), card.total)]
        + ([str(card.known)] if known else [])
        for card in cards
    ]
    return [["validator", "transport", *columns, "total", *([KNOWN] if known else [])], *rows]


def notes(run: Run) -> list[str]:
    """What was skipped and why, and what else a reader of the table should know."""
    return [*[DAEMON] * run.daemon, *skips(run), *remarks(run)]


def skips(run: Run) -> list[str]:
    """One line for each reason, the commonest first."""
    by_reason = defaultdict(list)
    for result in run.results:
        if result.verdict is Verdict.SKIPPED:
            by_reason[result.trial.reason].append(result.scenario)
    return [
        printable(f"Skipped {len(names)}: {reason}. {_which(names)}")
        for reason, names in sorted(by_reason.items(), key=lambda pair: -len(pair[1]))
    ]


def _which(scenarios: Sequence[str]) -> str:
    names = list(dict.fromkeys(scenarios))
    if len(names) <= 2:
        return f"That is {some(names)}."
    topics = list(dict.fromkeys(f"{name.partition('/')[0]}/" for name in names))
    return f"They are in {some(topics) if len(topics) <= 4 else count(len(topics), 'topic')}."


def remarks(run: Run) -> list[str]:
    lines = [
        f"Known to the baseline: {probe.validator} {probe_failure(probe)} over {probe.transport}."
        for probe in run.probes
        if probe.standing is Standing.KNOWN
    ]
    for validator in run.validators:
        known = validator.payloads or ()
        if known and (absent := [kind.title for kind in KINDS if kind.name not in known]):
            lines.append(
                f"{validator.name} gave no {' or '.join(absent)} for a healthy tree, "
                "so it is judged on its other payloads."
            )
    outcomes = {result.outcome for result in run.results}
    lines += [
        f"{name.capitalize()}: {text}." for name, text in MEANINGS.items() if name in outcomes
    ]
    return [printable(line) for line in (*lines, *run.notes)]


def conclusion(run: Run) -> str:
    if run.partial:
        done, failing = len(run.results), len(run.failures)
        return f"Partial: interrupted after {done} of {done + len(run.pending)}, {failing} failing."
    if errors := sum(result.verdict is Verdict.ERROR for result in run.findings):
        return f"Not finished: {count(errors, 'error')} in a scenario, an adapter or the harness."
    if run.failures:
        return f"Failed, with {count(len(run.failures), 'result')} to look into."
    if run.exit_status:
        return "Nothing was judged."
    known = any(result.standing is Standing.KNOWN for result in run.findings)
    return "Passed, with no new departure." if known else "Passed."


def shown(run: Run, *, everything: bool = False) -> tuple[list[Result], int]:
    """The findings to show in detail, and how many more there are. A baseline's are left out.

    Errors come first, then the causes in their order, then stale entries. Of many findings, only
    the simplest of each cause is shown.
    """
    unknown = [result for result in run.findings if result.standing is not Standing.KNOWN]
    found = grouped(unknown)
    caused = {id(result) for cause in found for result in cause.results}
    results = [result for result in unknown if result.verdict is Verdict.ERROR]
    for cause in found:
        results += cause.results if everything or len(unknown) <= _MANY else [cause.simplest]
    results += [r for r in unknown if r.standing is Standing.STALE and id(r) not in caused]
    return results, len(unknown) - len(results)
