"""Helpers that build the ROA under test and the parts of its content."""

from itertools import groupby

from rpki_generator import der, faults
from rpki_generator.der import Node
from rpki_generator.payloads import Vrp
from rpki_generator.resources import AFI
from rpki_generator.tree.objects.roa import Roa, RoaPrefix
from rpki_scenarios import Scenario

IPV4 = "192.0.2.0/24"
OTHER_IPV4 = "198.51.100.0/24"
IPV6 = "2001:db8:ff00::/48"


def specimen(s: Scenario, *prefixes: str, under: str = "ca") -> Roa:
    """A ROA beside a healthy one, under a CA that holds every address.

    By default the ROA has a prefix of each family, so that the VRPs show if a validator skips a bad
    entry and keeps the rest.
    """
    ca = s.ta.ca(under, "0.0.0.0/0, ::/0, AS64496-AS64511")
    ca.roa("healthy", "203.0.113.0/24")
    return ca.roa("a", *(prefixes or (IPV4, IPV6)))


def families(*prefixes: str) -> list[Node]:
    """A ROAIPAddressFamily for each run of prefixes of one family, in the order given."""
    return [
        der.sequence(addressFamily=AFI[name], addresses=der.sequence_of(p.encode() for p in run))
        for name, run in groupby(map(RoaPrefix.parse, prefixes), key=lambda p: p.family)
    ]


def relist(s: Scenario, roa: Roa, *prefixes: str) -> tuple[Vrp, ...]:
    """Vary the ROA and its EE certificate to list exactly these prefixes. Return its VRPs."""
    blocks = der.sequence_of(families(*prefixes))
    listed = ", ".join(prefixes) if len(prefixes) < 5 else f"{len(prefixes):,} prefixes"
    s.vary(roa.content, faults.edit_field("ipAddrBlocks", lambda _: blocks, f"lists {listed}"))
    s.vary(roa.ee, faults.claims(", ".join(each.partition("-")[0] for each in prefixes)))
    return Roa(roa.issuer, roa.name, roa.asn, tuple(map(RoaPrefix.parse, prefixes))).payloads()


def reassign(s: Scenario, roa: Roa, asn: int) -> list[Vrp]:
    """Vary the ROA to name this origin. Return its VRPs."""
    s.vary(roa.content, faults.edit_field("asID", lambda _: der.integer(asn), f"names AS{asn}"))
    return [vrp._replace(asn=asn) for vrp in roa.payloads()]
