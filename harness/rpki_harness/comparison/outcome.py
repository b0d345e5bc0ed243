"""The values that a comparison consists of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from rpki_generator.payloads import Payload
from rpki_harness.adapters import Ending, Features, Observation
from rpki_harness.payload_kinds import Json


@dataclass(frozen=True)
class Participant:
    name: str
    version: str
    features: Features
    seen: Observation
    unusual_log: Sequence[str]
    """The lines that it does not log for a healthy mirror, the likeliest explanation first."""

    @property
    def finished(self) -> bool:
        return self.seen.ending is Ending.FINISHED


@dataclass(frozen=True)
class Subject:
    """An object, with what the reference validator found and what the others logged."""

    uri: str
    type: str
    status: str
    findings: Sequence[Json]
    log: Mapping[str, Sequence[str]]
    """By validator. One that did not name the object is left out."""


class Basis(StrEnum):
    """What shows that an object is the cause of a difference."""

    FINDINGS = "findings"
    LOG = "log"
    PAYLOADS = "payloads"
    """Only which payloads are lost, so the cause may be another file of the same CA."""
    NONE = "none"


@dataclass(frozen=True)
class Difference:
    """Payloads that the same validators give, and that hang on one object."""

    cause: Subject | None
    basis: Basis
    given_by: tuple[str, ...]
    missing_from: tuple[str, ...]
    payloads: Mapping[Payload, str | None]
    """Each with the URI of the object that carries it, if that is known."""


@dataclass(frozen=True)
class Comparison:
    time: str
    profile: str
    participants: Sequence[Participant]
    """The reference validator first."""
    agreed: frozenset[Payload]
    differences: Sequence[Difference]
    """Those with the most payloads first."""
    flawed: Sequence[Subject]
    """The other objects and sources for which the reference validator has a finding."""

    @property
    def agree(self) -> bool:
        return not self.differences and all(each.finished for each in self.participants)
