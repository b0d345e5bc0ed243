"""Builds a scenario once, and keeps the few facts that the proofs need. No validator runs."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime

from rpki_generator import Endpoints, Publication
from rpki_scenarios.model.case import Case
from rpki_scenarios.model.definition import Definition
from rpki_scenarios.model.messages import reset_query, serial_query
from rpki_scenarios.model.outcomes import Outcome
from rpki_scenarios.model.profiles import CURRENT, PROFILES
from rpki_scenarios.model.script import Act, Expect, Send
from rpki_scenarios.model.statements import choices, named_rules, rules_of, stated

TIME = datetime(2027, 3, 1, 12, tzinfo=UTC)
ENDPOINTS = Endpoints(**{n: url.replace(":28", ":39") for n, url in vars(Endpoints()).items()})
"""Not the default ports, so that a port hard-coded in a scenario is detected."""

_ORIGIN = re.compile(rb"(?i:https?|rsync)://[\w.:@%\[\]-]*")


@dataclass(frozen=True)
class Facts:
    steps: int
    digest: bytes
    """The same for two scenarios that a validator could not tell apart."""
    is_changed: bool
    """Whether it has a fault, a variation or a router, and so should differ from its twin."""
    is_legal: bool
    """Whether it has no fault, and a validator must accept every object, file and query in it."""
    named: frozenset[str]
    """Every rule that the author wrote down."""
    idle: frozenset[str]
    """The rules stated for an object or a fetch that appear in no permitted result."""
    expected: Mapping[str, frozenset[str]]
    """For each profile, the rules that the reference validator is expected to report."""
    origins: frozenset[str]
    """Scheme, host and port of whatever looks like a URI in what is served."""


def build(definition: Definition, *, twin: bool = False) -> Case:
    return definition.build(endpoints=ENDPOINTS, time=TIME, twin=twin)


def survey(definition: Definition) -> Facts:
    case = build(definition)
    permitted = {profile: definition.expected(case, profile) for profile in PROFILES}
    results = {profile: [first for first, *_ in steps] for profile, steps in permitted.items()}
    reached = (result.rules for steps in permitted.values() for step in steps for result in step)
    changes = [change for step in case.steps for change in step.changes]
    return Facts(
        steps=len(case.steps),
        digest=digest(case),
        is_changed=bool(changes) or case.has_routers,
        is_legal=not any(change.is_fault for change in changes)
        and all(isinstance(each, Outcome) and each.is_valid for each in stated(case, CURRENT))
        and all(o.outcome.is_valid for result in results[CURRENT] for o in result.objects)
        and not any(result.slurm_rules for result in results[CURRENT])
        and all(
            _is_ordinary(a) for step in case.steps for a in step.script.early + step.script.acts
        ),
        named=named_rules(case),
        idle=rules_of(choice[0] for choice in choices(case)).difference(*reached),
        expected={p: frozenset().union(*(r.rules for r in results[p])) for p in PROFILES},
        origins=frozenset(o for step in case.steps for o in _origins(step.publication)),
    )


def digest(case: Case) -> bytes:
    """A hash of everything served at each step, with the validator's clock, settings and SLURM
    files, and what its routers do."""
    total = hashlib.sha256(repr((case.needs.daemon, sorted(case.needs.rtr_versions))).encode())
    for step in case.steps:
        served = step.publication
        files = [
            sorted((name, hashlib.sha256(data).digest()) for name, data in group.items())
            for group in (served.tals, served.mirror, served.web)
        ]
        offer = sorted(served.modules), sorted(served.replies.items())
        local = list(served.slurm.values())  # Their order can matter, and their names cannot.
        total.update(repr((step.time, step.tuning, offer, files, local, step.script)).encode())
    return total.digest()


def _is_ordinary(act: Act) -> bool:
    match act:
        case Send():
            return set(act.pdus) <= {reset_query(), serial_query()}
        case Expect():
            return all(reply.kind == "data" for reply in act.permitted)
    return True


def _origins(served: Publication) -> set[str]:
    replies = repr(list(served.replies.values())).encode()
    texts = (*served.tals.values(), *served.mirror.values(), *served.web.values(), replies)
    found = {origin for text in texts for origin in _ORIGIN.findall(text)}
    return {origin.decode().lower() for origin in found}
