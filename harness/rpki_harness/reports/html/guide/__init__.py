"""The text of the sites that comes from no scenario or rule.

`guide.toml` has the tutorial's cases and the names of the specifications. `glossary.md` is a copy
of docs/glossary.md, which is not installed. Tests keep both in step with the docs.
"""

import re
import tomllib
from importlib import import_module
from importlib.resources import files
from typing import NamedTuple

from rpki_scenarios import catalogue

_GUIDE = tomllib.loads((files(__name__) / "guide.toml").read_text("utf-8"))
_TERM = re.compile(r"^\| (\*\*.+?) \| (.+) \|$", re.MULTILINE)
_POINTER_TO_THE_DOCS = re.compile(r"\. See \[[^]]*\]\([^)]*\)$")
_LINK = re.compile(r"\[([^]]*)\]\([^)]*\)")


class Case(NamedTuple):
    """A section of the tutorial."""

    number: int
    heading: str
    scenario: str
    point: str


class Term(NamedTuple):
    name: str
    meaning: str

    @property
    def anchor(self) -> str:
        return re.sub(r"\W+", "-", self.name.lower())


CASES = tuple(Case(number, **case) for number, case in enumerate(_GUIDE["cases"], 1))
TOPIC_ORDER: list[str] = _GUIDE["topics"]
DOCUMENTS: dict[str, str] = _GUIDE["documents"]


def terms() -> list[Term]:
    """The glossary, without its links to other pages of the docs."""
    rows = _TERM.findall((files(__name__) / "glossary.md").read_text("utf-8"))
    return [
        Term(name.replace("**", ""), _LINK.sub(r"\1", _POINTER_TO_THE_DOCS.sub("", meaning)) + ".")
        for name, meaning in rows
    ]


def about(topic: str) -> str:
    """The first paragraph of the topic's docstring. A user's own topic has none."""
    if topic not in catalogue.topics():
        return ""
    docstring = import_module(f"rpki_scenarios.{topic}").__doc__ or ""
    return " ".join(docstring.partition("\n\n")[0].split())
