"""What was said between a cache and its routers at one step, and what was wrong with it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from rpki_harness.results import Message


class Flaw(NamedTuple):
    rule: str
    expected: str
    observed: str
    advisory: bool = False


@dataclass
class Exchange:
    messages: list[Message] = field(default_factory=list)
    flaws: list[tuple[str, Flaw]] = field(default_factory=list)
    """Each with the name of the router that met it."""
    untested: str = ""
    """What the cache did that is legal, and kept the scenario from testing anything."""
