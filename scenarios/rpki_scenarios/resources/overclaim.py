"""A certificate claims resources that its issuer does not hold."""

from rpki_generator import faults
from rpki_scenarios import MUST, TRIMMING, Scenario, invalid, scenario, unreached, valid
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


@scenario(MUST, "RFC 6487 §7.2", "RFC 3779 §2.3")
def ca_overclaim(s: Scenario) -> None:
    """A CA claims one IPv4 prefix more than its parent holds.

    The whole certificate is invalid, so even the ROA for addresses that it rightly holds is
    lost. The validation-update drafts would trim the extra prefix and keep that ROA.
    """
    child = s.ta.ca("parent").ca("child")
    child.roa("a")
    s.fault(child, faults.also_claims("192.0.2.0/24"))
    s.expect(child, invalid("resources.overclaim"), under={TRIMMING: valid("resources.trimmed")})


@scenario(MUST, "RFC 6487 §7.2", "RFC 3779 §2.3")
def ca_overclaim_ipv6(s: Scenario) -> None:
    """A CA claims one IPv6 prefix more than its parent holds.

    Its only ROA is for IPv4, but is lost too, because the whole certificate is invalid.
    """
    child = s.ta.ca("parent").ca("child")
    s.fault(child, faults.also_claims("2001:db8:ffff::/48"))
    expect_overclaim(s, child)


@scenario(MUST, "RFC 6487 §7.2", "RFC 3779 §3.3")
def ca_overclaim_as(s: Scenario) -> None:
    """A CA claims one AS number more than its parent holds.

    No ROA depends on a CA's AS numbers, so a validator that only outputs VRPs may be tempted to
    skip them. The certificate is invalid as a whole, and its ROA is lost.
    """
    child = s.ta.ca("parent").ca("child")
    s.fault(child, faults.also_claims("AS64500"))
    expect_overclaim(s, child)


@scenario(MUST, "RFC 6487 §7.1", "RFC 3779 §2.3")
def beyond_trust_anchor_ipv4(s: Scenario) -> None:
    """A child of the trust anchor claims IPv4 addresses that the trust anchor lacks.

    Being trusted does not make an anchor the holder of everything: its certificate sets the
    bounds for the whole tree.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.also_claims(MOVED))
    expect_overclaim(s, ca)


@scenario(MUST, "RFC 6487 §7.1", "RFC 3779 §2.3")
def beyond_trust_anchor_ipv6(s: Scenario) -> None:
    """A child of the trust anchor claims ::/0, where the trust anchor holds a /32.

    That prefix is an empty BIT STRING, so a comparison of leading bits finds no mismatch.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.also_claims("::/0"))
    expect_overclaim(s, ca)


@scenario(MUST, "RFC 6487 §7.1", "RFC 3779 §3.3")
def beyond_trust_anchor_as(s: Scenario) -> None:
    """A child of the trust anchor claims AS4294967295, one past the trust anchor's last.

    That number is also -1 in 32 bits, and adding one to it gives zero.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.also_claims("AS4294967295"))
    expect_overclaim(s, ca)


@scenario(MUST, "RFC 6487 §7.1")
def wider_prefix(s: Scenario) -> None:
    """A CA claims a /24 of which its parent holds the lower half.

    Overlapping the parent's resources is not enough. Under the validation-update drafts, which trim
    the overclaim, a ROA for the lower half stays valid. A ROA for the whole /24 is rejected, not
    narrowed to fit.
    """
    parent, child = lineage(s, with_as(KEPT))
    parent.roa("own", "192.0.2.0/26")
    half, whole = child.roa("half", "192.0.2.0/25"), child.roa("whole", KEPT)
    s.fault(parent, faults.claims(with_as("192.0.2.0/25")))
    expect_overclaim(s, child)
    s.expect(half, unreached(), under={TRIMMING: valid()})
    expect_lost(s, whole)


@scenario(MUST, "RFC 6487 §7.1")
def one_address_above(s: Scenario) -> None:
    """A CA's range ends one address after its parent's prefix.

    The upper bounds have to be compared to the last bit.
    """
    _, child = lineage(s, with_as(KEPT))
    s.fault(child, faults.also_claims("192.0.3.0/32"))
    expect_overclaim(s, child)


@scenario(MUST, "RFC 6487 §7.1")
def one_address_below(s: Scenario) -> None:
    """A CA's IPv6 range starts one address before its parent's.

    The two addresses differ only in their low 64 bits, so a comparison of only the high 64 bits
    misses the overclaim.
    """
    _, child = lineage(s, with_as("2001:db8:ff00::2-2001:db8:ff01::ffff"))
    s.fault(child, faults.also_claims("2001:db8:ff00::1/128"))
    expect_overclaim(s, child)


@scenario(MUST, "RFC 6487 §7.1")
def bridges_address_gap(s: Scenario) -> None:
    """A CA's prefix starts in one block of its parent and ends in the next.

    Both ends are held, and the addresses between the blocks are not. Each range has to lie
    within a single range of the issuer.
    """
    _, child = lineage(s, with_as("192.0.2.0/26, 192.0.2.128/25"))
    s.fault(child, faults.claims(with_as(KEPT)))
    expect_overclaim(s, child)


@scenario(MUST, "RFC 6487 §7.1", "RFC 3779 §3.3")
def bridges_as_gap(s: Scenario) -> None:
    """A CA's AS range takes in the one number that its parent lacks between two ranges.

    Checking the two ends of the range does not find it.
    """
    _, child = lineage(s, f"{KEPT}, AS64496-AS64499, AS64501-AS64511")
    s.fault(child, faults.also_claims("AS64500"))
    expect_overclaim(s, child)


@scenario(MUST, "RFC 6487 §7.1", "RFC 3779 §3.3")
def as_overclaim_at_boundaries(s: Scenario) -> None:
    """Two CAs' AS ranges end one past their parents', at AS65536 and at AS2147483648.

    In 16 bits the first is zero, and in a signed 32-bit integer the second is negative. Either then
    seems to lie below the end of the parent's range.
    """
    for name, beyond in (("short", 2**16), ("signed", 2**31)):
        parent = s.ta.ca(f"{name}-parent", f"{KEPT}, AS64496-AS{beyond - 1}")
        child = parent.ca(name)
        s.fault(child, faults.also_claims(f"AS{beyond}"))
        expect_overclaim(s, child)


@scenario(MUST, "RFC 6487 §7.2", "RFC 3779 §2.3")
def family_that_issuer_lacks(s: Scenario) -> None:
    """A CA claims IPv6 addresses from a parent that has only IPv4.

    An absent family means that the parent holds no addresses of that family, not that the check can
    be skipped.
    """
    _, child = lineage(s, with_as(KEPT))
    s.fault(child, faults.also_claims("2001:db8:ffff::/48"))
    expect_overclaim(s, child)


@scenario(MUST, "RFC 3779 §3.3", "RFC 6487 §7.2")
def extension_that_issuer_lacks(s: Scenario) -> None:
    """A CA claims an AS number from a parent that has no AS extension.

    The trust anchor holds that number, but it has to be handed down by every certificate on the
    path.
    """
    parent, child = lineage(s, with_as(KEPT))
    s.fault(parent, faults.claims(KEPT))
    expect_overclaim(s, child)


@scenario(MUST, "RFC 6487 §7.2")
def nothing_in_common(s: Scenario) -> None:
    """A CA holds nothing that its parent holds.

    Even under the validation-update drafts its ROA is invalid. They keep the certificate, with an
    empty verified resource set, in case the mismatch is temporary.
    """
    parent = s.ta.ca("parent", with_as(BOTH))
    child = parent.ca("child", with_as(MOVED))
    roa = child.roa("a")
    s.fault(parent, faults.claims(with_as(KEPT)))
    expect_overclaim(s, child)
    expect_lost(s, roa)


@scenario(MUST, "RFC 6487 §7.2", "draft-ietf-sidrops-rpki-validation-update §4.1")
def overclaim_handed_down(s: Scenario) -> None:
    """An overclaimed prefix is handed down to a grandchild, which issues a ROA for it.

    Each lower certificate is within the resources that its issuer's certificate lists. A validator
    that trims overclaims must compare with the issuer's verified resource set instead, or the
    trimmed prefix comes back one level down.
    """
    parent, child = lineage(s, with_as(BOTH))
    grandchild = child.ca("grandchild", with_as(BOTH))
    kept, moved = grandchild.roa("kept", KEPT), grandchild.roa("moved", MOVED)
    s.fault(parent, faults.claims(with_as(KEPT)))
    expect_overclaim(s, child)
    s.expect(grandchild, unreached(), under={TRIMMING: valid("resources.trimmed")})
    s.expect(kept, unreached(), under={TRIMMING: valid()})
    expect_lost(s, moved)


@scenario(MUST, "RFC 6487 §7.2", "RFC 9582 §5", "draft-ietf-sidrops-rpki-validation-update §3")
def roa_overclaim_ipv4(s: Scenario) -> None:
    """A ROA and its EE certificate name an IPv4 prefix that the CA does not hold.

    This is the hijack that the RPKI exists to stop: any CA could sign such a ROA. No profile
    accepts it, and the CA's other ROA stays.
    """
    ca = s.ta.ca("ca", with_as(BOTH))
    ca.roa("kept", KEPT)
    roa = ca.roa("moved", MOVED)
    s.fault(ca, faults.claims(with_as(KEPT)))
    expect_not_held(s, roa)


@scenario(MUST, "RFC 6487 §7.2", "RFC 9582 §5", "RFC 9455 §4")
def roa_overclaim_ipv6(s: Scenario) -> None:
    """A ROA has an IPv4 prefix that the CA holds, and an IPv6 prefix that it does not.

    Under every profile, one prefix that is not held invalidates the whole ROA. That is why CAs are
    advised to issue a separate ROA for each prefix.
    """
    ca = s.ta.ca("ca", with_as(f"{KEPT}, 2001:db8:ff00::/47"))
    ca.roa("kept", "2001:db8:ff00::/48")
    roa = ca.roa("mixed", KEPT, "2001:db8:ff01::/48")
    s.fault(ca, faults.claims(with_as(f"{KEPT}, 2001:db8:ff00::/48")))
    expect_not_held(s, roa)


@scenario(MUST, "RFC 6487 §7.2", "RFC 9582 §5")
def roa_ee_overclaims_unused_prefix(s: Scenario) -> None:
    """A ROA's EE certificate claims a prefix that the CA lacks and the ROA does not mention.

    Comparing the ROA's prefixes directly with the CA's would miss the overclaim. The EE certificate
    is invalid. Under the validation-update drafts it is trimmed instead, and still covers the ROA.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.also_claims(MOVED))
    expect_overclaim(s, roa)


@scenario(MUST, "RFC 6487 §7.2", "draft-ietf-sidrops-aspa-profile §4")
def aspa_overclaim(s: Scenario) -> None:
    """An ASPA and its EE certificate name a customer AS that the CA does not hold.

    Accepting it would let a stranger name the providers of that AS.
    """
    ca = s.ta.ca("ca", f"{KEPT}, AS64500-AS64501")
    ca.aspa("kept", 64500)
    aspa = ca.aspa("moved", 64501)
    s.fault(ca, faults.claims(f"{KEPT}, AS64500"))
    expect_not_held(s, aspa, "aspa.customer-not-held")


@scenario(MUST, "RFC 8209 §3.3", "RFC 6487 §7.2", "RFC 8360 §4.2.6")
def router_overclaim(s: Scenario) -> None:
    """Two router certificates name an AS number that the CA lacks, one beside a number that it has.

    Even a validator that trims overclaims rejects both, and outputs neither key for any AS.
    """
    ca = s.ta.ca("ca", f"{KEPT}, AS64500-AS64502")
    single, mixed = ca.router("single", 64502), ca.router("mixed", 64500)
    s.fault(ca, faults.claims(f"{KEPT}, AS64500"))
    s.fault(mixed, faults.also_claims("AS64502"))
    for router in (single, mixed):
        expect_not_held(s, router, "router.asn-not-held")


@scenario(MUST, "RFC 6487 §7.2", "draft-ietf-sidrops-aspa-profile §4")
def aspa_below_overclaim(s: Scenario) -> None:
    """A CA overclaims one of its two AS numbers, and has an ASPA for each.

    Both ASPAs are lost along with the CA. A validator that trims the overclaim instead uses the
    CA's verified resource set, and keeps only the ASPA for the AS number that the parent holds.
    """
    parent, child = lineage(s, f"{KEPT}, AS64500-AS64501")
    kept, moved = child.aspa("kept", 64500), child.aspa("moved", 64501)
    s.fault(parent, faults.claims(f"{KEPT}, AS64500"))
    expect_overclaim(s, child)
    s.expect(kept, unreached(), under={TRIMMING: valid()})
    expect_lost(s, moved, "aspa.customer-not-held")
