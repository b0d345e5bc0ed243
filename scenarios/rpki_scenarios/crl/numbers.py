"""The CRL Number is checked for its form, and otherwise ignored."""

from rpki_generator import der, faults
from rpki_scenarios import MUST, Scenario, invalid, scenario, valid


@scenario(MUST, "RFC 9829 §3.1", "RFC 8897 §3.3", "RFC 6487 §9")
def number_absent(s: Scenario) -> None:
    """A CRL has no CRL Number.

    Its value is of no use in the RPKI, but the extension is still required.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.remove_field("cRLNumber"))
    s.expect(ca.crl, invalid("crl.number-missing"))


@scenario(MUST, "RFC 9829 §3.1")
def number_critical(s: Scenario) -> None:
    """A CRL Number is marked critical.

    This flag is one of the two things about the extension that a relying party must check.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.set_field("cRLNumber.critical", der.TRUE))
    s.expect(ca.crl, invalid("crl.number-critical"))


@scenario(MUST, "RFC 9829 §3.1", "RFC 6487 §9")
def number_twice(s: Scenario) -> None:
    """A CRL has its CRL Number twice.

    A CRL has exactly two extensions. A relying party ignores the number's value, but must not
    ignore a third extension.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.repeat_field("cRLNumber"))
    s.expect(ca.crl, invalid("crl.duplicate-extension"))


@scenario(MUST, "RFC 9829 §3.1")
def number_negative(s: Scenario) -> None:
    """A CRL Number is -1.

    A relying party must check that it is not negative. Read without its sign, it looks like 255.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.numbered(-1))
    s.expect(ca.crl, invalid("crl.number-out-of-range"))


@scenario(MUST, "RFC 9829 §3.1")
def number_zero(s: Scenario) -> None:
    """A CRL Number is 0.

    Unlike a serial number, it need not be positive. Nor need it match the manifest's number.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.crl, faults.numbered(0))
    s.expect(ca.crl, valid())


@scenario(MUST, "RFC 9829 §3.1", "RFC 5280 §5.2.3")
def number_largest(s: Scenario) -> None:
    """A CRL Number is 2^159-1.

    That is the largest that fits in 20 octets, and far more than a machine word holds.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.crl, faults.numbered(2**159 - 1))
    s.expect(ca.crl, valid())


@scenario(MUST, "RFC 9829 §3.1")
def number_too_large(s: Scenario) -> None:
    """A CRL Number is 2^159.

    That is one above the maximum. Its magnitude still fits in 20 octets, but with the sign bit it
    takes 21.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.numbered(2**159))
    s.expect(ca.crl, invalid("crl.number-out-of-range"))


@scenario(MUST, "RFC 9829 §3.1")
def number_not_an_integer(s: Scenario) -> None:
    """The CRL Number extension holds an OCTET STRING.

    A relying party must check that there is an integer in it, so it cannot leave it unparsed.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.retag("cRLNumber.extnValue.value", der.OCTET_STRING))
    s.expect(ca.crl, invalid("crl.malformed"))


@scenario(MUST, "RFC 9829 §3.1", "RFC 9829 §3.2")
def number_goes_down(s: Scenario) -> None:
    """The current CRL has a lower number than the last, and revokes a ROA.

    The manifest alone says which CRL is current. A validator that keeps the CRL with the highest
    number keeps the revoked ROA, and one that suspects a replay misses the ROA added at the same
    time.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old")
    s.vary(ca.crl, faults.numbered(1000))
    s.step("The CRL Number falls from 1000 to 5")
    new = ca.roa("new")
    s.vary(ca.crl, faults.numbered(5))
    s.fault(old, faults.revoked())
    s.expect(ca.crl, valid())
    s.expect(old, invalid("cert.revoked"))
    s.expect(new, valid())


@scenario(MUST, "RFC 9829 §3.1", "RFC 9829 §3.2")
def number_repeated(s: Scenario) -> None:
    """A new CRL has the same number as the last, and revokes a ROA.

    The CA should have increased the number, but a relying party must ignore it. A cache that is
    keyed on the number misses the revocation.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old")
    s.vary(ca.crl, faults.numbered(7))
    s.step("Another CRL is numbered 7")
    new = ca.roa("new")
    s.fault(old, faults.revoked())
    s.expect(ca.crl, valid())
    s.expect(old, invalid("cert.revoked"))
    s.expect(new, valid())
