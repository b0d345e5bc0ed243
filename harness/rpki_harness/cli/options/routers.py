"""The options of ``validate`` that decide what routers get."""

import re
from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address
from pathlib import Path

import click

Endpoint = tuple[IPv4Address | IPv6Address, int]


def _endpoint(ctx: click.Context, param: click.Parameter, text: str | None) -> Endpoint | None:
    if text is None:
        return None
    match = re.fullmatch(r"(?:\[(.+)\]|([^:]+)):([0-9]{1,5})", text.strip())
    if match and int(match[3]) < 2**16:
        with suppress(ValueError):
            return IPv6Address(match[1]) if match[1] else IPv4Address(match[2]), int(match[3])
    raise click.BadParameter(
        f"{text!r} is not an IP address and a port, such as 127.0.0.1:3323 or [::1]:3323"
    )


slurm_option = click.option(
    "--slurm",
    "slurm_files",
    multiple=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="Apply this file's local filters and assertions (RFC 8416). Repeatable.",
)
rtr_option = click.option(
    "--rtr",
    metavar="ADDRESS:PORT",
    callback=_endpoint,
    help="With --watch, serve routers here over RTR. Port 0 takes a free port.",
)
