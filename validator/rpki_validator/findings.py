"""Rules, and the one place through which every check reports.

A check never decides what its finding means. It names a rule and the value it found; the policy
in force, which is a profile's severities plus the rules that the user ignores, decides whether
that is an error, a warning or nothing. So a check goes on after a finding wherever it can.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True, slots=True)
class Rule:
    id: str
    spec: str
    summary: str
    severity: Severity = Severity.ERROR


@dataclass(frozen=True, slots=True)
class Finding:
    rule: str
    severity: Severity
    spec: str
    message: str


Policy = Mapping[str, Severity | None]
"""The severities that differ from a rule's own, by rule id. None switches the rule off."""


@dataclass(slots=True)
class Findings:
    """What is wrong with one object."""

    policy: Policy
    items: list[Finding] = field(default_factory=list)

    def report(self, rule: Rule, message: str) -> bool:
        """Record a broken rule, and tell whether the policy makes that an error."""
        severity = self.policy.get(rule.id, rule.severity)
        if severity is not None:
            self.items.append(Finding(rule.id, severity, rule.spec, message))
        return severity is Severity.ERROR

    @property
    def failed(self) -> bool:
        return bool(self.items) and any(item.severity is Severity.ERROR for item in self.items)
