"""The SLURM files of one step, and what they do to the validated payloads."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from rpki_harness.explain.consequences import words
from rpki_harness.explain.glossary import some
from rpki_scenarios.model.exceptions import Exceptions, Placed, asserted, removes, rule_of
from rpki_scenarios.model.expected import Expected
from rpki_scenarios.model.step import Step

_MOST_LINES = 40
_LONGEST_LINE = 300
_MOST_EFFECTS = 12
_WITHIN_AN_ENTRY = re.compile(r"\r?\n(?: {8,}| {6}(?=\}))")


class File(NamedTuple):
    name: str
    lines: tuple[str, ...]
    """Each entry is on one line. Long files and lines are cut."""
    note: str
    """Why it has no lines."""


class Effect(NamedTuple):
    entry: str
    text: str


@dataclass(frozen=True)
class Local:
    files: tuple[File, ...]
    fault: str
    variations: tuple[str, ...]
    outcome: str
    """What a validator is to do about the fault."""
    effects: tuple[Effect, ...]
    """Of the entries that are in force."""


def local_of(step: Step, before: Step | None, twin: Step, expected: Expected) -> Local | None:
    if not step.publication.slurm:
        return None
    earlier = before.publication.slurm if before else {}
    files = tuple(
        _file(f"{name}.slurm", data, is_same=earlier.get(name) == data)
        for name, data in step.publication.slurm.items()
    )
    effects = [
        Effect(each.label, _effect(each, expected) + ", as in the twin" * _has(twin.slurm, each))
        for each in expected.slurm[:_MOST_EFFECTS]
    ]
    if more := len(expected.slurm[_MOST_EFFECTS:]):
        effects.append(Effect("…", f"and {more} more"))
    fault, outcome = str(step.slurm.defect or ""), " ".join(_outcome(step.slurm, expected))
    return Local(files, fault, step.slurm.variations, outcome, tuple(effects))


def rules_of(own: Exceptions, twin: Exceptions, before: Exceptions | None) -> list[str]:
    """The rules that one step's files test: by their defect, or by entries that the twin lacks."""
    if own.defect:
        return [own.defect.rule, "slurm.partly-applied"]
    rules = [rule_of(each.entry) for each in own.entries if not _has(twin, each)]
    added = [payload for each in own.entries for payload in asserted(each.entry)]
    if any(removes(each.entry, payload) for each in own.entries for payload in added):
        rules.append("slurm.assertion-filtered")
    if before and not all(_has(own, each) for each in before.entries):
        rules.append("slurm.stale-entry")
    return list(dict.fromkeys(rules))


def _has(exceptions: Exceptions, placed: Placed) -> bool:
    return any((e.file, e.entry) == (placed.file, placed.entry) for e in exceptions.entries)


def _file(name: str, data: bytes | None, *, is_same: bool) -> File:
    if data is None:
        return File(name, (), "is named to the validator, and does not exist")
    if is_same or not data:
        return File(name, (), "is as before" if is_same else "is empty")
    text = _WITHIN_AN_ENTRY.sub(" ", data.decode(errors="backslashreplace"))
    lines = text.removesuffix("\n").split("\n")
    shown = [line[:_LONGEST_LINE] + "…" * (len(line) > _LONGEST_LINE) for line in lines]
    if len(shown) > _MOST_LINES:
        shown[_MOST_LINES - 1 :] = [f"… and {len(lines) - _MOST_LINES + 1} more lines"]
    return File(name, tuple(shown), "")


def _effect(placed: Placed, expected: Expected) -> str:
    if added := asserted(placed.entry):
        again = ", which is also validated" * expected.validated.issuperset(added)
        return f"adds {some(list(words(added)))}{again}"
    removed = words(payload for payload in expected.validated if removes(placed.entry, payload))
    return f"removes {some(list(removed))}" if removed else "matches no validated payload"


def _outcome(exceptions: Exceptions, expected: Expected) -> Iterator[str]:
    if exceptions.defect is None:
        if exceptions.is_refusable:
            yield "A validator may also take the files for malformed, and use no part of them."
        return
    if exceptions.defect.disputed:
        yield "A validator may use all of the files or none, but not a part of them."
    else:
        yield "No part of any file may be used."
    kept = "with the last good files" if expected.slurm else "without them"
    yield f"One that refuses them may exit, or go on {kept}."
