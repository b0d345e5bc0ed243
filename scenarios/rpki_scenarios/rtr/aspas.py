"""ASPAs, in full loads and in deltas."""

from rpki_generator.tree.objects.aspa import Aspa
from rpki_generator.tree.objects.ca import Ca
from rpki_scenarios import MUST, Scenario, scenario
from rpki_scenarios.rtr._control import loaded
from rpki_scenarios.rtr._payloads import ASN, draft, loaded_later

_ASPA = draft("5.12")
_DELTA = draft("5.3")
_MERGING = "draft-ietf-sidrops-aspa-profile §5.2"


def _ca_with_bystander(s: Scenario) -> Ca:
    """A CA with an ASPA that stays, whatever becomes of the one under test."""
    return s.ta.ca("ca").aspa("bystander", ASN + 2).issuer


def _reissued(aspa: Aspa, *providers: int) -> Aspa:
    aspa.issuer.withdraw(aspa)
    return aspa.issuer.aspa(aspa.name, aspa.customer, providers)


@scenario(MUST, _ASPA)
def aspa_in_load(s: Scenario) -> None:
    """A version 2 load has two ASPAs, with providers on both sides of 2^16 and 2^31.

    Each PDU has the customer and then the providers, which ascend as unsigned numbers. Earlier
    drafts had an address family and a count between the two, which a router now takes for an AS.
    """
    ca = s.ta.ca("ca")
    ca.aspa("a", ASN, [255, 256, 65535, 65536, 2**31 - 1, 2**31])
    ca.aspa("b", 4_200_000_000, [ASN])
    s.router(2).load()


@scenario(MUST, draft("7"), "RFC 8210 §12", "RFC 6810 §10")
def no_aspa_before_version_2(s: Scenario) -> None:
    """Routers of versions 0 and 1 take a full load from a cache that has an ASPA.

    Neither version has the ASPA PDU, and an unknown type is a fatal error. Most routers in use
    would lose all their data.
    """
    s.ta.ca("ca").aspa("a", ASN)
    s.router(1, needs=2).load()
    s.router(0, needs=2).load()


@scenario(MUST, draft("7"), "RFC 8210 §12")
def no_aspa_in_version_1_delta(s: Scenario) -> None:
    """One ASPA is added and another removed, and a version 1 router asks for the delta.

    The cache has a new serial, but no change that this version can express. The delta is empty.
    """
    ca = s.ta.ca("ca")
    old = ca.aspa("old", ASN)
    router = s.router(1, needs=2)
    router.load()
    s.step("Only ASPAs change")
    ca.withdraw(old)
    ca.aspa("new", ASN + 2)
    router.update()


@scenario(MUST, _ASPA, _MERGING)
def union_of_aspas(s: Scenario) -> None:
    """A customer has two ASPAs, whose providers interleave and overlap.

    A second PDU would replace the first, so the cache must send their union in one. Joining the
    lists is not enough: the providers must ascend, and each may appear once.
    """
    ca = s.ta.ca("ca")
    ca.aspa("a", ASN, [65536, 65538, 65540])
    s.extra(ca.aspa("b", ASN, [65537, 65538, 65539]))
    s.router(2).load()


@scenario(MUST, _ASPA, _MERGING)
def union_across_anchors(s: Scenario) -> None:
    """A customer has an ASPA under each of two trust anchors.

    That happens while an AS number moves between registries. A cache that merges within each trust
    anchor sends two PDUs, and the router loses the providers of the first.
    """
    s.ta.ca("ca").aspa("a", ASN, [65537])
    s.extra(s.tree.anchor("other").ca("buyer").aspa("a", ASN, [65536]))
    s.router(2).load()


@scenario(MUST, _ASPA)
def provider_zero_alone(s: Scenario) -> None:
    """An ASPA's only provider is AS0.

    The PDU must list it. An announcement without providers is a fatal error, and with no PDU the
    router would not know that this AS buys no transit.
    """
    s.extra(s.ta.ca("ca").aspa("a", ASN, [0]))
    s.router(2).load()


@scenario(MUST, _ASPA, _MERGING, reports=("https://github.com/NLnetLabs/routinator/issues/1115",))
def provider_zero_beside_others(s: Scenario) -> None:
    """A customer has one ASPA with only AS0, and another with real providers.

    Both are valid, but the PDU must leave AS0 out. A router ends the session if it finds AS0 beside
    other providers, and finds it again when it reconnects.
    """
    ca = s.ta.ca("ca")
    ca.aspa("real", ASN, [65536, 65537])
    s.extra(ca.aspa("none", ASN, [0]))
    s.router(2).load()


@scenario(MUST, _ASPA)
def many_providers(s: Scenario) -> None:
    """An ASPA has 3,000 providers, which make a PDU of 12 kB.

    That is below any limit that the ASPA profile suggests. The list must come whole in one PDU,
    because a second would replace the first.
    """
    s.extra(s.ta.ca("ca").aspa("a", ASN, range(65536, 65536 + 3000)))
    s.router(2).load()


@scenario(MUST, _DELTA, _ASPA, draft("8.2"))
def aspa_announced(s: Scenario) -> None:
    """An ASPA is added, and no VRP changes.

    The ASPA alone must make a new serial. Until the router has it, it cannot see a leak of that
    customer's routes.
    """
    ca = s.ta.ca("ca")
    router = loaded(s, 2)
    s.step("An ASPA is added")
    ca.aspa("a", ASN)
    router.update()


@scenario(MUST, _ASPA, reports=("https://github.com/NLnetLabs/rpki-rs/issues/349",))
def aspa_withdrawn(s: Scenario) -> None:
    """A customer's only ASPA is removed.

    Unlike other withdrawals, this one does not repeat the announcement. It has the customer and no
    providers, in 12 octets.
    """
    ca = _ca_with_bystander(s)
    aspa = ca.aspa("a", ASN, [65536, 65537])
    router = loaded(s, 2)
    s.step("The ASPA is removed")
    ca.withdraw(aspa)
    router.update()


@scenario(
    MUST,
    _ASPA,
    draft("11.2.3"),
    reports=("https://github.com/NICMx/FORT-validator/issues/170",),
)
def provider_added(s: Scenario) -> None:
    """An ASPA gains a provider.

    The delta is one announcement with the whole new list, which replaces the old one. With the old
    list or only the new provider, the router takes good routes for leaks.
    """
    aspa = s.ta.ca("ca").aspa("a", ASN, [65536, 65538])
    router = loaded(s, 2)
    s.step("The ASPA gains a provider")
    _reissued(aspa, 65536, 65537, 65538)
    router.update(ordered=True)


@scenario(MUST, _ASPA, draft("11.2.3"))
def provider_removed(s: Scenario) -> None:
    """An ASPA loses one of its two providers.

    This too is an announcement, of the provider that remains. A withdrawal would remove the whole
    ASPA.
    """
    aspa = s.ta.ca("ca").aspa("a", ASN, [65536, 65537])
    router = loaded(s, 2)
    s.step("The ASPA loses a provider")
    _reissued(aspa, 65536)
    router.update(ordered=True)


@scenario(MUST, _ASPA, _MERGING)
def one_of_two_aspas_goes(s: Scenario) -> None:
    """A customer has two ASPAs that share a provider, and one of them is removed.

    The cache must announce what the other lists, the shared provider included. It must neither
    withdraw the customer nor subtract one list from the union.
    """
    ca = s.ta.ca("ca")
    old = ca.aspa("old", ASN, [65536, 65537])
    s.extra(ca.aspa("new", ASN, [65537, 65538]))
    router = loaded(s, 2)
    s.step("One ASPA is removed")
    ca.withdraw(old)
    router.update()


@scenario(MUST, _DELTA, _ASPA, reports=("https://github.com/NICMx/FORT-validator/issues/176",))
def aspa_goes_and_returns(s: Scenario) -> None:
    """Between two queries, an ASPA is removed and comes back the same.

    The changes cancel, so the delta must not mention the customer.
    """
    ca = s.ta.ca("ca")
    aspa = ca.aspa("a", ASN, [65536])
    router = loaded_later(s, 2)
    s.step("The ASPA is removed")
    ca.withdraw(aspa)
    s.step("It comes back")
    ca.aspa("a", ASN, [65536])
    router.update()


@scenario(MUST, _DELTA, _ASPA)
def aspa_returns_changed(s: Scenario) -> None:
    """Between two queries, an ASPA is removed and comes back with another provider.

    A withdrawal and an announcement for one customer look as if they cancel. The router needs the
    new list.
    """
    ca = s.ta.ca("ca")
    aspa = ca.aspa("a", ASN, [65536])
    router = loaded_later(s, 2)
    s.step("The ASPA is removed")
    ca.withdraw(aspa)
    s.step("It comes back with another provider")
    ca.aspa("a", ASN, [65537])
    router.update()


@scenario(MUST, _DELTA, _ASPA)
def aspa_comes_changes_and_goes(s: Scenario) -> None:
    """Between two queries, an ASPA is added, changed and removed.

    Two announcements and one withdrawal cancel here. The router never had this customer, so a
    withdrawal would be a fatal error.
    """
    ca = _ca_with_bystander(s)
    router = loaded_later(s, 2)
    s.step("An ASPA is added")
    aspa = ca.aspa("a", ASN, [65536])
    s.step("Its provider changes")
    aspa = _reissued(aspa, 65537)
    s.step("It is removed")
    ca.withdraw(aspa)
    router.update()


@scenario(MUST, _DELTA, _ASPA)
def aspa_changes_and_goes(s: Scenario) -> None:
    """Between two queries, an ASPA is changed and then removed.

    The announcement was a replacement, so the withdrawal does not cancel it. The router still has
    the first list, and must be told to drop it.
    """
    aspa = _ca_with_bystander(s).aspa("a", ASN, [65536])
    router = loaded_later(s, 2)
    s.step("The provider changes")
    aspa = _reissued(aspa, 65537)
    s.step("The ASPA is removed")
    aspa.issuer.withdraw(aspa)
    router.update()


@scenario(MUST, _DELTA, _ASPA)
def providers_change_and_change_back(s: Scenario) -> None:
    """Between two queries, an ASPA's provider is replaced and then restored.

    Both changes are announcements, and yet they cancel. To see that, the cache must know the list
    that the router has.
    """
    aspa = s.ta.ca("ca").aspa("a", ASN, [65536])
    router = loaded_later(s, 2)
    for provider in (65537, 65536):
        s.step(f"The provider is AS{provider}")
        aspa = _reissued(aspa, provider)
    router.update()
