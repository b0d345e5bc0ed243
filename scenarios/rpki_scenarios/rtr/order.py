"""The order of payload PDUs, which version 2 prescribes.

Each response has so many PDUs that a cache with no order of its own cannot pass by chance.
"""

from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.roa import Roa
from rpki_scenarios import MUST, SHOULD, Scenario, scenario
from rpki_scenarios.rtr._control import loaded
from rpki_scenarios.rtr._payloads import ASN, V4, V6, bare_ca, draft, loaded_later

_PREFIXES = draft("11.2.1")
_KEYS = draft("11.2.2")
_ASPAS = draft("11.2.3")

_ASNS = (65536, 255, 2**31, 64500, 9, 4_200_000_000, 256, 2**31 - 1, 65535, 10)
"""They sort differently as text, as signed numbers and with their octets reversed."""


def _scattered(ca: Ca, asn: int = ASN) -> list[Roa]:
    """Twelve prefixes, dealt to three ROAs so that neither files nor text give their order."""
    ipv4 = [f"10.{pair}.0/24" for pair in ("99.255", "100.9", "100.10", "101.0", "200.1")]
    ipv6 = [f"2001:db8:{group}::/48" for group in ("ff", "100", "9000", "a000", "ff00")]
    every = [*ipv4, V4, *ipv6, "2001:db8:ff00:1::/64"]
    return [ca.roa(f"as{asn}-{turn}", *every[turn::3], asn=asn) for turn in range(3)]


def _one_address(ca: Ca) -> list[Roa]:
    """Twelve VRPs for one address, in which the longer prefix may have the shorter maxLength."""
    return [
        ca.roa(f"as{asn}-{lengths}", f"192.0.2.0/{lengths}", asn=asn)
        for lengths in ("24-28", "25-26", "24-26", "26-27")
        for asn in (256, 0, 2**31 + 1)
    ]


@scenario(MUST, _PREFIXES, draft("11.2"), draft("11.1.2"))
def order_of_addresses(s: Scenario) -> None:
    """A version 2 load has prefixes at many addresses of both families.

    IPv4 comes first, and in each family the highest address. A router that applies PDUs as they
    come thus has a more specific VRP before the covering one that would make its route invalid.
    """
    _scattered(s.ta.ca("ca"))
    s.router(2).load(ordered=True)


@scenario(MUST, _PREFIXES, draft("11.1.2"))
def order_at_one_address(s: Scenario) -> None:
    """A version 2 delta announces VRPs that share an address, and differ in lengths and origin.

    They descend by maxLength, then by prefix length, then by origin. So a VRP for AS0, which can
    only make routes invalid, follows those that authorise the prefix.
    """
    ca = s.ta.ca("ca")
    router = loaded(s, 2)
    s.step("The ROAs are added")
    _one_address(ca)
    router.update(ordered=True)


@scenario(MUST, _PREFIXES, draft("11.1.2"))
def order_of_withdrawn_addresses(s: Scenario) -> None:
    """A version 2 delta withdraws prefixes at many addresses of both families.

    Withdrawals ascend, while announcements descend. The covering VRP goes first, so that it is
    never left alone to make a more specific route invalid.
    """
    ca = s.ta.ca("ca")
    roas = _scattered(ca)
    router = loaded(s, 2)
    s.step("The ROAs are removed")
    for roa in roas:
        ca.withdraw(roa)
    router.update(ordered=True)


@scenario(MUST, _PREFIXES, draft("11.1.2"))
def order_of_withdrawals_at_one_address(s: Scenario) -> None:
    """A version 2 delta withdraws VRPs that share an address, and differ in lengths and origin.

    They ascend by maxLength, then by prefix length, then by origin. So a VRP for AS0 goes before
    those that authorise the prefix.
    """
    ca = s.ta.ca("ca")
    roas = _one_address(ca)
    router = loaded(s, 2)
    s.step("The ROAs are removed")
    for roa in roas:
        ca.withdraw(roa)
    router.update(ordered=True)


@scenario(MUST, _PREFIXES, draft("11.1.3"))
def order_announcements_first(s: Scenario) -> None:
    """In one version 2 delta, twelve prefixes move to another origin.

    Within each family, every announcement comes before the first withdrawal. Otherwise a router
    that applies PDUs as they come has a moment without either VRP.
    """
    ca = s.ta.ca("ca")
    old = _scattered(ca)
    router = loaded(s, 2)
    s.step("The prefixes move to another AS")
    for roa in old:
        ca.withdraw(roa)
    _scattered(ca, ASN + 1)
    router.update(ordered=True)


@scenario(MUST, _PREFIXES, draft("5.3"))
def order_across_serials(s: Scenario) -> None:
    """A version 2 delta spans two updates, whose prefixes interleave.

    The order holds for the response as a whole. A cache that sorts each update and sends one after
    the other breaks it.
    """
    ca = s.ta.ca("ca")
    router = loaded_later(s, 2)
    for first in (0, 1):
        s.step("A ROA is added")
        ca.roa(f"from-{first}", *(f"192.0.2.{16 * n}/28" for n in range(first, 12, 2)))
    router.update(ordered=True)


@scenario(MUST, draft("11.2"))
def order_of_types(s: Scenario) -> None:
    """Three version 2 deltas each have one IPv4 prefix, IPv6 prefix, router key and ASPA.

    They come in that order, by the number of their type. That outranks the rule that announcements
    come first: an IPv4 withdrawal precedes an IPv6 announcement.
    """
    ca = s.ta.ca("ca")
    router = loaded(s, 2)
    s.step("One of each type is added")
    ipv4, ipv6 = ca.roa("ipv4", V4), ca.roa("ipv6", V6)
    key, aspa = ca.router("r"), ca.aspa("a")
    router.update(ordered=True)
    s.step("An IPv4 prefix and a key go, and an IPv6 prefix and an ASPA come")
    ca.withdraw(ipv4)
    ca.withdraw(key)
    ca.roa("another-ipv6", V6)
    ca.aspa("another")
    router.update(ordered=True)
    s.step("The other way round")
    ca.withdraw(ipv6)
    ca.withdraw(aspa)
    ca.roa("another-ipv4", V4)
    ca.router("another")
    router.update(ordered=True)


@scenario(MUST, _KEYS)
def order_of_keys(s: Scenario) -> None:
    """A version 2 load has ten router keys, each for another AS.

    They ascend by key identifier, and not by AS number. A router may check the order, and end the
    session if it is wrong.
    """
    ca = bare_ca(s)
    for asn in _ASNS:
        ca.router(f"as{asn}", asn)
    s.router(2).load(ordered=True)


@scenario(MUST, _KEYS)
def order_of_ases_for_one_key(s: Scenario) -> None:
    """A version 2 load has one router key for ten AS numbers.

    The PDUs agree in all but the AS number, by which they ascend. That is the opposite of
    announced prefixes.
    """
    s.extra(bare_ca(s).router("r", *_ASNS))
    s.router(2).load(ordered=True)


@scenario(MUST, _KEYS, draft("11.1.3"))
def order_of_replaced_keys(s: Scenario) -> None:
    """In one version 2 delta, five ASes replace their router keys.

    The announcements come first, so that no AS is ever without a key. Both they and the withdrawals
    ascend by key identifier.
    """
    ca = s.ta.ca("ca")
    old = [ca.router(f"old-{asn}", asn) for asn in _ASNS[:5]]
    router = loaded(s, 2)
    s.step("The keys are replaced")
    for certificate in old:
        ca.withdraw(certificate)
        ca.router(f"new-{certificate.asns[0]}", *certificate.asns)
    router.update(ordered=True)


@scenario(MUST, _ASPAS)
def order_of_aspas(s: Scenario) -> None:
    """A version 2 load has the ASPAs of ten customers.

    They ascend by customer, as unsigned numbers. A router may check the order, and end the session
    if it is wrong.
    """
    ca = bare_ca(s)
    for asn in _ASNS:
        ca.aspa(f"as{asn}", asn, [64511])
    s.router(2).load(ordered=True)


@scenario(MUST, _ASPAS)
def order_of_aspas_in_delta(s: Scenario) -> None:
    """One version 2 delta announces five ASPAs and withdraws five, whose customers interleave.

    The announcements come first, and each group ascends by customer. A cache that compares two
    sorted lists finds them mixed, and must not send them so.
    """
    ca = s.ta.ca("ca")
    old = [ca.aspa(f"as{asn}", asn, [64511]) for asn in _ASNS[:5]]
    router = loaded(s, 2)
    s.step("Five ASPAs go, and five come")
    for aspa, asn in zip(old, _ASNS[5:], strict=True):
        ca.withdraw(aspa)
        ca.aspa(f"as{asn}", asn, [64511])
    router.update(ordered=True)


@scenario(SHOULD, draft("11.2"), _PREFIXES)
def order_in_earlier_versions(s: Scenario) -> None:
    """Routers of versions 0 and 1 take a full load from a cache that also offers version 2.

    Their versions prescribe no order, but they suffer the same races. Such a cache should sort for
    them as it does for version 2.
    """
    _scattered(s.ta.ca("ca"), ASN + 1)
    s.router(1, needs=2).load(ordered=True)
    s.router(0, needs=2).load(ordered=True)
