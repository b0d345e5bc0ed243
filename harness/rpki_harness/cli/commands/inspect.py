"""``rpki-harness inspect``: show and check one file, or check several against each other."""

import json
import os
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import NoReturn

import click

from rpki_harness.cli.options.reference import format_option, judging_options
from rpki_harness.errors import HarnessError
from rpki_harness.text import count, printable
from rpki_validator.errors import ValidatorError
from rpki_validator.inspection import (
    UNKNOWN,
    Chain,
    File,
    Inspection,
    Pool,
    Standing,
    examine,
    inspect,
)
from rpki_validator.objects import Context, Overclaim
from rpki_validator.profiles import PROFILES
from rpki_validator.settings import policy_of

_FORMAT = 1
"""The version of the JSON for several files."""
_STDIN = Path("-")
_FILE = click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
_STEP = re.compile(r"(?:\d+(?:\.\d+)+|\[[^]]*\]|[^.])+")
"""One name in a field's path. The dots of an OID or a file name do not end it."""


@click.command("inspect")
@click.argument(
    "paths",
    nargs=-1,
    required=True,
    metavar="FILE|DIR...",
    type=click.Path(exists=True, allow_dash=True, path_type=Path),
)
@click.option(
    "--issuer",
    "issuers",
    multiple=True,
    type=_FILE,
    metavar="CER",
    help="The issuer's certificate. Repeat it for the whole chain, nearest first.",
)
@click.option("--crl", type=_FILE, metavar="CRL", help="The CRL of the nearest issuer.")
@click.option(
    "--fields/--no-fields",
    default=None,
    help="Show the fields of each file.  [default: for one file, and not for several]",
)
@judging_options
@format_option("text", "json")
def command(
    paths: tuple[Path, ...],
    issuers: tuple[Path, ...],
    crl: Path | None,
    fields: bool | None,
    time: datetime | None,
    profile: str,
    ignore: tuple[str, ...],
    output_format: str,
) -> None:
    """Show and check objects, TALs and RRDP files.

    The type is detected from the content, which may be PEM. FILE may be - for standard input.
    One file is checked against --issuer and --crl, if given. With several files or a folder,
    issuers and CRLs are found among them, and a summary follows. Nothing is fetched.

    The exit status is 1 if a file is invalid, or else 3 if one is unchecked because its type is
    unknown, or else 0. It is 2 for bad usage.
    """
    stdin = cache(lambda: click.open_file("-", "rb").read())

    def read(path: Path, name: str | None = None) -> File:
        try:
            return File(name or path.name, stdin() if path == _STDIN else path.read_bytes())
        except OSError as error:
            _unreadable(error)

    as_json = output_format == "json"
    try:
        policy, overclaim = policy_of(profile, ignore), Overclaim[PROFILES[profile].overclaim]
        time = time or datetime.now(UTC)
        if len(paths) == 1 and not _is_folder(paths[0]):
            result = inspect(
                read(paths[0]),
                time=time,
                policy=policy,
                overclaim=overclaim,
                issuers=[read(issuer) for issuer in issuers],
                crl=read(crl) if crl else None,
            )
            if fields is False:
                result.fields = {}
            text = "\n".join(_lines(paths[0], result))
            click.echo(json.dumps(result.to_json(), indent=2) if as_json else text)
            _exit([result.status])

        files, pool, top = _files(paths), Pool(time), Chain(Context(time, policy, overclaim))
        for path in (*issuers, *filter(None, [crl])):
            if not pool.add(read(path, str(path))):
                raise HarnessError(f"{path} is neither a CA certificate nor a CRL")
    except ValidatorError as error:
        raise HarnessError(printable(str(error))) from error
    for path in files:  # Each is read twice, so that only certificates and CRLs stay in memory.
        with suppress(ValidatorError):
            pool.add(read(path, str(path)))
    results = ((p, _examine(read(p, str(p)), top, pool, bool(fields))) for p in files)
    _exit(_report(results, set(paths), as_json=as_json))


def _exit(statuses: Iterable[Standing]) -> NoReturn:
    found = set(statuses)
    sys.exit(1 if Standing.INVALID in found else 3 if Standing.UNCHECKED in found else 0)


def _unreadable(error: OSError) -> NoReturn:
    raise HarnessError(printable(f"cannot read {error.filename}: {error.strerror}")) from error


def _is_folder(path: Path) -> bool:
    return path != _STDIN and path.is_dir()


def _files(paths: Sequence[Path]) -> list[Path]:
    """Each file once, however many of the paths lead to it."""
    found: dict[str, Path] = {}
    for path in paths:
        for file in _below(path) if _is_folder(path) else [path]:
            found.setdefault(os.path.realpath(file), file)
    return list(found.values())


def _below(folder: Path) -> Iterator[Path]:
    """The regular files at any depth, except hidden ones. No link to a folder is followed."""
    for parent, folders, names in os.walk(folder, onerror=_unreadable):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        visible = (Path(parent, name) for name in sorted(names) if not name.startswith("."))
        yield from filter(Path.is_file, visible)


def _examine(file: File, top: Chain, pool: Pool, with_fields: bool) -> Inspection:
    try:
        return examine(file, top, pool.links, with_fields=with_fields)
    except ValidatorError as error:  # One file that cannot be decoded does not stop the others.
        return Inspection(UNKNOWN, notes=[f"{error}."])


def _report(
    results: Iterable[tuple[Path, Inspection]], named: set[Path], *, as_json: bool
) -> Counter[Standing]:
    """Print the results and the summary. What a folder holds beside RPKI files is only counted."""
    statuses: Counter[Standing] = Counter()
    entries, skipped, incomplete = [], [], 0
    for path, result in results:
        if result.type == UNKNOWN and path not in named:
            skipped.append(str(path))
            continue
        statuses[result.status] += 1
        incomplete += result.lacks_chain and result.status is Standing.VALID
        if as_json:
            entries.append({"file": str(path), **result.to_json()})
        else:
            click.echo("\n".join(_lines(path, result)))
    if not statuses:
        folders = ", ".join(sorted(map(str, named)))
        raise HarnessError(f"there is no RPKI object, TAL or RRDP file in {folders}")
    totals = {status.value: statuses[status] for status in Standing}
    if as_json:
        summary = {**totals, "incomplete": incomplete}
        whole = {"format": _FORMAT, "files": entries, "skipped": skipped, "summary": summary}
        click.echo(json.dumps(whole, indent=2))
        return statuses
    click.echo()
    if skipped:
        click.echo(f"Skipped {count(len(skipped), 'file')} of no RPKI type.")
    if incomplete:
        click.echo(f"An issuer or a CRL was lacking for {count(incomplete, 'valid file')}.")
    parts = ", ".join(f"{number} {status}" for status, number in totals.items())
    click.echo(f"{count(statuses.total(), 'file')}: {parts}.")
    return statuses


def _lines(path: Path, result: Inspection) -> Iterator[str]:
    """The fields first and the verdict last, where it stays on the screen."""
    fields = [(_STEP.findall(name), value) for name, value in result.fields.items()]
    yield from map(printable, _outline(fields))
    if result.fields:
        yield ""
    kind = "file" if result.type == UNKNOWN else result.type
    yield f"{printable(str(path))}: {result.status} {kind}"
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
