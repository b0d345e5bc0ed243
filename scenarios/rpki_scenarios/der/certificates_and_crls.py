"""BER in certificates and CRLs, inside and outside the part that is signed."""

from rpki_generator import der, faults
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.cert._parts import faulty_cas
from rpki_scenarios.der._parts import padded_integer


@scenario(OPEN, "RFC 6481 §2.2", "RFC 5280 §4.1")
def indefinite_certificate(s: Scenario) -> None:
    """A CA certificate's outer SEQUENCE has an indefinite length.

    The CA must publish DER. But the signed part is DER and its signature is good, and no step of
    path validation looks at the rest.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.ber_length("", "indefinite"))
    s.expect(ca, either(invalid("der.not-der"), valid()))


@scenario(OPEN, "RFC 5280 §4.1.1.3", "RFC 6481 §2.2")
def padded_length_in_certificate(s: Scenario) -> None:
    """A CA certificate's validity has a padded length, and is signed as it stands.

    The CA must sign the DER encoding. A relying party may enforce that, or verify the octets as
    received. Either way, no other CA may be affected.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.ber_length("validity", "padded"))
    s.expect(ca, either(invalid("der.not-der"), valid()))


@scenario(MUST, "RFC 6488 §3", "RFC 5280 §4.1")
def true_not_ff(s: Scenario) -> None:
    """A ROA's EE certificate marks key usage as critical with the octet 01.

    In BER anything but zero is TRUE; in DER only FF is. This certificate is part of a signed
    object, which a relying party must check to be DER. Validators commonly accept it, because their
    ASN.1 libraries read BER.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.set_field("keyUsage.critical", der.TRUE.holding(b"\x01")))
    s.expect(roa, invalid("der.not-der"))


@scenario(MUST, "RFC 6488 §3", "RFC 5280 §4.1")
def default_written_out(s: Scenario) -> None:
    """A ROA's EE certificate spells out that an extension is not critical.

    FALSE is the default, and DER leaves defaults out, so the signed object is not DER. Only a
    decoder that knows the schema can tell. Validators commonly accept it, because their ASN.1
    libraries fill in the default and do not say whether it was written.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.set_field("subjectKeyIdentifier.critical", der.FALSE))
    s.expect(roa, invalid("der.not-der"))


@scenario(OPEN, "RFC 5280 §4.1", "RFC 5280 §4.2")
def indefinite_extension_value(s: Scenario) -> None:
    """The value of a CA certificate's SIA extension has an indefinite length.

    The certificate holds the value in an opaque OCTET STRING, and the signature is good. The CA
    must put DER in that string, but no step of validation checks that it did.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.ber_length("subjectInfoAccess.extnValue.value", "indefinite"))
    s.expect(ca, either(invalid("der.not-der"), valid()))


@scenario(OPEN, "RFC 5280 §4.1", "RFC 5280 §4.2")
def bytes_after_extension_value(s: Scenario) -> None:
    """A NULL follows the value of a CA certificate's IP resources, inside the extension.

    The CA must put the encoding of one value there. A relying party is not told to look beyond
    that value.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.add_field("ipAddrBlocks.extnValue", "value after the first", der.NULL))
    s.expect(ca, either(invalid("der.trailing-data"), valid()))


@scenario(OPEN, "RFC 6481 §2.2", "RFC 5280 §5.1")
def indefinite_crl(s: Scenario) -> None:
    """A CRL's outer SEQUENCE has an indefinite length.

    The CA must publish DER, but the signed part is unchanged. A relying party may accept the CRL,
    or reject it and so lose all that the CA publishes.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.ber_length("", "indefinite"))
    s.expect(ca.crl, either(invalid("der.not-der"), valid()))


@scenario(OPEN, "RFC 5280 §5.1.1.3", "RFC 6481 §2.2")
def indefinite_length_in_crl(s: Scenario) -> None:
    """A CRL's tbsCertList has an indefinite length, and is signed as it stands.

    The CA must sign the DER encoding. A relying party that encodes the list anew finds the
    signature bad, and one that verifies the octets it received finds it good.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.ber_length("tbsCertList", "indefinite"))
    s.expect(ca.crl, either(invalid("der.not-der"), valid()))


@scenario(MUST, "RFC 5280 §5.1.1.3", "RFC 9829 §3.2")
def padded_revoked_serial(s: Scenario) -> None:
    """A CRL lists a ROA's serial number with a needless leading zero octet.

    Not even BER allows that, so the CRL is invalid. A validator that accepts the encoding, and
    compares serial numbers as octets, misses the revocation.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("revoked")
    ca.roa("a")
    s.fault(roa, faults.revoked())
    s.fault(ca.crl, padded_integer("userCertificate"))
    s.expect(ca.crl, invalid("der.not-der"))


@scenario(MUST, "RFC 5280 §5.1.2.4", "RFC 5280 §4.1.2.5.1", "RFC 9829 §3.2", "RFC 6487 §9")
def crl_time_with_offset(s: Scenario) -> None:
    """A CRL's thisUpdate ends in +0000 instead of Z.

    It is the same moment, but DER and the profile know only Z.
    """
    ca = s.ta.ca("ca")
    zoned = faults.edit_field("thisUpdate", lambda time: time.holding(time.content[:-1] + b"+0000"))
    s.fault(ca.crl, zoned)
    s.expect(ca.crl, invalid("der.time-format"))


@scenario(MUST, "RFC 5280 §5.1.2.5", "RFC 5280 §4.1.2.5.2", "RFC 9829 §3.2", "RFC 6487 §9")
def crl_time_with_fraction(s: Scenario) -> None:
    """A CRL's nextUpdate, in 2050, has half a second added.

    DER itself allows the fraction in a GeneralizedTime. The profile forbids it.
    """
    ca = s.ta.ca("ca")
    time = der.Node(der.GENERALIZED_TIME, b"20500601000000.5Z")
    s.fault(ca.crl, faults.set_field("nextUpdate", time))
    s.expect(ca.crl, invalid("der.time-format"))


@scenario(MUST, "RFC 5280 §5.1.2.5", "RFC 9829 §3.2")
def crl_time_not_a_date(s: Scenario) -> None:
    """A CRL's nextUpdate is the 30th of February.

    The month and the day are each in range. Date libraries that roll over into March accept the
    date.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.set_field("nextUpdate", der.Node(der.UTC_TIME, b"490230000000Z")))
    s.expect(ca.crl, invalid("der.time-format"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 5280 §4.1")
def malformed_integers_in_certificate(s: Scenario) -> None:
    """One CA certificate's serial number has a needless zero octet, and another's has no octets.

    Not even BER allows either. With the first, one serial number has two spellings, of which a CRL
    may list the other.
    """
    faulty_cas(s, "der.not-der", padded=padded_integer("serialNumber"))
    faulty_cas(s, "cert.malformed", empty=faults.empty_field("serialNumber"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 6487 §4.8.4")
def malformed_bit_strings(s: Scenario) -> None:
    """The key usage of one CA certificate has no octets, and that of another has 255 unused bits.

    A BIT STRING starts with the number of its unused bits, from 0 to 7. A decoder that trusts that
    octet computes a negative length.
    """
    faulty_cas(
        s,
        "cert.malformed-extension",
        empty=faults.empty_field("keyUsage.value"),
        unused=faults.set_field("keyUsage.value", der.bits(b"\x06", 255)),
    )


@scenario(OPEN, "RFC 5280 §4.2", "RFC 6487 §4.8.4")
def key_usage_with_trailing_zeros(s: Scenario) -> None:
    """The key usage of a CA certificate has the right bits, and then eight zero octets.

    DER drops the zero bits at the end of a list of named bits. The value is unchanged, and no step
    of validation checks how an extension is encoded.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("keyUsage.value", der.bits(b"\x06" + bytes(8))))
    s.expect(ca, either(invalid("der.not-der"), valid()))
