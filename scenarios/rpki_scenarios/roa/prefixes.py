"""A ROA's prefixes and their maxLength, at and beyond their bounds."""

from rpki_generator import der, faults
from rpki_generator.resources import encode_range, parse_block
from rpki_scenarios import MUST, Scenario, invalid, scenario, valid
from rpki_scenarios.roa._parts import IPV4, IPV6, relist, specimen

_BOUNDS_ADDED = (
    "https://github.com/cloudflare/cfrpki/pull/90",
    "https://github.com/lolepezy/rpki-prover/pull/74",
    "https://github.com/NLnetLabs/rpki-rs/pull/154",
)


@scenario(
    MUST,
    "RFC 9582 §4.3.2.2",
    "RFC 9582 §5",
    reports=("https://github.com/dragonresearch/rpki.net/issues/660", *_BOUNDS_ADDED),
)
def max_length_too_short(s: Scenario) -> None:
    """A /24 has maxLength 23.

    No route could match such a VRP, yet it would make every route for the prefix invalid. The
    whole ROA is rejected, with its good IPv6 prefix.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.set_field("ipv4.maxLength", der.integer(23)))
    s.expect(roa, invalid("roa.max-length"))


@scenario(MUST, "RFC 9582 §4.3.2.2", "RFC 9582 §5", reports=_BOUNDS_ADDED)
def max_length_33(s: Scenario) -> None:
    """An IPv4 prefix has maxLength 33.

    That would be legal for IPv6, but the limit for IPv4 is 32. A router that is sent such a VRP may
    drop its session with the cache.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.set_field("ipv4.maxLength", der.integer(33)))
    s.expect(roa, invalid("roa.max-length"))


@scenario(MUST, "RFC 9582 §4.3.2.2", "RFC 9582 §5", reports=_BOUNDS_ADDED)
def max_length_129(s: Scenario) -> None:
    """An IPv6 prefix has maxLength 129.

    It is not to be clamped to 128, and the good IPv4 prefix before it is lost too.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.set_field("ipv6.maxLength", der.integer(129)))
    s.expect(roa, invalid("roa.max-length"))


@scenario(MUST, "RFC 9582 §4.3.2.2", "RFC 9582 §5")
def max_length_zero(s: Scenario) -> None:
    """A /24 has maxLength 0.

    A parser that uses zero to mean absent takes this for a plain /24.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.set_field("ipv4.maxLength", der.integer(0)))
    s.expect(roa, invalid("roa.max-length"))


@scenario(MUST, "RFC 9582 §4.3.2.2", "RFC 9582 §5")
def max_length_negative(s: Scenario) -> None:
    """An IPv6 prefix has maxLength -128.

    That is what a CA gets by writing 128 in one octet. Read as unsigned, it looks fine.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.set_field("ipv6.maxLength", der.integer(-128)))
    s.expect(roa, invalid("roa.max-length"))


@scenario(MUST, "RFC 9582 §4.3.2.2", "RFC 9582 §5")
def max_length_wraps(s: Scenario) -> None:
    """A /24 has maxLength 2^64 + 25.

    Narrowed to any machine integer before it is checked, this is a harmless 25.
    """
    roa = specimen(s)
    s.fault(roa.content, faults.set_field("ipv4.maxLength", der.integer(2**64 + 25)))
    s.expect(roa, invalid("roa.max-length"))


@scenario(MUST, "RFC 9582 §4.3.2.2", "RFC 9319 §5")
def max_length_at_bound(s: Scenario) -> None:
    """A ROA's prefixes have maxLength 32 and 128.

    Operators are advised against such loose ROAs, which invite hijacks of more specific routes.
    That advice is not for a validator to enforce.
    """
    roa = specimen(s)
    s.expect(roa, valid(payloads=relist(s, roa, f"{IPV4}-32", f"{IPV6}-128")))


@scenario(MUST, "RFC 9582 §4.3.2.2")
def max_length_on_some(s: Scenario) -> None:
    """Of a ROA's three prefixes, only the middle one has a maxLength.

    Where it is absent it equals that prefix's own length, and does not carry over from the entry
    before.
    """
    roa = specimen(s)
    payloads = relist(s, roa, "192.0.2.0/26", "192.0.2.128/26-28", "198.51.100.0/24")
    s.expect(roa, valid(payloads=payloads))


@scenario(MUST, "RFC 9582 §4", "RFC 9582 §4.3.2.1")
def default_routes(s: Scenario) -> None:
    """A ROA lists 0.0.0.0/0 and ::/0.

    Each is a BIT STRING of no bits, the shortest that the syntax allows.
    """
    roa = specimen(s)
    s.expect(roa, valid(payloads=relist(s, roa, "0.0.0.0/0", "::/0")))


@scenario(MUST, "RFC 9582 §4", "RFC 9582 §4.3.2.1")
def host_routes(s: Scenario) -> None:
    """A ROA lists a /32 and a /128.

    Few networks would carry such routes, but they are the longest prefixes allowed, and are
    valid.
    """
    roa = specimen(s)
    s.expect(roa, valid(payloads=relist(s, roa, "192.0.2.255/32", "2001:db8:ff00::1/128")))


@scenario(MUST, "RFC 9582 §4.3.2.1", "RFC 3779 §2.2.3.8")
def odd_lengths(s: Scenario) -> None:
    """A ROA's prefixes end inside an octet: a /9, a /23, a /31 and a /65.

    The length is that of the BIT STRING, minus its unused bits. The /65 reaches just into the
    second half of an IPv6 address.
    """
    roa = specimen(s)
    prefixes = "10.128.0.0/9", "192.0.2.0/23", "198.51.100.254/31", "2001:db8:ff00:0:8000::/65"
    s.expect(roa, valid(payloads=relist(s, roa, *prefixes)))


@scenario(MUST, "RFC 9582 §4.3.2.1", "RFC 3779 §2.2.3.8")
def trailing_zero_octets(s: Scenario) -> None:
    """A ROA lists 10.0.0.0/24 and 2001:db8::/64, whose last octets are zero.

    Unlike a set of named bits, a prefix keeps its trailing zeros. Stripping them would authorize
    a far larger block.
    """
    roa = specimen(s)
    s.expect(roa, valid(payloads=relist(s, roa, "10.0.0.0/24", "2001:db8::/64")))


@scenario(MUST, "RFC 9582 §4", "RFC 9455 §4")
def thousand_prefixes(s: Scenario) -> None:
    """One ROA lists a thousand prefixes.

    CAs are advised to issue a ROA for each prefix, but the syntax sets no limit, and ROAs of
    this size are published.
    """
    roa = specimen(s)
    prefixes = (f"2001:db8:{0xF000 + n:x}::/48" for n in range(1000))
    s.expect(roa, valid(payloads=relist(s, roa, *prefixes)))


@scenario(MUST, "RFC 9582 §4", "RFC 9582 §5")
def ipv4_prefix_of_33_bits(s: Scenario) -> None:
    """An IPv4 prefix has 33 bits.

    Its first 32 lie within the EE certificate, so only a check of the length finds it.
    """
    roa = specimen(s)
    address = der.bits(bytes([192, 0, 2, 0, 0]), unused=7)
    s.fault(roa.content, faults.set_field("ipv4.address", address))
    s.expect(roa, invalid("roa.prefix-too-long"))


@scenario(MUST, "RFC 9582 §4", "RFC 9582 §5")
def ipv6_prefix_of_304_bits(s: Scenario) -> None:
    """An IPv6 prefix has 304 bits.

    It overruns a buffer of 16 octets, and in an 8-bit counter its length comes out as 48.
    """
    roa = specimen(s)
    address = der.bits(bytes.fromhex("20010db8ff00") + bytes(32))
    s.fault(roa.content, faults.set_field("ipv6.address", address))
    s.expect(roa, invalid("roa.prefix-too-long"))


@scenario(MUST, "RFC 9582 §4.3.2.1", "RFC 3779 §2.2.3.8", "RFC 9582 §5")
def prefix_of_negative_length(s: Scenario) -> None:
    """An IPv4 prefix has no octets, and says that seven of its bits are unused.

    Its length works out to -7, or to 249 in an unsigned octet. Without the count it would be
    0.0.0.0/0, which the EE certificate holds.
    """
    roa = specimen(s, "0.0.0.0/0")
    s.fault(roa.content, faults.set_field("ipv4.address", der.bits(b"", unused=7)))
    s.expect(roa, invalid("roa.malformed"))


@scenario(MUST, "RFC 9582 §4.3.2.1", "RFC 3779 §2.2.3.8", "RFC 9582 §5")
def unused_bits_set(s: Scenario) -> None:
    """A /25 has ones in the seven unused bits of its last octet.

    They have to be zero, and a relying party must reject a ROA whose content breaks that rule.
    Validators commonly differ, because their decoders clear the bits. Passed on as they are, the
    bits would make a VRP with host bits set.
    """
    roa = specimen(s)
    address = der.bits(bytes([192, 0, 2, 0x7F]), unused=7)
    s.fault(roa.content, faults.set_field("ipv4.address", address))
    s.expect(roa, invalid("der.not-der"))


@scenario(MUST, "RFC 9582 §4.3", "RFC 9582 §5")
def address_range(s: Scenario) -> None:
    """A ROA has an address range where a prefix belongs.

    Certificates may list ranges, and a ROA may not. A validator that uses one parser for both would
    accept this ROA.
    """
    roa = specimen(s)
    addresses = encode_range(*parse_block("192.0.2.0-192.0.2.191"))
    s.fault(roa.content, faults.set_field("ipv4.address", addresses))
    s.expect(roa, invalid("roa.malformed"))


@scenario(MUST, "RFC 9582 §4.3.1", "RFC 9582 §5")
def ipv4_mapped(s: Scenario) -> None:
    """A ROA lists ::ffff:192.0.2.0/120, which its EE certificate and its CA hold.

    That is an IPv4 prefix mapped into IPv6. RFC 9582 forbids it in §4.3.1, and §5 has a relying
    party reject a ROA that breaks any requirement of §4. Validators commonly differ: RFC 6482 had
    no such rule, and they output an ordinary IPv6 VRP. Software that converts it back would let any
    holder of that IPv6 block authorize routes for IPv4 addresses.
    """
    roa = specimen(s)
    address = der.bits(bytes(10) + bytes([0xFF, 0xFF, 192, 0, 2]))
    s.fault(roa.content, faults.set_field("ipv6.address", address))
    s.fault(roa.ee, faults.also_claims("::ffff:c000:200/120"))
    s.expect(roa, invalid("roa.ipv4-mapped"))
