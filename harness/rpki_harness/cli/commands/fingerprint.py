"""``rpki-harness fingerprint``: a validator's policy in plain words, and the nearest profile."""

import json
from dataclasses import replace
from typing import Any

import click

from rpki_generator.tree import Transport
from rpki_harness.cli.options.choices import (
    candidates,
    jobs_option,
    one_transport_option,
    profile_option,
    refuse_caches,
    validator_options,
)
from rpki_harness.cli.options.common import text_or_json_option
from rpki_harness.engine.selection import Selection
from rpki_harness.engine.suite import Suite
from rpki_harness.engine.visits import Settings
from rpki_harness.errors import HarnessError
from rpki_harness.fingerprint.matching import Fingerprint, fingerprint, forecasts
from rpki_harness.reports import terminal
from rpki_harness.results import Run, Validator, Verdict
from rpki_harness.text import count, printable, table

_FORMAT = 1
_NAMED = 5


@click.command("fingerprint")
@click.argument("globs", nargs=-1, metavar="[GLOB]...")
@validator_options
@jobs_option
@one_transport_option
@profile_option("The profile that the reference validator follows.")
@text_or_json_option
def command(
    globs: tuple[str, ...], transport: Transport, profile: str, form: str, **given: Any
) -> None:
    """Say how a validator treats stale manifests, missing and moved files, overclaim and its
    cache, and which profile is nearest.

    The validator runs on every scenario in which the profiles differ, or on those of them that
    match a GLOB.
    """
    chosen = candidates(given["validators"], given["wrapper"], given["arguments"])
    refuse_caches(chosen)
    foreseen = forecasts(Selection(globs).definitions(), transport)
    pairs = [(forecast.definition, transport) for forecast in foreseen]
    suite = Suite(pairs, chosen, Settings(profile, time_limit=given["timeout"]), twins=False)
    with terminal.progress(len(pairs) * len(chosen), judged=False) as on_result:
        run = suite.run(given["jobs"], on_result)
    _check(run)
    prints = {
        validator: fingerprint(foreseen, [r for r in run.results if r.validator == validator.name])
        for validator in run.validators
    }
    if form == "json":
        entries = [_json(validator, transport, found) for validator, found in prints.items()]
        click.echo(json.dumps({"format": _FORMAT, "validators": entries}, indent=2))
    else:
        click.echo("\n\n".join(_text(v, transport, found) for v, found in prints.items()))


def _check(run: Run) -> None:
    """Stop if a validator failed the probe or could not be run: its output shows no policy."""
    for result in run.failures:
        if result.verdict is Verdict.ERROR or result in run.probes:
            click.echo(terminal.finding(run, replace(result, repeat="")), err=True)
            raise SystemExit(2 if result.verdict is Verdict.ERROR else 1)
    for validator in run.validators:
        ours = [result for result in run.results if result.validator == validator.name]
        if all(result.verdict is Verdict.SKIPPED for result in ours):
            raise HarnessError(ours[0].trial.reason)


def _json(validator: Validator, transport: str, found: Fingerprint) -> dict[str, Any]:
    return {
        "name": validator.name,
        "version": validator.version,
        "transport": transport,
        **vars(found),
        "answers": [answer._asdict() for answer in found.answers],
        "nearest": found.nearest,
    }


def _text(validator: Validator, transport: str, found: Fingerprint) -> str:
    name = printable(f"{validator.name} {validator.version}".strip())
    nearest = click.style(" or ".join(found.nearest) or "none", bold=True)
    answers = [(f"  {a.question}:", printable(a.answer)) for a in found.answers]
    matches = [(f"    {p}", f"{n} of {found.judged} alike") for p, n in found.matches.items()]
    lines = [click.style(f"{name} over {transport}", bold=True), "", table(answers), ""]
    lines += [f"  Nearest profile: {nearest}", table(matches, right_aligned=[1])]
    if odd := found.unexplained:
        names = ", ".join(odd[:_NAMED]) + (", …" if len(odd) > _NAMED else "")
        lines += ["", f"  Like no profile in {count(len(odd), 'scenario')}: {names}"]
    return "\n".join(lines)
