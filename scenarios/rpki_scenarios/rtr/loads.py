"""Full loads of prefixes."""

from rpki_scenarios import MUST, Scenario, scenario
from rpki_scenarios.rtr._control import loaded
from rpki_scenarios.rtr._payloads import ASN, V4, V6, draft, many_prefixes


@scenario(
    MUST,
    *(f"RFC 6810 §{section}" for section in ("5.4", "5.5", "5.6", "5.7", "5.8", "5", "6.1")),
    reports=("https://github.com/NLnetLabs/routinator/issues/15",),
)
def load_in_version_0(s: Scenario) -> None:
    """A version 0 router asks for all IPv4 and IPv6 prefixes.

    End of Data has 12 octets in this version. A cache that adds the intervals of version 1 sends a
    PDU that the router cannot read.
    """
    s.ta.ca("ca").roa("a", f"{V4}-26", f"{V6}-48")
    s.router(0).load()


@scenario(MUST, *(f"RFC 8210 §{n}" for n in ("5.4", "5.5", "5.6", "5.7", "5.8", "5", "8.1")))
def load_in_version_1(s: Scenario) -> None:
    """A version 1 router asks for all IPv4 and IPv6 prefixes.

    Every PDU of the answer has version 1 and zero in its reserved fields. End of Data has 24
    octets, and repeats the Session ID of the Cache Response.
    """
    s.ta.ca("ca").roa("a", f"{V4}-27", f"{V6}-48")
    s.router(1).load()


@scenario(MUST, *map(draft, ("5.4", "5.5", "5.7", "5.9", "5.10", "5", "8.1")))
def load_in_version_2(s: Scenario) -> None:
    """A version 2 router asks for all IPv4 and IPv6 prefixes.

    The PDUs differ from those of version 1 in their first octet only. A cache that keeps them
    encoded must not hand out the copies that it made for another version.
    """
    s.ta.ca("ca").roa("a", f"{V4}-28", f"{V6}-48")
    s.router(2).load()


@scenario(MUST, "RFC 6810 §5.6", "RFC 6810 §5.7", "RFC 6810 §5.5")
def prefix_length_zero(s: Scenario) -> None:
    """A load has VRPs for 0.0.0.0/0 and ::/0.

    The range of both length fields begins at 0. A cache that takes zero for a missing value drops
    a VRP that covers every route.
    """
    s.extra(s.ta.ca("ca").roa("all", "0.0.0.0/0", "::/0"))
    s.router(0).load()


@scenario(MUST, "RFC 6810 §5.6", "RFC 6810 §5.7")
def longest_prefixes(s: Scenario) -> None:
    """A load has a /32 and a /128, and shorter prefixes with those for their maxLength.

    Every bit of the address counts here, and 128 does not fit in a signed octet.
    """
    ca = s.ta.ca("ca")
    s.extra(ca.roa("hosts", "192.0.2.255/32", "2001:db8:f123:4567:89ab:cdef:1234:5679/128"))
    s.extra(ca.roa("loose", f"{V4}-32", f"{V6}-128"))
    s.router(0).load()


@scenario(MUST, draft("5.9"), draft("5.10"))
def prefixes_end_within_an_octet(s: Scenario) -> None:
    """A load has prefixes that end within an octet, some just beside a multiple of 32 bits.

    A ROA has only the leading bits, so the cache fills in the rest. Version 2 demands zeros there,
    and has the router end the session if it finds anything else.
    """
    ipv6 = "2001:db8:8000::/33", "2001:db8:ffff:fffe::/63", "2001:db8:ffff:ffff:8000::/65"
    s.extra(s.ta.ca("ca").roa("odd", "192.0.2.128/25", "198.51.100.254/31", *ipv6))
    s.router(2).load()


@scenario(MUST, "RFC 6810 §5.5", "RFC 6810 §5.1")
def origin_zero(s: Scenario) -> None:
    """A load has VRPs for AS0.

    They say that a prefix must not be routed at all. If the cache leaves them out, a hijack of that
    prefix is merely not found, where it should be invalid.
    """
    s.extra(s.ta.ca("ca").roa("unrouted", V4, V6, asn=0))
    s.router(0).load()


@scenario(MUST, "RFC 6810 §5.1")
def origins_of_32_bits(s: Scenario) -> None:
    """A load has origins on both sides of 2^16 and 2^31, and the highest AS number.

    The field is an unsigned number of 32 bits. Cut to 16 bits or taken as signed, it authorises
    another AS.
    """
    ca = s.ta.ca("ca")
    for asn in (65535, 65536, 2**31 - 1, 2**31, 2**32 - 1):
        s.extra(ca.roa(f"as{asn}", V4, V6, asn=asn))
    s.router(0).load()


@scenario(MUST, "RFC 6810 §5.5", "RFC 6810 §5.6")
def same_bits_in_both_families(s: Scenario) -> None:
    """An IPv4 and an IPv6 VRP have the same leading bits, lengths and origin.

    The bits of 32.1.13.184/32 are those of 2001:db8::/32. A table whose key lacks the family takes
    one for a duplicate of the other.
    """
    s.extra(s.ta.ca("ca").roa("alike", "32.1.13.184/32", "2001:db8::/32", asn=ASN))
    s.router(0).load()


@scenario(MUST, "RFC 6810 §5.5")
def load_of_many_segments(s: Scenario) -> None:
    """A load has 2,500 prefixes, which take 80 kB.

    That is more than a TCP segment or a buffer of 64 kB holds. No PDU may be lost, cut or repeated
    where one write ends and the next begins.
    """
    s.extra(s.ta.ca("ca").roa("many", *many_prefixes(2500)))
    s.router(0).load()


@scenario(MUST, "RFC 6810 §5.4", "RFC 6810 §6.1")
def second_reset_query(s: Scenario) -> None:
    """A router that has all the data asks for all of it again, on the same connection.

    A router does this when it fears that it has lost its way. It starts from an empty table, so the
    cache must not leave out what it has sent before.
    """
    s.ta.ca("ca").roa("a", V4, V6)
    router = loaded(s, 0)
    router.load()


@scenario(MUST, "RFC 6810 §5.5", "RFC 6810 §5.4")
def reset_query_after_change(s: Scenario) -> None:
    """One ROA replaces another, and the router sends a Reset Query instead of a Serial Query.

    The answer has only announcements, and only of the current data. A cache that replays its
    history would send the old VRP, or a withdrawal for it.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old")
    router = loaded(s, 0)
    s.step("One ROA replaces another")
    ca.withdraw(old)
    ca.roa("new")
    router.load()
