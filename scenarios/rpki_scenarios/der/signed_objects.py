"""BER in each layer of a signed object, all of which must be DER."""

from rpki_generator import der, faults
from rpki_scenarios import MUST, Scenario, invalid, scenario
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

    Streaming CMS encoders write this, and validators have long put up with it on purpose. Yet
    DER is one of the conditions that a relying party must check.
    """
    roa = s.ta.ca("ca").roa("a")
    layers = ("", "content", "content.value", "encapContentInfo", "eContent")
    s.fault(roa, *(faults.ber_length(path, "indefinite") for path in layers))
    s.expect(roa, invalid("der.not-der"))


@scenario(MUST, "RFC 6488 §3", "RFC 9286 §4.4")
def indefinite_manifest(s: Scenario) -> None:
    """A manifest's outermost SEQUENCE has an indefinite length.

    A manifest must be DER like any signed object, and an invalid manifest loses all that the CA
    publishes.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest, faults.ber_length("", "indefinite"))
    s.expect(ca.manifest, invalid("der.not-der"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2")
def padded_signer_length(s: Scenario) -> None:
    """A ROA's SignerInfo has a length with a leading zero octet.

    DER wants the shortest form. Refusing indefinite lengths, or looking only at the start of the
    file, does not catch this.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.ber_length("signerInfo", "padded"))
    s.expect(roa, invalid("der.not-der"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2")
def segmented_content(s: Scenario) -> None:
    """A ROA's eContent is an OCTET STRING in two segments.

    The digest is taken over the joined octets, so the signature holds. DER has only the
    primitive form.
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
    signature good, and one that encodes them anew does not.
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
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.ber_length("", "indefinite"))
    s.expect(roa, invalid("der.not-der"))


@scenario(MUST, "RFC 9582 §1", "RFC 6488 §3")
def indefinite_roa_content(s: Scenario) -> None:
    """A ROA's content has an indefinite length, inside a wrapper that is DER.

    To CMS the content is only octets, so a strict CMS parser does not see it. The content has a
    parser of its own, which must be strict too.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.content, faults.ber_length("", "indefinite"))
    s.expect(roa, invalid("der.not-der"))


@scenario(MUST, "RFC 9286 §4.2", "RFC 6488 §3")
def padded_file_list_length(s: Scenario) -> None:
    """A manifest's fileList has a padded length.

    The content of a manifest is DER. This one is invalid, and the CA yields nothing.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, faults.ber_length("fileList", "padded"))
    s.expect(ca.manifest, invalid("der.not-der"))


@scenario(MUST, "RFC 9582 §1", "RFC 6488 §3")
def padded_as_number(s: Scenario) -> None:
    """A ROA's AS number has a needless leading zero octet.

    An INTEGER must be encoded in as few octets as possible. A decoder that only computes the value
    does not notice.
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
    """
    roa = s.ta.ca("ca").roa("a")
    cut = faults.edit_field(
        "signingTime.value", lambda time: time.holding(time.content[:10] + b"Z")
    )
    s.fault(roa, cut)
    s.expect(roa, invalid("der.time-format"))
