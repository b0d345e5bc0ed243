"""Prefixes and address ranges have one canonical form, which RFC 6487 §2 makes binding."""

from rpki_generator import der, faults
from rpki_generator.faults.base import Intent
from rpki_generator.resources import encode_range, parse_block
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.resources._parts import BOTH, KEPT, MOVED, lineage, lists, with_as


@scenario(MUST, "RFC 3779 §2.2.3.6", "RFC 6487 §2", "RFC 6487 §7.1", "RFC 6487 §9")
def prefixes_unsorted(s: Scenario) -> None:
    """A CA lists two IPv4 prefixes in descending order.

    The order lets a validator compare two certificates in one pass. One that relies on it without
    checking it gets that comparison wrong.
    """
    ca = s.ta.ca("ca", with_as(BOTH))
    s.fault(ca, lists("ipv4", MOVED, KEPT))
    s.expect(ca, invalid("resources.ip-order"))


@scenario(MUST, "RFC 3779 §2.2.3.6", "RFC 6487 §2", "RFC 6488 §3")
def ee_prefixes_unsorted(s: Scenario) -> None:
    """A ROA's EE certificate lists two IPv6 prefixes in descending order.

    The ROA's own list may be in any order, but the certificate cannot simply copy it.
    """
    low, high = "2001:db8:ff00::/48", "2001:db8:ff02::/48"
    roa = s.ta.ca("ca").roa("a", low, high)
    s.fault(roa.ee, lists("ipv6", high, low))
    s.expect(roa, invalid("resources.ip-order"))


@scenario(MUST, "RFC 3779 §2.2.3.6", "RFC 6487 §2", "RFC 6487 §7.1", "RFC 6487 §9")
def prefixes_overlap(s: Scenario) -> None:
    """A CA lists a /24 and then its upper half.

    The second adds nothing, and no two blocks may share an address.
    """
    ca = s.ta.ca("ca", with_as(KEPT))
    s.fault(ca, lists("ipv4", KEPT, "192.0.2.128/25"))
    s.expect(ca, invalid("resources.ip-overlap"))


@scenario(MUST, "RFC 3779 §2.2.3.6", "RFC 6487 §2", "RFC 6487 §7.1", "RFC 6487 §9")
def ranges_share_one_address(s: Scenario) -> None:
    """A CA lists two ranges, and the second starts on the address where the first ends.

    Both ends of a range belong to it, so this is the smallest overlap there is.
    """
    ca = s.ta.ca("ca", with_as(KEPT))
    ca.roa("a", "192.0.2.0/26")
    s.fault(ca, lists("ipv4", "192.0.2.0-192.0.2.100", "192.0.2.100-192.0.2.200"))
    s.expect(ca, invalid("resources.ip-overlap"))


@scenario(MUST, "RFC 3779 §2.2.3.6", "RFC 6487 §2", "RFC 6487 §7.1", "RFC 6487 §9")
def halves_not_merged(s: Scenario) -> None:
    """A CA lists the two halves of a /24 instead of the /24.

    Blocks that touch have to be combined. Otherwise a child's prefix could be held in full, and
    yet lie within no single block.
    """
    ca = s.ta.ca("ca", with_as(KEPT))
    ca.roa("a", "192.0.2.0/25")
    s.fault(ca, lists("ipv4", "192.0.2.0/25", "192.0.2.128/25"))
    s.expect(ca, invalid("resources.ip-not-merged"))


@scenario(MUST, "RFC 3779 §2.2.3.6", "RFC 6487 §2", "RFC 6488 §3")
def ee_neighbours_not_merged(s: Scenario) -> None:
    """A ROA's EE certificate lists two IPv6 prefixes that touch, and make no larger prefix.

    They still have to be combined, into a range.
    """
    prefixes = "2001:db8:ff01::/48", "2001:db8:ff02::/48"
    roa = s.ta.ca("ca").roa("a", *prefixes)
    s.fault(roa.ee, lists("ipv6", *prefixes))
    s.expect(roa, invalid("resources.ip-not-merged"))


@scenario(MUST, "RFC 3779 §2.2.3.7", "RFC 6487 §2", "RFC 6487 §7.1", "RFC 6487 §9")
def prefix_written_as_range(s: Scenario) -> None:
    """A CA writes a /24 as the range from its first address to its last.

    A range that can be expressed as a prefix must be encoded as a prefix.
    """
    ca = s.ta.ca("ca", with_as(KEPT))
    s.fault(ca, lists("ipv4", encode_range(*parse_block(KEPT))))
    s.expect(ca, invalid("resources.ip-range-is-prefix"))


@scenario(MUST, "RFC 3779 §2.2.3.9", "RFC 6487 §7.1")
def address_range_reversed(s: Scenario) -> None:
    """After a good prefix, a CA lists a range whose minimum is above its maximum.

    Both ends lie within the parent's addresses, so only a look at the range itself finds it.
    """
    ca = s.ta.ca("ca", with_as(BOTH))
    s.fault(ca, lists("ipv4", KEPT, encode_range(*parse_block("198.51.100.200-198.51.100.100"))))
    s.expect(ca, invalid("resources.ip-range-reversed"))


@scenario(OPEN, "RFC 3779 §2.2.3.9", "RFC 6487 §2")
def range_minimum_padded(s: Scenario) -> None:
    """The minimum of a CA's range keeps its trailing zero bits.

    RFC 3779 describes the encoding with them removed, but without a MUST, and the addresses are
    the same either way.
    """
    ca = s.ta.ca("ca", with_as("192.0.2.0-192.0.2.191"))
    s.fault(ca, faults.set_field("ipv4.min", der.bits(bytes([192, 0, 2, 0]))))
    s.expect(ca, either(invalid("resources.ip-range-not-minimal"), valid()))


@scenario(OPEN, "RFC 3779 §2.2.3.9", "RFC 6487 §2")
def range_maximum_padded(s: Scenario) -> None:
    """The maximum of a CA's range keeps its trailing one bits.

    As with the minimum, the text describes the shorter form and does not say what to do with the
    longer.
    """
    ca = s.ta.ca("ca", with_as("192.0.2.0-192.0.2.191"))
    s.fault(ca, faults.set_field("ipv4.max", der.bits(bytes([192, 0, 2, 191]))))
    s.expect(ca, either(invalid("resources.ip-range-not-minimal"), valid()))


@scenario(MUST, "RFC 3779 §2.2.3.8", "RFC 6487 §7.1")
def ipv4_prefix_of_33_bits(s: Scenario) -> None:
    """After a good prefix, a CA lists an IPv4 prefix of 33 bits.

    The ASN.1 does not limit the length of the BIT STRING. A validator must check the length before
    it copies the bits into four octets.
    """
    ca = s.ta.ca("ca", with_as(BOTH))
    s.fault(ca, lists("ipv4", KEPT, der.bits(bytes([198, 51, 100, 0, 0]), unused=7)))
    s.expect(ca, invalid("resources.address-too-long"))


@scenario(MUST, "RFC 3779 §2.2.3.9", "RFC 6487 §7.1")
def ipv6_maximum_of_136_bits(s: Scenario) -> None:
    """The maximum of a CA's IPv6 range is 17 octets long.

    The ends of a range need the same length check as a prefix, but are often parsed by separate
    code.
    """
    ca = s.ta.ca("ca", with_as(f"{KEPT}, 2001:db8:ff01::/48-2001:db8:ff02::/48"))
    maximum = der.bits(bytes.fromhex("20010db8ff02") + bytes(11))
    s.fault(ca, faults.set_field("ipv6.max", maximum))
    s.expect(ca, invalid("resources.address-too-long"))


@scenario(MUST, "RFC 3779 §2.2.3.9", "RFC 6487 §7.1")
def ipv4_minimum_overlong(s: Scenario) -> None:
    """The minimum of a CA's IPv4 range is 300 octets long.

    Its first four octets are the right ones. The rest overrun any buffer meant for an address.
    """
    ca = s.ta.ca("ca", with_as("192.0.2.0-192.0.2.191"))
    s.fault(ca, faults.set_field("ipv4.min", der.bits(bytes([192, 0, 2]) + bytes(296) + b"\1")))
    s.expect(ca, invalid("resources.address-too-long"))


@scenario(MUST, "RFC 3779 §2.2.3.8", "RFC 6487 §7.1", "RFC 6487 §9")
def prefix_of_negative_length(s: Scenario) -> None:
    """A CA's IPv6 prefix has no octets, and says that seven of its bits are unused.

    Its length works out to -7, or to 249 in an unsigned octet. Without the count it would be ::/0,
    which the parent holds.
    """
    ca = s.ta.ca("ca", with_as(f"{KEPT}, ::/0"))
    s.fault(ca, lists("ipv6", der.bits(b"", unused=7)))
    s.expect(ca, invalid("cert.malformed-extension"))


@scenario(MUST, "RFC 3779 §2.2.3.8", "RFC 6487 §7.1", "RFC 6487 §9")
def unused_bits_set(s: Scenario) -> None:
    """A CA's /23 has a one in the unused bit of its last octet.

    RFC 3779 says that unused bits must be zero, and a relying party must reject a certificate whose
    resource extension is not valid. Validators commonly differ, because OpenSSL clears the bits as
    it decodes them. One that kept the bit would read different addresses.
    """
    ca = s.ta.ca("ca", with_as("198.51.100.0/23"))
    s.fault(ca, lists("ipv4", der.bits(bytes([198, 51, 101]), unused=1)))
    s.expect(ca, invalid("der.not-der"))


@scenario(MUST, "RFC 3779 §2.2.3.9", "RFC 6487 §7.1")
def ipv4_range(s: Scenario) -> None:
    """A CA holds an IPv4 range that is no prefix, and has ROAs for its first and last address.

    The bits left out of the minimum are zeros, and those left out of the maximum are ones.
    Filling in either wrongly loses one of the ROAs.
    """
    ca = s.ta.ca("ca", with_as(KEPT))
    first, last = ca.roa("first", "192.0.2.8/32"), ca.roa("last", "192.0.2.191/32")
    s.vary(ca, faults.claims(with_as("192.0.2.8-192.0.2.191")))
    s.expect(first, valid())
    s.expect(last, valid())


@scenario(MUST, "RFC 3779 §2.2.3.9", "RFC 6487 §7.1")
def ipv6_range(s: Scenario) -> None:
    """A CA holds an IPv6 range whose ends both need all 128 bits.

    Its ROAs for the first and the last address are within it.
    """
    ca = s.ta.ca("ca", with_as("2001:db8:ff00::/47"))
    first, last = ca.roa("first", "2001:db8:ff00::1/128"), ca.roa("last", "2001:db8:ff01::2/128")
    s.vary(ca, faults.claims(with_as("2001:db8:ff00::1-2001:db8:ff01::2")))
    s.expect(first, valid())
    s.expect(last, valid())


@scenario(MUST, "RFC 3779 §2.2.3.9")
def range_from_zero(s: Scenario) -> None:
    """A CA holds a range that starts at 0.0.0.0.

    With its zero bits removed, the minimum is a BIT STRING of no bits at all.
    """
    ca = s.ta.ca("ca", with_as("0.0.0.0/0"))
    ca.roa("a", KEPT)
    s.vary(ca, faults.claims(with_as("0.0.0.0-192.0.2.255")))
    s.expect(ca, valid())


@scenario(OPEN, "RFC 3779 §2.2.3.9")
def range_to_last_address(s: Scenario) -> None:
    """A CA holds a range that ends at 255.255.255.255, written with an empty maximum.

    RFC 3779 says to remove all trailing one bits, and also that a maximum must contain at least one
    1 bit. This range cannot meet both rules, so a validator may enforce either.
    """
    ca = s.ta.ca("ca", with_as("0.0.0.0/0"))
    ca.roa("a", KEPT)
    s.vary(ca, faults.claims(with_as("192.0.2.0-255.255.255.255")))
    s.expect(ca, either(valid(), invalid("resources.ip-range-not-minimal")))


@scenario(MUST, "RFC 3779 §2.2.3.6")
def gap_of_one_address(s: Scenario) -> None:
    """A CA lists two blocks with a single address between them.

    They do not touch, so they rightly stay apart.
    """
    ca = s.ta.ca("ca", with_as(KEPT))
    ca.roa("a", "192.0.2.128/25")
    s.vary(ca, faults.claims(with_as("192.0.2.0-192.0.2.126, 192.0.2.128/25")))
    s.expect(ca, valid())


@scenario(MUST, "RFC 3779 §2.2.3.6")
def sorted_by_address_not_encoding(s: Scenario) -> None:
    """A CA lists 10.32.0.0/12 before 10.64.0.0/16, the example in RFC 3779.

    The order goes by address. By their DER octets the two would stand the other way round.
    """
    ca = s.ta.ca("ca", with_as("10.32.0.0/11, 10.64.0.0/16"))
    s.vary(ca, faults.claims(with_as("10.32.0.0/12, 10.64.0.0/16")))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §7.1", "RFC 3779 §2.2.3.8")
def everything(s: Scenario) -> None:
    """A CA and its child each hold every address and every AS number.

    Equal sets encompass each other. The RIRs' top certificates look like this. The size of each
    block overflows an integer that is just wide enough for one address or AS number.
    """
    every = "0.0.0.0/0, ::/0, AS0-AS4294967295"
    child = s.ta.ca("parent", every).ca("child", with_as(KEPT))
    s.vary(child, faults.claims(every))
    s.expect(child, valid())


@scenario(MUST, "RFC 6487 §7.1", "RFC 3779 §2.2.3.6")
def thousands_of_blocks(s: Scenario) -> None:
    """A CA holds 4,096 separate prefixes, and its child the first and the last of them.

    Registries' certificates are this large. A validator must not lose blocks by storing them in a
    table of fixed size.
    """
    parent, child = lineage(s, with_as("10.128.0.0/11"))
    blocks = [f"10.{128 + n // 128}.{n % 128 * 2}.0/24" for n in range(4096)]
    parent.roa("own", blocks[1])
    roa = child.roa("a", blocks[-1])
    spans = tuple(parse_block(each)[1] for each in blocks)
    s.vary(parent, Intent("claims 4,096 prefixes", resources=parent.held._replace(ipv4=spans)))
    s.vary(child, faults.claims(with_as(f"{blocks[0]}, {blocks[-1]}")))
    s.expect(roa, valid())
