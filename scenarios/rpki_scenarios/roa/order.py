"""Order, overlap and repetition.

RFC 9582 recommends a canonical form to CAs, and warns them that validators may come to insist on
it. So a ROA that departs from that form may be accepted or rejected, but only as a whole.
"""

from collections.abc import Iterable

from rpki_generator import der, faults
from rpki_generator.payloads import Vrp
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.model.outcomes import Either
from rpki_scenarios.roa._parts import IPV4, IPV6, OTHER_IPV4, relist, specimen


def _tolerated(rule: str, payloads: Iterable[Vrp]) -> Either:
    return either(valid(rule, payloads=payloads), invalid(rule))


@scenario(OPEN, "RFC 9582 §4.3.3")
def prefixes_unsorted(s: Scenario) -> None:
    """A ROA lists two prefixes in descending order.

    Sorting is only recommended, and many published ROAs are older than that advice.
    """
    roa = specimen(s)
    s.expect(roa, _tolerated("roa.not-sorted", relist(s, roa, OTHER_IPV4, IPV4)))


@scenario(OPEN, "RFC 9582 §4.3.3")
def ipv6_before_ipv4(s: Scenario) -> None:
    """A ROA lists its IPv6 family before its IPv4 family.

    In a certificate that is an error. In a ROA it only departs from the recommended form.
    """
    roa = specimen(s)
    s.expect(roa, _tolerated("roa.not-sorted", relist(s, roa, IPV6, IPV4)))


@scenario(OPEN, "RFC 9582 §4.3.3", "RFC 9582 §4.3.2.3")
def entry_repeated(s: Scenario) -> None:
    """A ROA lists the very same entry twice.

    A ROA may repeat a prefix, but the canonical form has no exact duplicates.
    """
    roa = specimen(s)
    s.expect(roa, _tolerated("roa.duplicate-prefix", relist(s, roa, IPV4, IPV4)))


@scenario(OPEN, "RFC 9582 §4.3.2.2")
def superfluous_max_length(s: Scenario) -> None:
    """A /24 has maxLength 24.

    That is within the bounds, and very common. CAs should leave it out, and are told that
    validators may come to treat it as an encoding error.
    """
    roa = specimen(s)
    s.expect(roa, _tolerated("roa.superfluous-max-length", relist(s, roa, f"{IPV4}-24")))


@scenario(MUST, "RFC 9582 §4.3.2.3")
def prefix_with_two_max_lengths(s: Scenario) -> None:
    """A ROA lists one prefix twice, with maxLength 25 and then 26.

    This is not recommended, but it is expressly allowed, and it is in canonical form. Each entry
    is a VRP.
    """
    roa = specimen(s)
    payloads = relist(s, roa, f"{IPV4}-25", f"{IPV4}-26")
    s.expect(roa, valid("roa.duplicate-prefix", payloads=payloads))


@scenario(MUST, "RFC 9582 §4.3.2.3")
def nested_prefixes(s: Scenario) -> None:
    """A ROA lists a /24 with maxLength 26, and a /28 inside it.

    Blocks in a certificate may not overlap, but a ROA's may. The /28 is authorized only by its
    own entry.
    """
    roa = specimen(s)
    s.expect(roa, valid(payloads=relist(s, roa, f"{IPV4}-26", "192.0.2.0/28")))


@scenario(MUST, "RFC 9582 §4.3.2.2", "RFC 9582 §5")
def adjacent_prefixes(s: Scenario) -> None:
    """A ROA lists the two halves of a /24, and its EE certificate the /24.

    The certificate has to merge the two halves. The ROA's prefixes must not be merged, because the
    /24 itself is not authorized.
    """
    roa = specimen(s)
    s.expect(roa, valid(payloads=relist(s, roa, "192.0.2.0/25", "192.0.2.128/25")))


@scenario(
    MUST,
    "RFC 9582 §4.3.2.2",
    reports=(
        "https://github.com/RIPE-NCC/rpki-validator/issues/31",
        "https://github.com/NLnetLabs/rpki-rs/pull/195",
    ),
)
def same_payload_two_ways(s: Scenario) -> None:
    """Two ROAs give the same origin and prefix, and one spells out the maxLength.

    They mean the same, and make one VRP. It is there even for a validator that rejects the
    superfluous maxLength.
    """
    ca = s.ta.ca("ca")
    plain, spelled = ca.roa("plain", IPV4, asn=64511), ca.roa("spelled", IPV4, asn=64511)
    s.vary(spelled.content, faults.set_field("maxLength", der.integer(24)))
    s.expect(plain, valid())
    s.expect(spelled, _tolerated("roa.superfluous-max-length", spelled.payloads()))
