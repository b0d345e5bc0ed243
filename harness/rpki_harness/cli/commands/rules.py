"""``rpki-harness rules``: every check that the reference validator makes."""

import json
from fnmatch import fnmatchcase

import click

from rpki_harness.cli.options.reference import format_option
from rpki_harness.errors import HarnessError
from rpki_harness.text import listing
from rpki_validator.findings import Rule
from rpki_validator.rules import all_rules


@click.command("rules")
@click.argument("patterns", nargs=-1, metavar="[GLOB]...")
@click.option("--with-scenarios", is_flag=True, help="Add the scenarios that expect each rule.")
@format_option("text", "json")
def command(patterns: tuple[str, ...], with_scenarios: bool, output_format: str) -> None:
    """List the reference validator's rules, or those that match a topic or a GLOB like '*.stale'.

    The severity shown is the default, which a profile may change. `validate` and `inspect` switch a
    rule off with --ignore, except those of rtr and slurm.
    """
    rules = _select(patterns)
    naming = _scenarios(rules) if with_scenarios else {}
    if output_format == "json":
        rows = [
            {"rule": rule.id, "severity": rule.severity, "spec": rule.spec, "summary": rule.summary}
            | ({"scenarios": naming[rule.id]} if with_scenarios else {})
            for rule in rules
        ]
        click.echo(json.dumps(rows, indent=2))
        return
    entries = []
    for rule in rules:
        entries.append((rule.id, rule.severity.value, f"{rule.summary} ({rule.spec})"))
        entries += [("", "", name) for name in naming.get(rule.id, ())]
    click.echo(listing(entries))


def _scenarios(rules: list[Rule]) -> dict[str, list[str]]:
    from rpki_harness.explain.rules import candidates, scenarios_naming

    every = candidates(rules)
    return {rule.id: [d.id for d in scenarios_naming(rule, every)] for rule in rules}


def _select(patterns: tuple[str, ...]) -> list[Rule]:
    chosen = set()
    for pattern in patterns or ("*",):
        found = {
            name
            for name in all_rules()
            if fnmatchcase(name, pattern.lower()) or name.startswith(f"{pattern.lower()}.")
        }
        if not found:
            raise HarnessError(f"no rule matches {pattern!r}")
        chosen |= found
    return [rule for rule in all_rules().values() if rule.id in chosen]
