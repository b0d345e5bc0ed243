"""From a rule to the scenarios that show it, and to the profiles that treat it differently."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from rpki_generator import Tree
from rpki_generator.tree.objects.anchor import Tal
from rpki_generator.tree.objects.base import Object
from rpki_generator.tree.repository import Repository
from rpki_scenarios.model.definition import Definition, ScenarioError
from rpki_scenarios.model.outcomes import Either
from rpki_scenarios.model.profiles import BY_HASH, CURRENT
from rpki_scenarios.model.scenario import Said, Scenario
from rpki_validator import PROFILES
from rpki_validator.findings import Rule
from rpki_validator.rules import needs_inspect

_EXAMPLES = 5
_ENOUGH_TRIES = 80


@dataclass(frozen=True)
class RuleLesson:
    rule: Rule
    severities: Mapping[str, Sequence[str]]
    """The profiles under which it is an error, a warning or off."""
    scenarios: tuple[Definition, ...]
    incidental: bool
    """True if no scenario names the rule. `scenarios` then trigger it as a side effect."""


def rule_lesson(rule: Rule, definitions: Sequence[Definition]) -> RuleLesson:
    severities: dict[str, list[str]] = {}
    for name, profile in PROFILES.items():
        severity = profile.severities.get(rule.id, rule.severity)
        severities.setdefault(severity or "off", []).append(name)
    if needs_inspect(rule.id):
        return RuleLesson(rule, severities, (), incidental=False)
    if naming := tuple(d for d in definitions if rule.id in _stated(d)):
        return RuleLesson(rule, severities, naming, incidental=False)
    return RuleLesson(rule, severities, tuple(_examples(rule, definitions)), incidental=True)


def _examples(rule: Rule, definitions: Sequence[Definition]) -> list[Definition]:
    """Find scenarios that trigger the rule as a side effect.

    Checking one means signing its tree, which is slow. So those whose ids resemble the rule's are
    tried first, and the search stops after `_ENOUGH_TRIES` if it has found any.
    """
    stems = [word.removesuffix("s") for word in re.split(r"[.-]", rule.id) if len(word) > 2]
    likely = sorted(definitions, key=lambda d: -sum(stem in d.id for stem in stems))
    found: list[Definition] = []
    for tried, definition in enumerate(likely):
        if len(found) == _EXAMPLES or (found and tried >= _ENOUGH_TRIES):
            break
        if rule.id in _derived(definition):
            found.append(definition)
    return found


class _Listener(Scenario):
    """Notes the rules that a scenario names, and signs nothing."""

    def __init__(self, definition: Definition) -> None:
        tree = Tree(transport="rrdp" if "rrdp" in definition.transports else "rsync")
        super().__init__(tree, definition.level, twin=False, publish=False)
        self.rules: set[str] = set()

    def expect(
        self,
        target: Object | Repository | Tal,
        outcome: Said,
        *,
        under: Mapping[str | tuple[str, ...], Said] | None = None,
    ) -> None:
        for said in (outcome, *(under or {}).values()):
            self.rules.update(_rules_of(said))


def _rules_of(said: Said) -> Iterator[str]:
    for outcome in said.outcomes if isinstance(said, Either) else (said,):
        yield from outcome.errors | outcome.warnings


@cache
def _stated(definition: Definition) -> frozenset[str]:
    listener = _Listener(definition)
    with suppress(Exception):  # A broken scenario is reported when it is itself explained or run.
        definition.function(listener)
    return frozenset(listener.rules)


@cache
def _derived(definition: Definition) -> frozenset[str]:
    try:
        case = definition.build(transport="rrdp")
        results = [definition.expected(case, profile) for profile in (CURRENT, *BY_HASH)]
    except ScenarioError:
        return frozenset()
    return frozenset(rule for steps in results for first, *_ in steps for rule in first.rules)
