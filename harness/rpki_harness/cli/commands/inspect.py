"""``rpki-harness inspect``: show and check one file."""

import json
import re
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import groupby
from pathlib import Path

import click

from rpki_harness.cli.options.reference import format_option, judging_options
from rpki_harness.errors import HarnessError
from rpki_harness.text import printable
from rpki_validator.errors import ValidatorError
from rpki_validator.inspection import File, Inspection, inspect
from rpki_validator.objects import Overclaim
from rpki_validator.profiles import PROFILES
from rpki_validator.report import Status
from rpki_validator.settings import policy_of

_FILE = click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
_STEP = re.compile(r"(?:\d+(?:\.\d+)+|\[[^]]*\]|[^.])+")
"""One name in a field's path. The dots of an OID or a file name do not end it."""


@click.command("inspect")
@click.argument("file", type=_FILE)
@click.option(
    "--issuer",
    "issuers",
    multiple=True,
    type=_FILE,
    metavar="CER",
    help="The issuer's certificate. Repeat it for the whole chain, nearest first.",
)
@click.option("--crl", type=_FILE, metavar="CRL", help="The CRL of the nearest issuer.")
@judging_options
@format_option("text", "json")
def command(
    file: Path,
    issuers: tuple[Path, ...],
    crl: Path | None,
    time: datetime | None,
    profile: str,
    ignore: tuple[str, ...],
    output_format: str,
) -> None:
    """Show and check one object, TAL or RRDP file.

    The type is detected from the content, which may be PEM. FILE may be - for standard input.
    Without --issuer, the checks that need an issuer are left out. Nothing is fetched.

    The exit status is 0 for valid, 1 for invalid, and 2 for bad usage.
    """
    try:
        result = inspect(
            _read(file),
            time=time or datetime.now(UTC),
            policy=policy_of(profile, ignore),
            overclaim=Overclaim[PROFILES[profile].overclaim],
            issuers=[_read(issuer) for issuer in issuers],
            crl=_read(crl) if crl else None,
        )
    except ValidatorError as error:
        raise HarnessError(printable(str(error))) from error
    if output_format == "json":
        click.echo(json.dumps(result.to_json(), indent=2))
    else:
        click.echo("\n".join(_lines(file, result)))
    sys.exit(0 if result.status is Status.VALID else 1)


def _read(path: Path) -> File:
    try:
        with click.open_file(str(path), "rb") as stream:
            return File(path.name, stream.read())
    except OSError as error:
        raise HarnessError(printable(f"cannot read {path}: {error.strerror}")) from error


def _lines(path: Path, result: Inspection) -> Iterator[str]:
    """The fields first and the verdict last, where it stays on the screen."""
    fields = [(_STEP.findall(name), value) for name, value in result.fields.items()]
    yield from map(printable, _outline(fields))
    if result.fields:
        yield ""
    yield f"{printable(str(path))}: {result.status} {result.type}"
    for finding in result.findings:
        yield f"  {finding.severity} {finding.rule} ({finding.spec}): {printable(finding.message)}"
    for note in result.notes:
        yield f"  note: {printable(note)}"


def _outline(fields: list[tuple[list[str], str]], indent: str = "") -> Iterator[str]:
    """The field paths as an indented tree. A branch with only one field takes one line."""
    for head, group in groupby(fields, key=lambda field: field[0][:1]):
        members = list(group)
        if len(members) == 1 or not head:
            for steps, value in members:
                yield f"{indent}{'.'.join(steps) or '(value)'}: {value}"
        else:
            yield indent + head[0]
            yield from _outline([(steps[1:], value) for steps, value in members], indent + "  ")
