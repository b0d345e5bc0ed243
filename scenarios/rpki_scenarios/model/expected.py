"""The expected results of one step."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from rpki_generator.payloads import Payload, Vap
from rpki_scenarios.model.exceptions import Placed, applied
from rpki_scenarios.model.outcomes import Outcome


class Level(StrEnum):
    MUST = "MUST"
    """The RFCs oblige a relying party."""
    SHOULD = "SHOULD"
    """The RFCs recommend an outcome."""
    OPEN = "OPEN"
    """The RFCs bind only the issuer, leave a choice or disagree. Permitted outcomes are listed."""


@dataclass(frozen=True)
class ExpectedObject:
    """One version of one file. A URI appears twice if a cached version replaces the served one."""

    label: str
    issuer: str | None
    """The label of the CA that publishes it; None for a trust anchor."""
    type: str
    uri: str
    sha256: str | None
    """None where the file is missing."""
    outcome: Outcome
    payloads: tuple[Payload, ...]
    """What it yields if it is valid."""
    earlier: bool = False
    """Whether this version dates from an earlier step, and has since been replaced."""


@dataclass(frozen=True)
class Expected:
    """One result that a validator may arrive at."""

    objects: tuple[ExpectedObject, ...]
    source_rules: frozenset[str]
    """The rules that the reference validator reports while fetching, as errors or warnings."""
    fetches: Mapping[str, bool]
    """The repositories that the validator comes to, and whether it can fetch each."""
    advisory: str | None = None
    """The recommendation that a validator with this result has not followed."""
    slurm: tuple[Placed, ...] = ()
    """The filters and assertions that are in force."""
    slurm_rules: frozenset[str] = frozenset()
    """The rule for which the reference validator does not use this step's SLURM files, if any."""

    @property
    def payloads(self) -> frozenset[Payload]:
        """What the validator outputs."""
        return merge_payloads(applied(self.slurm, self.validated)) if self.slurm else self.validated

    @property
    def validated(self) -> frozenset[Payload]:
        """The merged payloads of the valid objects. Explicitly stated ones are kept unchanged."""
        valid = [o for o in self.objects if o.outcome.is_valid]
        stated = (o.outcome.payloads or () for o in valid)
        return merge_payloads(p for o in valid for p in o.payloads).union(*stated)

    @property
    def rules(self) -> frozenset[str]:
        outcomes = [o.outcome for o in self.objects]
        return self.source_rules.union(self.slurm_rules, *(o.errors | o.warnings for o in outcomes))


def merge_payloads(payloads: Iterable[Payload]) -> frozenset[Payload]:
    """AS 0 gives way to any other provider (draft-ietf-sidrops-aspa-profile §5.2)."""
    every = frozenset(payloads)
    return every - {Vap(p.customer, 0) for p in every if isinstance(p, Vap) and p.provider}


class UrlPattern(NamedTuple):
    prefix: str
    suffix: str

    def matches(self, urls: Sequence[str]) -> bool:
        """``urls`` were requested. An rsync module is logged without its closing slash."""
        return any(f"{url}/".startswith(self.prefix) and url.endswith(self.suffix) for url in urls)


@dataclass(frozen=True)
class ExpectedRequest:
    """A request that a validator makes in one step, or does not."""

    what: str
    """In words, such as "the snapshot of repo"."""
    pattern: UrlPattern
    made: bool
    level: Level

    def is_met(self, urls: Sequence[str]) -> bool:
        return self.made == self.pattern.matches(urls)
