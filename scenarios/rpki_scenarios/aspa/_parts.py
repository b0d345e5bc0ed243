"""Helpers that build the ASPA under test and change its list of providers."""

from collections.abc import Sequence

from rpki_generator import der, faults
from rpki_generator.faults import Fault
from rpki_generator.payloads import Vap
from rpki_generator.tree.objects.aspa import Aspa
from rpki_scenarios import Scenario

CUSTOMER = 64500
PROVIDER = 65536


def specimen(s: Scenario) -> Aspa:
    """An ASPA beside a healthy one for another customer, under a CA that holds every AS number."""
    ca = s.ta.ca("ca", "192.0.2.0/24, AS0-AS4294967295")
    ca.aspa("healthy", 64511)
    return ca.aspa("a", CUSTOMER, [PROVIDER])


def providers(asns: Sequence[int]) -> Fault:
    """A fault that replaces the provider list with exactly these AS numbers."""
    shown = str(list(asns)) if len(asns) < 10 else f"of {len(asns):,} ASes"
    listed = der.sequence_of(map(der.integer, asns))
    return faults.edit_field("providers", lambda _: listed, f"has the provider list {shown}")


def relist(s: Scenario, aspa: Aspa, asns: Sequence[int]) -> list[Vap]:
    """Vary the ASPA to list these providers. Return its payloads."""
    s.vary(aspa.content, providers(asns))
    return [Vap(aspa.customer, provider) for provider in asns]
