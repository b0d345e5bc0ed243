"""The record of what was fetched, and the helpers with which a check fails a fetch."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from rpki_validator.findings import Findings, Policy, Rule
from rpki_validator.report import Source, SourceType, Status


class Rejected(Exception):
    """A fetch attempt has failed. The reason is already among its findings."""

    def __init__(self, rule: Rule | None = None) -> None:
        super().__init__(rule)
        self.rule = rule


def reject(findings: Findings, rule: Rule, message: str) -> NoReturn:
    """Report a defect and end the attempt, even if the rule is ignored."""
    findings.report(rule, message)
    raise Rejected(rule)


def enforce(findings: Findings, rule: Rule, message: str) -> None:
    """Report a defect, and end the attempt if the policy makes it an error."""
    if findings.report(rule, message):
        raise Rejected(rule)


def noted(findings: Findings, rule: Rule, message: str) -> bool:
    """Report a defect, and tell whether its rule is switched on, even as a warning."""
    findings.report(rule, message)
    return findings.policy.get(rule.id, rule.severity) is not None


class Log:
    def __init__(self, policy: Policy) -> None:
        self.policy = policy
        self.sources: list[Source] = []

    @contextmanager
    def attempt(self, uri: object, kind: SourceType) -> Iterator[Findings]:
        """Record one fetch. It is invalid if it ends in ``Rejected``, which is passed on."""
        findings = Findings(self.policy)
        source = Source(str(uri), kind, Status.INVALID, findings.items)
        self.sources.append(source)
        yield findings
        source.status = Status.VALID

    def findings_of(self, uri: str) -> Findings:
        """The findings of the last attempt at a URI, to be added to."""
        items = next((item.findings for item in reversed(self.sources) if item.uri == uri), [])
        return Findings(self.policy, items)
