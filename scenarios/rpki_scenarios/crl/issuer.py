"""A CRL's version, algorithm and signature, and its ties to the CA that issued it."""

from rpki_generator import der, faults, oids, x509
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, unreached, valid
from rpki_scenarios.crl._parts import signature_algorithm


@scenario(MUST, "RFC 6487 §5", "RFC 6487 §9", "RFC 9829 §3.1")
def version_1(s: Scenario) -> None:
    """A CRL is a well-formed version 1 CRL, with no version field and no extensions.

    RFC 6487 §5 says only that relying parties need not process version 1. But §9 has them reject a
    CRL that does not fit the profile, and they must process the AKI, which this one cannot have.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.remove_field("version"), faults.remove_field("extensions"))
    s.expect(ca.crl, invalid("crl.version", "crl.aki-missing", "crl.number-missing"))


@scenario(MUST, "RFC 5280 §5.1.2.1", "RFC 6487 §5", "RFC 9829 §3.2")
def version_absent(s: Scenario) -> None:
    """A CRL has its two extensions, but no version field.

    That makes it version 1, which cannot have extensions. It is valid under neither version.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.remove_field("version"))
    s.expect(ca.crl, invalid("crl.version"))


@scenario(MUST, "RFC 5280 §5.1.2.1", "RFC 6487 §5", "RFC 9829 §3.2")
def version_3(s: Scenario) -> None:
    """A CRL's version field holds 2, as a certificate's does.

    Versions count from zero, so this says version 3. There is no such CRL.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.set_field("version", der.integer(2)))
    s.expect(ca.crl, invalid("crl.version"))


@scenario(MUST, "RFC 7935 §2", "RFC 6487 §5", "RFC 9829 §3.2")
def signed_with_sha1(s: Scenario) -> None:
    """A CRL is correctly signed with sha1WithRSAEncryption.

    A general X.509 library verifies it. But the RPKI allows only one signature algorithm, and SHA-1
    is broken.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.signed_with("sha1"), *signature_algorithm("1.2.840.113549.1.1.5"))
    s.expect(ca.crl, invalid("crl.signature-algorithm"))


@scenario(MUST, "RFC 7935 §2", "RFC 6487 §5", "RFC 9829 §3.2")
def signed_with_sha512(s: Scenario) -> None:
    """A CRL is correctly signed with sha512WithRSAEncryption.

    No library refuses it as weak, so the validator has to refuse it as outside the profile.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.signed_with("sha512"), *signature_algorithm("1.2.840.113549.1.1.13"))
    s.expect(ca.crl, invalid("crl.signature-algorithm"))


@scenario(MUST, "RFC 5280 §5.1.2.2", "RFC 7935 §2", "RFC 9829 §3.2")
def inner_algorithm_differs(s: Scenario) -> None:
    """A CRL names SHA-512 in its signed part, and SHA-256, which was used, outside it.

    The signature verifies under the outer field. The two must be the same.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.set_field("signature.algorithm", der.oid("1.2.840.113549.1.1.13")))
    s.expect(ca.crl, invalid("crl.signature-algorithm"))


@scenario(MUST, "RFC 7935 §2", "RFC 5280 §5.1.1.2", "RFC 4055 §5")
def algorithm_without_parameters(s: Scenario) -> None:
    """Both of a CRL's algorithm fields lack the usual NULL parameters.

    RFC 4055, which defines sha256WithRSAEncryption, has a verifier accept them absent or present.
    """
    ca = s.ta.ca("ca")
    s.vary(
        ca.crl,
        faults.remove_field("signature.parameters"),
        faults.remove_field("signatureAlgorithm.parameters"),
    )
    s.expect(ca.crl, valid())


@scenario(OPEN, "RFC 5280 §5.1.1.2", "RFC 7935 §2")
def algorithm_parameters_differ(s: Scenario) -> None:
    """Only the inner of a CRL's two algorithm fields has NULL parameters.

    The two fields must hold the same identifier. It is disputed whether two accepted encodings of
    one algorithm count as the same.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.remove_field("signatureAlgorithm.parameters"))
    s.expect(ca.crl, either(invalid("crl.signature-algorithm-mismatch"), valid()))


@scenario(MUST, "RFC 9829 §3.2", "RFC 5280 §6.3.3")
def bad_signature(s: Scenario) -> None:
    """A CRL is signed with an unrelated key.

    The manifest vouches for its hash, but that does not stand in for the CRL's own signature.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.bad_signature())
    s.expect(ca.crl, invalid("crl.bad-signature"))


@scenario(MUST, "RFC 9829 §3.2", "RFC 6487 §5")
def issued_by_parent(s: Scenario) -> None:
    """A CA's CRL is issued by the trust anchor, in name, key identifier and signature.

    It is a sound CRL from a trusted issuer. But the key that verifies the CRL must be the one
    that verifies the certificates which it covers.
    """
    ca = s.ta.ca("ca")
    s.fault(
        ca.crl,
        faults.signed_by(s.ta.signing_key),
        faults.set_field("issuer", s.ta.subject),
        faults.set_field("keyIdentifier", der.implicit(0, der.octets(s.ta.key.identifier))),
    )
    s.expect(ca.crl, invalid("crl.issuer-mismatch", "crl.aki-mismatch", "crl.bad-signature"))


@scenario(MUST, "RFC 5280 §6.3.3", "RFC 6487 §5", "RFC 6487 §7.2")
def issuer_mismatch(s: Scenario) -> None:
    """A CRL has the right key identifier and signature, and another issuer name.

    Names mean little in the RPKI, but path validation still requires the CRL's issuer name to match
    that of the certificate being checked.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.set_field("issuer", x509.name("somebody else")))
    s.expect(ca.crl, invalid("crl.issuer-mismatch"))


@scenario(MUST, "RFC 6487 §5", "RFC 6487 §4.4", "RFC 6487 §9")
def issuer_utf8(s: Scenario) -> None:
    """A CRL writes its issuer's name as a UTF8String.

    By the rules of X.509 it still matches the CA's name. But the profile demands PrintableString,
    and relying parties must reject a CRL that does not fit it. Validators commonly accept it,
    because CAs in the global RPKI have issued such names.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.retag("commonName.value", der.UTF8_STRING))
    s.expect(ca.crl, invalid("crl.issuer-name"))


@scenario(MUST, "RFC 6487 §5", "RFC 6487 §4.4")
def issuer_with_serial_number(s: Scenario) -> None:
    """A CRL's issuer, like the CA's subject, has a serialNumber beside its commonName.

    A CRL's issuer follows the rules for a certificate's, which allow the second attribute.
    """
    ca = s.ta.ca("ca")
    attributes = [
        x509.name_attribute(oids.COMMON_NAME, der.printable("Issuer of CRLs")),
        x509.name_attribute(oids.SERIAL_NUMBER, der.printable("2")),
    ]
    s.vary(ca, faults.subject_name(der.sequence(rdn=der.set_of(attributes))))
    s.expect(ca.crl, valid())


@scenario(MUST, "RFC 10007 §4", "RFC 6487 §4.8.4")
def issuer_loses_crl_sign(s: Scenario) -> None:
    """A CA's certificate is reissued without cRLSign, while its CRL stays the same.

    The key is no longer certified to sign CRLs, so neither the fetched CRL nor the cached one can
    be used. Rejecting the certificate itself, as RFC 6487 requires, has the same result.
    """
    ca = s.ta.ca("ca")
    s.step("The CA may now sign only certificates")
    s.ignore("cert.key-usage")
    s.fault(ca, faults.set_field("keyUsage.extnValue.value", der.named_bits(5)))
    s.expect(ca.crl, invalid("crl.issuer-lacks-crl-sign"))


@scenario(MUST, "RFC 10007 §4", "RFC 6487 §4.8.4")
def issuer_without_key_usage(s: Scenario) -> None:
    """A CRL is signed by a CA whose certificate has no key usage, and a child CA depends on it.

    RFC 5280 checked cRLSign only where the extension was present; RFC 10007 closes that gap.
    Rejecting the certificate itself, as RFC 6487 requires, has the same result.
    """
    ca = s.ta.ca("ca")
    child = ca.ca("child")
    s.ignore("cert.key-usage-missing")
    s.fault(ca, faults.remove_field("keyUsage"))
    s.expect(ca.crl, invalid("crl.issuer-lacks-crl-sign"))
    s.expect(child, unreached())
