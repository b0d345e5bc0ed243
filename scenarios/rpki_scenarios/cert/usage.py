"""What a key may do: basic constraints, key usage and extended key usage."""

from rpki_generator import der, faults, oids, x509
from rpki_scenarios import (
    MUST,
    Scenario,
    invalid,
    scenario,
)
from rpki_scenarios.cert._parts import (
    CRL_SIGN,
    DIGITAL_SIGNATURE,
    KEY_CERT_SIGN,
    NON_REPUDIATION,
    SERVER_AUTH,
    faulty_cas,
    faulty_ees,
    instead,
    not_critical,
)


@scenario(MUST, "RFC 6487 §4.8.1", "RFC 6487 §7.2")
def basic_constraints_missing(s: Scenario) -> None:
    """A CA certificate has no basic constraints.

    Its key usage and SIA are those of a CA, but without this extension its key may not verify
    certificates.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("basicConstraints"))
    s.expect(ca, invalid("cert.basic-constraints-missing"))


@scenario(MUST, "RFC 6487 §4.8.1", "RFC 6487 §7.2")
def basic_constraints_not_critical(s: Scenario) -> None:
    """The basic constraints of a CA certificate are not critical.

    The cA flag is set, which is all that general X.509 libraries check. The profile requires the
    extension to be critical.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, not_critical("basicConstraints"))
    s.expect(ca, invalid("cert.basic-constraints-not-critical"))


@scenario(MUST, "RFC 5280 §6.1.4", "RFC 6487 §4.8.1", "RFC 6487 §7.2")
def ca_flag_not_set(s: Scenario) -> None:
    """The basic constraints of a CA certificate leave cA false.

    The mere presence of the extension does not make a CA. Nothing that this key signed is valid.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("basicConstraints.cA"))
    s.expect(ca, invalid("cert.basic-constraints-not-ca"))


@scenario(MUST, "RFC 6487 §4.8.1", "RFC 6487 §7.2")
def path_length(s: Scenario) -> None:
    """A CA certificate has a path length constraint.

    The tree keeps well within it, but the field must not be present at all.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("pathLenConstraint", der.integer(5)))
    s.expect(ca, invalid("cert.path-length"))


@scenario(MUST, "RFC 6487 §4.8.1", "RFC 6487 §7.2")
def path_length_zero(s: Scenario) -> None:
    """A CA certificate has a path length constraint of 0.

    The CA has no CAs below it, so the constraint is met. Code that uses 0 for "absent" misses the
    forbidden field.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("pathLenConstraint", der.integer(0)))
    s.expect(ca, invalid("cert.path-length"))


@scenario(MUST, "RFC 6487 §4.8.1", "RFC 6487 §7.2")
def ee_basic_constraints(s: Scenario) -> None:
    """The EE certificate of a ROA has basic constraints with cA false.

    That is usual in the web PKI, and the value is accurate. In the RPKI only a CA certificate may
    have the extension.
    """
    roa = s.ta.ca("ca").roa("a")
    constraints = x509.extension(
        "basicConstraints", oids.BASIC_CONSTRAINTS, der.sequence(), critical=True
    )
    s.fault(roa.ee, faults.add_extension(constraints))
    s.expect(roa, invalid("cert.basic-constraints-forbidden"))


@scenario(MUST, "RFC 6487 §4.8.1", "RFC 6487 §4.8.4", "RFC 6488 §3")
def ee_is_a_ca(s: Scenario) -> None:
    """The certificate in a ROA has the basic constraints and key usage of a CA.

    A signed object must be verified by an EE certificate. A certificate inside a signed object must
    therefore meet the EE profile, whatever its extensions say.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.add_extension(x509.BASIC_CONSTRAINTS), instead(x509.CA_KEY_USAGE))
    s.expect(roa, invalid("cert.basic-constraints-forbidden", "cert.key-usage"))


@scenario(MUST, "RFC 5280 §6.1.4", "RFC 6487 §4.8.1", "RFC 6487 §4.8.4", "RFC 5280 §4.2.1.9")
def ee_acts_as_ca(s: Scenario) -> None:
    """A certificate with the key usage of an EE and no basic constraints has a publication point.

    Its key has signed a manifest, a CRL and a ROA. A validator that follows any SIA lets an end
    entity issue certificates.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("basicConstraints"), instead(x509.EE_KEY_USAGE))
    s.expect(ca, invalid("cert.basic-constraints-missing", "cert.key-usage"))


@scenario(MUST, "RFC 6487 §4.8.4", "RFC 6487 §7.2")
def key_usage_missing(s: Scenario) -> None:
    """A CA certificate has no key usage.

    In general X.509 that leaves the key unrestricted. In the RPKI the extension must be present.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("keyUsage"))
    s.expect(ca, invalid("cert.key-usage-missing"))


@scenario(MUST, "RFC 6487 §4.8.4", "RFC 6487 §7.2")
def ee_key_usage_missing(s: Scenario) -> None:
    """The EE certificate of a ROA has no key usage.

    CMS libraries then let the key sign anything. The profile needs digitalSignature to be stated.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.remove_field("keyUsage"))
    s.expect(roa, invalid("cert.key-usage-missing"))


@scenario(MUST, "RFC 6487 §4.8.4", "RFC 6487 §7.2")
def key_usage_not_critical(s: Scenario) -> None:
    """The key usage of a CA certificate is not critical.

    RFC 5280 only recommends marking it critical, but the RPKI profile requires that.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, not_critical("keyUsage"))
    s.expect(ca, invalid("cert.key-usage-not-critical"))


@scenario(MUST, "RFC 6487 §4.8.4", "RFC 6487 §7.2")
def ee_key_usage_not_critical(s: Scenario) -> None:
    """The key usage of a ROA's EE certificate is not critical.

    The right bit is set. The extension is critical in EE certificates just as in those of CAs.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, not_critical("keyUsage"))
    s.expect(roa, invalid("cert.key-usage-not-critical"))


@scenario(MUST, "RFC 6487 §4.8.4", "RFC 5280 §6.1.4")
def key_usage_without_cert_sign(s: Scenario) -> None:
    """The key usage of a CA certificate is only cRLSign.

    Without keyCertSign the key may not sign certificates, not even the EE certificate of its
    manifest.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, instead(x509.key_usage(CRL_SIGN)))
    s.expect(ca, invalid("cert.key-usage"))


@scenario(MUST, "RFC 6487 §4.8.4", "RFC 6487 §7.2")
def key_usage_with_digital_signature(s: Scenario) -> None:
    """A CA's key usage has digitalSignature besides keyCertSign and cRLSign.

    Those two must be the only bits. A validator that tests for the bits that it needs misses the
    third.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, instead(x509.key_usage(DIGITAL_SIGNATURE, KEY_CERT_SIGN, CRL_SIGN)))
    s.expect(ca, invalid("cert.key-usage"))


@scenario(MUST, "RFC 6487 §4.8.4", "RFC 6487 §7.2")
def key_usage_with_ninth_bit(s: Scenario) -> None:
    """A CA's key usage also has decipherOnly.

    That bit lies in a second octet. The first octet is exactly right, and may be all that a
    validator reads.
    """
    ca = s.ta.ca("ca")
    decipher_only = 8
    s.fault(ca, instead(x509.key_usage(KEY_CERT_SIGN, CRL_SIGN, decipher_only)))
    s.expect(ca, invalid("cert.key-usage"))


@scenario(MUST, "RFC 6487 §4.8.4", "RFC 6487 §7.2")
def ee_key_usage_with_non_repudiation(s: Scenario) -> None:
    """The key usage of a ROA's EE certificate has nonRepudiation besides digitalSignature.

    The pair is common in signing certificates elsewhere. Here digitalSignature must be the only
    bit.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, instead(x509.key_usage(DIGITAL_SIGNATURE, NON_REPUDIATION)))
    s.expect(roa, invalid("cert.key-usage"))


@scenario(MUST, "RFC 6487 §4.8.4", "RFC 6487 §7.2")
def ee_key_usage_without_bits(s: Scenario) -> None:
    """The key usage of a ROA's EE certificate is an empty BIT STRING.

    The key may do nothing, and there is no first octet for a parser to read.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, instead(x509.key_usage()))
    s.expect(roa, invalid("cert.key-usage"))


@scenario(MUST, "RFC 6487 §4.8.5", "RFC 6487 §7.2")
def extended_key_usage(s: Scenario) -> None:
    """A CA certificate has an extended key usage.

    The extension is not critical, but it is forbidden by name in every CA certificate.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.add_extension(x509.ext_key_usage(SERVER_AUTH)))
    s.expect(ca, invalid("cert.eku-forbidden"))


@scenario(MUST, "RFC 6487 §4.8.5", "RFC 6487 §7.2")
def ee_extended_key_usage(s: Scenario) -> None:
    """The EE certificate of a ROA has the extended key usage of a BGPsec router.

    Validators know this key purpose from router certificates. But a certificate that verifies a
    signed object must have no extended key usage.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.add_extension(x509.ext_key_usage(oids.BGPSEC_ROUTER)))
    s.expect(roa, invalid("cert.eku-forbidden"))


@scenario(MUST, "RFC 6487 §4.8.4", "RFC 6487 §7.2")
def key_usage_of_other_kind(s: Scenario) -> None:
    """A CA certificate has the key usage of an EE, and a ROA's EE certificate that of a CA.

    Each value is one of the two that the profile knows. It must also fit the kind of certificate.
    """
    faulty_cas(s, "cert.key-usage", ca=instead(x509.EE_KEY_USAGE))
    faulty_ees(s, "cert.key-usage", ee=instead(x509.CA_KEY_USAGE))
