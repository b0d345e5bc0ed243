"""The overall structure of a certificate, its version and its serial number."""

from rpki_generator import der, faults
from rpki_scenarios import (
    MUST,
    OPEN,
    Scenario,
    either,
    invalid,
    scenario,
    valid,
)


@scenario(MUST, "RFC 6487 §7.2", "RFC 5280 §4.1")
def truncated(s: Scenario) -> None:
    """A CA certificate lacks its second half.

    The manifest lists the hash of the damaged file, so the fetch succeeds. Only this CA is lost,
    and its sibling on the same manifest stays valid.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.truncated())
    s.expect(ca, invalid("cert.malformed"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 6487 §4.6")
def no_validity(s: Scenario) -> None:
    """A CA certificate has no validity field.

    It is good DER and correctly signed, but is not X.509. A parser that takes fields by position
    finds the subject where the dates should be.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("validity"))
    s.expect(ca, invalid("cert.malformed"))


@scenario(MUST, "RFC 6487 §4", "RFC 6487 §7.2")
def field_after_extensions(s: Scenario) -> None:
    """An INTEGER follows the extensions of a CA certificate.

    No field may appear that the profile does not list. A parser that stops reading once it has the
    extensions misses this one, though the signature covers it.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.add_field("tbsCertificate", "surplus", der.integer(1)))
    s.expect(ca, invalid("cert.malformed"))


@scenario(MUST, "RFC 6487 §4.1", "RFC 6487 §7.2")
def version_absent(s: Scenario) -> None:
    """A CA certificate has no version field, which makes it version 1.

    Only version 3 is allowed. The extensions are all there, so a parser that never looks at the
    version notices nothing.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("version"))
    s.expect(ca, invalid("cert.version"))


@scenario(MUST, "RFC 6487 §4.1", "RFC 6487 §7.2")
def ee_version_2(s: Scenario) -> None:
    """The EE certificate of a ROA says that it is of version 2.

    Versions count from zero, so the field holds 1 where it must hold 2. The ROA is invalid.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.set_field("version.value", der.integer(1)))
    s.expect(roa, invalid("cert.version"))


@scenario(MUST, "RFC 6487 §4.1", "RFC 6487 §7.2")
def version_4(s: Scenario) -> None:
    """The version field of a CA certificate holds 3.

    That is version 4, which does not exist. A check for "version 3 or later" lets it through.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("version.value", der.integer(3)))
    s.expect(ca, invalid("cert.version"))


@scenario(MUST, "RFC 6487 §4.2", "RFC 6487 §7.2", "RFC 6487 §9")
def serial_zero(s: Scenario) -> None:
    """A CA certificate has serial number 0.

    The RPKI allows only positive numbers, and requires relying parties to reject what does not fit
    its profile. Validators commonly accept this one all the same, since zero does no harm and RFC
    5280 asks that it be handled gracefully.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.serial(0))
    s.expect(ca, invalid("cert.serial-not-positive"))


@scenario(MUST, "RFC 6487 §4.2", "RFC 6487 §7.2")
def ee_serial_negative(s: Scenario) -> None:
    """The EE certificate of a ROA has a negative serial number.

    An issuer gets one by writing random octets without a leading zero. A validator that reads the
    octets as unsigned takes it for a large positive number.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.serial(-(2**62) - 1))
    s.expect(roa, invalid("cert.serial-not-positive"))


@scenario(MUST, "RFC 5280 §4.1.2.2", "RFC 6487 §4.2")
def serial_of_20_octets(s: Scenario) -> None:
    """A CA certificate has the largest serial number that fits in 20 octets.

    Every certificate user must handle serial numbers of this length. No machine integer holds one.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, faults.serial(2**159 - 1))
    s.expect(ca, valid())


@scenario(OPEN, "RFC 5280 §4.1.2.2")
def serial_of_21_octets(s: Scenario) -> None:
    """A CA certificate has serial number 2^159, which takes 21 octets.

    Issuers must not use more than 20 octets. Relying parties need not handle longer serial numbers,
    and are not told to reject them.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.serial(2**159))
    s.expect(ca, either(invalid("cert.serial-too-long"), valid()))


@scenario(MUST, "RFC 6487 §4.2")
def same_serial_under_two_issuers(s: Scenario) -> None:
    """A CA certificate and the EE certificate of its ROA both have serial number 1.

    Serial numbers are unique for each issuer only. CAs that count from 1 collide all the time.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.vary(ca, faults.serial(1))
    s.vary(roa.ee, faults.serial(1))
    s.expect(roa, valid())


@scenario(MUST, "RFC 6487 §4", "RFC 6487 §7.2")
def issuer_unique_id(s: Scenario) -> None:
    """A CA certificate has an issuerUniqueID.

    X.509 has the field, but the RPKI profile does not list it, and what it does not list must not
    appear.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("issuerUniqueID", der.implicit(1, der.bits(b"issuer"))))
    s.expect(ca, invalid("cert.unique-id"))


@scenario(MUST, "RFC 6487 §4", "RFC 6487 §7.2")
def ee_subject_unique_id(s: Scenario) -> None:
    """The EE certificate of a ROA has a subjectUniqueID.

    The profile forbids every field that it does not list. General X.509 libraries skip this one in
    silence.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.set_field("subjectUniqueID", der.implicit(2, der.bits(b"subject"))))
    s.expect(roa, invalid("cert.unique-id"))
