"""What ``generate`` and ``serve`` share: the options that say how a tree is built."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import click
from click.core import ParameterSource

from rpki_generator import Endpoints
from rpki_generator.tree import Transport
from rpki_harness.cli.options.common import F, files_option, seed_option, time_option, together
from rpki_harness.engine.mistakes import check_names
from rpki_harness.engine.selection import load_scenarios
from rpki_harness.errors import HarnessError
from rpki_scenarios.model.case import Case
from rpki_scenarios.model.definition import Definition

PORTS = len(Endpoints().ports())
_TRANSPORTS: dict[str, Transport] = {"rrdp": "rrdp", "rsync": "rsync", "all": "both"}
_YEARS = range(1971, 9000)


def building_options(port_default: str) -> Callable[[F], F]:
    """Add the options that are the arguments of :meth:`Building.of`."""
    return together(
        files_option("Look for the scenario in this file too."),
        click.option("--twin", is_flag=True, help="Leave the scenario's faults out."),
        click.option(
            "--transport",
            type=click.Choice(list(_TRANSPORTS), case_sensitive=False),
            default="all",
            show_default=True,
            help="The transports that the tree can be fetched over.",
        ),
        click.option(
            "--port",
            type=click.IntRange(1, (1 << 16) - PORTS),
            help=f"The first of {PORTS} ports in a row on localhost.  [default: {port_default}]",
        ),
        seed_option,
        time_option,
    )


@dataclass(frozen=True)
class Building:
    files: Sequence[Path]
    twin: bool
    transport: Transport
    endpoints: Endpoints | None
    seed: int
    time: datetime
    lifetime: timedelta | None = None

    @classmethod
    def of(
        cls,
        files: Sequence[Path],
        twin: bool,
        transport: str,
        port: int | None,
        seed: int,
        time: datetime | None,
    ) -> "Building":
        time = (time or datetime.now(UTC)).replace(microsecond=0)
        if time.year not in _YEARS:
            raise HarnessError(f"--time must lie in the years {_YEARS[0]} to {_YEARS[-1]}")
        endpoints = _endpoints_from(port) if port else None
        return cls(files, twin, _TRANSPORTS[transport], endpoints, seed, time)

    def find(self, name: str | None) -> Definition:
        """The one scenario with this name or, without a name, in the user's files."""
        found = load_scenarios([name] if name else [], self.files)
        if len(found) > 1:
            some = ", ".join(definition.id for definition in found[:3])
            raise HarnessError(f"name one of the {len(found)} scenarios that match, such as {some}")
        if self.transport not in ("both", *found[0].transports):
            raise HarnessError(f"{found[0].id} is about {found[0].transports[0]} only")
        return found[0]

    def build(self, definition: Definition, endpoints: Endpoints | None) -> Case:
        case = definition.build(
            transport=self.transport,
            endpoints=endpoints,
            seed=self.seed,
            time=self.time,
            twin=self.twin,
            lifetime=self.lifetime,
        )
        check_names(definition, case)
        return case


def refuse(names: Sequence[str], reason: str) -> None:
    """Stop if the user gave any of these options, rather than ignore it."""
    context = click.get_current_context()
    for option in context.command.params:
        source = context.get_parameter_source(option.name or "")
        if option.name in names and source is not ParameterSource.DEFAULT:
            raise click.UsageError(f"{option.opts[0]} {reason}")


def _endpoints_from(first: int) -> Endpoints:
    origins = enumerate(asdict(Endpoints()).items(), first)
    return Endpoints(**{name: f"{url.rpartition(':')[0]}:{port}" for port, (name, url) in origins})
