"""One finished step of a scenario: what is served, and all that its author said about it."""

from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple

from rpki_generator import Publication
from rpki_generator.faults.target import Target
from rpki_scenarios.model.expected import ExpectedRequest
from rpki_scenarios.model.outcomes import Outcome
from rpki_scenarios.model.record import Record


class ChangeKind(Enum):
    FAULT = auto()
    VARIATION = auto()
    """Unusual but legal."""
    MEND = auto()


class Change(NamedTuple):
    """A fault, variation or repair of one object, TAL, repository or RRDP document."""

    target: Target
    layer: str
    description: str
    kind: ChangeKind

    @property
    def label(self) -> str:
        return self.target.label

    @property
    def is_fault(self) -> bool:
        return self.kind is ChangeKind.FAULT

    def __str__(self) -> str:
        part = {
            "ee": "the EE certificate of ",
            "content": "the content of ",
            "point": "the publication point of ",
        }
        return f"{part.get(self.layer, '')}{self.label} {self.description}"


class Claim(NamedTuple):
    """What the author expects the model to derive."""

    label: str
    profile: str
    outcome: Outcome


class Tuning(NamedTuple):
    """How the validator is run. Only the reference validator takes ``limits`` and ``ignore``."""

    limits: tuple[tuple[str, int], ...] = ()
    ignore: tuple[str, ...] = ()
    time_zone: str = "UTC"


@dataclass(frozen=True)
class Step:
    """One state of the repository, which a validator meets with its cache kept."""

    number: int
    title: str
    time: datetime
    publication: Publication
    changes: tuple[Change, ...]
    """Those that came in at this step."""
    subjects: frozenset[str]
    """The labels of what the author spoke of at this step."""
    requests: tuple[ExpectedRequest, ...]
    record: Record
    claims: tuple[Claim, ...]
    tuning: Tuning
    control: str
    """The label of the control ROA."""
    sibling: str
    """The label of the healthy sibling CA's certificate."""
