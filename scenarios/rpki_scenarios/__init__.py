"""The scenario model, and the catalogue with one package for each topic.

This module has all that a scenario needs besides :mod:`rpki_generator.faults`::

    @scenario(MUST, "RFC 9286 §6.3")
    def stale(s: Scenario) -> None:
        '''A manifest is past its nextUpdate.'''
        ca = s.ta.ca("ca")
        s.fault(ca.manifest, faults.stale())
        s.expect(ca.manifest, invalid("manifest.stale"))
"""

from rpki_scenarios.model.definition import scenario
from rpki_scenarios.model.expected import Level
from rpki_scenarios.model.outcomes import (
    either,
    fetched,
    invalid,
    missing,
    not_fetched,
    unlisted,
    unreached,
    valid,
)
from rpki_scenarios.model.profiles import BY_HASH, TRIMMING
from rpki_scenarios.model.scenario import Scenario

MUST = Level.MUST
SHOULD = Level.SHOULD
OPEN = Level.OPEN

__all__ = [
    "BY_HASH",
    "MUST",
    "OPEN",
    "SHOULD",
    "TRIMMING",
    "Scenario",
    "either",
    "fetched",
    "invalid",
    "missing",
    "not_fetched",
    "scenario",
    "unlisted",
    "unreached",
    "valid",
]
