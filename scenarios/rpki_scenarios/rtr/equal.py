"""ROAs that give the same VRP, which a router must hold once."""

from rpki_scenarios import MUST, Scenario, scenario
from rpki_scenarios.rtr._control import loaded
from rpki_scenarios.rtr._payloads import ASN, V4, V6


@scenario(MUST, "RFC 6810 §5.6", "RFC 6810 §5.7")
def equal_roas_of_one_ca(s: Scenario) -> None:
    """A CA has two ROAs with the same payloads.

    Each VRP must be announced once. A router ends the session at a duplicate announcement, and
    meets it again in every later load.
    """
    ca = s.ta.ca("ca")
    ca.roa("a", V4, V6, asn=ASN)
    s.extra(ca.roa("b", V4, V6, asn=ASN))
    s.router(0).load()


@scenario(MUST, "RFC 6810 §5.6")
def equal_roas_of_two_cas(s: Scenario) -> None:
    """Two CAs in different repositories have ROAs with the same payloads.

    That is the normal state while addresses are transferred. Removing duplicates within each
    publication point is not enough.
    """
    s.ta.ca("ca").roa("a", V4, V6, asn=ASN)
    other = s.ta.ca("other", repository=s.tree.repository("other"))
    s.extra(other.roa("a", V4, V6, asn=ASN))
    s.router(0).load()


@scenario(MUST, "RFC 6810 §5.6")
def equal_roas_of_two_anchors(s: Scenario) -> None:
    """ROAs under two trust anchors have the same payloads.

    Validators often keep the trust anchor with each VRP, and list both in their files. A Prefix PDU
    has no such field, so to the router they are one.
    """
    s.ta.ca("ca").roa("a", V4, V6, asn=ASN)
    s.extra(s.tree.anchor("other").roa("a", V4, V6, asn=ASN))
    s.router(0).load()


@scenario(MUST, "RFC 6810 §5.6", "RFC 9582 §4.3.2.2")
def equal_but_for_implied_max_length(s: Scenario) -> None:
    """One ROA has no maxLength, and another has one that equals the prefix length.

    The two differ as they are written, and make the same PDU. A cache that compares them before it
    fills in the default sends that PDU twice.
    """
    ca = s.ta.ca("ca")
    ca.roa("implied", V4, V6, asn=ASN)
    s.extra(ca.roa("written", f"{V4}-24", f"{V6}-36", asn=ASN))
    s.router(0).load()


@scenario(MUST, "RFC 6810 §5.6", "RFC 6810 §5.5")
def equal_but_for_one_field(s: Scenario) -> None:
    """Four VRPs each differ from a fifth in only the address, length, maxLength or origin.

    Only VRPs that agree in all four fields are duplicates. These must all be announced, even one
    that another makes redundant.
    """
    ca = s.ta.ca("ca")
    ca.roa("a", "192.0.2.0/25-26", asn=ASN)
    ca.roa("address", "192.0.2.128/25-26", asn=ASN)
    ca.roa("length", "192.0.2.0/24-26", asn=ASN)
    ca.roa("max-length", "192.0.2.0/25-27", asn=ASN)
    ca.roa("origin", "192.0.2.0/25-26", asn=ASN + 1)
    s.router(0).load()


@scenario(MUST, "RFC 6810 §5.6")
def equal_roa_added(s: Scenario) -> None:
    """A second CA issues a ROA for a VRP that the router already holds.

    The ROA is new and the VRP is not, so the delta must not announce it.
    """
    s.ta.ca("ca").roa("a", V4, asn=ASN)
    other = s.ta.ca("other")
    router = loaded(s, 0)
    s.step("An equal ROA is added")
    s.extra(other.roa("a", V4, asn=ASN))
    router.update()


@scenario(MUST, "RFC 6810 §5.6", "RFC 6810 §5.1")
def equal_roas_come_and_go_together(s: Scenario) -> None:
    """Two ROAs with the same payload are added in one update, and removed in the next.

    The router needs one announcement, and then one withdrawal. A second of either kind is a fatal
    error.
    """
    ca = s.ta.ca("ca")
    router = loaded(s, 0)
    s.step("Both ROAs are added")
    roas = [ca.roa(name, V4, asn=ASN) for name in ("a", "b")]
    router.update()
    s.step("Both are removed")
    for roa in roas:
        ca.withdraw(roa)
    router.update()


@scenario(MUST, "RFC 6810 §5.6", "RFC 6810 §5.3")
def equal_roas_go_one_by_one(s: Scenario) -> None:
    """Two trust anchors have a ROA with the same payload. One is removed, and then the other.

    The router holds the VRP once, so a withdrawal for the first ROA would take away what the second
    still authorises. It is due only when the last one goes.
    """
    roas = [ca.roa("a", V4, asn=ASN) for ca in (s.ta.ca("ca"), s.tree.anchor("other").ca("buyer"))]
    router = loaded(s, 0)
    for roa in roas:
        s.step(f"{roa.label} is removed")
        roa.issuer.withdraw(roa)
        router.update()


@scenario(MUST, "RFC 8210 §5.3", "RFC 8210 §5.6")
def roa_moves_to_another_anchor(s: Scenario) -> None:
    """In one update, a ROA goes under one trust anchor and an equal one appears under another.

    This is a transfer between two registries. The delta is empty: an announcement followed by a
    withdrawal would leave the router without the VRP.
    """
    seller, buyer = s.ta.ca("seller"), s.tree.anchor("other").ca("buyer")
    old = seller.roa("a", V4, asn=ASN)
    router = loaded(s, 1)
    s.step("The prefix is transferred")
    seller.withdraw(old)
    buyer.roa("a", V4, asn=ASN)
    router.update()
