"""The table of the specifications' sections, which is written in clauses.toml."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Document:
    name: str
    title: str
    binding: Mapping[str, str] = field(default_factory=dict)
    """What each section asks of a relying party, by number."""
    gaps: Mapping[str, str] = field(default_factory=dict)
    """Why a binding section has no scenario."""
    context: Mapping[str, str] = field(default_factory=dict)
    """Sections that ask nothing of a relying party by themselves, and may be cited all the same."""

    def clause(self, section: str) -> str:
        return f"{self.name} §{section}"


def documents() -> list[Document]:
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    return [Document(name, **keys) for name, keys in tomllib.loads(text).items()]


def known_clauses() -> set[str]:
    return {d.clause(section) for d in documents() for section in (*d.binding, *d.context)}
