"""Switches off each rule of the reference validator in turn, and finds a scenario that then fails.

The scenarios that expect the rule are tried, the strictest first, until one fails on payloads
alone. A scenario counts only if it passes while the rule is on. A crash does not count, and
fails the proof. With GLOBs, only those rules are tried. A table that needs others is left alone.

No scenario can hold a signed checklist. Such a rule is caught if `inspect` rejects a checklist for
that rule alone, and accepts it once the rule is off.

A rule that cannot be switched off is caught if a scenario catches each bug that is planted for it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from fnmatch import fnmatchcase
from itertools import groupby
from typing import NamedTuple

import click

from proofs.bugs import all_bugs
from proofs.checklists import BREAKS, specimen
from proofs.pages import DOCS, Passage, names, table, update_option
from proofs.survey import Facts, survey
from proofs.trapping import Trapped, render_field_bugs, trap
from rpki_harness.adapters.builtin.reference import Reference
from rpki_harness.engine.runner import Evidence, Runner
from rpki_harness.engine.visits import Settings
from rpki_harness.results import Verdict
from rpki_harness.servers import Servers, start_servers
from rpki_harness.system.workers import cores, workers
from rpki_scenarios import catalogue
from rpki_scenarios.model.definition import Definition, ScenarioError
from rpki_scenarios.model.expected import Level
from rpki_validator.findings import Severity
from rpki_validator.inspection import Standing
from rpki_validator.rules import all_rules, can_be_ignored, needs_inspect

PASSAGE = Passage(DOCS / "catalogue.md", "rules")
FIELD_PASSAGE = Passage(DOCS / "catalogue.md", "rules", "field bugs")


class Attempt(NamedTuple):
    definition: Definition
    profile: str

    def run(self, servers: Servers, *ignore: str) -> Evidence:
        over_rrdp = "rrdp" in self.definition.transports
        settings = Settings(self.profile)
        runner = Runner(Reference(ignore), servers, "rrdp" if over_rrdp else "rsync", settings)
        return runner.run(self.definition, twin=False)[1][0]

    def __str__(self) -> str:
        return f"{self.definition.id} --profile {self.profile}"


class Catch(NamedTuple):
    rule: str
    caught_by: str | None
    in_payloads: bool
    problems: tuple[str, ...]
    bugs: tuple[Trapped, ...] = ()

    def __str__(self) -> str:
        how = "payloads" if self.in_payloads else "planted" if self.bugs else "report"
        how = how if self.caught_by else "ESCAPES"
        line = f"{self.rule:<42} {how:<9} {self.caught_by or ''}".rstrip()
        return "\n  ".join([line, *self.problems])


def attempts_for(rule: str, facts: Mapping[Definition, Facts]) -> list[Attempt]:
    """Each scenario that expects the rule, under the first profile that does."""
    attempts = []
    for definition in sorted(facts, key=lambda d: (list(Level).index(d.level), facts[d].steps)):
        profiles = [p for p, rules in facts[definition].expected.items() if rule in rules]
        attempts += [Attempt(definition, profile) for profile in profiles[:1]]
    return attempts


def hunt(rule: str, attempts: Sequence[Attempt], servers: Servers) -> Catch:
    caught_by, in_payloads, problems = None, False, []
    for attempt in attempts:
        evidence = attempt.run(servers, rule)
        if evidence.trial.verdict in (Verdict.PASS, Verdict.ADVISORY):
            continue
        if evidence.trial.verdict is not Verdict.FAIL:
            problems.append(f"{attempt} --ignore {rule}: {_account(evidence)}")
            continue
        shows = _shows_in_payloads(evidence, attempt.profile)
        if caught_by and not shows:
            continue
        control = attempt.run(servers)
        if control.trial.verdict is not Verdict.PASS:
            problems.append(f"{attempt}, with every rule on: {_account(control)}")
            continue
        caught_by, in_payloads = str(attempt), shows
        if shows or all_rules()[rule].severity is Severity.WARNING:
            break
    return Catch(rule, caught_by, in_payloads, tuple(problems))


def hunt_with_inspect(rule: str) -> Catch:
    if rule not in BREAKS:
        return Catch(rule, None, False, ("proofs/checklists.py has no checklist for it",))
    broken = specimen(BREAKS[rule])
    found = {finding.rule for finding in broken.inspect().findings}
    if found != {rule} or broken.inspect(rule).status is not Standing.VALID:
        return Catch(rule, None, False, (f"its checklist breaks {sorted(found) or 'no rule'}",))
    return Catch(rule, "inspect, on a checklist in proofs/checklists.py", False, ())


def hunt_with_bugs(rule: str, servers: Servers) -> Catch:
    bugs = [bug for bug in all_bugs() if bug.rule == rule]
    if not bugs:
        return Catch(rule, None, False, ("no module proofs/planted_*.py has a bug for it",))
    try:
        trapped = tuple(trap(bug, catalogue.load([bug.scenarios]), servers) for bug in bugs)
    except ScenarioError as error:
        return Catch(rule, None, False, (str(error),))
    problems = tuple(problem for each in trapped for problem in each.problems)
    caught_by = None if problems else ", ".join(dict.fromkeys(str(t.scenario) for t in trapped))
    return Catch(rule, caught_by, False, problems, trapped)


def _shows_in_payloads(evidence: Evidence, profile: str) -> bool:
    """Whether a validator that lacks just this rule, and prints only payloads, would fail too."""
    case = evidence.case
    if case is None or any(step.tuning.ignore for step in case.steps):
        return False
    return any(
        all(seen.payloads != result.payloads for result in permitted)
        for seen, permitted in zip(evidence.observations, case.expected(profile), strict=True)
    )


def _account(evidence: Evidence) -> str:
    causes = (seen.cause for seen in evidence.observations)
    return " ".join(filter(None, (evidence.trial.verdict, evidence.trial.reason, *causes)))


def render(catches: Sequence[Catch]) -> str:
    def counts(group: Sequence[Catch]) -> tuple[int, int, int]:
        return len(group), sum(bool(c.caught_by) for c in group), sum(c.in_payloads for c in group)

    rows = []
    for topic, members in groupby(sorted(catches), lambda catch: catch.rule.partition(".")[0]):
        group = list(members)
        hidden = (catch.rule.partition(".")[2] for catch in group if not catch.in_payloads)
        bugs = sum(len(catch.bugs) for catch in group)
        rest = f"All, by {bugs} planted bugs" if bugs else names(hidden)
        rows.append([f"`{topic}.*`", *counts(group), rest])
    heads = ["Topic", "Rules", "Caught", "By payloads alone", "Not by payloads"]
    return table(heads, [*rows, ["**All**", *counts(catches), ""]])


def prove(rules: Sequence[str], jobs: int) -> Iterator[Catch]:
    yield from map(hunt_with_inspect, filter(needs_inspect, rules))
    rules = [rule for rule in rules if not needs_inspect(rule)]
    if not rules:
        return
    facts = _survey_all(jobs) if any(map(can_be_ignored, rules)) else {}

    @contextmanager
    def hunter() -> Iterator[Callable[[str], Catch]]:
        with start_servers() as servers:
            yield (
                lambda rule: (
                    hunt(rule, attempts_for(rule, facts), servers)
                    if can_be_ignored(rule)
                    else hunt_with_bugs(rule, servers)
                )
            )

    with workers(hunter, jobs) as hunt_all:
        yield from (catch for _, catch in hunt_all(rules))


def _survey_all(jobs: int) -> dict[Definition, Facts]:
    definitions = {definition.id: definition for definition in catalogue.load()}
    with workers(lambda: nullcontext(lambda name: survey(definitions[name])), jobs) as survey_all:
        by_name: dict[str, Facts] = dict(survey_all(list(definitions)))
    return {definition: by_name[name] for name, definition in definitions.items()}


@click.command(help=__doc__)
@click.argument("globs", nargs=-1, metavar="[GLOB]...")
@click.option("--jobs", type=click.IntRange(1), default=cores(), help="Worker processes.")
@update_option
def main(globs: Sequence[str], jobs: int, update: bool) -> None:
    rules = [rule for rule in all_rules() if any(fnmatchcase(rule, g) for g in globs or ["*"])]
    if not rules:
        raise click.UsageError(f"no rule matches {' or '.join(globs)}")
    catches = []
    for catch in prove(rules, jobs):
        click.echo(catch)
        catches.append(catch)
    caught, shown = sum(bool(c.caught_by) for c in catches), sum(c.in_payloads for c in catches)
    click.echo(f"\n{caught} of {len(rules)} rules are caught, {shown} by payloads alone.")
    if unproven := [catch.rule for catch in catches if catch.problems or not catch.caught_by]:
        raise click.ClickException(f"the proof fails for {', '.join(sorted(unproven))}")
    if all(bug.rule in rules for bug in all_bugs() if bug.report):
        trapped = [(catch.rule, each) for catch in catches for each in catch.bugs]
        FIELD_PASSAGE.settle(render_field_bugs(trapped), update=update)
    if not globs:
        PASSAGE.settle(render(catches), update=update)


if __name__ == "__main__":
    main()
