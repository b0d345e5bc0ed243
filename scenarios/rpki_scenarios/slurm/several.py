"""Several files at once, which make one set and must not overlap."""

from rpki_scenarios import MUST, OPEN, Scenario, scenario
from rpki_scenarios.slurm import (
    AspaAssertion,
    AspaFilter,
    KeyAssertion,
    KeyFilter,
    PrefixAssertion,
    PrefixFilter,
    rewrite,
)
from rpki_scenarios.slurm._parts import ATOMIC, DRAFT, local_key, sound_file

_SEVERAL = "RFC 8416 §4.2"


@scenario(MUST, _SEVERAL)
def files_adjacent(s: Scenario) -> None:
    """Two files each have a filter and an assertion, for the two halves of one prefix.

    They share an origin AS but no address, so both apply.
    """
    s.ta.ca("ca").roa("a", "192.0.2.0/25", "192.0.2.128/25", asn=65001)
    for name, half in (("first", "192.0.2.0/25"), ("second", "192.0.2.128/25")):
        s.slurm(PrefixFilter(half), PrefixAssertion(half, 65002), name=name)


@scenario(MUST, _SEVERAL, "RFC 8416 §3.2")
def files_filter_by_asn(s: Scenario) -> None:
    """One file asserts a VRP for an AS, and the next filters that AS.

    A filter without a prefix overlaps nothing. All the filters apply before any assertion, whatever
    the order of the files, so the asserted VRP stays.
    """
    s.ta.ca("ca").roa("a", "192.0.2.0/24", asn=65001)
    s.slurm(PrefixAssertion("198.51.100.0/24", 65001), name="first")
    s.slurm(PrefixFilter(asn=65001), name="second")


@scenario(MUST, _SEVERAL)
def files_share_asn_across_kinds(s: Scenario) -> None:
    """One file filters the VRPs of an AS, and another its router keys.

    An AS makes an overlap only where both files have it in BGPsec entries.
    """
    ca = s.ta.ca("ca")
    ca.roa("a", asn=65001)
    ca.router("router", 65001)
    s.slurm(PrefixFilter(asn=65001), name="first")
    s.slurm(KeyFilter(asn=65001), name="second")


@scenario(MUST, _SEVERAL)
def overlap_assertions(s: Scenario) -> None:
    """Two files assert the same prefix, with different origins.

    The whole set must be rejected, including the entries that overlap nothing.
    """
    sound_file(s, PrefixAssertion("198.51.100.0/24", 65001))
    s.slurm(PrefixAssertion("198.51.100.0/24", 65002), name="other")


@scenario(MUST, _SEVERAL)
def overlap_assertion_within_filter(s: Scenario) -> None:
    """One file filters a prefix, and the next asserts a longer one within it.

    One shared address is an overlap, although the same two entries would be legal in one file.
    """
    sound_file(s, PrefixFilter("192.0.2.0/24"))
    s.slurm(PrefixAssertion("192.0.2.255/32", 65002), name="other")


@scenario(MUST, _SEVERAL)
def overlap_wider_filter(s: Scenario) -> None:
    """One file filters an IPv6 prefix for one AS, and the next a wider prefix for another AS.

    Only addresses decide. No VRP could match both filters, and yet the files overlap.
    """
    sound_file(s, PrefixFilter("fd00:1::/32", asn=65001))
    s.slurm(PrefixFilter("fd00::/8", asn=65002), name="other")


@scenario(MUST, _SEVERAL)
def overlap_router_keys(s: Scenario) -> None:
    """One file filters the router keys of an AS, and another asserts a key for it.

    Two files must not name one AS in their BGPsec entries.
    """
    sound_file(s, KeyFilter(asn=65001))
    s.slurm(KeyAssertion(local_key(), 65001), name="other")


@scenario(OPEN, _SEVERAL, f"{DRAFT} §3.2")
def overlap_aspas(s: Scenario) -> None:
    """One file filters a customer's ASPA, and another asserts providers for it.

    The draft does not extend the rule on overlaps. The set may apply whole, or not at all.
    """
    sound_file(s, AspaFilter(65001))
    s.slurm(AspaAssertion(65001, [65010]), name="other")


@scenario(MUST, ATOMIC, _SEVERAL)
def second_file_empty(s: Scenario) -> None:
    """Of two files, the first is sound and the second has no bytes.

    The output must reflect the entire configuration or none of it, so the first is not used alone.
    """
    sound_file(s)
    s.slurm(name="other").fault("slurm.not-json", rewrite("is empty", lambda _: b""))


@scenario(OPEN, ATOMIC, _SEVERAL)
def second_file_missing(s: Scenario) -> None:
    """Of two files, the second does not exist.

    A validator that is given their names should use neither. One that is given their folder cannot
    know, and uses the first.
    """
    sound_file(s)
    edit = rewrite("does not exist", lambda _: None)
    s.slurm(name="other").fault("slurm.unreadable", edit, disputed=True)
