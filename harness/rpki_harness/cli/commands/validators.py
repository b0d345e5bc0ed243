"""``rpki-harness validators``: what is installed, what it can do, and how to get the rest."""

import json
from dataclasses import asdict, dataclass, field

import click

from rpki_harness.adapters import (
    NAMES,
    Adapter,
    AdapterError,
    NotInstalledError,
    Unknowns,
    load_adapter,
)
from rpki_harness.adapters.launch import faketime
from rpki_harness.cli.options.common import text_or_json_option
from rpki_harness.engine.probe import learn
from rpki_harness.engine.visits import Settings
from rpki_harness.payload_kinds import OPTIONAL_KINDS
from rpki_harness.servers import Servers, rsync_problem, start_servers
from rpki_harness.text import printable, table


@dataclass(frozen=True)
class _Row:
    name: str
    state: str
    version: str = ""
    supports: list[str] = field(default_factory=list)
    problem: str = ""


@click.command("validators")
@click.argument("validators", nargs=-1, metavar="[NAME[=PROGRAM] | FILE.toml]...")
@text_or_json_option
def command(validators: tuple[str, ...], form: str) -> None:
    """Show which validators are installed and ready, and how to get the rest.

    With arguments, check just those, and exit with status 2 unless all are ready.
    """
    with start_servers() as servers:
        rows = [_look_at(validator, servers) for validator in validators or NAMES]
    if form == "json":
        click.echo(json.dumps([asdict(row) for row in rows], indent=2))
    else:
        _print(rows)
    if validators and any(row.problem for row in rows):
        raise SystemExit(2)


def _look_at(validator: str, servers: Servers) -> _Row:
    try:
        adapter = load_adapter(validator)
        learn(adapter, servers, Settings())
        versions = _rtr_versions(adapter, servers)
    except AdapterError as error:
        state = "missing" if isinstance(error, NotInstalledError) else "unusable"
        return _Row(validator, state, problem=str(error))
    features = adapter.features
    fetches = () if features.only_a_cache else features.transports
    supports = {
        "RRDP": "rrdp" in fetches,
        "rsync": "rsync" in fetches and servers.has_rsync,
        **{kind.title: kind in features.payloads for kind in OPTIONAL_KINDS},
        "clock": features.clock,
        "per-object report": features.report,
        "SLURM": features.slurm,
        **{f"RTR {version}": True for version in sorted(versions)},
    }
    return _Row(adapter.name, "ready", adapter.version, [key for key in supports if supports[key]])


def _rtr_versions(adapter: Adapter, servers: Servers) -> frozenset[int]:
    try:
        daemon = adapter.daemon()
    except AdapterError:
        return frozenset()
    daemon.unknowns = Unknowns(daemon.unknowns.payloads)
    learn(daemon, servers, Settings())
    return daemon.features.rtr_versions


def _print(rows: list[_Row]) -> None:
    cells = [("Validator", "State", "Version", "Supports")]
    cells += [(row.name, row.state, row.version, ", ".join(row.supports)) for row in rows]
    click.echo(table([[printable(cell) for cell in row] for row in cells]))
    notes = [row.problem for row in rows if row.problem]
    if problem := rsync_problem():
        notes.append(f"Only RRDP can be served, because {problem}.")
    if not faketime.is_installed():
        notes.append("With libfaketime (apt-get install faketime), more validators get a clock.")
    if notes:
        click.echo("\n".join(["", *map(printable, notes)]))
