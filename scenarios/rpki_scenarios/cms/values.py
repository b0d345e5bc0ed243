"""Fields of the wrapper that are empty, too long, or of the wrong type."""

from rpki_generator import der, faults
from rpki_generator.der import Node
from rpki_scenarios import MUST, Scenario, invalid, scenario
from rpki_scenarios.cms._parts import DATA, signing_time


def _faulty_roas(s: Scenario, *rules: str, **variants: faults.Fault) -> None:
    """Add a CA for each variant, named after it, whose ROA breaks these rules."""
    for name, fault in variants.items():
        roa = s.ta.ca(name).roa("a")
        s.fault(roa, fault)
        s.expect(roa, invalid(*rules))


@scenario(MUST, "RFC 6488 §3", "RFC 9589 §4")
def signed_attributes_empty(s: Scenario) -> None:
    """A ROA has a signedAttrs field with nothing in it, and the signature is made over that.

    A loop that checks each attribute finds nothing wrong. The signature would be good for any
    content at all.
    """
    absent = "cms.content-type-missing", "cms.message-digest-missing", "cms.signing-time-missing"
    _faulty_roas(s, *absent, ca=faults.empty_field("signedAttrs"))


@scenario(MUST, "RFC 9582 §5", "RFC 6488 §2.1.3.2")
def content_empty(s: Scenario) -> None:
    """A ROA's eContent has no octets, and is correctly signed.

    The field is present, so a test for a detached signature passes. There is no ROA in it.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.content, faults.edit_bytes(lambda _: b"", "is empty"))
    s.expect(roa, invalid("roa.malformed"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2")
def plain_data(s: Scenario) -> None:
    """A ROA's file is a well-formed CMS value of the type id-data, which has no signature.

    A CMS library decodes it without complaint. Asked for the signers, it then has no list to give.
    """

    def unsigned(info: Node) -> Node:
        return der.sequence(contentType=DATA, content=der.explicit(0, der.octets(info.der)))

    _faulty_roas(s, "cms.malformed", ca=faults.edit_field("", unsigned, "is wrapped as id-data"))


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.1", "RFC 6488 §2.1.6.1")
def versions_overlong(s: Scenario) -> None:
    """The SignedData and SignerInfo versions of four ROAs are 2^32+3 or 2^64+3.

    Cut down to a machine word, each is the 3 that the profile demands.
    """
    for path, rule, name in (
        ("version", "cms.version", "data"),
        ("signerInfo.version", "cms.signer-version", "signer"),
    ):
        wide = {f"{name}{n}": faults.set_field(path, der.integer(2**n + 3)) for n in (32, 64)}
        _faulty_roas(s, rule, **wide)


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2.1.6.4")
def attributes_of_wrong_type(s: Scenario) -> None:
    """The content-type attribute of one ROA, and the message digest of another, has the wrong tag.

    The octets are the right ones, as an OCTET STRING for the OID and a UTF8String for the digest.
    An attribute's value may have any type, so a decoder does not check it.
    """
    not_oid = faults.retag("signedAttrs.contentType.value", der.OCTET_STRING)
    _faulty_roas(s, "cms.content-type-mismatch", type=not_oid)
    not_octets = faults.retag("messageDigest.value", der.UTF8_STRING)
    _faulty_roas(s, "cms.message-digest-mismatch", digest=not_octets)


@scenario(MUST, "RFC 6488 §3", "RFC 5652 §5.6")
def digest_and_signer_of_wrong_length(s: Scenario) -> None:
    """Three ROAs have an empty message digest, one with an octet more, and an empty signer's id.

    Each agrees with the right value as far as both go. A comparison must take in the length.
    """
    longer = faults.edit_field("messageDigest.value", lambda h: h.holding(h.content + b"\0"))
    empty = faults.empty_field("messageDigest.value")
    _faulty_roas(s, "cms.message-digest-mismatch", empty=empty, long=longer)
    _faulty_roas(s, "cms.signer-id", signer=faults.empty_field("sid"))


@scenario(MUST, "RFC 6488 §3", "RFC 5652 §11.3")
def signing_time_with_odd_octets(s: Scenario) -> None:
    """The signing-time of one ROA is empty, and that of another has a NUL and an octet above 127.

    Both are tagged as UTCTime. The time need not be true, but an object in which it is no time at
    all is not DER.
    """
    _faulty_roas(
        s,
        "der.time-format",
        empty=signing_time(Node(der.UTC_TIME, b"")),
        octets=signing_time(Node(der.UTC_TIME, b"2001010000\0\xffZ")),
    )


@scenario(MUST, "RFC 6488 §3", "RFC 5652 §5.6")
def signed_attributes_overlong(s: Scenario) -> None:
    """A ROA's message digest is the right one and 70,000 more octets.

    The attributes are then too long for a length of two octets. A validator that encodes them anew
    to check the signature must cope, and reject the ROA for its digest.
    """
    longer = faults.edit_field(
        "messageDigest.value", lambda h: h.holding(h.content + bytes(70_000))
    )
    _faulty_roas(s, "cms.message-digest-mismatch", ca=longer)
