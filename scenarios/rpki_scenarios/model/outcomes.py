"""What an author can say about an object or a fetch."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

from rpki_generator import TreeError
from rpki_generator.payloads import Payload


class Status(StrEnum):
    VALID = "valid"
    INVALID = "invalid"
    UNREACHED = "unreached"
    UNLISTED = "unlisted"
    MISSING = "missing"


FAILED_FETCH = "manifest.failed-fetch"
FILE_MISSING = "manifest.file-missing"
HASH_MISMATCH = "manifest.hash-mismatch"
NO_USABLE_CRL = "manifest.no-usable-crl"


@dataclass(frozen=True)
class Outcome:
    """A status and its reasons. The reference validator must report exactly these errors, and at
    least these warnings."""

    status: Status
    errors: frozenset[str] = frozenset()
    warnings: frozenset[str] = frozenset()
    payloads: tuple[Payload, ...] | None = None

    @property
    def is_valid(self) -> bool:
        return self.status is Status.VALID

    @property
    def is_consequence(self) -> bool:
        """Whether the model derives this from what was published, as opposed to a stated property
        of the object itself."""
        own = self.status in (Status.VALID, Status.INVALID)
        return not own or bool(self.errors & {HASH_MISMATCH, NO_USABLE_CRL})

    def amend(self, errors: Iterable[str], warnings: Iterable[str] = ()) -> "Outcome":
        """A copy with its errors replaced by these, and these warnings added."""
        errors = frozenset(errors)
        status = Status.INVALID if errors else Status.VALID
        return replace(self, status=status, errors=errors, warnings=self.warnings.union(warnings))

    def __str__(self) -> str:
        rules = ", ".join(sorted(self.errors or self.warnings))
        return f"{self.status} ({rules})" if rules else self.status.value


@dataclass(frozen=True, eq=False)
class Either:
    """A choice of outcomes. A validator must choose alike for objects that share one ``Either``."""

    outcomes: tuple[Outcome, ...]


@dataclass(frozen=True)
class Statement:
    """A default outcome, and overrides for the profiles under which it differs."""

    default: Outcome | Either
    under: Mapping[str, Outcome | Either] = field(default_factory=dict)

    def for_profile(self, profile: str) -> Outcome | Either:
        return self.under.get(profile, self.default)


def valid(*warnings: str, payloads: Iterable[Payload] | None = None) -> Outcome:
    """Give ``payloads`` where a changed field makes them differ from what the tree asked for."""
    return Outcome(
        Status.VALID,
        warnings=frozenset(warnings),
        payloads=None if payloads is None else tuple(payloads),
    )


def invalid(rule: str, *rules: str) -> Outcome:
    return Outcome(Status.INVALID, frozenset((rule, *rules)))


def missing(rule: str = FILE_MISSING) -> Outcome:
    return Outcome(Status.MISSING, frozenset({rule}))


def unlisted() -> Outcome:
    return Outcome(Status.UNLISTED, warnings=frozenset({"manifest.unlisted-file"}))


def unreached() -> Outcome:
    return Outcome(Status.UNREACHED)


def fetched(*rules: str) -> Outcome:
    """For a repository or TAL: the validator gets the current files, and reports these rules."""
    return valid(*rules)


def not_fetched(rule: str, *rules: str) -> Outcome:
    """For a repository or TAL: the fetch fails, leaving the validator only its cache, if any."""
    return invalid(rule, *rules)


def either(first: Outcome, *others: Outcome) -> Either:
    """The reference validator does the first. The others pass too or, in a ``SHOULD`` scenario,
    are advisories."""
    if not others or any(outcome.is_consequence for outcome in (first, *others)):
        raise TreeError("either() takes two or more of valid, invalid, fetched and not_fetched")
    return Either((first, *others))


HEALTHY = Statement(valid())
NOTHING_NEW = Outcome(Status.INVALID)
"""Like :func:`not_fetched`, but the reference validator reports no rule."""
