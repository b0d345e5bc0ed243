"""The subject's public key, and the identifiers of that key and the issuer's."""

from rpki_generator import der, faults, x509
from rpki_generator.keys import RSA_ENCRYPTION, EcKey, Key
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.cert._parts import PRIVATE_OID, critical, instead, key_identified_by, rsa_key


@scenario(MUST, "RFC 7935 §3", "RFC 6487 §4.7", "RFC 6487 §7.2")
def key_of_1024_bits(s: Scenario) -> None:
    """A CA has a 1024-bit RSA key.

    All that it signs verifies, but the modulus must have 2048 bits. Whoever factors a short key can
    sign for all of the CA's resources.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, rsa_key(bits=1024))
    s.expect(ca, invalid("cert.key-size"))


@scenario(MUST, "RFC 7935 §3", "RFC 6487 §4.7", "RFC 6487 §7.2")
def key_of_4096_bits(s: Scenario) -> None:
    """A CA has a 4096-bit RSA key.

    The size of 2048 bits is exact, not a minimum. Validators that accept more disagree with the
    rest about this CA.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, rsa_key(bits=4096))
    s.expect(ca, invalid("cert.key-size"))


@scenario(MUST, "RFC 7935 §3", "RFC 6487 §4.7", "RFC 6487 §7.2")
def ee_key_of_3072_bits(s: Scenario) -> None:
    """A ROA is signed with a 3072-bit RSA key.

    EE certificates must have 2048-bit keys too. Their keys are handled by a validator's CMS code,
    which may lack the checks of its certificate code.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, rsa_key(bits=3072))
    s.expect(roa, invalid("cert.key-size"))


@scenario(MUST, "RFC 7935 §3", "RFC 6487 §4.7", "RFC 6487 §7.2")
def exponent_3(s: Scenario) -> None:
    """The public exponent of a CA's key is 3.

    It must be 65537. With so small an exponent, a verifier that is careless about padding accepts
    forged signatures.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, rsa_key(exponent=3))
    s.expect(ca, invalid("cert.key-exponent"))


@scenario(MUST, "RFC 7935 §3", "RFC 6487 §4.7", "RFC 6487 §7.2")
def ee_exponent_65539(s: Scenario) -> None:
    """A ROA is signed with a key whose public exponent is 65539.

    The key is sound and the exponent as long as the right one, but only 65537 is allowed.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, rsa_key(exponent=65539))
    s.expect(roa, invalid("cert.key-exponent"))


@scenario(MUST, "RFC 7935 §3.1", "RFC 6487 §4.7", "RFC 6487 §7.2")
def elliptic_curve_key(s: Scenario) -> None:
    """A CA certificate holds a P-256 key.

    Only router certificates have such keys. A validator that assumes every CA key is RSA must not
    crash on this one.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.subject_key(EcKey("subject")))
    s.expect(ca, invalid("cert.key-algorithm"))


@scenario(MUST, "RFC 7935 §3.1", "RFC 6487 §7.2")
def ee_key_not_a_key(s: Scenario) -> None:
    """The EE certificate of a ROA says RSA, and its key bits are no RSAPublicKey.

    Libraries often decode a key only when it is first used, and then return a null key. The ROA is
    invalid, and the validation run must continue.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.subject_key(Key(RSA_ENCRYPTION, b"not a key")))
    s.expect(roa, invalid("cert.key-algorithm"))


@scenario(MUST, "RFC 7935 §3.1", "RFC 6487 §7.2")
def key_labelled_as_other_algorithm(s: Scenario) -> None:
    """A CA's RSA key is labelled with a private algorithm OID.

    The bits still decode as an RSA key that verifies all that the CA issued, so only a check of the
    algorithm OID rejects the certificate.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("subjectPublicKeyInfo.algorithm.algorithm", der.oid(PRIVATE_OID)))
    s.expect(ca, invalid("cert.key-algorithm"))


@scenario(OPEN, "RFC 7935 §3.1", "RFC 5280 §4.1.2.7")
def key_labelled_as_signature_algorithm(s: Scenario) -> None:
    """A CA's key is labelled sha256WithRSAEncryption.

    Read to the letter, RFC 7935 asks for just this. X.509, the example in RFC 6487 and deployed CAs
    all use rsaEncryption.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("subjectPublicKeyInfo.algorithm", x509.SHA256_WITH_RSA))
    s.expect(ca, either(invalid("cert.key-algorithm"), valid()))


@scenario(OPEN, "RFC 7935 §3.1", "RFC 4055 §5")
def key_parameters_absent(s: Scenario) -> None:
    """The algorithm of a CA's key lacks its NULL parameters.

    rsaEncryption takes NULL parameters. But for the parameters RFC 7935 refers to a clause that
    requires implementations to accept their absence.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("subjectPublicKeyInfo.parameters"))
    s.expect(ca, either(invalid("cert.key-algorithm"), valid()))


@scenario(MUST, "RFC 6487 §4.8.2", "RFC 6487 §7.2")
def ski_missing(s: Scenario) -> None:
    """A CA certificate has no subject key identifier.

    A validator could work it out from the key, but the extension must be in every resource
    certificate.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("subjectKeyIdentifier"))
    s.expect(ca, invalid("cert.ski-missing"))


@scenario(MUST, "RFC 6487 §4.8.2", "RFC 6488 §3")
def ee_ski_missing(s: Scenario) -> None:
    """The EE certificate of a ROA has no subject key identifier.

    The signed object names its signer by subject key identifier, so the signer cannot be matched to
    this certificate.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.remove_field("subjectKeyIdentifier"))
    s.expect(roa, invalid("cert.ski-missing"))


@scenario(MUST, "RFC 6487 §4.8.2", "RFC 6487 §7.2")
def ski_critical(s: Scenario) -> None:
    """The subject key identifier of a CA certificate is critical.

    The profile fixes the criticality of each extension, and this one is non-critical.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, critical("subjectKeyIdentifier"))
    s.expect(ca, invalid("cert.ski-critical"))


@scenario(MUST, "RFC 6487 §4.8.2", "RFC 6487 §7.2")
def ski_not_hash_of_key(s: Scenario) -> None:
    """A CA's key identifier is not the SHA-1 hash of its key.

    Everything that the CA issues uses the same identifier, so the chain links up. A validator that
    indexes CAs by SKI without checking it lets one CA take the place of another.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, key_identified_by(bytes(range(20))))
    s.expect(ca, invalid("cert.ski-mismatch"))


@scenario(MUST, "RFC 6487 §4.8.2", "RFC 6487 §7.2")
def ee_ski_of_8_octets(s: Scenario) -> None:
    """The EE certificate of a ROA has a 64-bit key identifier.

    RFC 5280 allows short identifiers, and the signed object names its signer by this one. The RPKI
    allows only the 160-bit hash.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, key_identified_by(b"\x40" + bytes(range(7))))
    s.expect(roa, invalid("cert.ski-mismatch"))


@scenario(MUST, "RFC 6487 §4.8.3", "RFC 6487 §7.2")
def aki_missing(s: Scenario) -> None:
    """A CA certificate has no authority key identifier.

    Only a self-signed certificate may omit it. A top-down validator already knows the issuer, but
    must still check that the extension is present.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("authorityKeyIdentifier"))
    s.expect(ca, invalid("cert.aki-missing"))


@scenario(MUST, "RFC 6487 §4.8.3", "RFC 6487 §7.2")
def ee_aki_missing(s: Scenario) -> None:
    """The EE certificate of a ROA has no authority key identifier.

    Only a self-signed certificate may omit the extension, and an EE certificate is never
    self-signed.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.remove_field("authorityKeyIdentifier"))
    s.expect(roa, invalid("cert.aki-missing"))


@scenario(MUST, "RFC 6487 §4.8.3", "RFC 6487 §7.2")
def aki_critical(s: Scenario) -> None:
    """The authority key identifier of a CA certificate is critical.

    Its value is right, but the profile requires the extension to be non-critical.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, critical("authorityKeyIdentifier"))
    s.expect(ca, invalid("cert.aki-critical"))


@scenario(MUST, "RFC 6487 §4.8.3", "RFC 6487 §7.2")
def aki_names_sibling(s: Scenario) -> None:
    """The authority key identifier of a CA certificate names the key of its sibling.

    The real issuer signed the certificate and lists it on its manifest. Validators must reach the
    same verdict whether or not they look up the issuer by AKI.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, instead(x509.authority_key_identifier(s.sibling.key.identifier)))
    s.expect(ca, invalid("cert.aki-mismatch"))


@scenario(MUST, "RFC 6487 §4.8.3", "RFC 6487 §7.2")
def ee_aki_names_unknown_key(s: Scenario) -> None:
    """The authority key identifier in a ROA's EE certificate names a key that nobody has.

    The CA's key verifies the certificate, but the identifier must be the hash of that key.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, instead(x509.authority_key_identifier(bytes(range(20)))))
    s.expect(roa, invalid("cert.aki-mismatch"))


@scenario(MUST, "RFC 6487 §4.8.3", "RFC 6487 §7.2")
def aki_with_issuer_and_serial(s: Scenario) -> None:
    """The AKI of a CA certificate also has the name and serial number of the issuer's certificate.

    Both are correct, and common outside the RPKI. Here they are forbidden: they would break
    whenever the issuer's certificate is reissued.
    """
    ca = s.ta.ca("ca")
    issuer = der.implicit(1, der.sequence(directoryName=der.explicit(4, s.ta.subject)))
    serial = der.implicit(2, der.integer(s.ta.serial))
    s.fault(
        ca,
        faults.set_field("authorityCertIssuer", issuer),
        faults.set_field("authorityCertSerialNumber", serial),
    )
    s.expect(ca, invalid("cert.aki-form"))


@scenario(MUST, "RFC 6487 §4.8.3", "RFC 6487 §7.2")
def ee_aki_empty(s: Scenario) -> None:
    """The authority key identifier in a ROA's EE certificate is an empty SEQUENCE.

    Each of its fields is optional in ASN.1, so it parses. The profile needs the keyIdentifier.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.remove_field("keyIdentifier"))
    s.expect(roa, invalid("cert.aki-form"))
