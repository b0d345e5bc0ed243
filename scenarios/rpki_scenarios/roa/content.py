"""The outer fields of a ROA's content: version, origin and address families."""

from rpki_generator import der, faults
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.resources._parts import AS_BOUNDARIES, overlong
from rpki_scenarios.roa._parts import IPV4, IPV6, OTHER_IPV4, families, reassign, specimen


@scenario(MUST, "RFC 9582 §4.1", "RFC 9582 §5")
def version_1(s: Scenario) -> None:
    """A ROA says that it is of version 1.

    Only version 0 exists. Another might give the same fields a different meaning.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.set_field("version", der.explicit(0, der.integer(1))))
    s.expect(roa, invalid("roa.version"))


@scenario(OPEN, "RFC 9582 §4", "RFC 9582 §5", "RFC 6488 §3")
def version_0_spelled_out(s: Scenario) -> None:
    """A ROA encodes its version, 0, instead of leaving it out.

    The issuer has to use DER, which omits a field that has its default value. But a relying party
    is told to check DER only in the signed object around the content, and the number is right.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.set_field("version", der.explicit(0, der.integer(0))))
    s.expect(roa, either(invalid("der.not-der"), valid()))


@scenario(MUST, "RFC 9582 §4", "RFC 9582 §5")
def origin_absent(s: Scenario) -> None:
    """A ROA has no asID.

    Reading the missing field as zero would turn the ROA into a statement that nobody may announce
    the prefixes.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.remove_field("asID"))
    s.expect(roa, invalid("roa.malformed"))


@scenario(MUST, "RFC 9582 §4", "RFC 9582 §5")
def extra_field(s: Scenario) -> None:
    """A ROA's content has one more field after its prefixes.

    The syntax has no extension marker, so a parser must not ignore what follows the fields that it
    knows.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.add_field("", "field", der.integer(1)))
    s.expect(roa, invalid("roa.malformed"))


@scenario(MUST, "RFC 9582 §4", "RFC 9582 §5")
def origin_negative(s: Scenario) -> None:
    """A ROA's asID is -1.

    INTEGER is signed. Read without its sign, this would authorize AS255 or AS4294967295.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.set_field("asID", der.integer(-1)))
    s.expect(roa, invalid("roa.asn-out-of-range"))


@scenario(MUST, "RFC 9582 §4", "RFC 9582 §5")
def origin_beyond_32_bits(s: Scenario) -> None:
    """A ROA's asID is 2^32, one more than the largest.

    It takes five octets, as the largest AS number does. Truncated to 32 bits, it would become AS0.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.set_field("asID", der.integer(2**32)))
    s.expect(roa, invalid("roa.asn-out-of-range"))


@scenario(MUST, "RFC 9582 §4", "RFC 9582 §4.1", "RFC 9582 §5")
def overlong_integers(s: Scenario) -> None:
    """One ROA's version and another's asID are INTEGERs of 2,000 octets.

    The last eight octets of each hold the right value, so a validator that narrows them to a
    machine integer finds nothing wrong. They are also too long for some libraries to print.
    """
    first, second = specimen(s, under="version"), specimen(s, under="origin")
    s.fault(first.content, faults.set_field("version", der.explicit(0, overlong(0))))
    s.fault(second.content, faults.set_field("asID", overlong(second.asn)))
    s.expect(first, invalid("roa.version"))
    s.expect(second, invalid("roa.asn-out-of-range"))


@scenario(MUST, "RFC 9582 §4", "RFC 9582 §4.2", "RFC 9582 §5")
def origins_at_boundaries(s: Scenario) -> None:
    """Four ROAs give one prefix to AS65535, AS65536, AS2147483647 and AS2147483648.

    The second does not fit in 16 bits, and the last is negative in a signed 32-bit integer. Each
    must come out as it was signed.
    """
    ca = s.ta.ca("ca")
    for asn in AS_BOUNDARIES:
        roa = ca.roa(f"as{asn}", IPV4)
        s.expect(roa, valid(payloads=reassign(s, roa, asn)))


@scenario(
    MUST,
    "RFC 9582 §4",
    "RFC 9582 §4.2",
    "RFC 9582 §5",
    reports=(
        "https://github.com/irrdnet/irrd/issues/535",
        "https://github.com/NICMx/FORT-validator/issues/10",
    ),
)
def any_origin(s: Scenario) -> None:
    """Three ROAs give one prefix to AS0, AS64496 and AS4294967295, none of which the CA holds.

    The holder of the addresses may name any origin; it is never compared with the CA's resources.
    Nor does the ROA for AS0 cancel the others. There are three VRPs.
    """
    ca = s.ta.ca("ca", f"{IPV4}, AS64511")
    lowest, usual, highest = (ca.roa(name, IPV4) for name in ("lowest", "usual", "highest"))
    s.expect(lowest, valid(payloads=reassign(s, lowest, 0)))
    s.expect(usual, valid(payloads=reassign(s, usual, 64496)))
    s.expect(highest, valid(payloads=reassign(s, highest, 2**32 - 1)))


@scenario(MUST, "RFC 9582 §4.2", "RFC 9582 §5")
def origin_held_by_another_ca(s: Scenario) -> None:
    """A ROA's origin is a 32-bit AS number that the sibling CA holds, and its own CA does not.

    This CA does hold AS numbers, so there is a set that a validator could wrongly check against.
    Authorizing somebody else's AS is what a customer does for its provider.
    """
    roa = specimen(s)
    asn, _ = s.sibling.held.spans("asn")[0]
    s.expect(roa, valid(payloads=reassign(s, roa, asn)))


@scenario(MUST, "RFC 9582 §4", "RFC 9582 §5")
def no_families(s: Scenario) -> None:
    """A ROA's ipAddrBlocks is empty.

    There must be one family or two. The ROA could yield no VRP anyway, so the payloads show only
    whether the validator keeps running and keeps the CA's other ROA.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.empty_field("ipAddrBlocks"))
    s.expect(roa, invalid("roa.empty"))


@scenario(MUST, "RFC 9582 §4", "RFC 9582 §5")
def empty_family(s: Scenario) -> None:
    """A ROA has a good IPv4 prefix, and an IPv6 family with no prefix in it.

    Each family needs at least one. The ROA is invalid in its entirety.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.empty_field("ipv6.addresses"))
    s.expect(roa, invalid("roa.empty"))


@scenario(MUST, "RFC 9582 §4.3.1", "RFC 9582 §5")
def unknown_family(s: Scenario) -> None:
    """A ROA's second family has the number 3.

    A validator must not skip the unknown family, or assume that whatever is not IPv4 is IPv6.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.set_field("ipv6.addressFamily", der.octets(b"\0\3")))
    s.expect(roa, invalid("roa.address-family"))


@scenario(MUST, "RFC 9582 §4.3.1", "RFC 9582 §5")
def safi(s: Scenario) -> None:
    """A ROA's IPv4 family has a third octet, the SAFI for unicast.

    The ASN.1 of RFC 6482 left room for it, and RFC 9582 does not.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.set_field("ipv4.addressFamily", der.octets(b"\0\1\1")))
    s.expect(roa, invalid("roa.address-family"))


@scenario(MUST, "RFC 9582 §4.3.1", "RFC 9582 §5")
def family_too_short(s: Scenario) -> None:
    """One ROA names IPv4 by the single octet 01, and another by no octets at all.

    The field has exactly two octets. A validator must check the length before it reads them.
    """
    for name, octets in (("short", b"\1"), ("empty", b"")):
        roa = specimen(s, under=name)
        s.fault(roa.content, faults.set_field("ipv4.addressFamily", der.octets(octets)))
        s.expect(roa, invalid("roa.address-family"))


@scenario(MUST, "RFC 9582 §4.3.1", "RFC 9582 §5")
def family_twice(s: Scenario) -> None:
    """A ROA's two IPv4 prefixes stand in two IPv4 families.

    Two families are within the size limit, but each may occur only once. RFC 9582 added this
    rule.
    """
    roa = specimen(s, IPV4, OTHER_IPV4)
    blocks = der.sequence_of(families(IPV4) + families(OTHER_IPV4))
    s.fault(roa.content, faults.set_field("ipAddrBlocks", blocks))
    s.expect(roa, invalid("roa.duplicate-family"))


@scenario(MUST, "RFC 9582 §4.3.1", "RFC 9582 §5")
def ipv6_family_twice(s: Scenario) -> None:
    """A ROA's two IPv6 prefixes stand in two IPv6 families.

    Each family may occur only once. Validators often check IPv4 and IPv6 in separate code.
    """
    other = "2001:db8:ff02::/48"
    roa = specimen(s, IPV6, other)
    blocks = der.sequence_of(families(IPV6) + families(other))
    s.fault(roa.content, faults.set_field("ipAddrBlocks", blocks))
    s.expect(roa, invalid("roa.duplicate-family"))


@scenario(MUST, "RFC 9582 §4", "RFC 9582 §4.3.1", "RFC 9582 §5")
def three_families(s: Scenario) -> None:
    """A ROA lists IPv4, IPv6, and IPv4 again.

    The duplicate families are not adjacent, and a parser that stops after two families finds
    nothing wrong.
    """
    roa = specimen(s, IPV4, OTHER_IPV4, IPV6)
    blocks = der.sequence_of(families(IPV4, IPV6, OTHER_IPV4))
    s.fault(roa.content, faults.set_field("ipAddrBlocks", blocks))
    s.expect(roa, invalid("roa.duplicate-family"))
