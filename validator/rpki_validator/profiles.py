"""The specifications that the validator can follow. docs/profiles.md sets them side by side."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Literal

from rpki_validator.findings import Policy, Severity
from rpki_validator.rules import manifest, tal, walk


@dataclass(frozen=True, slots=True)
class Profile:
    name: str
    summary: str
    discovery: Literal["at-uri", "highest-valid", "newest-complete"]
    """How a CA's objects are found; see ``discovery``."""
    overclaim: Literal["REJECT", "TRIM_RFC8360", "TRIM", "TRIM_REJECT_RFC8360"]
    """How resources are checked: the name of an ``objects.Overclaim``."""
    severities: Policy
    refetch_after: timedelta
    """For how long a successful fetch is not repeated."""
    polls_every_pointer: bool = False
    """Whether a watcher polls rsync even where RRDP answers (local-cache, §4.2.1)."""


_CURRENT = Profile(
    "current",
    "Today's RFCs: RFC 6487, RFC 9286 and RFC 9981.",
    "at-uri",
    "REJECT",
    {walk.REPEATED_KEY.id: None},
    timedelta(0),
)
# Both drafts are older than RFC 9286 and RFC 9981, which made errors of these two.
_BY_KEY: Policy = {
    manifest.STALE.id: Severity.WARNING,
    manifest.LOCATION_MISMATCH.id: Severity.WARNING,
}

PROFILES: Mapping[str, Profile] = {
    profile.name: profile
    for profile in (
        _CURRENT,
        replace(
            _CURRENT,
            name="rfc8360",
            summary="RFC 8360: an overclaim is trimmed under that RFC's OIDs.",
            overclaim="TRIM_RFC8360",
        ),
        replace(
            _CURRENT,
            name="validation-update",
            summary="draft-ietf-sidrops-rpki-validation-update-00: every overclaim is trimmed.",
            overclaim="TRIM",
        ),
        replace(
            _CURRENT,
            name="validation-update-03",
            summary="The same draft at -03, under which the RFC 8360 OIDs are invalid.",
            overclaim="TRIM_REJECT_RFC8360",
        ),
        Profile(
            "tree-validation",
            "draft-ietf-sidr-rpki-tree-validation-01: the highest valid manifest, files by hash.",
            "highest-valid",
            "REJECT",
            {**_BY_KEY, tal.KEY_VALUE_FORM.id: None},
            timedelta(minutes=1),
        ),
        Profile(
            "local-cache",
            "draft-rpki-validation-local-cache: the newest complete manifest, files by hash.",
            "newest-complete",
            "REJECT",
            {**_BY_KEY, walk.REPEATED_KEY.id: None},
            timedelta(minutes=1),
            polls_every_pointer=True,
        ),
    )
}
