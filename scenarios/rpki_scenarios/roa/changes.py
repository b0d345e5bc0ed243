"""ROAs change between two runs, and the VRPs have to follow."""

from rpki_generator import der, faults
from rpki_scenarios import MUST, Scenario, invalid, scenario, valid
from rpki_scenarios.roa._parts import IPV4, IPV6, reassign, relist, specimen


@scenario(MUST, "RFC 9582 §5", "RFC 9286 §6")
def origin_changes(s: Scenario) -> None:
    """A ROA is reissued under the same name, for another origin.

    The new VRPs replace the old ones. A validator that remembers results by file name would go on
    authorizing the old AS.
    """
    roa = specimen(s)
    s.step("The ROA names another origin")
    s.expect(roa, valid(payloads=reassign(s, roa, 64511)))


@scenario(
    MUST,
    "RFC 9582 §5",
    "RFC 6811 §2",
    reports=("https://github.com/NICMx/FORT-validator/issues/36",),
)
def second_origin_added(s: Scenario) -> None:
    """A /20 has one ROA, and then a second with another origin and maxLength 24.

    Both VRPs must be there, just as after a run with an empty cache. A validator that keeps its
    table by prefix loses one of them, and makes that origin's routes invalid.
    """
    ca = s.ta.ca("ca")
    first = ca.roa("first", "10.128.0.0/20", asn=64510)
    s.step("The second ROA is added")
    s.expect(first, valid())
    s.expect(s.extra(ca.roa("second", "10.128.0.0/20-24", asn=64511)), valid())


@scenario(MUST, "RFC 9582 §4.3.2.2", "RFC 9319 §5")
def max_length_tightened(s: Scenario) -> None:
    """A ROA with a loose maxLength is reissued without it.

    Origin and prefix stay the same, yet it is another VRP. Keeping the old one would still allow
    the hijack that the operator meant to prevent.
    """
    roa = specimen(s, f"{IPV4}-32")
    s.step("The maxLength is removed")
    s.expect(roa, valid(payloads=relist(s, roa, IPV4)))


@scenario(MUST, "RFC 9455 §4", "RFC 9582 §5")
def split_by_prefix(s: Scenario) -> None:
    """A ROA with two prefixes is withdrawn and revoked, in favour of one ROA for each.

    The VRPs are the same before and after. Removing those of the old file must not remove those
    of the new ones.
    """
    roa = specimen(s)
    ca = roa.issuer
    s.step("The ROA is split")
    ca.withdraw(roa)
    s.expect(ca.roa("ipv4", IPV4, asn=roa.asn), valid())
    s.expect(ca.roa("ipv6", IPV6, asn=roa.asn), valid())


@scenario(MUST, "RFC 9582 §5", "RFC 6811 §2")
def one_of_two_sources_goes(s: Scenario) -> None:
    """A parent and its child issue the same VRP, and then the child's ROA is revoked.

    The VRP stays as long as any valid ROA contains it, and is removed with the last such ROA.
    """
    parent = s.ta.ca("parent")
    child = parent.ca("child")
    upper, lower = parent.roa("a", IPV4, asn=64511), child.roa("a", IPV4, asn=64511)
    s.step("The child's ROA is revoked")
    s.fault(lower, faults.revoked())
    s.expect(lower, invalid("cert.revoked"))
    s.expect(upper, valid())
    s.step("The parent's ROA is withdrawn")
    parent.withdraw(upper)


@scenario(MUST, "RFC 9582 §5", "RFC 9286 §6.6")
def replaced_by_invalid(s: Scenario) -> None:
    """A good ROA is replaced by one with a bad maxLength, and then by a good one again.

    The manifest is intact throughout, so no fetch fails and the validator does not fall back to the
    cached ROA. The ROA's VRPs are gone for one run.
    """
    roa = specimen(s)
    s.step("The ROA is reissued with a bad maxLength")
    s.fault(roa.content, faults.set_field("ipv4.maxLength", der.integer(16)))
    s.expect(roa, invalid("roa.max-length"))
    s.step("The ROA is mended")
    s.mend(roa)
    s.expect(roa, valid())
