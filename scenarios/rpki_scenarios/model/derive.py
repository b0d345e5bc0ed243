"""Derives every permitted result from the records of a scenario's steps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from rpki_generator import TreeError
from rpki_generator.payloads import Payload
from rpki_scenarios.model.by_hash import WalkByHash
from rpki_scenarios.model.by_uri import WalkByUri
from rpki_scenarios.model.expected import Expected, Level
from rpki_scenarios.model.outcomes import Either
from rpki_scenarios.model.profiles import BY_HASH, PROFILES
from rpki_scenarios.model.record import Record
from rpki_scenarios.model.walk import Habits

_NOT_RECOMMENDED = "this outcome is not the recommended one"
_FORGETFUL = "after a failed fetch, cached objects should stay in use (RFC 9286 §6.6)"


def derive(
    histories: Sequence[Sequence[Record]], profile: str, level: Level
) -> list[tuple[Expected, ...]]:
    """For each step, the results that differ in their payloads, the reference validator's first.

    A history has a record for each step. There are several where the files that a validator gets
    depend on how it fetches them, and the first is then the reference validator's.
    """
    if profile not in PROFILES:
        raise TreeError(f"there is no profile {profile!r}; there are {', '.join(PROFILES)}")
    steps: list[dict[frozenset[Payload], Expected]] = [{} for _ in histories[0]]
    for (habits, advisory), records in product(
        _validators(histories[0], profile, level), histories
    ):
        walk = (WalkByHash if profile in BY_HASH else WalkByUri)(habits)
        for results, record in zip(steps, records, strict=True):
            expected = replace(walk.step(record), advisory=advisory)
            results.setdefault(expected.payloads, expected)
    return [tuple(results.values()) for results in steps]


def _validators(
    records: Sequence[Record], profile: str, level: Level
) -> Iterator[tuple[Habits, str | None]]:
    """Each combination of permitted behaviours, with its advisory. Those with one come last."""
    statements = (
        statement.for_profile(profile)
        for record in records
        for statement in (
            *record.statements.values(),
            *record.fetches.values(),
            *(a.tal for a in record.anchors),
        )
    )
    choices = list(dict.fromkeys(said for said in statements if isinstance(said, Either)))
    every = [
        Habits(profile, dict(zip(choices, picks, strict=True)))
        for picks in product(*(range(len(choice.outcomes)) for choice in choices))
    ]
    falls_back = len(records) > 1 and profile not in BY_HASH
    for habits in every:
        departs = level is Level.SHOULD and any(habits.choices.values())
        advisory = _NOT_RECOMMENDED if departs else None
        yield habits, advisory
        if falls_back:
            yield replace(habits, below_failure="cached"), advisory
            yield replace(habits, below_failure="nothing"), advisory
            yield replace(habits, keeps_files=True), advisory
    if falls_back:
        for habits, repositories in product(every, (True, False)):
            yield replace(habits, keeps_points=False, keeps_repositories=repositories), _FORGETFUL
