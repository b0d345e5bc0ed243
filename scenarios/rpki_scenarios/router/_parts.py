"""Helpers that build the router certificate under test and its payloads."""

from collections.abc import Iterable

from rpki_generator.payloads import RouterKey
from rpki_generator.tree.objects.router import Router
from rpki_scenarios import Scenario

ASN = 64500


def specimen(s: Scenario) -> Router:
    """A router certificate beside a healthy one, under a CA that holds every AS number."""
    ca = s.ta.ca("ca", "192.0.2.0/24, AS0-AS4294967295")
    ca.router("healthy", 64511)
    return ca.router("r", ASN)


def keys(router: Router, asns: Iterable[int]) -> list[RouterKey]:
    """The payloads that give this router's key to each of these AS numbers."""
    return [router.payloads()[0]._replace(asn=asn) for asn in asns]
