"""SignerInfo: who signed, with which algorithms, and the signature itself."""

from datetime import timedelta
from itertools import count

from rpki_generator import der, faults, oids, x509
from rpki_generator.der import Node
from rpki_generator.keys import RsaKey
from rpki_generator.tree.objects.signed import attribute
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.cms._parts import SHA1, SHA512


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.6.1")
def signer_version_1(s: Scenario) -> None:
    """A SignerInfo is of version 1, though it names its signer by key identifier.

    The version is not signed and changes nothing in how the rest is read. It must be 3.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.set_field("signerInfo.version", der.integer(1)))
    s.expect(roa, invalid("cms.signer-version"))


@scenario(MUST, "RFC 6488 §2.1.6.2", "RFC 6488 §3")
def signer_by_issuer_and_serial(s: Scenario) -> None:
    """The signer is named by issuer and serial number, which do identify the EE certificate.

    Every CMS library supports this form. The profile allows only the subject key identifier.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    sid = der.sequence(issuer=ca.subject, serialNumber=der.integer(roa.serial))
    s.fault(roa, faults.set_field("sid", sid))
    s.expect(roa, invalid("cms.signer-id"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.6.2")
def signer_id_mismatch(s: Scenario) -> None:
    """The signer's key identifier is that of the CA, though the EE key made the signature.

    With only one certificate in the object, it is tempting to skip the comparison. But the signer's
    identifier must match the EE certificate's SKI.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(roa, faults.set_field("sid", der.implicit(0, der.octets(ca.key.identifier))))
    s.expect(roa, invalid("cms.signer-id"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.6.2")
def signer_id_too_long(s: Scenario) -> None:
    """The signer's key identifier is the right one with one more octet.

    Comparing only the 20 octets that an identifier usually has finds them equal.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.edit_field("sid", lambda sid: sid.holding(sid.content + b"\0")))
    s.expect(roa, invalid("cms.signer-id"))


@scenario(MUST, "RFC 6488 §3", "RFC 7935 §2")
def signed_with_sha1(s: Scenario) -> None:
    """A ROA is correctly signed with SHA-1, and says so in both digest fields.

    A general CMS library verifies it. SHA-256 is the only digest of the RPKI.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(
        roa,
        faults.signed_with("sha1"),
        faults.set_field("digestAlgorithms.sha256", SHA1),
        faults.set_field("digestAlgorithm", SHA1),
    )
    s.expect(roa, invalid("cms.digest-algorithms", "cms.signer-digest-algorithm"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.6.3", "RFC 7935 §2")
def signer_digest_mislabelled(s: Scenario) -> None:
    """The signer names SHA-512 as its digest, but used SHA-256.

    A validator that assumes SHA-256 without reading the field finds the signature good.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.set_field("digestAlgorithm", SHA512))
    s.expect(roa, invalid("cms.signer-digest-algorithm"))


@scenario(MUST, "RFC 7935 §2", "RFC 6488 §3")
def digest_parameters_null(s: Scenario) -> None:
    """Both SHA-256 identifiers have NULL parameters.

    They are normally absent. RFC 5754, from which RFC 7935 takes the identifier, has a verifier
    accept both forms.
    """
    roa = s.ta.ca("ca").roa("a")
    s.vary(
        roa,
        faults.set_field("digestAlgorithms.parameters", der.NULL),
        faults.set_field("digestAlgorithm.parameters", der.NULL),
    )
    s.expect(roa, valid())


@scenario(MUST, "RFC 7935 §2", "RFC 6488 §3")
def digest_parameters_differ(s: Scenario) -> None:
    """The signer's SHA-256 identifier has NULL parameters, and the one in the set has none.

    Both forms are to be accepted, and they name one algorithm. Comparing the two fields octet by
    octet loses a good ROA.
    """
    roa = s.ta.ca("ca").roa("a")
    s.vary(roa, faults.set_field("digestAlgorithm.parameters", der.NULL))
    s.expect(roa, valid())


@scenario(MUST, "RFC 7935 §2", "RFC 6488 §3")
def digest_parameters_junk(s: Scenario) -> None:
    """The signer's SHA-256 identifier has an OCTET STRING for its parameters.

    SHA-256 takes none. The field is not signed, so anyone could put data there.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.set_field("digestAlgorithm.parameters", der.octets(b"junk")))
    s.expect(roa, invalid("cms.signer-digest-algorithm"))


@scenario(MUST, "RFC 7935 §2", "RFC 6488 §2.1.6.5")
def sha256_with_rsa(s: Scenario) -> None:
    """A ROA and its manifest name sha256WithRSAEncryption as their signature algorithm.

    Signers now write rsaEncryption. Verifiers must accept either, for compatibility with older
    signers.
    """
    ca = s.ta.ca("ca")
    for signed in (ca.roa("a"), ca.manifest):
        s.vary(signed, faults.set_field("signatureAlgorithm", x509.SHA256_WITH_RSA))
        s.expect(signed, valid())


@scenario(MUST, "RFC 7935 §2", "RFC 4055 §5")
def sha256_with_rsa_without_parameters(s: Scenario) -> None:
    """The signature algorithm is sha256WithRSAEncryption, without the usual NULL parameters.

    RFC 4055, which defines the identifier, has a verifier accept it with or without them.
    """
    roa = s.ta.ca("ca").roa("a")
    algorithm = der.sequence(algorithm=der.oid(oids.SHA256_WITH_RSA))
    s.vary(roa, faults.set_field("signatureAlgorithm", algorithm))
    s.expect(roa, valid())


@scenario(OPEN, "RFC 7935 §2")
def rsa_without_parameters(s: Scenario) -> None:
    """The signature algorithm is rsaEncryption, without its NULL parameters.

    The signer must write them. Nothing tells a verifier either to require them or to accept their
    absence.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.remove_field("signatureAlgorithm.parameters"))
    s.expect(roa, either(valid(), invalid("cms.signature-algorithm")))


@scenario(MUST, "RFC 6488 §3", "RFC 7935 §2", "RFC 6488 §2.1.6.5")
def signature_algorithm_mislabelled(s: Scenario) -> None:
    """The signature algorithm is given as sha1WithRSAEncryption, on a good SHA-256 signature.

    Libraries take the digest from another field and the key type from the certificate, and so
    verify it. Only two identifiers are allowed here.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.set_field("signatureAlgorithm.algorithm", der.oid("1.2.840.113549.1.1.5")))
    s.expect(roa, invalid("cms.signature-algorithm"))


@scenario(MUST, "RFC 6488 §3")
def bad_signature(s: Scenario) -> None:
    """A ROA is signed with a key that is not the one in its EE certificate.

    The certificate is genuine and the digest is right. Anyone can put such a ROA together.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.bad_signature())
    s.expect(roa, invalid("cms.bad-signature"))


@scenario(MUST, "RFC 6488 §3")
def signature_empty(s: Scenario) -> None:
    """A ROA's signature has no octets.

    A crypto library may report this as an error rather than as a mismatch. Either way the signature
    has not been verified.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.empty_field("signature"))
    s.expect(roa, invalid("cms.bad-signature"))


@scenario(MUST, "RFC 7935 §2", "RFC 6488 §3")
def signature_padded(s: Scenario) -> None:
    """A ROA's signature has a zero octet put before it.

    As a number it is unchanged. But an RSASSA-PKCS1-v1_5 signature is exactly as long as the
    modulus, and one of another length is invalid.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.edit_field("signature", lambda value: der.octets(b"\0" + value.content)))
    s.expect(roa, invalid("cms.bad-signature"))


@scenario(MUST, "RFC 7935 §2", "RFC 6488 §3")
def signature_starts_with_zero(s: Scenario) -> None:
    """A ROA's signature happens to begin with a zero octet.

    About one signature in 256 does. Code that converts it to a big integer and back drops that
    octet, and so rejects a few objects in every large repository.
    """
    roa = s.ta.ca("ca").roa("a")
    key, start = RsaKey(f"{s.tree.seed} leading zero"), roa.tree.issued(roa.edition)

    def with_lucky_time(attributes: Node) -> Node:
        times = (der.time(start - timedelta(seconds=back)) for back in count())
        stamps = ({"signingTime": attribute(oids.SIGNING_TIME, time)} for time in times)
        drafts = (attributes.holding({**(attributes.members or {}), **stamp}) for stamp in stamps)
        return next(draft for draft in drafts if key.sign(draft.tagged(der.SET).der)[0] == 0)

    roa.apply(faults.subject_key(key))
    s.vary(
        roa,
        faults.edit_field("signedAttrs", with_lucky_time, "has a signature that begins with 00"),
    )
    s.expect(roa, valid())


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.6.7")
def unsigned_attribute(s: Scenario) -> None:
    """A ROA has an unsigned attribute.

    Anyone who handles the object can add one without harm to the signature. None is allowed.
    """
    roa = s.ta.ca("ca").roa("a")
    attributes = der.set_of([attribute("2.999.1", der.utf8("a remark"))])
    s.fault(roa, faults.set_field("unsignedAttrs", der.implicit(1, attributes)))
    s.expect(roa, invalid("cms.has-unsigned-attributes"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.6.7")
def unsigned_attributes_empty(s: Scenario) -> None:
    """A ROA has an unsignedAttrs field with nothing in it.

    The field must be omitted. Counting the attributes does not tell absent from empty.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.set_field("unsignedAttrs", der.implicit(1, der.set_of([]))))
    s.expect(roa, invalid("cms.has-unsigned-attributes"))
