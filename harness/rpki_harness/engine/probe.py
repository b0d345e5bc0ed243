"""Healthy trees that show whether a validator works with the harness, and what it can do."""

from dataclasses import replace
from datetime import timedelta

from rpki_generator import Publisher, Tree
from rpki_generator.payloads import Payload
from rpki_harness.adapters import Adapter, AdapterError, Clock, Unknowns
from rpki_harness.adapters.launch import faketime
from rpki_harness.engine.visits import Settings, visiting
from rpki_harness.payload_kinds import OPTIONAL_KINDS, ROAS, kind_of
from rpki_harness.results import PROBE_ID
from rpki_harness.servers import Servers
from rpki_scenarios import MUST, Scenario, scenario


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
        seen = set(map(kind_of, _payloads(adapter, servers, settings, tree)))
        found = adapter.features.payloads | (unknowns.payloads & seen)
        adapter.features = replace(adapter.features, payloads=found)
        if ROAS not in seen:
            return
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
    return set(wanted) <= _payloads(adapter, servers, settings, tree)


def _new_tree(adapter: Adapter, servers: Servers) -> Tree:
    over_rrdp = "rrdp" in adapter.features.transports
    tree = Tree(endpoints=servers.endpoints, transport="rrdp" if over_rrdp else "rsync")
    tree.ta.roa("control")
    return tree


def _payloads(
    adapter: Adapter, servers: Servers, settings: Settings, tree: Tree
) -> frozenset[Payload]:
    publication = Publisher(tree).publish().publication
    with visiting(servers, settings) as visits:
        for edition in range(tree.edition + 1):  # The clock counts as moved from the first.
            visits.publish(publication, tree.clock(edition))
        try:
            return visits.validate(adapter).payloads
        except AdapterError:
            return frozenset()
