"""What a run is asked to do, checked before anything is fetched."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from difflib import get_close_matches
from pathlib import Path

from rpki_validator.errors import ValidatorError
from rpki_validator.findings import Policy
from rpki_validator.limits import Limits
from rpki_validator.profiles import PROFILES, Profile
from rpki_validator.rules import all_rules, can_be_ignored


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The arguments of ``validate``, which describes them."""

    tals: Sequence[Path]
    mirror: Path | None = None
    cache: Path | None = None
    ca_file: Path | None = None
    time: datetime | None = None
    profile: str = "current"
    ignore: Sequence[str] = ()
    jobs: int | None = None
    refetch_after: timedelta | None = None
    limits: Limits = field(default_factory=Limits)

    def __post_init__(self) -> None:
        if not self.tals:
            raise ValidatorError("at least one TAL is needed")
        if self.mirror is not None and not self.mirror.is_dir():
            raise ValidatorError(f"the mirror {self.mirror} is not a folder")
        if self.time is not None and self.time.tzinfo is None:
            raise ValidatorError(f"the time {self.time} needs a time zone")
        policy_of(self.profile, self.ignore)

    def now(self) -> datetime:
        """The time to validate for."""
        return (self.time or datetime.now(UTC)).astimezone(UTC)

    @property
    def chosen_profile(self) -> Profile:
        return PROFILES[self.profile]

    @property
    def policy(self) -> Policy:
        return policy_of(self.profile, self.ignore)

    @property
    def workers(self) -> int:
        if self.jobs is not None:
            return self.jobs
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(cores or 1, 8)  # The main process cannot keep more busy.


def policy_of(profile: str, ignore: Sequence[str]) -> Policy:
    """A profile's severities, with some rules switched off. Refuses a name that does not exist."""
    _check_name("profile", profile, PROFILES, f"choose from {', '.join(PROFILES)}")
    check_ignored(ignore)
    return {**PROFILES[profile].severities, **dict.fromkeys(ignore)}


def check_ignored(rules: Sequence[str]) -> None:
    """Refuses a rule that does not exist, and a list in which none can be switched off.

    A list of all the rules is accepted, since scripts make one from the output of `rules`.
    """
    for rule in rules:
        _check_name("rule", rule, all_rules(), "`rpki-harness rules` lists them")
    if rules and not any(map(can_be_ignored, rules)):
        raise ValidatorError(
            f"the rule {rules[0]} cannot be switched off: it says how a validator must behave, "
            "and is not a check on a repository"
        )


def _check_name(kind: str, name: str, known: Iterable[str], advice: str) -> None:
    if name not in known:
        near = get_close_matches(name, known, 1)
        hint = f"did you mean {near[0]}?" if near else advice
        raise ValidatorError(f"there is no {kind} {name!r}; {hint}")
