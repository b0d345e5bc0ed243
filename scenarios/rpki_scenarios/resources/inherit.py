"""A certificate takes its resources from its issuer, without listing them."""

from rpki_generator import faults
from rpki_scenarios import (
    MUST,
    OPEN,
    TRIMMING,
    Scenario,
    either,
    invalid,
    scenario,
    unreached,
    valid,
)
from rpki_scenarios.resources._parts import (
    BOTH,
    KEPT,
    MOVED,
    expect_lost,
    expect_not_held,
    expect_overclaim,
    lineage,
    with_as,
)

_EVERY_FAMILY = f"{KEPT}, 2001:db8:ff00::/48, AS64500"


@scenario(
    MUST,
    "RFC 3779 §2.2.3.5",
    "RFC 6487 §4.8.10",
    "RFC 6487 §7.1",
    reports=("https://github.com/rpki-client/rpki-client-portable/blob/master/CHANGELOG",),
)
def ca_inherits_addresses(s: Scenario) -> None:
    """An intermediate CA inherits its addresses, and has ROAs and a child CA.

    To inherit is to hold exactly what the issuer holds. A validator that reads it as holding
    nothing drops everything below this CA.
    """
    _, child = lineage(s, _EVERY_FAMILY)
    roas = child.roa("ipv4", KEPT), child.roa("ipv6", "2001:db8:ff00::/48")
    grandchild = child.ca("grandchild", "192.0.2.0/25, AS64500")
    s.vary(child, faults.claims("ipv4=inherit, ipv6=inherit, AS64500"))
    for each in (child, grandchild, *roas):
        s.expect(each, valid())


@scenario(MUST, "RFC 3779 §3.2.3.3", "RFC 6487 §4.8.11")
def ca_inherits_as(s: Scenario) -> None:
    """A CA lists its addresses and inherits its AS numbers, one of which it hands down.

    The two extensions are independent, so each may inherit or not.
    """
    _, child = lineage(s, _EVERY_FAMILY)
    grandchild = child.ca("grandchild", f"{KEPT}, AS64500")
    s.vary(child, faults.claims(f"{KEPT}, asn=inherit"))
    s.expect(child, valid())
    s.expect(grandchild, valid())


@scenario(MUST, "RFC 3779 §2.2.3.5", "RFC 6487 §4.8.10")
def ca_inherits_one_family(s: Scenario) -> None:
    """A CA lists its IPv4 addresses and inherits IPv6.

    The choice is made for each address family, and not for the extension as a whole.
    """
    _, child = lineage(s, _EVERY_FAMILY)
    child.roa("ipv4", "192.0.2.0/25")
    roa = child.roa("ipv6", "2001:db8:ff00::/48")
    s.vary(child, faults.claims("192.0.2.0/25, ipv6=inherit, AS64500"))
    s.expect(roa, valid())


@scenario(MUST, "RFC 3779 §2.2.3.5", "RFC 3779 §3.2.3.3")
def inherit_from_trust_anchor(s: Scenario) -> None:
    """Three CAs in a row inherit everything, starting at the trust anchor.

    Inheritance is recursive, so the ROA at the bottom is checked against the trust anchor's
    resources.
    """
    parent, child = lineage(s, _EVERY_FAMILY)
    grandchild = child.ca("grandchild")
    roa = grandchild.roa("a")
    for ca in (parent, child, grandchild):
        s.vary(ca, faults.claims("inherit"))
    s.expect(roa, valid())


@scenario(MUST, "RFC 3779 §3.2.3.3", "draft-ietf-sidrops-aspa-profile §4", "RFC 8209 §3.3")
def inherited_as_backs_aspa_and_router(s: Scenario) -> None:
    """A CA that inherits its AS numbers issues an ASPA and a router certificate.

    Their own certificates may not inherit, but nothing stops their issuer from doing so.
    """
    _, child = lineage(s, f"{KEPT}, AS64500")
    aspa, router = child.aspa("a"), child.router("r")
    s.vary(child, faults.claims(f"{KEPT}, asn=inherit"))
    s.expect(aspa, valid())
    s.expect(router, valid())


@scenario(MUST, "RFC 3779 §2.2.3.5", "RFC 6487 §7.2")
def inherit_is_not_everything(s: Scenario) -> None:
    """An inheriting CA issues a ROA for a prefix that only the trust anchor holds.

    Inherited resources come from the nearest ancestor that lists resources. A validator that looks
    further up, or does not check at all, lets this CA use the resources of the whole tree.
    """
    parent, child = lineage(s, with_as(BOTH))
    child.roa("kept", KEPT)
    roa = child.roa("moved", MOVED)
    s.vary(child, faults.claims(with_as("ipv4=inherit")))
    s.fault(parent, faults.claims(with_as(KEPT)))
    expect_not_held(s, roa)


@scenario(MUST, "RFC 3779 §3.2.3.3", "RFC 3779 §3.3")
def overclaim_below_inherited_as(s: Scenario) -> None:
    """A CA claims an AS number that its inheriting parent did not inherit.

    The parent's certificate lists no AS numbers to compare with; the grandparent's does.
    """
    _, child = lineage(s, f"{KEPT}, AS64500")
    grandchild = child.ca("grandchild")
    s.vary(child, faults.claims(f"{KEPT}, asn=inherit"))
    s.fault(grandchild, faults.also_claims("AS4200000000"))
    expect_overclaim(s, grandchild)


@scenario(MUST, "RFC 6487 §7.2", "RFC 3779 §2.2.3.5")
def inherit_beside_overclaim(s: Scenario) -> None:
    """A CA inherits IPv4, and lists IPv6 addresses that its parent lacks.

    Finding ``inherit`` in one family is no reason to stop checking the next.
    """
    _, child = lineage(s, _EVERY_FAMILY)
    s.fault(child, faults.claims("ipv4=inherit, 2001:db8:ff00::/47, AS64500"))
    expect_overclaim(s, child)


@scenario(MUST, "RFC 6487 §7.2", "draft-ietf-sidrops-rpki-validation-update §4.1")
def inherit_from_overclaimer(s: Scenario) -> None:
    """A CA inherits from a parent that overclaims.

    The CA is lost along with its parent. Under the validation-update drafts it inherits what is
    left after the overclaim is trimmed, not all that the parent's certificate lists.
    """
    parent, child = lineage(s, with_as(BOTH))
    heir = child.ca("heir")
    kept, moved = heir.roa("kept", KEPT), heir.roa("moved", MOVED)
    s.vary(heir, faults.claims(with_as("ipv4=inherit")))
    s.fault(parent, faults.claims(with_as(KEPT)))
    expect_overclaim(s, child)
    s.expect(kept, unreached(), under={TRIMMING: valid()})
    expect_lost(s, moved)


@scenario(OPEN, "RFC 3779 §2.2.3.5", "RFC 6487 §7.1")
def inherit_absent_family(s: Scenario) -> None:
    """A CA inherits IPv6 from a parent that has none.

    By RFC 6487 the CA has the same resources as its parent, and so no IPv6. RFC 3779 follows the
    chain upwards until it finds a list, and does not say what an absent family means. So rejecting
    the certificate is defensible too.
    """
    _, child = lineage(s, with_as(KEPT))
    s.vary(child, faults.claims(with_as(f"{KEPT}, ipv6=inherit")))
    s.expect(child, either(valid(), invalid("resources.overclaim")))


@scenario(OPEN, "RFC 3779 §3.3", "RFC 6487 §7.1")
def inherit_absent_extension(s: Scenario) -> None:
    """A CA inherits AS numbers from a parent that has no AS extension.

    RFC 3779 requires the extension in every certificate on the path. RFC 6487 only requires the
    parent's resources to encompass the child's, and the child holds no AS numbers. Either outcome
    passes.
    """
    parent, child = lineage(s, with_as(KEPT))
    s.no_witness(parent)
    s.vary(parent, faults.claims(KEPT))
    s.vary(child, faults.claims(f"{KEPT}, asn=inherit"))
    s.expect(child, either(valid(), invalid("resources.overclaim")))
