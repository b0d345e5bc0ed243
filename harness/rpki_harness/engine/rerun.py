"""`run --rerun`: what a saved run did not pass, or did not get to."""

import shlex
from collections.abc import Sequence
from dataclasses import astuple, replace
from pathlib import Path

from rpki_generator.tree import Transport
from rpki_harness.adapters import NAMES
from rpki_harness.engine.selection import BOTH, Selection
from rpki_harness.errors import HarnessError
from rpki_harness.results import Standing
from rpki_harness.results.json import read_run
from rpki_scenarios.model.definition import Definition


class Rerun:
    def __init__(self, file: Path) -> None:
        self._file = file
        self.run = read_run(file)
        again = (r for r in self.run.results if r.verdict.departs or r.standing is Standing.STALE)
        self.tasks: set[tuple[str, str, str]] = {
            *((result.scenario, result.validator, result.transport) for result in again),
            *map(astuple, self.run.pending),
        }
        """Scenario, validator and transport."""

    def validators(self) -> list[str]:
        """The run's validators, if it named them by built-in names alone.

        A results file may come from anywhere, so no program that it names is started.
        """
        names = [validator.name for validator in self.run.validators]
        results = (*self.run.probes, *self.run.results)
        lines = {result.validator: result.repeat for result in results}
        used = [_validator_options(lines.get(name, "")) for name in names]
        pairs = zip(names, used, strict=True)
        plain = all(name in NAMES and words in ([], ["--validator", name]) for name, words in pairs)
        if plain and lines.keys() >= set(names):  # Without any result, its options are unknown.
            return names
        options = shlex.join(word for words in used for word in words)
        raise HarnessError(
            f"--rerun starts no program that {self._file} names, so say which to run"
            + (f". That run had: {options}" if options else " with --validator")
        )

    def pairs(
        self, selection: Selection, transport: str | None
    ) -> tuple[list[tuple[Definition, Transport]], list[str]]:
        """What is to be repeated of the selection, and a note for the reports."""
        narrowed = selection.globs or selection.clauses or selection.levels
        chosen = replace(selection, globs=selection.globs or ["*"]).definitions()
        wanted = {(s, t) for s, _, t in self.tasks if transport in (None, "all", t)}
        pairs = [(d, t) for d in chosen for t in BOTH if (d.id, t) in wanted]
        lost = [] if narrowed else sorted({s for s, _ in wanted} - {d.id for d in chosen})
        if lost:
            raise HarnessError(f"{self._file} has {lost[0]}: give its file with --scenarios")
        if not pairs:
            raise HarnessError(f"in {self._file}, nothing of this selection is left to repeat")
        return pairs, [f"A rerun repeated only what did not pass in {self._file}."]

    def tasks_for(self, validators: Sequence[str]) -> set[tuple[str, str, str]]:
        """A validator repeats its own. One that the run did not have repeats those of all."""
        saved = {validator.name for validator in self.run.validators}
        return {
            (scenario, name, transport)
            for name in validators
            for scenario, then, transport in self.tasks
            if then == name or name not in saved
        }


def _validator_options(repeat: str) -> list[str]:
    """The options in `rpki-harness run SCENARIO OPTIONS --transport T`, if they name one."""
    try:
        words = shlex.split(repeat)
        options = [word for word in words[3 : words.index("--transport")] if word != "--daemon"]
    except ValueError:
        return []
    return options if "--validator" in options else []
