"""The signed attributes: content-type, message-digest and signing-time, once each."""

from datetime import UTC, datetime, timedelta

from rpki_generator import der, faults
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.cms._parts import extra_attribute, signing_time

_AT_DISCRETION = either(valid(), invalid("cms.signing-time-encoding"))


@scenario(MUST, "RFC 6488 §3", "RFC 9589 §4")
def signed_attributes_absent(s: Scenario) -> None:
    """A ROA has no signed attributes, and its signature is made over the content itself.

    CMS libraries verify this form. Nothing then binds the content to its type.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.remove_field("signedAttrs"))
    s.expect(roa, invalid("cms.signed-attributes-missing"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.6.4.1")
def content_type_absent(s: Scenario) -> None:
    """A ROA has no content-type attribute.

    The signature is good, but it no longer says that what was signed is a ROA.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.remove_field("signedAttrs.contentType"))
    s.expect(roa, invalid("cms.content-type-missing"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.6.4.2")
def message_digest_absent(s: Scenario) -> None:
    """A ROA has no message-digest attribute.

    The signature over the other attributes is good, and would be for any content at all.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.remove_field("messageDigest"))
    s.expect(roa, invalid("cms.message-digest-missing"))


@scenario(MUST, "RFC 5652 §5.6", "RFC 6488 §2.1.6.4.2", "RFC 6488 §3")
def message_digest_mismatch(s: Scenario) -> None:
    """The signed message digest is not that of the ROA's content.

    The signature covers only the attributes, and is good. A validator that does not hash the
    content itself lets anyone replace it.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.set_field("messageDigest.value", der.octets(bytes(32))))
    s.expect(roa, invalid("cms.message-digest-mismatch"))


@scenario(MUST, "RFC 5652 §5.6", "RFC 6488 §2.1.6.4.2", "RFC 6488 §3")
def message_digest_shortened(s: Scenario) -> None:
    """The signed message digest is only the first half of the right one.

    A comparison that takes its length from the attribute finds no difference.
    """
    roa = s.ta.ca("ca").roa("a")
    halved = faults.edit_field("messageDigest.value", lambda hash_: der.octets(hash_.content[:16]))
    s.fault(roa, halved)
    s.expect(roa, invalid("cms.message-digest-mismatch"))


@scenario(MUST, "RFC 9589 §4")
def signing_time_absent(s: Scenario) -> None:
    """A ROA has no signing-time attribute.

    The attribute was optional until RFC 9589, which requires relying parties to check for it. They
    use it as the file's modification time, to avoid a full transfer when they switch from RRDP to
    rsync.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.remove_field("signingTime"))
    s.expect(roa, invalid("cms.signing-time-missing"))


@scenario(MUST, "RFC 9589 §4")
def binary_signing_time(s: Scenario) -> None:
    """A ROA has a binary-signing-time attribute, which agrees with its signing-time.

    RFC 6488 allowed the attribute. RFC 9589 removed it from the allowed attributes, so that an
    object has only one signing time.
    """
    roa = s.ta.ca("ca").roa("a")
    seconds = der.integer(int(s.tree.issued(roa.edition).timestamp()))
    s.fault(roa, extra_attribute("binarySigningTime", "1.2.840.113549.1.9.16.2.46", seconds))
    s.expect(roa, invalid("cms.extra-attribute"))


@scenario(MUST, "RFC 9589 §4", "RFC 6488 §3")
def smime_capabilities(s: Scenario) -> None:
    """A ROA has an S/MIME capabilities attribute.

    OpenSSL adds one unless told not to. CMS lets a verifier pass over attributes that it does
    not know; the profile does not.
    """
    roa = s.ta.ca("ca").roa("a")
    aes = der.sequence_of([der.sequence(capabilityID=der.oid("2.16.840.1.101.3.4.1.42"))])
    s.fault(roa, extra_attribute("smimeCapabilities", "1.2.840.113549.1.9.15", aes))
    s.expect(roa, invalid("cms.extra-attribute"))


@scenario(MUST, "RFC 6488 §2.1.6.4", "RFC 6488 §3")
def message_digest_twice(s: Scenario) -> None:
    """A ROA has its message-digest attribute twice.

    Here the copies agree. If they did not, validators could differ on what was signed.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.repeat_field("messageDigest"))
    s.expect(roa, invalid("cms.duplicate-attribute"))


@scenario(MUST, "RFC 6488 §2.1.6.4", "RFC 6488 §3")
def signing_time_twice(s: Scenario) -> None:
    """A ROA has its signing-time attribute twice.

    A validator with no use for the time may skip the attribute, and so miss the duplicate.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.repeat_field("signingTime"))
    s.expect(roa, invalid("cms.duplicate-attribute"))


@scenario(MUST, "RFC 6488 §2.1.6.4", "RFC 6488 §3")
def attribute_with_two_values(s: Scenario) -> None:
    """A ROA's content-type attribute holds its value twice.

    The ASN.1 makes the values a SET, but the profile allows only one member in it.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.repeat_field("signedAttrs.contentType.value"))
    s.expect(roa, invalid("cms.attribute-value-count"))


@scenario(MUST, "RFC 6488 §2.1.6.4", "RFC 6488 §3")
def attribute_without_value(s: Scenario) -> None:
    """A ROA's signing-time attribute has an empty set of values.

    The attribute is present in name only. Code that takes its first value finds none.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.empty_field("signingTime.attrValues"))
    s.expect(roa, invalid("cms.attribute-value-count"))


@scenario(MUST, "RFC 6488 §2.1.6.4.3", "RFC 6488 §3")
def signing_time_not_a_time(s: Scenario) -> None:
    """A ROA's signing-time is an INTEGER.

    The time need not be true, but it must be a UTCTime or a GeneralizedTime.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, signing_time(der.integer(int(s.now.timestamp()))))
    s.expect(roa, invalid("cms.signing-time-encoding"))


@scenario(OPEN, "RFC 5652 §11.3", "RFC 6488 §2.1.6.4.3")
def signing_time_generalized(s: Scenario) -> None:
    """A signing-time before 2050 is written as GeneralizedTime.

    CMS tells the signer to use UTCTime. RFC 6488 shows both types and points to that rule only
    for information, so a relying party may enforce it or not.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, signing_time(der.generalized_time(datetime(2024, 5, 1, tzinfo=UTC))))
    s.expect(roa, either(invalid("cms.signing-time-encoding"), valid()))


@scenario(OPEN, "RFC 9589 §5", "RFC 5652 §11.3")
def signing_time_tomorrow(s: Scenario) -> None:
    """A ROA claims to have been signed tomorrow.

    The time is not required to be correct, and no step of validation looks at its value. CMS,
    though, leaves it to the recipient whether to accept a signing time.
    """
    roa = s.ta.ca("ca").roa("a")
    s.vary(roa, signing_time(der.time(s.now + timedelta(days=1))))
    s.expect(roa, _AT_DISCRETION)


@scenario(OPEN, "RFC 9589 §5", "RFC 5652 §11.3")
def signing_time_epoch(s: Scenario) -> None:
    """A ROA claims to have been signed at the start of 1970, before its EE certificate existed.

    The time need not be correct, though a recipient may refuse it. As a Unix time it is zero,
    which code may take for "absent".
    """
    roa = s.ta.ca("ca").roa("a")
    s.vary(roa, signing_time(der.time(datetime(1970, 1, 1, tzinfo=UTC))))
    s.expect(roa, _AT_DISCRETION)


@scenario(OPEN, "RFC 9589 §5", "RFC 5652 §11.3")
def signing_time_2050(s: Scenario) -> None:
    """A ROA claims to have been signed in 2050, after its EE certificate expires.

    From that year on the attribute is a GeneralizedTime. It need not be correct, but whether to
    accept a time so plainly false is left to the recipient.
    """
    roa = s.ta.ca("ca").roa("a")
    s.vary(roa, signing_time(der.time(datetime(2050, 1, 1, tzinfo=UTC))))
    s.expect(roa, _AT_DISCRETION)
