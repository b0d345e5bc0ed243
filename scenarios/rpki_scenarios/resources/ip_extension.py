"""The IP resources extension must be present and critical, and list each address family once."""

from rpki_generator import der, faults
from rpki_generator.resources import AFI
from rpki_scenarios import MUST, TRIMMING, Scenario, either, invalid, scenario, valid
from rpki_scenarios.resources._parts import BOTH, KEPT, MOVED, block, lists, two_of_a_kind, with_as


@scenario(MUST, "RFC 6487 §4.8.10", "RFC 6487 §7.1")
def no_resources(s: Scenario) -> None:
    """A CA certificate has neither an IP nor an AS extension.

    It is not a resource certificate. A missing extension does not mean ``inherit``, so the CA's ROA
    is lost, although the parent holds its prefix.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("ipAddrBlocks"), faults.remove_field("autonomousSysIds"))
    s.expect(ca, invalid("resources.missing"))


@scenario(MUST, "RFC 6487 §4.8.10", "RFC 6487 §7.2")
def ipv4_only(s: Scenario) -> None:
    """Two CAs hold IPv4 addresses and nothing else, and each has a ROA for the same route.

    One extension with one family is enough, and many holders have no more. One manifest's EE
    certificate inherits only IPv4. The other inherits IPv6 and AS numbers too, as published
    manifests do. Manifests are not under test here, so accepting either one gives the VRP.
    """
    for ca in two_of_a_kind(s, KEPT, "ipv4=inherit"):
        s.expect(ca.roa("a", KEPT, asn=64510), valid())


@scenario(MUST, "RFC 6487 §4.8.10", "RFC 3779 §2.2.3.3")
def ipv6_only(s: Scenario) -> None:
    """A CA holds IPv6 addresses and no IPv4.

    IPv6 is then the first family of its extension and the second of its parent's, so families
    cannot be matched by position.
    """
    ca = s.ta.ca("ca", f"{KEPT}, 2001:db8:ff00::/48, AS64500")
    ca.roa("a", "2001:db8:ff00::/48")
    s.vary(ca, faults.claims("2001:db8:ff00::/48, AS64500"))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §4.8.10", "RFC 6487 §7.2")
def ip_not_critical(s: Scenario) -> None:
    """A CA's IP extension is not marked critical.

    RFC 3779 only recommends the flag. The RPKI requires it, so that software which does not
    understand resources cannot take the certificate as good for anything.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("ipAddrBlocks.critical"))
    s.expect(ca, invalid("resources.ip-not-critical"))


@scenario(MUST, "RFC 6487 §4.8.10", "RFC 6488 §3")
def ee_ip_not_critical(s: Scenario) -> None:
    """The IP extension of a ROA's EE certificate is not marked critical.

    The profile holds for EE certificates too, which validators often read with other code.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.remove_field("ipAddrBlocks.critical"))
    s.expect(roa, invalid("resources.ip-not-critical"))


@scenario(MUST, "RFC 6487 §4.8.10", "RFC 6487 §7.2")
def no_families(s: Scenario) -> None:
    """A CA with AS numbers has an IP extension that holds no family.

    A CA without addresses must leave the extension out. The CA has a router certificate, whose key
    appears in the output if a validator accepts the CA.
    """
    ca = s.ta.ca("ca", f"{KEPT}, AS64500")
    s.no_witness(ca)
    ca.router("r")
    s.fault(ca, faults.empty_field("ipAddrBlocks.extnValue.value"))
    s.expect(ca, invalid("resources.ip-empty"))


@scenario(MUST, "RFC 3779 §2.2.3.3", "RFC 6487 §7.1")
def empty_family(s: Scenario) -> None:
    """A CA lists IPv4 addresses, and an IPv6 family with no address in it.

    A family in which nothing is granted has to be left out.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, lists("ipv6"))
    s.expect(ca, invalid("resources.ip-empty"))


@scenario(MUST, "RFC 6487 §7.1", "RFC 6487 §4.8.10", "RFC 6487 §9")
def prefix_without_list(s: Scenario) -> None:
    """A CA's IPv6 family has a bare prefix where the list belongs.

    The choice is between ``inherit`` and a list. A validator that takes whatever is not a list for
    ``inherit`` gives this CA all of its parent's IPv6 addresses.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.edit_field("ipv6.ipAddressChoice", lambda blocks: blocks["0"]))
    s.expect(ca, invalid("cert.malformed-extension"))


@scenario(MUST, "RFC 3779 §2.3", "RFC 6487 §7.2")
def unknown_family(s: Scenario) -> None:
    """A CA lists addresses of family 3 after its IPv4 and IPv6.

    Its issuer holds nothing of that family, so skipping it lets an overclaim pass. A validator
    that trims overclaims may trim this one.
    """
    ca = s.ta.ca("ca")
    family = der.sequence(addressFamily=der.octets(b"\0\3"), choice=der.sequence(a=block(KEPT)))
    s.fault(ca, faults.add_field("ipAddrBlocks.extnValue.value", "family", family))
    rejected = invalid("resources.address-family")
    s.expect(ca, rejected, under={TRIMMING: either(rejected, valid())})


@scenario(MUST, "RFC 3779 §2.2.3.3", "RFC 6487 §7.1")
def family_of_one_octet(s: Scenario) -> None:
    """A CA names IPv6 by the single octet 02.

    As a number that is the right family, but the syntax asks for two octets or three.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("ipv6.addressFamily", der.octets(b"\2")))
    s.expect(ca, invalid("resources.address-family"))


@scenario(MUST, "RFC 3779 §2.2.3.3", "RFC 6487 §7.1")
def family_empty_or_overlong(s: Scenario) -> None:
    """One CA names its first address family by no octets, and another its second by four.

    The syntax asks for two octets or three. A validator must check the length before it reads the
    first two.
    """
    for name, family, octets in (("empty", "ipv4", b""), ("overlong", "ipv6", b"\0\2\0\0")):
        ca = s.ta.ca(name)
        ca.roa("a", KEPT if family == "ipv6" else "2001:db8:ff00::/48")
        s.fault(ca, faults.set_field(f"{family}.addressFamily", der.octets(octets)))
        s.expect(ca, invalid("resources.address-family"))


@scenario(MUST, "RFC 6487 §4.8.10", "RFC 6487 §7.2")
def safi(s: Scenario) -> None:
    """A CA's IPv6 family carries the SAFI for unicast.

    RFC 3779 allows that third octet, and the RPKI forbids it.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("ipv6.addressFamily", der.octets(b"\0\2\1")))
    s.expect(ca, invalid("resources.safi"))


@scenario(MUST, "RFC 3779 §2.2.3.3", "RFC 6487 §2", "RFC 6487 §7.1", "RFC 6487 §9")
def family_twice(s: Scenario) -> None:
    """A CA's two IPv4 prefixes stand in two IPv4 families.

    Validators that take the first, the last or both would disagree on what the CA holds.
    """
    ca = s.ta.ca("ca", with_as(BOTH))
    ca.roa("first", KEPT)
    ca.roa("second", MOVED)
    second = der.sequence(addressFamily=AFI["ipv4"], choice=der.sequence(a=block(MOVED)))
    s.fault(
        ca, lists("ipv4", KEPT), faults.add_field("ipAddrBlocks.extnValue.value", "family", second)
    )
    s.expect(ca, invalid("resources.duplicate-family"))


@scenario(MUST, "RFC 3779 §2.2.3.3", "RFC 6487 §2", "RFC 6487 §7.1", "RFC 6487 §9")
def ipv6_before_ipv4(s: Scenario) -> None:
    """A CA lists IPv6 before IPv4.

    Families are sorted by number, so that a set of addresses has just one encoding.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.reverse_fields("ipAddrBlocks.extnValue.value"))
    s.expect(ca, invalid("resources.family-order"))
