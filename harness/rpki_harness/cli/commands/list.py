"""``rpki-harness list``: the scenarios, without running any."""

import json
from typing import Any

import click

from rpki_harness.cli.options.choices import scenario_options
from rpki_harness.cli.options.common import text_or_json_option
from rpki_harness.engine.selection import Selection
from rpki_harness.payload_kinds import OPTIONAL_KINDS
from rpki_harness.text import printable
from rpki_scenarios.model.definition import Definition


@click.command("list")
@scenario_options
@text_or_json_option
def command(form: str, **choices: Any) -> None:
    """List the scenarios that match any GLOB, such as 'manifest/*', or all of them."""
    definitions = Selection(**choices).definitions()
    if form == "json":
        click.echo(json.dumps([_entry(definition) for definition in definitions], indent=2))
        return
    width = max(len(definition.id) for definition in definitions)
    for d in definitions:
        click.echo(printable(f"{d.id:<{width}}  {d.level:<6}  {d.title} ({', '.join(d.spec)})"))


def _entry(definition: Definition) -> dict[str, Any]:
    outline = definition.outline()
    needs = outline.needs
    names = [kind.name for kind in OPTIONAL_KINDS if kind.carrier in needs.object_types]
    names += ["clock"] * needs.clock + ["rsync"] * needs.rsync
    return {
        "id": definition.id,
        "title": definition.title,
        "level": definition.level,
        "spec": definition.spec,
        "steps": outline.steps,
        "transports": definition.transports,
        "needs": sorted(names),
    }
