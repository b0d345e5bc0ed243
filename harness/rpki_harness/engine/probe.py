"""Healthy trees that show whether a validator works with the harness, and what it can do."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta

from rpki_generator import Publisher, Tree
from rpki_generator.payloads import Vap
from rpki_generator.slurm import AspaAssertion, write
from rpki_harness.adapters import Adapter, AdapterError, Clock, Ending, Observation, Unknowns
from rpki_harness.adapters.launch import faketime
from rpki_harness.engine.visits import Settings, visiting
from rpki_harness.payload_kinds import ASPAS, OPTIONAL_KINDS, ROAS, kind_of
from rpki_harness.results import PROBE_ID
from rpki_harness.servers import Servers
from rpki_scenarios import MUST, Scenario, scenario
from rpki_scenarios.model.case import Slurm


def _healthy_tree(s: Scenario) -> None:
    """A small tree with nothing wrong in it."""
    ca = s.ta.ca("ca")
    first = ca.roa("a")
    s.step("One ROA replaces another")
    ca.withdraw(first)
    ca.roa("b")


PROBE = replace(scenario(MUST, "RFC 6487 §7.2")(_healthy_tree), id=PROBE_ID)

FAR_AHEAD = timedelta(days=400)


def add_optional_kinds(tree: Tree) -> None:
    """Add an object for each kind of payload other than VRPs, each under a CA of its own."""
    for kind in OPTIONAL_KINDS:
        getattr(tree.ta.ca(kind.carrier), kind.carrier)("sample")


def learn(adapter: Adapter, servers: Servers, settings: Settings) -> None:
    """Settle the adapter's `unknowns`, and add what the validator can do to its `features`.

    A validator that fails here is found to do nothing. `PROBE` then reports why.
    """
    unknowns, adapter.unknowns = adapter.unknowns, Unknowns()
    if unknowns.payloads:
        tree = _new_tree(adapter, servers)
        add_optional_kinds(tree)
        observed = _observe(adapter, servers, settings, tree)
        seen = set(map(kind_of, observed.payloads))
        found = adapter.features.payloads | (unknowns.payloads & seen)
        versions = observed.rtr_versions
        adapter.features = replace(adapter.features, payloads=found, rtr_versions=versions)
        if ROAS not in seen:
            return
    if unknowns.slurm_aspa and _asserts_aspa(adapter, servers, settings):
        adapter.features = replace(adapter.features, slurm=adapter.features.slurm | {Slurm.ASPA})
    if unknowns.clocks:
        works = (c for c in unknowns.clocks if _sets_the_time(c, adapter, servers, settings))
        clock = next(works, None)
        adapter.features = replace(adapter.features, clock=clock)


def _sets_the_time(clock: Clock, adapter: Adapter, servers: Servers, settings: Settings) -> bool:
    """Whether the validator then accepts a ROA that is not valid until long after today."""
    if clock is Clock.LIBFAKETIME and not faketime.is_installed():
        return False
    adapter.features = replace(adapter.features, clock=clock)
    tree = _new_tree(adapter, servers)
    tree.advance(FAR_AHEAD)
    tree.ta.reissue()
    wanted = tree.ta.roa("future").payloads()
    return set(wanted) <= _observe(adapter, servers, settings, tree).payloads


def _asserts_aspa(adapter: Adapter, servers: Servers, settings: Settings) -> bool:
    if ASPAS not in adapter.features.payloads:
        return False
    slurm = {"local": write([AspaAssertion(64496, [64497])], version=2)}
    seen = _observe(adapter, servers, settings, _new_tree(adapter, servers), slurm)
    return Vap(64496, 64497) in seen.payloads


def _new_tree(adapter: Adapter, servers: Servers) -> Tree:
    over_rrdp = "rrdp" in adapter.features.transports
    tree = Tree(endpoints=servers.endpoints, transport="rrdp" if over_rrdp else "rsync")
    tree.ta.roa("control")
    return tree


def _observe(
    adapter: Adapter,
    servers: Servers,
    settings: Settings,
    tree: Tree,
    slurm: Mapping[str, bytes | None] | None = None,
) -> Observation:
    publication = replace(Publisher(tree).publish().publication, slurm=slurm or {})
    with visiting(servers, settings) as visits:
        for edition in range(tree.edition + 1):  # The clock counts as moved from the first.
            visits.publish(publication, tree.clock(edition))
        try:
            return visits.validate(adapter, moves_clock=tree.edition > 0)
        except AdapterError:
            return Observation(Ending.CRASHED, frozenset(), "", "", 0)
