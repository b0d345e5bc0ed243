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
@format_option("text", "json")
def command(patterns: tuple[str, ...], output_format: str) -> None:
    """List the reference validator's rules, or those that match a topic or a GLOB like '*.stale'.

    The severity shown is the default, which a profile may change. `validate` and `inspect` switch a
    rule off with --ignore.
    """
    rules = _select(patterns)
    if output_format == "json":
        rows = [
            {"rule": rule.id, "severity": rule.severity, "spec": rule.spec, "summary": rule.summary}
            for rule in rules
        ]
        click.echo(json.dumps(rows, indent=2))
        return
    click.echo(listing((r.id, r.severity, f"{r.summary} ({r.spec})") for r in rules))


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
