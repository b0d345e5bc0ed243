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
    its twin passes."""
    wanted = Verdict.ADVISORY if bug.advisory else Verdict.FAIL
    misses = []
    for definition in sorted(definitions, key=lambda each: bug.report not in each.reports):
        with bug.planted():
            result = _run(definition, servers, twin=True)
        trial, twin = result.trial, result.twin
        if trial.verdict is not wanted or bug.rule not in _broken(trial):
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
        for rule, each in sorted(trapped, key=lambda pair: (pair[0], pair[1].report))
        if each.report
    )
    return table(["Report", "Planted bug", "Rule", "Caught by", "Verdict"], rows)


def _run(definition: Definition, servers: Servers, *, twin: bool) -> Result:
    transport: Transport = "rrdp" if "rrdp" in definition.transports else "rsync"
    return run_scenario(
        definition, Reference(), servers, transport=transport, time_limit=_TIME_LIMIT, twin=twin
    )


def _broken(trial: Trial) -> set[str]:
    """The rules of the departures that are grave enough for the trial's verdict."""
    departures = (departure for step in trial.steps for departure in step.departures)
    grave = (each for each in departures if each.advisory == (trial.verdict is Verdict.ADVISORY))
    return {rule for departure in grave for rule in departure.rules}


def _account(trial: Trial) -> str:
    rules = ", ".join(sorted(_broken(trial)))
    return " ".join(filter(None, (trial.verdict, trial.reason, rules and f"on {rules}")))


def _link(report: str) -> str:
    """A GitHub issue or pull request, by its repository and number."""
    *_, repository, _, number = report.split("/")
    return f"[{repository} {number}]({report})"
