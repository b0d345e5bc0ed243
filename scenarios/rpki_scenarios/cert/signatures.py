"""The signature on a certificate, and the two fields that name its algorithm."""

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
from rpki_scenarios.cert._parts import signed_using, with_rsa


@scenario(MUST, "RFC 6487 §7.2")
def bad_signature(s: Scenario) -> None:
    """A CA certificate is signed with a key that is not its issuer's.

    Its issuer name and AKI are right and the manifest lists it. Only the signature shows that the
    parent never issued it.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.bad_signature())
    s.expect(ca, invalid("cert.bad-signature"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 6488 §3")
def ee_bad_signature(s: Scenario) -> None:
    """The EE certificate of a ROA is signed with an unrelated key.

    The ROA's own signature verifies with the key in that certificate. That proves nothing until the
    certificate is tied to the CA.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.bad_signature())
    s.expect(roa, invalid("cert.bad-signature"))


@scenario(MUST, "RFC 6487 §7.2")
def ee_signed_by_grandparent(s: Scenario) -> None:
    """The EE certificate of a ROA is signed by the CA above its issuer.

    The key is trusted and holds the addresses, but each certificate must verify with the key of the
    one just before it in the path.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.signed_by(s.ta.signing_key))
    s.expect(roa, invalid("cert.bad-signature"))


@scenario(MUST, "RFC 6487 §7.2")
def signed_by_own_key(s: Scenario) -> None:
    """A CA certificate below the trust anchor is signed with the key that it certifies.

    Anyone can make such a certificate. A self-signed key is trusted only if a TAL names it.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.signed_by(ca.signing_key))
    s.expect(ca, invalid("cert.bad-signature"))


@scenario(MUST, "RFC 6487 §7.2")
def empty_signature(s: Scenario) -> None:
    """The signature of a CA certificate has no bits.

    Crypto libraries tend to report this as an error rather than as a mismatch. A caller that tests
    only for the mismatch accepts the certificate.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("signatureValue", der.bits(b"")))
    s.expect(ca, invalid("cert.bad-signature"))


@scenario(MUST, "RFC 7935 §2", "RFC 6487 §4.3", "RFC 6487 §7.2")
def sha1_signature(s: Scenario) -> None:
    """A CA certificate is correctly signed with sha1WithRSAEncryption.

    The RPKI has one signature algorithm. A validator that leaves the choice to its crypto library
    accepts a hash for which collisions can be made.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, *signed_using("sha1"))
    s.expect(ca, invalid("cert.signature-algorithm"))


@scenario(MUST, "RFC 7935 §2", "RFC 6487 §4.3", "RFC 6487 §7.2")
def ee_sha384_signature(s: Scenario) -> None:
    """The EE certificate of a ROA is correctly signed with sha384WithRSAEncryption.

    The profile excludes a stronger hash just as it does a weaker one: validators that accepted it
    would disagree with those that do not support it.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, *signed_using("sha384"))
    s.expect(roa, invalid("cert.signature-algorithm"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 7935 §2")
def signature_made_with_other_digest(s: Scenario) -> None:
    """A CA certificate names SHA-256, and its signature was made with SHA-1.

    The RSA signature itself encodes which hash algorithm was used. A verifier must require the one
    that the certificate names.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.signed_with("sha1"))
    s.expect(ca, invalid("cert.bad-signature"))


@scenario(MUST, "RFC 7935 §2", "RFC 5280 §4.1.2.3", "RFC 6487 §7.2")
def inner_algorithm_differs(s: Scenario) -> None:
    """The signed part of a CA certificate names SHA-384, and the outer field SHA-256.

    The signature is a good one with SHA-256, so a validator that reads only the outer field accepts
    it. Both fields must name sha256WithRSAEncryption.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("signature", with_rsa("sha384")))
    s.expect(ca, invalid("cert.signature-algorithm"))


@scenario(MUST, "RFC 7935 §2", "RFC 5280 §4.1.1.2", "RFC 6487 §7.2")
def outer_algorithm_differs(s: Scenario) -> None:
    """The outer algorithm field of a CA certificate names SHA-384, and the signed one SHA-256.

    The signature is a good one with SHA-256, so a validator that reads only the inner field, or
    neither, accepts it.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("signatureAlgorithm", with_rsa("sha384")))
    s.expect(ca, invalid("cert.signature-algorithm"))


@scenario(MUST, "RFC 4055 §5", "RFC 7935 §2")
def algorithm_parameters_absent(s: Scenario) -> None:
    """Both algorithm fields of a CA certificate leave out the NULL parameters.

    Issuers are to write NULL, but implementations must accept sha256WithRSAEncryption with or
    without it.
    """
    ca = s.ta.ca("ca")
    s.vary(
        ca,
        faults.remove_field("signature.parameters"),
        faults.remove_field("signatureAlgorithm.parameters"),
    )
    s.expect(ca, valid())


@scenario(MUST, "RFC 4055 §5", "RFC 7935 §2", "RFC 6487 §7.2")
def algorithm_parameters_not_null(s: Scenario) -> None:
    """Both algorithm fields of a CA certificate have an INTEGER for their parameters.

    The parameters of sha256WithRSAEncryption are NULL or absent. A validator that compares only the
    OID accepts anything in their place.
    """
    ca = s.ta.ca("ca")
    s.fault(
        ca,
        faults.set_field("signature.parameters", der.integer(0)),
        faults.set_field("signatureAlgorithm.parameters", der.integer(0)),
    )
    s.expect(ca, invalid("cert.signature-algorithm"))


@scenario(
    OPEN,
    "RFC 5280 §4.1.1.2",
    "RFC 4055 §5",
    reports=(
        "https://github.com/NLnetLabs/routinator/issues/365",
        "https://github.com/RIPE-NCC/rpki-validator-3/issues/255",
        "https://github.com/NICMx/FORT-validator/issues/38",
    ),
)
def algorithm_parameters_differ(s: Scenario) -> None:
    """In a manifest's EE certificate, only one of the two algorithm fields has NULL parameters.

    The fields must hold the same identifier, yet each form is acceptable by itself. When ARIN
    published this in August 2020, some validators dropped the CA and others kept it.
    """
    manifest = s.ta.ca("ca").manifest
    s.fault(manifest.ee, faults.remove_field("signature.parameters"))
    s.expect(manifest, either(invalid("cert.signature-algorithm-mismatch"), valid()))
