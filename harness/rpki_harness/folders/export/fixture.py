"""Building a scenario so that its bytes do not depend on the day, and hold for twenty years."""

from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import NamedTuple

from rpki_generator import Endpoints
from rpki_harness.folders.ageing import first_change
from rpki_harness.folders.export.obstacles import has_https_only_tal
from rpki_scenarios.model.case import Case
from rpki_scenarios.model.definition import TRANSPORTS, Definition

START = datetime(2026, 1, 1, tzinfo=UTC)
END = datetime(2046, 1, 1, tzinfo=UTC)

ENDPOINTS = Endpoints(
    https="https://rrdp.example",
    rsync="rsync://rpki.example",
    other_https="https://other.example",
    untrusted_https="https://untrusted.example",
    misnamed_https="https://misnamed.example",
    http="http://plain.example",
    refusing_https="https://refusing.example",
    refusing_rsync="rsync://refusing.example",
)


class Fixture(NamedTuple):
    case: Case
    needs_clock: bool
    """Whether it must be validated for the time of each step."""


def build_fixture(definition: Definition) -> Fixture:
    """A scenario that needs the clock keeps the usual lifetimes, since its dates rely on them."""
    over_rsync = "rsync" in definition.transports
    if not over_rsync:  # So that the TAL gets an rsync URI too.
        definition = replace(definition, transports=TRANSPORTS)
    build = partial(definition.build, endpoints=ENDPOINTS, time=START)
    lasting = build(lifetime=END - START)
    if over_rsync and has_https_only_tal(lasting):  # It may write its TAL for the best transport.
        build = partial(build, transport="rsync")
        lasting = build(lifetime=END - START)
    if lasting.needs.clock or first_change(lasting, END):
        return Fixture(build(), needs_clock=True)
    return Fixture(lasting, needs_clock=False)
