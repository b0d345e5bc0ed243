"""Picks the log lines that explain a departure: those that the healthy twin's log lacks."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rpki_harness.results import StepResult, Trial, Verdict
from rpki_harness.results.loglines import pattern_of, telling

_MOST_CLUES = 12
_LINE_LENGTH = 500


def log_patterns(logs: Iterable[str]) -> frozenset[str]:
    return frozenset(pattern_of(line) for log in logs for line in log.splitlines())


def shortened(lines: Iterable[str]) -> tuple[str, ...]:
    short = (line if len(line) <= _LINE_LENGTH else line[:_LINE_LENGTH] + "…" for line in lines)
    return tuple(line.replace("\t", " ") for line in short)


def with_clues(trial: Trial, logs: Sequence[str], usual: frozenset[str]) -> Trial:
    """`logs` has the validator's log for each step, and `usual` the patterns of its twin's."""
    steps = (
        _explained(step, log, usual) if step.verdict.departs else step
        for step, log in zip(trial.steps, logs, strict=True)
    )
    return replace(trial, steps=tuple(steps))


def _explained(step: StepResult, log: str, usual: frozenset[str]) -> StepResult:
    lines: dict[str, str] = {}
    for line in log.splitlines():
        lines.setdefault(pattern_of(line), line)
    unusual = [line for pattern, line in lines.items() if pattern not in usual]
    if step.verdict is Verdict.TIMEOUT:  # What it said last is where it got stuck.
        unusual = unusual[-_MOST_CLUES:]
    clues = telling(unusual)[:_MOST_CLUES]
    departures = tuple(
        replace(d, log=tuple(line for line in d.log if pattern_of(line) not in usual))
        for d in step.departures
    )
    return replace(step, departures=departures, clues=shortened(clues))
