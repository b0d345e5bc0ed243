"""One finished step of a scenario: what is served, and what the scenario expects."""

from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple

from rpki_generator import Publication
from rpki_generator.faults.target import Target
from rpki_scenarios.model.exceptions import Exceptions
from rpki_scenarios.model.expected import ExpectedRequest
from rpki_scenarios.model.exposure import Fetch
from rpki_scenarios.model.outcomes import Outcome
from rpki_scenarios.model.record import Record
from rpki_scenarios.model.script import Script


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
    """An outcome that the scenario states, to be checked against the derived one."""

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
    """One state of the repository. The validator runs on it with the previous step's cache."""

    number: int
    title: str
    time: datetime
    publication: Publication
    changes: tuple[Change, ...]
    """The changes made at this step."""
    subjects: frozenset[str]
    """The labels of the targets passed to ``expect()`` at this step."""
    requests: tuple[ExpectedRequest, ...]
    record: Record
    claims: tuple[Claim, ...]
    tuning: Tuning
    control: str
    """The label of the control ROA."""
    sibling: str
    """The label of the healthy sibling CA's certificate."""
    must_fetch: tuple[Fetch, ...]
    """What a validator has to request in order to meet `changes`."""
    script: Script
    """What happens between the cache and its routers."""
    slurm: Exceptions
    """What the files in `publication.slurm` say."""
