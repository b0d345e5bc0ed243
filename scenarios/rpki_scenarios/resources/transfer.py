"""A CA gains or loses resources between runs, while the certificates below it do not change."""

from rpki_generator import faults
from rpki_scenarios import MUST, TRIMMING, Scenario, scenario, unreached, valid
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


@scenario(
    MUST,
    "RFC 6487 §7.2",
    "RFC 6487 §7.1",
    "RFC 9286 §6",
    reports=(
        "https://mail-archive.com/routing-wg@ripe.net/msg01412.html",
        "https://github.com/RIPE-NCC/rpki-validator-3/pull/301",
    ),
)
def parent_shrinks_first(s: Scenario) -> None:
    """A parent loses a prefix that one of its two children still claims.

    That child is invalid, and even the ROA for its other prefix is lost. The parent's manifest is
    intact, so the fetch succeeds: the validator does not fall back on its cache, and the second
    child is unaffected.
    """
    parent, child = lineage(s, with_as(BOTH))
    kept, moved = child.roa("kept", KEPT), child.roa("moved", MOVED)
    bystander = parent.ca("bystander", with_as(KEPT))
    s.step("The parent is reissued without the prefix")
    s.fault(parent, faults.claims(with_as(KEPT)))
    expect_overclaim(s, child)
    s.expect(kept, unreached(), under={TRIMMING: valid()})
    expect_lost(s, moved)
    s.expect(bystander, valid())


@scenario(MUST, "RFC 6487 §7.2")
def child_catches_up(s: Scenario) -> None:
    """An overclaiming CA is reissued with fewer resources, and publishes nothing new itself.

    Its unchanged ROAs must be validated again. One becomes valid, and the other now overclaims.
    """
    parent, child = lineage(s, with_as(BOTH))
    kept, moved = child.roa("kept", KEPT), child.roa("moved", MOVED)
    s.fault(parent, faults.claims(with_as(KEPT)))
    expect_overclaim(s, child)
    expect_lost(s, moved)
    s.step("The child is reissued without the prefix")
    s.fault(child, faults.claims(with_as(KEPT)))
    s.expect(child, valid())
    s.expect(kept, valid())
    expect_not_held(s, moved)


@scenario(MUST, "RFC 6487 §7.2")
def parent_grows_last(s: Scenario) -> None:
    """A child claims a new prefix before its parent's certificate has it.

    Once the parent's certificate has the prefix, the child's unchanged certificate is valid. A
    validator must not cache a rejection that depended on the issuer.
    """
    parent, child = lineage(s, with_as(BOTH))
    child.roa("kept", KEPT)
    moved = child.roa("moved", MOVED)
    s.fault(parent, faults.claims(with_as(KEPT)))
    expect_overclaim(s, child)
    expect_lost(s, moved)
    s.step("The parent is reissued with the prefix")
    s.mend(parent)
    s.expect(child, valid())
    s.expect(moved, valid())


@scenario(MUST, "RFC 6487 §7.2", "RFC 6480 §7.3")
def orderly_transfer(s: Scenario) -> None:
    """A prefix moves from one CA to another, and for a while both hold it.

    Two CAs may hold the same addresses. The buyer's ROA appears before the seller's is withdrawn,
    so the route is covered at every step.
    """
    seller, buyer = s.ta.ca("seller", with_as(BOTH)), s.ta.ca("buyer", with_as("203.0.113.0/24"))
    seller.roa("kept", KEPT)
    old = seller.roa("old", MOVED)
    s.step("The buyer gets the prefix, and issues a ROA")
    buyer.hold(with_as(f"{MOVED}, 203.0.113.0/24"))
    new = buyer.roa("new", MOVED)
    s.expect(old, valid())
    s.expect(new, valid())
    s.step("The seller withdraws its ROA, and loses the prefix")
    seller.withdraw(old)
    seller.hold(with_as(KEPT))
    s.expect(seller, valid())
    s.expect(new, valid())


@scenario(MUST, "RFC 3779 §2.2.3.5", "RFC 6487 §7.2")
def heir_follows_parent(s: Scenario) -> None:
    """The parent of an inheriting CA loses a prefix, and gets it back.

    The inheriting CA's certificate never changes and never overclaims, yet its resources change.
    Only its ROA for that prefix becomes invalid, and then valid again.
    """
    parent, child = lineage(s, with_as(BOTH))
    kept, moved = child.roa("kept", KEPT), child.roa("moved", MOVED)
    s.vary(child, faults.claims(with_as("ipv4=inherit")))
    s.step("The parent loses the prefix")
    s.fault(parent, faults.claims(with_as(KEPT)))
    s.expect(kept, valid())
    expect_not_held(s, moved)
    s.step("The parent has it again")
    s.mend(parent)
    s.expect(moved, valid())


@scenario(MUST, "RFC 6487 §7.2", "RFC 9286 §6.6")
def shrinks_during_failed_fetch(s: Scenario) -> None:
    """A CA loses a prefix while its manifest is missing.

    After the failed fetch a validator may fall back on cached objects, but must check them against
    the CA's current certificate. A former holder must not keep its ROA valid by breaking its own
    publication point.
    """
    ca = s.ta.ca("ca", with_as(BOTH))
    ca.roa("kept", KEPT)
    moved = ca.roa("moved", MOVED)
    s.step("The CA is reissued without the prefix, and its manifest is gone")
    s.fault(ca, faults.claims(with_as(KEPT)))
    s.fault(ca.manifest, faults.dropped())
    expect_not_held(s, moved)


@scenario(MUST, "RFC 6487 §7.2", "draft-ietf-sidrops-aspa-profile §4", "RFC 8209 §3.3")
def as_number_leaves(s: Scenario) -> None:
    """A CA loses an AS number, and goes on publishing its ASPA and router certificate.

    Both were valid in the last run and have not changed, but both must now be rejected. The ROA
    that names this AS as its origin stays valid, since it depends only on the CA's addresses.
    """
    ca = s.ta.ca("ca", f"{KEPT}, AS64500-AS64501")
    roa, aspa, router = ca.roa("a", asn=64501), ca.aspa("a", 64501), ca.router("r", 64501)
    s.step("The CA is reissued without the AS number")
    s.fault(ca, faults.claims(f"{KEPT}, AS64500"))
    expect_not_held(s, aspa, "aspa.customer-not-held")
    expect_not_held(s, router, "router.asn-not-held")
    s.expect(roa, valid())
