"""The policy choices on which profiles differ: a tree for each, and what each outcome means."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from rpki_generator import faults
from rpki_scenarios import OPEN, TRIMMING, Scenario, invalid, scenario, valid
from rpki_scenarios.model.definition import Definition, Function
from rpki_scenarios.model.profiles import RFC8360, VALIDATION_UPDATE

CA = "ca"
"""The name of the CA under test in each tree."""
_FOREIGN = "192.0.2.0/24"


class Question(NamedTuple):
    definition: Definition
    answers: Mapping[str, str]
    """Keyed by the names of the tested CA's surviving ROAs, sorted and joined by spaces."""


QUESTIONS: list[Question] = []


def _question(clause: str, answers: Mapping[str, str]) -> Callable[[Function], None]:
    def add(function: Function) -> None:
        definition = scenario(OPEN, clause)(function)
        name = definition.id.partition("/")[2]
        QUESTIONS.append(Question(replace(definition, id=f"fingerprint/{name}"), answers))

    return add


@_question(
    "RFC 9286 §6.3", {"": "rejects it, and drops all that the CA publishes", "a": "still uses it"}
)
def stale_manifest(s: Scenario) -> None:
    """A stale manifest"""
    ca = s.ta.ca(CA)
    ca.roa("a")
    s.fault(ca.manifest, faults.stale())
    s.expect(ca.manifest, invalid("manifest.stale"))


@_question(
    "RFC 9286 §6.4",
    {"": "drops all that the CA publishes", "other": "loses that file alone, and uses the rest"},
)
def missing_file(s: Scenario) -> None:
    """A listed file is missing"""
    ca = s.ta.ca(CA)
    ca.roa("other")
    s.fault(ca.roa("gone"), faults.dropped())


@_question(
    "RFC 9286 §6.4",
    {
        "": "does not look for it, and drops all that the CA publishes",
        "other": "does not look for it, and uses the rest",
        "moved other": "finds it and uses it",
    },
)
def moved_file(s: Scenario) -> None:
    """A listed file lies elsewhere"""
    ca = s.ta.ca(CA)
    ca.roa("other")
    s.fault(ca.roa("moved"), faults.moved("elsewhere/moved.roa"))


@_question(
    "RFC 6487 §7.2",
    {"": "rejects the whole certificate", "a": "keeps the ROAs for what the CA rightly holds"},
)
def overclaim(s: Scenario) -> None:
    """A CA claims too much"""
    ca = s.ta.ca("parent").ca(CA)
    ca.roa("a")
    s.fault(ca, faults.also_claims(_FOREIGN))
    s.expect(ca, invalid("resources.overclaim"), under={TRIMMING: valid("resources.trimmed")})


@_question(
    "RFC 8360 §4.2.4.4",
    {"": "rejects the whole certificate", "a": "keeps the ROAs for what the CA rightly holds"},
)
def overclaim_under_new_oids(s: Scenario) -> None:
    """The same, with the OIDs of RFC 8360"""
    ca = s.ta.ca("parent").ca(CA)
    ca.roa("a")
    s.fault(ca, faults.also_claims(_FOREIGN), faults.rfc8360_oids())
    trimmed = valid("resources.trimmed")
    s.expect(ca, invalid("resources.rfc8360-oids"), under={(RFC8360, VALIDATION_UPDATE): trimmed})


@_question(
    "RFC 9286 §6.6",
    {
        "": "drops the CA, though it had a good copy in its cache",
        "old": "stays with the last good state in its cache",
        "new old": "moves on to the new manifest, despite the gap",
    },
)
def incomplete_update(s: Scenario) -> None:
    """An update lacks a file"""
    ca = s.ta.ca(CA)
    ca.roa("old")
    s.step()
    ca.roa("new")
    s.fault(ca.roa("gone"), faults.dropped())


@_question(
    "RFC 9286 §6.6",
    {"": "drops the CA, though it had a good copy in its cache", "a": "goes on from its cache"},
)
def outage(s: Scenario) -> None:
    """The repository is down"""
    s.ta.ca(CA).roa("a")
    s.step()
    s.fault(s.repo, faults.down())
