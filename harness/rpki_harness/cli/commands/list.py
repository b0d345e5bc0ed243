"""``rpki-harness list``: the scenarios, without running any."""

import json
from pathlib import Path
from typing import Any

import click

from rpki_harness.cli.options.choices import scenario_options
from rpki_harness.cli.options.common import PATH, text_or_json_option
from rpki_harness.engine.selection import Selection
from rpki_harness.payload_kinds import OPTIONAL_KINDS
from rpki_harness.text import count, listing, printable
from rpki_scenarios.model.definition import Definition


@click.command("list")
@scenario_options
@text_or_json_option
@click.option("--html", type=PATH, metavar="DIR", help="Write them as a static site to browse.")
def command(form: str, html: Path | None, **choices: Any) -> None:
    """List the scenarios that match any GLOB, such as 'manifest/*', or all of them."""
    if html and form == "json":
        raise click.UsageError("give either --html or --format json")
    definitions = Selection(**choices).definitions()
    if html:
        from rpki_harness.engine.mistakes import check_names
        from rpki_harness.reports.html import write_catalogue

        write_catalogue(definitions, html, check_names)
        written = count(len(definitions), "scenario")
        click.echo(printable(f"Wrote the site of {written}. Open {html / 'index.html'}"))
    elif form == "json":
        click.echo(json.dumps([_entry(definition) for definition in definitions], indent=2))
    else:
        click.echo(
            listing((d.id, d.level, f"{d.title} ({', '.join(d.spec)})") for d in definitions)
        )


def _entry(definition: Definition) -> dict[str, Any]:
    outline = definition.outline()
    needs = outline.needs
    names = [kind.name for kind in OPTIONAL_KINDS if kind.carrier in needs.object_types]
    names += ["clock"] * needs.clock + ["rsync"] * needs.rsync
    names += ["daemon"] * needs.daemon + ["slurm"] * bool(needs.slurm)
    names += [f"rtr-{version}" for version in needs.rtr_versions]
    return {
        "id": definition.id,
        "title": definition.title,
        "level": definition.level,
        "spec": definition.spec,
        "steps": outline.steps,
        "transports": definition.transports,
        "needs": sorted(names),
    }
