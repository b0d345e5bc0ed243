"""The AS extension and its canonical form. The ROA below each CA shows whether it was accepted."""

from rpki_generator import der, faults
from rpki_generator.tree.objects.ca import Ca
from rpki_scenarios import MUST, OPEN, TRIMMING, Scenario, either, invalid, scenario, valid
from rpki_scenarios.resources._parts import KEPT, lists, two_of_a_kind


def _holder(s: Scenario, name: str = "ca") -> Ca:
    return s.ta.ca(name, f"{KEPT}, AS64496-AS64511")


@scenario(MUST, "RFC 6487 §4.8.11", "RFC 6487 §7.2")
def as_only(s: Scenario) -> None:
    """Two CAs hold an AS number and no address, and each certifies the same router key.

    They can issue no ROA, but are good CAs. One manifest's EE certificate inherits only AS numbers.
    The other inherits addresses too, as published manifests do. Manifests are not under test here,
    so accepting either one gives the router key.
    """
    first, second = (ca.router("r") for ca in two_of_a_kind(s, "AS64500", "asn=inherit"))
    s.vary(second, faults.subject_key(first.key))
    for router in (first, second):
        s.no_witness(router.issuer)
        s.expect(router, valid())


@scenario(MUST, "RFC 6487 §4.8.11", "RFC 6487 §7.2")
def as_not_critical(s: Scenario) -> None:
    """A CA's AS extension is not marked critical.

    Each resource extension must be critical, even when the other one already is.
    """
    ca = _holder(s)
    s.fault(ca, faults.remove_field("autonomousSysIds.critical"))
    s.expect(ca, invalid("resources.as-not-critical"))


@scenario(MUST, "RFC 6487 §4.8.11", "RFC 6487 §7.2")
def asnum_absent(s: Scenario) -> None:
    """A CA's AS extension is an empty SEQUENCE.

    The ASN.1 makes both its members optional, but the profile wants AS numbers or ``inherit``.
    """
    ca = _holder(s)
    s.fault(ca, faults.remove_field("asnum"))
    s.expect(ca, invalid("resources.as-empty"))


@scenario(MUST, "RFC 6487 §4.8.11", "RFC 6487 §7.2", "RFC 3779 §3.2.3.3")
def as_list_empty(s: Scenario) -> None:
    """A CA's list of AS numbers is there, and empty.

    A CA without AS numbers leaves the extension out.
    """
    ca = _holder(s)
    s.fault(ca, lists("asn"))
    s.expect(ca, invalid("resources.as-empty"))


@scenario(MUST, "RFC 6487 §7.1", "RFC 6487 §4.8.11", "RFC 6487 §9")
def as_number_without_list(s: Scenario) -> None:
    """A CA's AS extension has a bare AS number where the list belongs.

    The choice is between ``inherit`` and a list. A validator that takes whatever is not a list for
    ``inherit`` gives this CA all of its parent's AS numbers.
    """
    ca = _holder(s)
    s.fault(ca, faults.set_field("asnum.value", der.integer(64500)))
    s.expect(ca, invalid("cert.malformed-extension"))


@scenario(MUST, "RFC 6487 §4.8.11", "RFC 6487 §7.2")
def rdi(s: Scenario) -> None:
    """Beside its AS numbers, a CA inherits routing domain identifiers.

    RFC 3779 has this field for another routing protocol, and the RPKI forbids it.
    """
    ca = _holder(s)
    s.fault(ca, faults.set_field("rdi", der.explicit(1, der.NULL)))
    s.expect(ca, invalid("resources.rdi"))


@scenario(MUST, "RFC 3779 §3.2.3.4", "RFC 6487 §2", "RFC 6487 §7.1", "RFC 6487 §9")
def as_unsorted(s: Scenario) -> None:
    """A CA lists two AS numbers in descending order.

    Like addresses, they have to ascend, so that two lists can be compared in one pass.
    """
    ca = _holder(s)
    s.fault(ca, lists("asn", "AS64510", "AS64500"))
    s.expect(ca, invalid("resources.as-order"))


@scenario(MUST, "RFC 3779 §3.2.3.4", "RFC 6487 §2", "RFC 6487 §7.1", "RFC 6487 §9")
def as_overlap(s: Scenario) -> None:
    """A CA lists an AS range, and then the last number of that range again.

    No two items may share a number.
    """
    ca = _holder(s)
    s.fault(ca, lists("asn", "AS64496-AS64500", "AS64500"))
    s.expect(ca, invalid("resources.as-overlap"))


@scenario(MUST, "RFC 3779 §3.2.3.4", "RFC 6487 §2", "RFC 6487 §7.1", "RFC 6487 §9")
def as_not_merged(s: Scenario) -> None:
    """A CA lists two consecutive AS numbers one by one.

    Even two in a row make a range, and have to be written as one.
    """
    ca = _holder(s)
    s.fault(ca, lists("asn", "AS64500", "AS64501"))
    s.expect(ca, invalid("resources.as-not-merged"))


@scenario(MUST, "RFC 3779 §3.2.3.9", "RFC 6487 §7.1")
def as_range_reversed(s: Scenario) -> None:
    """A CA lists an AS range whose minimum is above its maximum.

    The parent holds both ends. Counting from the first to the second would wrap around through
    every other AS number.
    """
    ca = _holder(s)
    s.fault(ca, lists("asn", "AS64510-AS64500"))
    s.expect(ca, invalid("resources.as-range-reversed"))


@scenario(OPEN, "RFC 3779 §3.2.3.8", "RFC 6487 §2")
def as_range_of_one(s: Scenario) -> None:
    """A CA writes one AS number as a range from itself to itself.

    That gives the set a second encoding, against the purpose of a canonical form. But RFC 3779
    has no sentence that forbids it, as it has for addresses.
    """
    ca = _holder(s)
    s.vary(ca, lists("asn", der.sequence(min=der.integer(64500), max=der.integer(64500))))
    rule = "resources.as-range-is-single"
    s.expect(ca, either(valid(rule), invalid(rule)))


@scenario(MUST, "RFC 3779 §3.3", "RFC 6487 §7.2")
def as_beyond_32_bits(s: Scenario) -> None:
    """A CA lists the AS number 2^32 + 64500.

    An ASId is an INTEGER of any size. The parent does not hold this number, but does hold AS64500,
    which is the same number truncated to 32 bits. A validator that trims overclaims may trim it.
    """
    ca = _holder(s)
    s.fault(ca, lists("asn", der.integer(2**32 + 64500)))
    rejected = invalid("resources.as-out-of-range")
    s.expect(ca, rejected, under={TRIMMING: either(rejected, valid())})


@scenario(MUST, "RFC 3779 §3.3", "RFC 6487 §7.2")
def as_range_beyond_32_bits(s: Scenario) -> None:
    """Three CAs each list an AS range with an end that does not fit in 32 bits.

    The first range has 2^32 added to its maximum, the second 2^64, and the third has 2^64 taken
    from its minimum. Truncated, each is the range that the parent holds. A validator that trims
    overclaims may trim them.
    """
    rejected = invalid("resources.as-out-of-range")
    ends = {"high": ("max", 2**32 + 64511), "higher": ("max", 2**64 + 64511)}
    for name, (end, asn) in {**ends, "low": ("min", 64496 - 2**64)}.items():
        ca = _holder(s, name)
        s.fault(ca, faults.set_field(f"asnum.{end}", der.integer(asn)))
        s.expect(ca, rejected, under={TRIMMING: either(rejected, valid())})


@scenario(MUST, "RFC 3779 §3.3", "RFC 6487 §7.2")
def as_negative(s: Scenario) -> None:
    """A CA writes AS4200000000 without the leading zero octet, which makes it negative.

    Read as unsigned, it is a number that the parent holds. Read correctly, it is a number that
    nobody holds. A validator that trims overclaims may trim it.
    """
    ca = _holder(s)
    s.fault(ca, lists("asn", der.integer(4200000000 - 2**32)))
    rejected = invalid("resources.as-out-of-range")
    s.expect(ca, rejected, under={TRIMMING: either(rejected, valid())})


@scenario(MUST, "RFC 3779 §3.2.3.4", "RFC 3779 §3.2.3.10")
def as_extremes(s: Scenario) -> None:
    """A CA lists AS1 and AS4294967295, and ranges across the 16-bit and 31-bit boundaries.

    The list is in ascending order only if the numbers are read as unsigned, with all 32 bits.
    That some of them are reserved does not matter to a validator.
    """
    ca = s.ta.ca("ca", f"{KEPT}, AS0-AS4294967295")
    s.vary(
        ca, faults.claims(f"{KEPT}, AS1, AS65535-AS65536, AS2147483647-AS2147483648, AS4294967295")
    )
    s.expect(ca, valid())


@scenario(OPEN, "RFC 3779 §3.2.3.10")
def as_zero(s: Scenario) -> None:
    """A CA lists AS0 by itself, under a trust anchor that holds it.

    RFC 3779 allows any INTEGER, and ranges from zero are common. But AS0 is never allocated to
    anybody, so a validator may refuse it.
    """
    ca = s.ta.ca("ca", f"{KEPT}, AS0-AS64511")
    s.vary(ca, faults.claims(f"{KEPT}, AS0"))
    s.expect(ca, either(valid(), invalid("resources.as-out-of-range")))


@scenario(MUST, "RFC 3779 §3.2.3.4")
def as_gap_of_one(s: Scenario) -> None:
    """A CA lists AS numbers and a range, each with one number missing before the next.

    They are not contiguous, so this is the canonical form.
    """
    ca = _holder(s)
    s.vary(ca, faults.claims(f"{KEPT}, AS64496, AS64498-AS64499, AS64501, AS64503"))
    s.expect(ca, valid())
