"""The lists that the terminal and Markdown share: a run's causes, and changes between builds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rpki_harness.results import Run, Validator, Verdict
from rpki_harness.results.causes import Cause, causes, grouped
from rpki_harness.results.changes import Changes
from rpki_harness.results.impacts import Impact, topic_of
from rpki_harness.text import count, printable

_SCREEN = 40
"""The lines for one validator's causes, beyond which the least of them are folded."""
_FOLDABLE = (Impact.ADVISORY, Impact.LENIENT)

PRIVATELY = "A crash or hang may be a vulnerability: report it privately to the maintainers."


class Row(NamedTuple):
    """One cause, or several small ones of the same impact and topic."""

    impact: Impact
    results: int
    summary: str
    command: str
    """For the simplest scenario."""
    causes: Sequence[Cause]


def open_causes(run: Run) -> list[tuple[Validator, list[Cause]]]:
    """Each validator that has causes which no baseline knows in full, with those causes."""
    unknown = [cause for cause in causes(run) if not cause.known]
    pairs = ((v, [cause for cause in unknown if cause.validator == v.name]) for v in run.validators)
    return [(validator, own) for validator, own in pairs if own]


def has_crash(run: Run) -> bool:
    return any(result.verdict in (Verdict.CRASH, Verdict.TIMEOUT) for result in run.failures)


def heading(validator: Validator, own: Sequence[Cause]) -> str:
    results = count(sum(len(cause.results) for cause in own), "result")
    return printable(f"{validator}: {count(len(own), 'cause')} of {results}, the worst first")


def rows(own: Sequence[Cause], *, fold: bool = False) -> list[Row]:
    """With `fold`, as few causes share a row as it takes to fit a screen."""
    groups = [[cause] for cause in own]
    topics: dict[tuple[Impact, str], list[Cause]] = defaultdict(list)
    for cause in own:
        if fold and cause.impact in _FOLDABLE and cause.rules:
            topics[cause.impact, topic_of(cause.rules[0])].append(cause)
        elif fold and cause.impact is Impact.ADVISORY:
            topics[cause.impact, ""].append(cause)
    for largest in (1, 3):  # A cause of more scenarios than that keeps its row.
        for topic in sorted(topics.values(), key=len, reverse=True):
            small = [cause for cause in topic if len(cause.scenarios) <= largest]
            if len(groups) > _SCREEN and len(small) > 1:
                keys = {cause.key for cause in small}
                groups = [*(group for group in groups if group[0].key not in keys), small]
    return sorted(map(_row, groups), key=lambda row: (row.impact.rank, len(row.causes) > 1))


def _row(group: Sequence[Cause]) -> Row:
    first, results = group[0], [result for cause in group for result in cause.results]
    summary = first.summary
    if len(group) > 1 and first.rules:
        summary = f"does not enforce {len(group)} other {topic_of(first.rules[0])}.* rules"
    elif len(group) > 1:
        summary = f"passes over a SHOULD for {len(group)} other causes"
    if inconclusive := sum(result.inconclusive for result in results):
        summary = f"({inconclusive} inconclusive) {summary}"
    command = first.simplest.repeat.replace(" --transport rrdp", "")  # That is the default.
    return Row(first.impact, len(results), printable(summary), printable(command), group)


def change_heading(changes: Changes) -> str:
    counts = {
        "regressed": changes.regressed,
        "fixed": changes.fixed,
        "departing in another way": changes.altered,
        "unchanged": changes.unchanged,
        "judged on one side only": changes.uncompared,
    }
    parts = (
        f"{len(each)} {name}" for n, (name, each) in enumerate(counts.items()) if each or n < 2
    )
    return printable(f"From {changes.old} to {changes.new}: {', '.join(parts)}.")


def change_lists(changes: Changes) -> Iterator[tuple[str, list[Cause]]]:
    """The lists that are not empty, by cause."""
    lists = {"Regressed": changes.regressed, "Fixed": changes.fixed, "Changed": changes.altered}
    return ((name, grouped(results)) for name, results in lists.items() if results)


def places(cause: Cause) -> list[str]:
    """Its scenarios, with the transport where that is not the default."""
    return [
        printable(r.scenario if r.transport == "rrdp" else f"{r.scenario} over {r.transport}")
        for r in cause.results
    ]
