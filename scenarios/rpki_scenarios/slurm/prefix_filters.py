"""Which VRPs a prefix filter removes, and which it leaves."""

from rpki_scenarios import MUST, Scenario, scenario
from rpki_scenarios.slurm import PrefixFilter

_FILTERS = "RFC 8416 §3.3.1"


@scenario(MUST, _FILTERS)
def filter_equal_prefix(s: Scenario) -> None:
    """A filter has exactly the prefix of two VRPs with different origins.

    Both go, and the VRP for the next prefix stays.
    """
    ca = s.ta.ca("ca")
    ca.roa("a", "192.0.2.0/25", "192.0.2.128/25", asn=65001)
    ca.roa("b", "192.0.2.0/25", asn=65002)
    s.slurm(PrefixFilter("192.0.2.0/25"))


@scenario(MUST, _FILTERS)
def filter_covering_prefix(s: Scenario) -> None:
    """A filter covers longer prefixes, down to its first and its last address.

    Every VRP within it goes. Those for the addresses just before and just after it stay.
    """
    ca = s.ta.ca("ca")
    ca.roa("within", "192.0.2.64/32", "192.0.2.96/28", "192.0.2.127/32")
    ca.roa("beside", "192.0.2.63/32", "192.0.2.128/32")
    s.slurm(PrefixFilter("192.0.2.64/26"))


@scenario(MUST, _FILTERS)
def filter_more_specific(s: Scenario) -> None:
    """A filter lies within a VRP's prefix, and starts at the same address.

    The VRP is neither equal to the filter's prefix nor covered by it, so it stays.
    """
    s.ta.ca("ca").roa("a", "192.0.2.0/24")
    s.slurm(PrefixFilter("192.0.2.0/25"))


@scenario(MUST, _FILTERS)
def filter_and_max_length(s: Scenario) -> None:
    """One VRP's maximum length reaches down into a filter, and another's goes beyond it.

    Only a VRP's prefix is compared. So the wider VRP stays whole, and the equal one goes.
    """
    ca = s.ta.ca("ca")
    ca.roa("wider", "192.0.2.0/24-28")
    ca.roa("equal", "192.0.2.64/26-32")
    s.slurm(PrefixFilter("192.0.2.64/26"))


@scenario(MUST, _FILTERS)
def filter_ipv6(s: Scenario) -> None:
    """A filter has an IPv6 prefix that ends within the second half of the address.

    The VRPs differ only after their first 64 bits, where a comparison of one word sees nothing.
    """
    ca = s.ta.ca("ca")
    ca.roa("within", "2001:db8:ff:0:8000::/65", "2001:db8:ff:0:ffff::1/128")
    ca.roa("outside", "2001:db8:ff::/64", "2001:db8:ff:0:7fff::/80")
    s.slurm(PrefixFilter("2001:db8:ff:0:8000::/65"))


@scenario(MUST, _FILTERS)
def filter_all_ipv6(s: Scenario) -> None:
    """A filter has the prefix ::/0.

    It removes every IPv6 VRP, and none of IPv4. A length of zero is not an absent prefix.
    """
    s.ta.ca("ca").roa("a", "192.0.2.0/24", "2001:db8:ff::/48")
    s.slurm(PrefixFilter("::/0"))


@scenario(MUST, _FILTERS)
def filter_other_family(s: Scenario) -> None:
    """An IPv4 filter has the same leading bits as an IPv6 VRP.

    32.1.13.184/32 and 2001:db8::/32 are written alike in binary. Only the IPv4 VRP goes.
    """
    s.ta.ca("ca").roa("a", "32.1.13.184/32", "2001:db8:ff::/48")
    s.slurm(PrefixFilter("32.1.13.184/32"))


@scenario(MUST, _FILTERS, reports=("https://github.com/NLnetLabs/routinator/issues/423",))
def filter_asn(s: Scenario) -> None:
    """A filter has only an AS number.

    All the VRPs of that AS go, in both families. Another AS keeps its VRP for the same prefix.
    """
    ca = s.ta.ca("ca")
    ca.roa("a", "192.0.2.0/24", "2001:db8:ff::/48", asn=65001)
    ca.roa("b", "192.0.2.0/24", asn=65002)
    s.slurm(PrefixFilter(asn=65001))


@scenario(MUST, _FILTERS)
def filter_as0(s: Scenario) -> None:
    """A filter has a prefix and AS 0.

    Zero is an AS number like any other here. Taken for an absent one, it would remove too much.
    """
    ca = s.ta.ca("ca")
    ca.roa("a", "192.0.2.0/24", asn=0)
    ca.roa("b", "192.0.2.0/24", asn=65001)
    s.slurm(PrefixFilter("192.0.2.0/24", asn=0))


@scenario(MUST, _FILTERS)
def filter_large_asn(s: Scenario) -> None:
    """A filter has an AS number above 2^31.

    Its VRP goes. Those of the next AS, and of the AS with the same last 16 bits, stay.
    """
    ca = s.ta.ca("ca")
    ca.roa("a", asn=0xFFFF_FDE9)
    ca.roa("next", asn=0xFFFF_FDEA)
    ca.roa("short", asn=0xFDE9)
    s.slurm(PrefixFilter(asn=0xFFFF_FDE9))


@scenario(MUST, _FILTERS)
def filter_prefix_and_asn(s: Scenario) -> None:
    """A filter has both a prefix and an AS number.

    Only a VRP that matches both goes.
    """
    ca = s.ta.ca("ca")
    ca.roa("a", "192.0.2.0/25", "198.51.100.0/24", asn=65001)
    ca.roa("b", "192.0.2.0/25", asn=65002)
    s.slurm(PrefixFilter("192.0.2.0/24", asn=65001))


@scenario(MUST, _FILTERS)
def filters_nested(s: Scenario) -> None:
    """A filter for one AS comes before wider filters that cover it.

    A VRP goes if it matches any filter. Neither the first nor the longest one decides alone.
    """
    ca = s.ta.ca("ca")
    ca.roa("a", "192.0.2.0/26", "198.51.100.0/24", asn=65001)
    ca.roa("b", "192.0.2.0/26", "192.0.2.128/25", asn=65002)
    s.slurm(
        PrefixFilter("192.0.2.0/26", asn=65001),
        PrefixFilter("192.0.2.0/24"),
        PrefixFilter(asn=65001),
    )


@scenario(MUST, _FILTERS)
def filter_payload_of_two_roas(s: Scenario) -> None:
    """Two CAs each give the VRP that a filter matches.

    It goes altogether, and not just once.
    """
    for name in ("first", "second"):
        s.ta.ca(name).roa("a", "192.0.2.0/24", asn=65001)
    s.slurm(PrefixFilter("192.0.2.0/24"))
