"""Picks the log lines that explain a departure: those that the healthy twin's log lacks."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from rpki_harness.results import StepResult, Trial, Verdict

_MOST_CLUES = 12
_LINE_LENGTH = 500
_CHANGING = re.compile(
    r"rpki-harness-\w+"  # A scratch folder.
    r"|\b(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec) +(?=\d)"
    r"|\b[0-9a-fA-F]{8}[0-9a-fA-F-]*\b"  # A hash, key identifier or session id.
    r"|\d+"  # A port, a time or a count.
)


def pattern_of(line: str) -> str:
    """The line without what differs between two runs on trees of the same kind."""
    return _CHANGING.sub("#", line).strip()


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
    lines = {pattern_of(line): line for line in log.splitlines() if line.strip()}
    unusual = [line for pattern, line in lines.items() if pattern not in usual]
    stopped = step.verdict in (Verdict.CRASH, Verdict.TIMEOUT)
    clues = unusual[-_MOST_CLUES:] if stopped else unusual[:_MOST_CLUES]
    departures = tuple(
        replace(d, log=tuple(line for line in d.log if pattern_of(line) not in usual))
        for d in step.departures
    )
    return replace(step, departures=departures, clues=shortened(clues))
