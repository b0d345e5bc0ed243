"""The catalogue's scenarios and the reference validator's rules, arranged for browsing."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rpki_harness.explain.rules import RuleLesson, rule_lesson
from rpki_harness.reports.html import guide
from rpki_harness.reports.html.pages import in_order, page_name
from rpki_scenarios.model.definition import Definition
from rpki_validator.findings import Rule
from rpki_validator.rules import all_rules


class Topic(NamedTuple):
    name: str
    about: str
    scenarios: list[Definition]


class Clause(NamedTuple):
    """A section, or a whole document, with all that cites it."""

    name: str
    rules: list[Rule]
    scenarios: list[Definition]

    @property
    def section(self) -> str:
        return self.name.partition(" §")[2]


class Document(NamedTuple):
    name: str
    about: str
    clauses: list[Clause]

    @property
    def page(self) -> str:
        return page_name(self.name.replace("RFC ", "rfc"))

    @property
    def scenarios(self) -> set[str]:
        return {definition.id for clause in self.clauses for definition in clause.scenarios}


class Contents:
    def __init__(self, definitions: Sequence[Definition]) -> None:
        self.scenarios = {definition.id: definition for definition in definitions}
        self.cases = [case for case in guide.CASES if case.scenario in self.scenarios]
        self.topics = _topics(definitions)
        self.rules = [rule_lesson(rule, definitions) for rule in all_rules().values()]
        self.documents = _documents(definitions, all_rules().values())
        self._addresses = {
            clause.name: f"clauses/{document.page}#section-{clause.section or 'all'}"
            for document in self.documents
            for clause in document.clauses
        }
        self._shown: dict[str, list[str]] = defaultdict(list)
        for lesson in self.rules:
            for definition in lesson.scenarios:
                self._shown[definition.id].append(lesson.rule.id)

    @property
    def rule_groups(self) -> dict[str, list[RuleLesson]]:
        """By the first part of their ids."""
        groups: dict[str, list[RuleLesson]] = {}
        for lesson in self.rules:
            groups.setdefault(lesson.rule.id.partition(".")[0], []).append(lesson)
        return groups

    def address(self, clause: str) -> str:
        """Where a clause is listed, from the top of the site."""
        return self._addresses[clause]

    def rules_of(self, definition: Definition) -> list[str]:
        """The rules whose pages list this scenario."""
        return self._shown.get(definition.id, [])


def _topics(definitions: Sequence[Definition]) -> list[Topic]:
    groups: dict[str, list[Definition]] = {name: [] for name in guide.TOPIC_ORDER}
    for definition in definitions:
        groups.setdefault(definition.topic, []).append(definition)
    return [Topic(name, guide.about(name), group) for name, group in groups.items() if group]


def _documents(definitions: Sequence[Definition], rules: Iterable[Rule]) -> list[Document]:
    clauses: dict[str, Clause] = {}
    for rule in rules:
        clauses.setdefault(rule.spec, Clause(rule.spec, [], [])).rules.append(rule)
    for definition in definitions:
        for name in dict.fromkeys(definition.spec):
            clauses.setdefault(name, Clause(name, [], [])).scenarios.append(definition)
    documents: dict[str, list[Clause]] = {}
    for name in in_order(clauses):
        documents.setdefault(name.partition(" §")[0], []).append(clauses[name])
    return [Document(n, guide.DOCUMENTS.get(n, ""), cited) for n, cited in documents.items()]
