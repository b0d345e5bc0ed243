"""From a rule to the scenarios that show it, and to the profiles that treat it differently."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from functools import cache

from rpki_generator import Tree
from rpki_generator.tree.objects.anchor import Tal
from rpki_generator.tree.objects.base import Object
from rpki_generator.tree.repository import Repository
from rpki_harness.explain import exceptions
from rpki_scenarios import catalogue
from rpki_scenarios.model.definition import Definition, ScenarioError
from rpki_scenarios.model.exceptions import Exceptions
from rpki_scenarios.model.outcomes import Either
from rpki_scenarios.model.profiles import BY_HASH, CURRENT
from rpki_scenarios.model.scenario import Said, Scenario
from rpki_validator import PROFILES
from rpki_validator.findings import Rule
from rpki_validator.rules import can_be_ignored, needs_inspect

_EXAMPLES = 5
_ENOUGH_TRIES = 80
_CACHE_TOPICS = ("rtr", "slurm")
"""Those whose scenarios show the rules that cannot be switched off."""
_ALWAYS = "in every rtr/ scenario, and in every other under `run --daemon`."
_SCOPES = {
    f"Every PDU from the cache is held to it, {_ALWAYS}": (
        "rtr.wrong-length rtr.reserved-not-zero rtr.wrong-version rtr.type-not-in-version "
        "rtr.bad-prefix rtr.bad-router-key rtr.aspa-providers rtr.aspa-withdrawal "
        "rtr.bad-error-report"
    ),
    f"Every full load and delta is held to it, {_ALWAYS}": (
        "rtr.unanswered rtr.duplicate-announcement rtr.unknown-withdrawal rtr.delta-not-minimal "
        "rtr.out-of-sync rtr.serial-not-increased rtr.session-changed"
    ),
    "It is checked after every fatal Error Report that a scenario permits.": "rtr.not-dropped",
    "Every scenario with a SLURM filter is held to it.": "slurm.filter-too-wide",
    "Every scenario with a SLURM assertion is held to it.": "slurm.assertion-replaces",
}
_UNIVERSAL = {rule: scope for scope, rules in _SCOPES.items() for rule in rules.split()}
"""The rules that the harness checks without being told to, and where it does."""


@dataclass(frozen=True)
class RuleLesson:
    rule: Rule
    severities: Mapping[str, Sequence[str]]
    """The profiles under which it is an error, a warning or off."""
    scenarios: tuple[Definition, ...]
    incidental: bool
    """True if no scenario names the rule. `scenarios` then trigger it as a side effect."""

    @property
    def is_universal(self) -> bool:
        """Whether scenarios are held to it that do not name it."""
        return self.rule.id in _UNIVERSAL

    @property
    def scope(self) -> str:
        """How it is checked, if not as an object's rules are."""
        fixed = "" if can_be_ignored(self.rule.id) else "It cannot be switched off."
        return f"{_UNIVERSAL.get(self.rule.id, '')} {fixed}".strip()


def candidates(rules: Iterable[Rule]) -> list[Definition]:
    """The part of the catalogue that may show any of these rules."""
    if any(can_be_ignored(rule.id) for rule in rules):
        return catalogue.load()
    return catalogue.load([topic for topic in catalogue.topics() if topic in _CACHE_TOPICS])


def scenarios_naming(rule: Rule, definitions: Sequence[Definition]) -> tuple[Definition, ...]:
    return tuple(d for d in definitions if rule.id in _stated(d))


def rule_lesson(rule: Rule, definitions: Sequence[Definition]) -> RuleLesson:
    severities: dict[str, list[str]] = {}
    for name, profile in PROFILES.items():
        severity = profile.severities.get(rule.id, rule.severity)
        severities.setdefault(severity or "off", []).append(name)
    if needs_inspect(rule.id):
        return RuleLesson(rule, severities, (), incidental=False)
    naming = scenarios_naming(rule, definitions)
    if naming or not can_be_ignored(rule.id):  # No fault in a tree leads to one of those.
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

    def __init__(self, definition: Definition, *, twin: bool) -> None:
        tree = Tree(transport="rrdp" if "rrdp" in definition.transports else "rsync")
        super().__init__(tree, definition.level, twin=twin, publish=False)
        self.rules: set[str] = set()
        self.exceptions: list[Exceptions] = []
        """Of each step."""

    def expect(
        self,
        target: Object | Repository | Tal,
        outcome: Said,
        *,
        under: Mapping[str | tuple[str, ...], Said] | None = None,
    ) -> None:
        for said in (outcome, *(under or {}).values()):
            self.rules.update(_rules_of(said))

    def step(
        self, title: str = "", *, after: timedelta = timedelta(), restart: bool = False
    ) -> None:
        self.end_step()
        super().step(title, after=after, restart=restart)

    def end_step(self) -> None:
        self.rules.update(self._routing.script.rules())
        self.exceptions.append(self._slurm.exceptions())


def _rules_of(said: Said) -> Iterator[str]:
    for outcome in said.outcomes if isinstance(said, Either) else (said,):
        yield from outcome.errors | outcome.warnings


@cache
def _stated(definition: Definition) -> frozenset[str]:
    own = _heard(definition, twin=False)
    if any(each.files for each in own.exceptions):
        twin = _heard(definition, twin=True)
        earlier = [None, *own.exceptions]
        own.rules.update(*map(exceptions.rules_of, own.exceptions, twin.exceptions, earlier))
    return frozenset(own.rules)


def _heard(definition: Definition, *, twin: bool) -> _Listener:
    listener = _Listener(definition, twin=twin)
    with suppress(Exception):  # A broken scenario is reported when it is itself explained or run.
        definition.function(listener)
        listener.end_step()
    return listener


@cache
def _derived(definition: Definition) -> frozenset[str]:
    try:
        case = definition.build(transport="rrdp")
        results = [definition.expected(case, profile) for profile in (CURRENT, *BY_HASH)]
    except ScenarioError:
        return frozenset()
    return frozenset(rule for steps in results for first, *_ in steps for rule in first.rules)
