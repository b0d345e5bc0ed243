"""Which scenarios a command is about, and over which transports."""

import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from rpki_generator.tree import Transport
from rpki_harness.errors import HarnessError
from rpki_scenarios import catalogue
from rpki_scenarios.model.definition import Definition, ScenarioError
from rpki_scenarios.model.expected import Level

_CLAUSE = re.compile(
    r"(?:(?:rfc)?[ -]*0*(?P<number>\d+)|(?P<draft>draft-[a-z0-9-]+))"
    r"(?:[ ,]*(?:§|section|sec\.?|s|#|:| ) *(?P<section>[a-z\d]+(?:\.\d+)*)\.?)?"
)
BOTH: tuple[Transport, ...] = ("rrdp", "rsync")


class Clause(NamedTuple):
    document: str
    section: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> "Clause":
        found = _CLAUSE.fullmatch(" ".join(text.lower().split()))
        if not found:
            raise HarnessError(f"{text!r} is not a clause, such as 'RFC 9286' or 'RFC 9286 §6.3'")
        section = tuple(found["section"].split(".")) if found["section"] else ()
        return cls(found["number"] or found["draft"], section)

    def covers(self, other: "Clause") -> bool:
        return self == (other.document, other.section[: len(self.section)])


@dataclass(frozen=True)
class Selection:
    """A scenario must match one of each kind of choice that is given."""

    globs: Sequence[str] = ()
    files: Sequence[Path] = ()
    clauses: Sequence[str] = ()
    levels: Sequence[str] = ()

    def definitions(self) -> list[Definition]:
        """In the catalogue's order. An empty selection is an error."""
        clauses = [Clause.parse(text) for text in self.clauses]
        levels = [level.upper() for level in self.levels]
        found = load_scenarios(self.globs, self.files)
        chosen = [
            definition
            for definition in found
            if (not levels or definition.level in levels)
            and (not clauses or _cites(definition, clauses))
        ]
        if not chosen:
            wishes = [f"cites {' or '.join(self.clauses)}"] if clauses else []
            wishes += [f"has the level {' or '.join(levels)}"] if levels else []
            raise HarnessError(f"none of the {len(found)} scenarios {' and '.join(wishes)}")
        return chosen

    def pairs(
        self, definitions: Sequence[Definition], transport: str | None
    ) -> list[tuple[Definition, Transport]]:
        """Each scenario with each transport that suits it. None stands for the default, RRDP.

        A scenario that needs the other transport is left out, unless the user selected it
        specifically. It then runs over its own transport, or is skipped if `transport` names the
        other one.
        """
        offered = [t for t in BOTH if (transport or "rrdp") in (t, "all")]
        fitting = {d.id: [t for t in offered if t in d.transports] for d in definitions}
        for group in self._groups(definitions):
            if not any(t in d.transports for d in group for t in offered):
                fitting |= {d.id: offered if transport else ["rsync"] for d in group}
        return [(d, t) for d in definitions for t in fitting[d.id]]

    def _groups(self, definitions: Sequence[Definition]) -> list[Sequence[Definition]]:
        """The whole selection and the matches of each glob; or each of the user's scenarios."""
        if self.files and not self.globs:
            return [[definition] for definition in definitions]
        named = (
            [d for d in definitions if fnmatchcase(d.id, glob) or d.topic == glob.rstrip("/")]
            for glob in self.globs
        )
        return [definitions, *named]


def load_scenarios(globs: Sequence[str], files: Sequence[Path]) -> list[Definition]:
    """`catalogue.load`. If a word belongs with another option or command, the error says which."""
    try:
        return catalogue.load(globs, files)
    except ScenarioError:
        hints = [*map(_misplaced_file, files), *map(_misplaced_word, globs)]
        if hint := next(filter(None, hints), ""):
            raise HarnessError(hint) from None
        raise


def _misplaced_word(word: str) -> str:
    from rpki_harness.adapters import NAMES
    from rpki_validator.rules import all_rules

    if word.rstrip("/") in catalogue.topics():
        return ""
    quoted, suffix = shlex.quote(word), Path(word).suffix.lower()
    kinds = {
        f"a file of scenarios: give it as --scenarios {quoted}": suffix == ".py",
        f"a saved run: give it as --rerun {quoted}, or to `rpki-harness report`": suffix == ".json",
        "a TOML file: give it after --validator or --baseline": suffix == ".toml",
        f"a validator: give it as --validator {quoted}": word.partition("=")[0] in NAMES,
        f"a rule: `rpki-harness explain {quoted}` lists its scenarios": word in all_rules(),
        f"a clause: give it as --spec {quoted}": bool(_CLAUSE.fullmatch(word.lower())),
        f"a level: give it as --level {quoted}": word.upper() in tuple(Level),
        "a file or folder. If the shell expanded a glob, put that in quotes": _exists(word),
    }
    kind = next((kind for kind, holds in kinds.items() if holds), "")
    return kind and f"{word} is not a scenario, but {kind}"


def _misplaced_file(file: Path) -> str:
    if os.path.isdir(file):  # noqa: PTH112
        return f"{file} is a folder: give --scenarios once for each Python file"
    if not file.suffix and not _exists(file) and str(file).partition("/")[0] in catalogue.topics():
        return f"--scenarios takes a Python file: give {file} without it"
    return ""


def _exists(path: str | Path) -> bool:
    return os.path.exists(path)  # noqa: PTH110  # Path.exists raises on a name that is too long.


def _cites(definition: Definition, clauses: Sequence[Clause]) -> bool:
    cited = [Clause.parse(text) for text in definition.spec]
    return any(clause.covers(other) for clause in clauses for other in cited)
