"""ContentInfo, and the fields of SignedData outside the SignerInfo."""

from rpki_generator import der, faults, oids
from rpki_scenarios import MUST, Scenario, invalid, scenario
from rpki_scenarios.cms._parts import DATA, SHA512


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2")
def not_signed_data(s: Scenario) -> None:
    """A ROA's outer content type is id-data, though a SignedData follows.

    The signature does not cover this field. A parser that skips it finds a perfect ROA.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.set_field("contentType", DATA))
    s.expect(roa, invalid("cms.not-signed-data"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2")
def bare_signed_data(s: Scenario) -> None:
    """A ROA is a SignedData without the ContentInfo around it.

    All that is signed is intact, but nothing says what kind of CMS value this is.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.edit_field("", lambda info: info["content"]["value"], "has no ContentInfo"))
    s.expect(roa, invalid("cms.malformed"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1")
def field_after_signers(s: Scenario) -> None:
    """A SignedData has one more field after signerInfos.

    The syntax has no room for extensions. A parser that stops at the last field it knows lets
    anyone attach data to a signed object.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.add_field("content.value", "field", der.integer(0)))
    s.expect(roa, invalid("cms.malformed"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.1")
def version_1(s: Scenario) -> None:
    """A SignedData is of version 1.

    That is what PKCS #7 software writes, and general CMS libraries take it. Here it must be 3.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.set_field("version", der.integer(1)))
    s.expect(roa, invalid("cms.version"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.1")
def version_4(s: Scenario) -> None:
    """A SignedData is of version 4.

    CMS defines this version, but the profile asks for exactly 3, and not for 3 or later.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.set_field("version", der.integer(4)))
    s.expect(roa, invalid("cms.version"))


@scenario(MUST, "RFC 6488 §2.1.2", "RFC 6488 §3")
def digest_algorithms_empty(s: Scenario) -> None:
    """The digestAlgorithms set is empty.

    The signer names its own digest, so the signature can be verified all the same. The set must
    still hold exactly one algorithm.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.empty_field("digestAlgorithms"))
    s.expect(roa, invalid("cms.digest-algorithms"))


@scenario(MUST, "RFC 6488 §2.1.2", "RFC 6488 §3")
def two_digest_algorithms(s: Scenario) -> None:
    """The digestAlgorithms set holds SHA-512 after SHA-256.

    Only one is allowed. Looking at the first alone, or searching for SHA-256, misses the other.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.add_field("digestAlgorithms", "sha512", SHA512))
    s.expect(roa, invalid("cms.digest-algorithms"))


@scenario(MUST, "RFC 6488 §3", "RFC 7935 §2")
def digest_algorithms_sha512(s: Scenario) -> None:
    """The digestAlgorithms set names SHA-512, while the signer uses SHA-256.

    A relying party checks the algorithm in both places, although only the signer's is needed.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.set_field("digestAlgorithms.sha256", SHA512))
    s.expect(roa, invalid("cms.digest-algorithms"))


@scenario(MUST, "RFC 6488 §2.1.3.1", "RFC 9582 §3", "RFC 9582 §5")
def content_type_data(s: Scenario) -> None:
    """A ROA is signed as plain id-data, in both eContentType and the attribute.

    This is what a CMS tool writes when it is told no type. The content reads as a ROA, but only
    the unsigned file name says that it is one.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(
        roa,
        faults.set_field("eContentType", DATA),
        faults.set_field("signedAttrs.contentType.value", DATA),
    )
    s.expect(roa, invalid("cms.wrong-content-type"))


@scenario(MUST, "RFC 6488 §2.1.3.2", "RFC 9582 §5")
def detached_content(s: Scenario) -> None:
    """A ROA has no eContent.

    CMS allows detached signatures, so a parser treats the field as optional. The validator must
    reject the ROA without crashing on the missing content.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.remove_field("eContent"))
    s.expect(roa, invalid("cms.content-missing"))


@scenario(MUST, "RFC 6488 §3", "RFC 5652 §5.2")
def content_not_wrapped(s: Scenario) -> None:
    """The eContent is the ROA's SEQUENCE itself, without an OCTET STRING around it.

    PKCS #7 embedded content in this way. CMS does not.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.edit_field("eContent.value", lambda string: der.raw(string.content)))
    s.expect(roa, invalid("cms.malformed"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.4")
def certificates_absent(s: Scenario) -> None:
    """A ROA has no certificates field.

    It is optional in CMS, but without the EE certificate there is no key to verify with.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.remove_field("certificates"))
    s.expect(roa, invalid("cms.certificate-count"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.4")
def certificates_empty(s: Scenario) -> None:
    """A ROA's certificates field is there, and holds nothing.

    Code that tests for the field and then takes its first member reads past the end.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.empty_field("certificates"))
    s.expect(roa, invalid("cms.certificate-count"))


@scenario(MUST, "RFC 6488 §2.1.4", "RFC 6488 §3")
def issuer_certificate_included(s: Scenario) -> None:
    """A ROA carries its CA's certificate beside its own.

    Sending the chain along is usual in S/MIME. An RPKI object holds exactly one certificate.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(roa, faults.add_field("certificates", "issuer", der.raw(ca.encode())))
    s.expect(roa, invalid("cms.certificate-count"))


@scenario(MUST, "RFC 6488 §2.1.4", "RFC 6488 §3")
def certificate_twice(s: Scenario) -> None:
    """A ROA carries its EE certificate twice.

    Whichever copy a validator picks is right, so only counting them shows the fault.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.repeat_field("certificates.ee"))
    s.expect(roa, invalid("cms.certificate-count"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.5")
def crl_included(s: Scenario) -> None:
    """A ROA carries its CA's current CRL.

    Only the CRL on the manifest decides revocation. An object that carried its own CRL could use it
    to appear valid after it was revoked.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    crls = der.implicit(1, der.set_of([der.raw(ca.crl.encode())]))
    s.fault(roa, faults.set_field("crls", crls))
    s.expect(roa, invalid("cms.has-crls"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.5")
def crls_empty(s: Scenario) -> None:
    """A ROA has a crls field with nothing in it.

    The field must be omitted. A library that returns a list of CRLs hides the difference between
    absent and empty.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.set_field("crls", der.implicit(1, der.set_of([]))))
    s.expect(roa, invalid("cms.has-crls"))


@scenario(MUST, "RFC 6488 §2.1", "RFC 6488 §3")
def no_signer(s: Scenario) -> None:
    """A ROA's signerInfos set is empty.

    A loop that verifies every signature finds none that fails, and accepts an unsigned ROA.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.empty_field("signerInfos"))
    s.expect(roa, invalid("cms.signer-count"))


@scenario(MUST, "RFC 6488 §2.1", "RFC 6488 §3")
def two_signers(s: Scenario) -> None:
    """A ROA has two SignerInfos, each with a good signature.

    CMS allows any number. The profile allows one.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.repeat_field("signerInfo"))
    s.expect(roa, invalid("cms.signer-count"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.6.4.1")
def content_type_relabelled(s: Scenario) -> None:
    """The eContentType says ROA, while the signed content-type attribute says manifest.

    Only the attribute is signed. Unless the two are compared, anyone can present a signed object
    as one of another type.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.set_field("signedAttrs.contentType.value", der.oid(oids.MANIFEST)))
    s.expect(roa, invalid("cms.content-type-mismatch"))
