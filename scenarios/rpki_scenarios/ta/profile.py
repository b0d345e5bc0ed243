"""The CA certificate profile, applied to trust anchors, which validators check in separate code."""

from rpki_generator import faults, x509
from rpki_scenarios import (
    MUST,
    SHOULD,
    Scenario,
    either,
    invalid,
    scenario,
    valid,
)
from rpki_scenarios.cert._parts import (
    CRL_SIGN,
    DIGITAL_SIGNATURE,
    KEY_CERT_SIGN,
    NO_EXPIRY,
    ORGANIZATION,
    SERIAL_NUMBER,
    common_name,
    cps,
    instead,
    key_identified_by,
    named,
    private_extension,
    qualified,
    rsa_key,
    signed_using,
)
from rpki_scenarios.model.outcomes import NOTHING_NEW


@scenario(SHOULD, "RFC 8630 §3", "RFC 8630 §2.3")
def expired(s: Scenario) -> None:
    """A trust anchor's certificate has expired.

    General X.509 takes only a name and a key from a trust anchor. In the RPKI a relying party
    should confirm that the certificate is current.
    """
    s.fault(s.ta, faults.expired())
    s.expect(s.ta, either(invalid("cert.expired"), valid()))


@scenario(SHOULD, "RFC 8630 §3", "RFC 8630 §2.3")
def not_yet_valid(s: Scenario) -> None:
    """A trust anchor's certificate becomes valid tomorrow.

    It was published too early, and is not current. Nothing below it should be used.
    """
    s.fault(s.ta, faults.not_yet_valid())
    s.expect(s.ta, either(invalid("cert.not-yet-valid"), valid()))


@scenario(SHOULD, "RFC 10097 §2", "RFC 8630 §3", "RFC 5280 §4.1.2.5")
def never_ends(s: Scenario) -> None:
    """A trust anchor's certificate ends on 31 December 9999.

    No RFC sets an upper limit, and some trust anchors were made to last a century. RFC 8630 lets a
    validator refuse one by local policy, a step that the last draft of RFC 10097 drops.
    """
    s.vary(s.ta, faults.validity(not_after=NO_EXPIRY))
    s.expect(s.ta, either(valid(), NOTHING_NEW))


@scenario(MUST, "RFC 7318 §2", "RFC 8630 §2.3")
def with_cps_qualifier(s: Scenario) -> None:
    """The policy of a trust anchor's certificate points to a certification practice statement.

    The qualifier is as legal here as anywhere, and to reject it would cost the whole tree.
    """
    s.vary(s.ta, qualified(cps(s)))
    s.expect(s.ta, valid())


@scenario(MUST, "RFC 6487 §4.4", "RFC 6487 §4.5", "RFC 8630 §2.3")
def name_with_serial_number(s: Scenario) -> None:
    """A trust anchor's name has a serialNumber beside its commonName.

    Its issuer and subject are the same two attributes, so it is self-signed as usual.
    """
    s.vary(s.ta, named(common_name("anchor"), SERIAL_NUMBER))
    s.expect(s.ta, valid())


@scenario(SHOULD, "RFC 8630 §3", "RFC 6487 §4.4", "RFC 6487 §4.5")
def name_with_organization(s: Scenario) -> None:
    """A trust anchor's name has an organizationName.

    Root certificates elsewhere say who runs them. The RPKI's limits on names hold for trust anchors
    too.
    """
    s.fault(s.ta, named(ORGANIZATION, common_name("anchor")))
    s.expect(s.ta, either(invalid("cert.issuer-name", "cert.subject-name"), valid()))


@scenario(SHOULD, "RFC 8630 §3", "RFC 7935 §2")
def sha1_signature(s: Scenario) -> None:
    """A trust anchor's certificate is correctly self-signed with SHA-1.

    X.509 libraries tend not to care how a root is signed. Here that signature is what protects the
    resources and URIs.
    """
    s.fault(s.ta, *signed_using("sha1"))
    s.expect(s.ta, either(invalid("cert.signature-algorithm"), valid()))


@scenario(SHOULD, "RFC 8630 §3", "RFC 7935 §3")
def key_of_4096_bits(s: Scenario) -> None:
    """A trust anchor has a 4096-bit key, which its TAL gives too.

    A larger key for a root is common practice elsewhere, but the RPKI has one size for all.
    """
    s.fault(s.ta, rsa_key(bits=4096))
    s.expect(s.ta, either(invalid("cert.key-size"), valid()))


@scenario(SHOULD, "RFC 8630 §3", "RFC 6487 §4.8.1")
def basic_constraints_missing(s: Scenario) -> None:
    """A trust anchor's certificate has no basic constraints.

    Being named by a TAL does not make it a CA certificate, which it must be.
    """
    s.fault(s.ta, faults.remove_field("basicConstraints"))
    s.expect(s.ta, either(invalid("cert.basic-constraints-missing"), valid()))


@scenario(SHOULD, "RFC 8630 §3", "RFC 6487 §4.8.4")
def key_usage_with_digital_signature(s: Scenario) -> None:
    """A trust anchor's key usage also has digitalSignature.

    Many tools add that bit to a root. The profile allows only keyCertSign and cRLSign.
    """
    s.fault(s.ta, instead(x509.key_usage(DIGITAL_SIGNATURE, KEY_CERT_SIGN, CRL_SIGN)))
    s.expect(s.ta, either(invalid("cert.key-usage"), valid()))


@scenario(SHOULD, "RFC 8630 §3", "RFC 6487 §4.8.9")
def policies_missing(s: Scenario) -> None:
    """A trust anchor's certificate has no certificate policies.

    General path validation never reads a root's policies. A trust anchor of the RPKI must meet the
    whole profile.
    """
    s.fault(s.ta, faults.remove_field("certificatePolicies"))
    s.expect(s.ta, either(invalid("cert.policies-missing"), valid()))


@scenario(SHOULD, "RFC 8630 §3", "RFC 6487 §4.8.2")
def ski_not_hash_of_key(s: Scenario) -> None:
    """A trust anchor's key identifier is not the SHA-1 hash of its key.

    The key matches the TAL, and all that it issues uses the same identifier. Only hashing the key
    shows the fault.
    """
    s.fault(s.ta, key_identified_by(bytes(range(20))))
    s.expect(s.ta, either(invalid("cert.ski-mismatch"), valid()))


@scenario(MUST, "RFC 6487 §4.8", "RFC 8630 §2.3")
def unknown_critical_extension(s: Scenario) -> None:
    """A trust anchor's certificate has a critical extension that nobody knows.

    A validator takes resources and URIs from this certificate. Any system that uses a certificate
    must reject it for such an extension.
    """
    s.fault(s.ta, private_extension(is_critical=True))
    s.expect(s.ta, invalid("cert.unknown-critical-extension"))


@scenario(MUST, "RFC 6487 §9", "RFC 6487 §4.8.8.1", "RFC 9286 §6.2")
def sia_without_manifest(s: Scenario) -> None:
    """A trust anchor's certificate names no manifest.

    Without a manifest, nothing below this trust anchor can be found. The validator must still
    finish validating its other trust anchor.
    """
    s.fault(s.ta, faults.remove_field("rpkiManifest"))
    s.expect(s.ta, invalid("cert.sia-no-manifest"))
