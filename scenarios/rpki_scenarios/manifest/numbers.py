"""The range of manifest numbers, and the ways in which they may rise."""

from rpki_generator import faults
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, missing, scenario, valid
from rpki_scenarios.manifest._parts import LARGEST_NUMBER, LOW_NUMBER, update
from rpki_scenarios.resources._parts import overlong

_OUT_OF_RANGE = "manifest.number-out-of-range"


@scenario(MUST, "RFC 9286 §4.2")
def number_zero(s: Scenario) -> None:
    """A CA's first manifest has the number 0.

    The range starts there. A validator that uses 0 to mean that it has seen no manifest yet must
    not then demand a higher one.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.manifest, faults.numbered(0))
    s.expect(ca.manifest, valid())


@scenario(MUST, "RFC 9286 §4.2", "RFC 9286 §4.4")
def number_negative(s: Scenario) -> None:
    """A manifest has the number -1.

    The ASN.1 allows nothing below 0. Read without its sign this is 255, which would make the CA's
    next manifests look like replays.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest, faults.numbered(-1))
    s.expect(ca.manifest, invalid(_OUT_OF_RANGE))


@scenario(MUST, "RFC 9286 §4.2.1", "RFC 9981 §1")
def number_largest(s: Scenario) -> None:
    """A manifest has the number 2^159-1, the largest that fits in 20 octets.

    Validators must be able to process numbers of that length.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.manifest, faults.numbered(LARGEST_NUMBER))
    s.expect(ca.manifest, valid())


@scenario(OPEN, "RFC 9286 §4.2.1", "RFC 9981 §1")
def number_too_large(s: Scenario) -> None:
    """A manifest has the number 2^159, which takes 21 octets.

    The issuer must not use it. A validator need not cope with it, and is not told to refuse it.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest, faults.numbered(LARGEST_NUMBER + 1))
    s.expect(ca.manifest, either(invalid(_OUT_OF_RANGE), valid()))


@scenario(OPEN, "RFC 9286 §4.2.1")
def number_overlong(s: Scenario) -> None:
    """A manifest's number takes 2,000 octets.

    A validator may refuse it or cope with it. It overruns a buffer meant for 20 octets, and is too
    long for some libraries to print. Neither may cost other CAs their payloads.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, faults.set_field("manifestNumber", overlong(1)))
    s.expect(ca.manifest, either(invalid(_OUT_OF_RANGE), valid()))


@scenario(MUST, "RFC 9286 §4.2.1")
def number_skips(s: Scenario) -> None:
    """Manifest 9 is followed by manifest 10000.

    A validator need not have seen each manifest, so any higher number will do. Compared as text,
    whether decimal or hexadecimal, 10000 would sort before 9.
    """
    ca, _, new = update(s, "The number jumps", faults.numbered(9))
    s.vary(ca.manifest, faults.numbered(10000))
    s.expect(new, valid())


@scenario(MUST, "RFC 9286 §4.2.1")
def number_passes_64_bits(s: Scenario) -> None:
    """Manifest 2^64-1 is followed by manifest 2^64.

    In a 64-bit integer the second is 0, and looks like a replay.
    """
    ca, _, new = update(s, "The number rises by one", faults.numbered(2**64 - 1))
    s.vary(ca.manifest, faults.numbered(2**64))
    s.expect(new, valid())


@scenario(MUST, "RFC 9286 §4.2.1")
def number_rises_in_last_octet(s: Scenario) -> None:
    """Two successive manifest numbers of 20 octets differ only in their last bit.

    A validator that keeps the number as a float, or caps it, finds them equal.
    """
    ca, _, new = update(s, "The number rises by one", faults.numbered(LARGEST_NUMBER - 1))
    s.vary(ca.manifest, faults.numbered(LARGEST_NUMBER))
    s.expect(new, valid())


@scenario(MUST, "RFC 9286 §4.2.1", "RFC 9286 §4.4")
def forged_high_number(s: Scenario) -> None:
    """A forged manifest with the largest number comes between two genuine ones.

    A new manifest's number is compared only with those of validated manifests. If a forgery
    counted, one bad fetch would block all of the CA's later manifests.
    """
    ca, old, new = update(s, "A forged manifest is served")
    s.fault(ca.manifest, faults.numbered(LARGEST_NUMBER), faults.bad_signature())
    s.expect(ca.manifest, invalid("cms.bad-signature"))
    s.expect(old, valid())
    s.step("The CA's own next manifest is served")
    s.mend(ca.manifest)
    s.expect(new, valid())


@scenario(OPEN, "RFC 9286 §4.2.1", "RFC 9286 §6.6")
def high_number_in_failed_fetch(s: Scenario) -> None:
    """Manifest 1 is followed by manifest 1000, which lacks a file, and then by manifest 3.

    Manifest 1000 was valid in itself, but its fetch failed. The RFC does not say whether that
    makes it one of the "previously validated manifests" that the next has to exceed.
    """
    ca, _, new = update(s, "Manifest 1000 lacks a file")
    s.fault(ca.manifest, faults.numbered(1000))
    s.fault(new, faults.dropped())
    s.expect(new, missing())
    s.step("Manifest 3 is complete")
    s.mend(ca.manifest)
    s.mend(new)
    ca.roa("newest")
    s.expect(ca.manifest, either(valid(), invalid(LOW_NUMBER)))
