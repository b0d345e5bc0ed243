"""BER in each layer of a signed object, all of which must be DER."""

from rpki_generator import der, faults
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.der._parts import nested, padded_integer


@scenario(
    MUST,
    "RFC 6488 §3",
    "RFC 6488 §2",
    reports=(
        "https://github.com/NICMx/FORT-validator/issues/153",
        "https://github.com/lolepezy/rpki-prover/issues/306",
        "https://github.com/NLnetLabs/routinator/issues/301",
    ),
)
def indefinite_wrapper(s: Scenario) -> None:
    """A correctly signed ROA has indefinite lengths in its CMS wrapper.

    DER is one of the conditions that a relying party must check. Validators commonly accept this
    all the same, because streaming CMS encoders write it and real repositories long held such
    objects.
    """
    roa = s.ta.ca("ca").roa("a")
    layers = ("", "content", "content.value", "encapContentInfo", "eContent")
    s.fault(roa, *(faults.ber_length(path, "indefinite") for path in layers))
    s.expect(roa, invalid("der.not-der"))


@scenario(MUST, "RFC 6488 §3", "RFC 9286 §4.4")
def indefinite_manifest(s: Scenario) -> None:
    """A manifest's outermost SEQUENCE has an indefinite length.

    A manifest must be DER like any signed object, and an invalid manifest loses all that the CA
    publishes. Validators commonly accept it, because real repositories long held manifests in BER.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest, faults.ber_length("", "indefinite"))
    s.expect(ca.manifest, invalid("der.not-der"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2")
def padded_signer_length(s: Scenario) -> None:
    """A ROA's SignerInfo has a length with a leading zero octet.

    DER wants the shortest form. Refusing indefinite lengths, or looking only at the start of the
    file, does not catch this. Validators commonly accept it, because their CMS decoders read BER.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.ber_length("signerInfo", "padded"))
    s.expect(roa, invalid("der.not-der"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2")
def segmented_content(s: Scenario) -> None:
    """A ROA's eContent is an OCTET STRING in two segments.

    The digest is taken over the joined octets, so the signature holds. DER has only the primitive
    form. Validators commonly accept it, because streaming CMS encoders write this form and decoders
    join the segments.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.ber_segments("eContent.value"))
    s.expect(roa, invalid("der.not-der"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2")
def deeply_segmented_content(s: Scenario) -> None:
    """A ROA's eContent lies inside 20,000 constructed OCTET STRINGs.

    BER allows segments to be nested. A decoder that follows them by recursion overflows its stack,
    and the crash loses every other CA's payloads too.
    """
    roa = s.ta.ca("ca").roa("a")
    tag = der.OCTET_STRING | der.CONSTRUCTED
    s.fault(roa, faults.edit_field("eContent.value", lambda core: nested(tag, 20_000, core.der)))
    s.expect(roa, invalid("der.nesting-too-deep"))


@scenario(MUST, "RFC 6488 §3", "RFC 5652 §5.4")
def unsorted_attributes(s: Scenario) -> None:
    """A ROA's signed attributes are in reverse order, and are signed as they stand.

    DER sorts the members of a SET OF. A verifier that hashes the octets it received finds the
    signature good, and one that encodes them anew does not. Validators commonly accept it, because
    their decoders do not check the order.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.reverse_fields("signedAttrs"))
    s.expect(roa, invalid("der.not-der"))


@scenario(MUST, "RFC 6488 §3", "RFC 5652 §5.3")
def padded_attribute_length(s: Scenario) -> None:
    """A ROA's message-digest attribute has a padded length, and is signed as it stands.

    Even plain CMS, which allows BER elsewhere, wants the signed attributes in DER.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.ber_length("messageDigest", "padded"))
    s.expect(roa, invalid("der.not-der"))


@scenario(MUST, "RFC 6488 §3", "RFC 5280 §4.1")
def indefinite_ee_certificate(s: Scenario) -> None:
    """The outer SEQUENCE of a ROA's EE certificate has an indefinite length.

    No signature covers those octets. They are part of the signed object, which must be DER.
    Validators commonly accept it, because they read the whole wrapper as BER.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.ber_length("", "indefinite"))
    s.expect(roa, invalid("der.not-der"))


@scenario(OPEN, "RFC 9582 §1", "RFC 9582 §5", "RFC 6488 §3")
def indefinite_roa_content(s: Scenario) -> None:
    """A ROA's content has an indefinite length, inside a wrapper that is DER.

    To CMS the content is only octets, so the signed object is still DER. RFC 9582 says that the
    content is DER too, but not in the sections that a relying party must check.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.content, faults.ber_length("", "indefinite"))
    s.expect(roa, either(invalid("der.not-der"), valid()))


@scenario(OPEN, "RFC 9286 §4.2", "RFC 9286 §4.4", "RFC 6488 §3")
def padded_file_list_length(s: Scenario) -> None:
    """A manifest's fileList has a padded length.

    The CA must write the content in DER. But the wrapper, to which the content is only octets, is
    DER, and none of the checks on a manifest concerns the content's encoding.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, faults.ber_length("fileList", "padded"))
    s.expect(ca.manifest, either(invalid("der.not-der"), valid()))


@scenario(MUST, "RFC 9582 §5", "RFC 9582 §4")
def padded_as_number(s: Scenario) -> None:
    """A ROA's AS number has a needless leading zero octet.

    Not even BER allows that, so the content is no encoding of the syntax that a relying party must
    check it against. A decoder that only computes the value does not notice.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.content, padded_integer("asID"))
    s.expect(roa, invalid("der.not-der"))


@scenario(MUST, "RFC 9582 §5", "RFC 9582 §4", "RFC 9582 §1")
def bytes_after_roa_content(s: Scenario) -> None:
    """A NULL follows the ROA's content, inside the eContent and under the signature.

    The eContent must be the encoding of exactly one value. The extra data is signed, yet a decoder
    that stops after that value would ignore it.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.content, faults.append_bytes(der.NULL.der))
    s.expect(roa, invalid("der.trailing-data"))


@scenario(MUST, "RFC 5652 §11.3", "RFC 6488 §3")
def signing_time_without_seconds(s: Scenario) -> None:
    """A ROA's signing-time stops at the minute.

    BER allows a UTCTime to do so. DER and CMS both want the seconds, even when they are zero.
    Validators commonly accept it, because they use a lenient time parser, or do not read the time.
    """
    roa = s.ta.ca("ca").roa("a")
    cut = faults.edit_field(
        "signingTime.value", lambda time: time.holding(time.content[:10] + b"Z")
    )
    s.fault(roa, cut)
    s.expect(roa, invalid("der.time-format"))
