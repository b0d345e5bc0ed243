"""Helpers for the scenarios on what a cache sends, rather than on how a session runs."""

from rpki_generator.tree.objects.ca import Ca
from rpki_scenarios import Scenario
from rpki_scenarios.model.messages import DRAFT
from rpki_scenarios.model.script import Router
from rpki_scenarios.rtr._control import loaded

ASN = 64500
V4 = "192.0.2.0/24"
V6 = "2001:db8:f000::/36"


def draft(section: str) -> str:
    return f"{DRAFT} §{section}"


def loaded_later(s: Scenario, version: int) -> Router:
    """A router that joins at the second serial. Some caches merge no deltas from their first."""
    s.step("The cache makes a first delta")
    s.sibling.roa("early")
    return loaded(s, version)


def bare_ca(s: Scenario) -> Ca:
    """A CA in a tree whose only VRP is the control's, so that no other can be out of order."""
    ca = s.ta.ca("ca")
    s.no_witness(ca)
    s.no_witness(s.sibling)
    return ca


def many_prefixes(count: int) -> list[str]:
    """Adjacent ones, which keeps the EE certificate small. Each takes 32 octets on the wire."""
    return [f"2001:db8:f000:{number:x}::/64" for number in range(count)]
