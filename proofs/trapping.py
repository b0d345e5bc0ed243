"""Finds the scenario that catches a planted bug."""

from collections.abc import Sequence
from typing import NamedTuple

from proofs.bugs import Bug
from proofs.pages import table
from rpki_generator.tree import Transport
from rpki_harness.adapters.builtin.reference import Reference
from rpki_harness.engine.runner import run_scenario
from rpki_harness.results import Result, Trial, Verdict
from rpki_harness.servers import Servers
from rpki_scenarios.model.definition import Definition
from rpki_validator.findings import Severity
from rpki_validator.rules import all_rules

_TIME_LIMIT = 24
"""In seconds. A router then waits 2 seconds for a cache that says nothing."""


class Trapped(NamedTuple):
    summary: str
    report: str
    scenario: str | None
    verdict: Verdict | None
    problems: tuple[str, ...]


def trap(bug: Bug, definitions: Sequence[Definition], servers: Servers) -> Trapped:
    """A scenario catches a bug if it passes without it, and with it departs on the bug's rule while
    its twin passes. An advisory is enough only for a rule that is a warning."""
    is_warning = all_rules()[bug.rule].severity is Severity.WARNING
    enough = (Verdict.FAIL, Verdict.ADVISORY) if is_warning else (Verdict.FAIL,)
    misses = []
    for definition in sorted(definitions, key=lambda each: bug.report not in each.reports):
        with bug.planted():
            result = _run(definition, servers, twin=True)
        trial, twin = result.trial, result.twin
        if trial.verdict not in enough or bug.rule not in _broken(trial, trial.verdict):
            if trial.verdict is not Verdict.PASS:
                misses.append(f"{definition.id}: {_account(trial)}")
        elif twin and twin.verdict is not Verdict.PASS:
            misses.append(f"{definition.id}, in its twin: {_account(twin)}")
        elif (clean := _run(definition, servers, twin=False).trial).verdict is not Verdict.PASS:
            misses.append(f"{definition.id}, without the bug: {_account(clean)}")
        else:
            return Trapped(bug.summary, bug.report, definition.id, trial.verdict, ())
    escape = f"this bug escapes {bug.scenarios}: {bug.summary}"
    return Trapped(bug.summary, bug.report, None, None, (escape, *misses[:5]))


def render_field_bugs(trapped: Sequence[tuple[str, Trapped]]) -> str:
    """`trapped` has each bug with its rule."""
    rows = (
        [_link(each.report), each.summary, f"`{rule}`", f"`{each.scenario}`", each.verdict]
        for rule, each in sorted(trapped, key=lambda pair: (pair[1].report.lower(), pair[0]))
        if each.report
    )
    return table(["Report", "Planted bug", "Rule", "Caught by", "Verdict"], rows)


def _run(definition: Definition, servers: Servers, *, twin: bool) -> Result:
    transport: Transport = "rrdp" if "rrdp" in definition.transports else "rsync"
    return run_scenario(
        definition, Reference(), servers, transport=transport, time_limit=_TIME_LIMIT, twin=twin
    )


def _broken(trial: Trial, verdict: Verdict) -> set[str]:
    """The rules of the departures that are grave enough for this verdict."""
    departures = (departure for step in trial.steps for departure in step.departures)
    grave = (each for each in departures if verdict is Verdict.ADVISORY or not each.advisory)
    return {rule for departure in grave for rule in departure.rules}


def _account(trial: Trial) -> str:
    rules = ", ".join(sorted(_broken(trial, trial.verdict)))
    return " ".join(filter(None, (trial.verdict, trial.reason, rules and f"on {rules}")))


def _link(report: str) -> str:
    """A GitHub issue or pull request, by its repository and number."""
    *_, repository, _, number = report.split("/")
    return f"[{repository} {number}]({report})"
