"""The RFC 8360 OIDs, under which an overclaiming certificate is trimmed rather than rejected.

RFC 8360 is on the standards track, but its §6 expects that some validators do not implement it, and
a later draft would withdraw it. So under the ``current`` profile a validator may reject these OIDs
or follow that RFC.
"""

from rpki_generator import der, faults, oids
from rpki_generator.tree.objects.base import Object
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.model.outcomes import Outcome
from rpki_scenarios.model.profiles import RFC8360, VALIDATION_UPDATE, VALIDATION_UPDATE_03
from rpki_scenarios.resources._parts import BOTH, KEPT, MOVED, expect_not_held, lineage, with_as

_UNKNOWN = invalid("resources.rfc8360-oids")
_UNKNOWN_AND_OVERCLAIMING = invalid("resources.rfc8360-oids", "resources.overclaim")
_TRIMMED = valid("resources.trimmed")
_KNOWING = (RFC8360, VALIDATION_UPDATE)


def _expect_if_known(s: Scenario, certified: Object, outcome: Outcome) -> None:
    """State the expectation for the topmost certificate that has the RFC 8360 OIDs.

    ``outcome`` is its result in a validator that supports those OIDs.
    """
    strict = _UNKNOWN_AND_OVERCLAIMING if outcome == _TRIMMED else _UNKNOWN
    s.expect(
        certified,
        either(strict, outcome),
        under={_KNOWING: outcome, VALIDATION_UPDATE_03: _UNKNOWN},
    )


@scenario(OPEN, "RFC 8360 §4.2.4", "RFC 8360 §6", "draft-ietf-sidrops-rpki-validation-update §2")
def rfc8360_ca(s: Scenario) -> None:
    """A CA and all that it issues use the RFC 8360 OIDs, and nothing overclaims.

    A validator that implements that RFC accepts them. Any other meets an unknown policy and
    unknown critical extensions, and rejects this CA alone.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, faults.rfc8360_oids())
    _expect_if_known(s, ca, valid())


@scenario(OPEN, "RFC 8360 §4.2.4.4", "RFC 8360 §5.2")
def rfc8360_trust_anchor(s: Scenario) -> None:
    """A whole tree uses the RFC 8360 OIDs, from the trust anchor down.

    The verified resource sets start from the trust anchor's RFC 8360 extensions. A validator that
    does not support them loses this tree, and must still output the other trust anchor's payloads.
    """
    s.vary(s.ta, faults.rfc8360_oids())
    _expect_if_known(s, s.ta, valid())


@scenario(OPEN, "RFC 8360 §4.2.4.4", "RFC 8360 §4.2.5")
def rfc8360_overclaim(s: Scenario) -> None:
    """A CA with the RFC 8360 OIDs overclaims one prefix, and has a ROA for each of its two.

    This is the case that RFC 8360 was written for: the ROA for the prefix still held stays valid.
    The other ROA must be rejected whether or not a validator knows the OIDs.
    """
    parent, child = lineage(s, with_as(BOTH))
    child.roa("kept", KEPT)
    moved = child.roa("moved", MOVED)
    s.vary(child, faults.rfc8360_oids())
    s.fault(parent, faults.claims(with_as(KEPT)))
    _expect_if_known(s, child, _TRIMMED)
    s.expect(moved, invalid("roa.prefix-not-held"))


@scenario(MUST, "RFC 8360 §4.2.6", "RFC 8209 §3.3", "RFC 6487 §7.2", "RFC 8360 §5.2")
def rfc8360_routers(s: Scenario) -> None:
    """A CA with the RFC 8360 OIDs overclaims an AS number, which one of its two routers also names.

    That router's key must not be output, even for its other AS. A validator that implements
    RFC 8360 rejects the certificate, because its verified resource set must cover all that it
    lists, and keeps the other router. Any other validator rejects the CA.
    """
    parent, child = lineage(s, f"{KEPT}, AS64500-AS64501")
    child.router("kept", 64500)
    both = child.router("both", 64500)
    s.vary(child, faults.rfc8360_oids())
    s.vary(both, faults.also_claims("AS64501"))
    s.fault(parent, faults.claims(f"{KEPT}, AS64500"))
    _expect_if_known(s, child, _TRIMMED)
    s.expect(both, invalid("router.asn-not-held"))


@scenario(OPEN, "RFC 8360 §4.2.5", "RFC 8360 §4.2.4.4")
def rfc8360_ee_only(s: Scenario) -> None:
    """Only a ROA's EE certificate has the RFC 8360 OIDs, and it overclaims an unused prefix.

    A certificate's own OIDs decide whether it is trimmed or rejected, whatever its issuer uses.
    After trimming, this EE certificate still covers the ROA.
    """
    ca = s.ta.ca("ca")
    ca.roa("plain")
    roa = ca.roa("a")
    s.vary(roa.ee, faults.rfc8360_oids())
    s.fault(roa.ee, faults.also_claims(MOVED))
    _expect_if_known(s, roa, _TRIMMED)


@scenario(OPEN, "RFC 8360 §5.3", "RFC 8360 §4.2.4.4")
def old_oids_below_trimmed_ca(s: Scenario) -> None:
    """An overclaiming CA has the RFC 8360 OIDs, and its two ROAs have the old ones.

    The EE certificates are checked against the CA's verified resource set, without trimming. One is
    within that set. The other is only within the resources that the CA lists, and is rejected.
    """
    parent, child = lineage(s, with_as(BOTH))
    kept, moved = child.roa("kept", KEPT), child.roa("moved", MOVED)
    s.vary(child, faults.rfc8360_oids())
    s.vary(kept.ee, faults.rfc8360_oids(use=False))
    s.vary(moved.ee, faults.rfc8360_oids(use=False))
    s.fault(parent, faults.claims(with_as(KEPT)))
    _expect_if_known(s, child, _TRIMMED)
    expect_not_held(s, moved)


@scenario(MUST, "RFC 8360 §4.2.4.4", "RFC 6487 §7.2")
def old_oids_overclaim_below_rfc8360(s: Scenario) -> None:
    """A CA with the old OIDs overclaims, below a parent that has the new ones.

    The parent's OIDs do not allow its child to be trimmed. A validator may accept the parent or
    not, but RFC 6487 and RFC 8360 agree that it must reject the child.
    """
    parent, child = lineage(s, with_as(KEPT))
    s.vary(parent, faults.rfc8360_oids())
    s.vary(child, faults.rfc8360_oids(use=False))
    s.fault(child, faults.also_claims(MOVED))
    _expect_if_known(s, parent, valid())
    s.expect(child, invalid("resources.overclaim"), under={VALIDATION_UPDATE: _TRIMMED})


@scenario(OPEN, "RFC 8360 §6")
def rfc8360_migration(s: Scenario) -> None:
    """A healthy CA is reissued with the RFC 8360 OIDs, and then goes back.

    A validator that does not support the OIDs loses the CA while it uses them, which is what has
    kept CAs from adopting them. Every validator must accept the CA again at the end.
    """
    ca = s.ta.ca("ca")
    s.step("The CA moves to the new OIDs")
    s.vary(ca, faults.rfc8360_oids())
    _expect_if_known(s, ca, valid())
    s.step("The CA moves back")
    s.mend(ca)
    s.expect(ca, valid())


@scenario(MUST, "RFC 8360 §4.2.4.4", "RFC 6487 §4.8.9", "RFC 8360 §4.2.4.2", "RFC 8360 §4.2.4.3")
def new_policy_old_extensions(s: Scenario) -> None:
    """A CA has the RFC 8360 policy, with the resource extensions of RFC 3779.

    Neither profile allows this: RFC 6487 lacks the policy, and RFC 8360 wants its own extensions
    with it.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("policyIdentifier", der.oid(oids.RPKI_POLICY_V2)))
    s.expect(ca, invalid("resources.mixed-oids"))


@scenario(MUST, "RFC 8360 §4.2.4.4", "RFC 6487 §4.8", "RFC 8360 §4.2.4.1")
def old_policy_new_extension(s: Scenario) -> None:
    """A CA has the usual policy and IP extension, with the AS extension of RFC 8360.

    To RFC 6487 that is an unknown critical extension, and RFC 8360 does not allow it under the
    old policy either.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("autonomousSysIds.extnID", der.oid(oids.AUTONOMOUS_SYS_IDS_V2)))
    s.expect(ca, invalid("resources.mixed-oids"))


@scenario(MUST, "RFC 8360 §4.2.4.4", "RFC 6487 §4.8")
def both_ip_extensions(s: Scenario) -> None:
    """A CA lists its addresses twice, under the old OID and under the new.

    That looks like a way to please every validator, but each policy admits only its own
    extension, and the two lists could disagree.
    """
    ca = s.ta.ca("ca")
    s.fault(
        ca,
        faults.repeat_field("ipAddrBlocks"),
        faults.set_field("ipAddrBlocks-again.extnID", der.oid(oids.IP_ADDR_BLOCKS_V2)),
    )
    s.expect(ca, invalid("resources.mixed-oids"))
