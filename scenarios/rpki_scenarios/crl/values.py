"""Lists that are empty, and strings, integers and bit strings that hold too much."""

from rpki_generator import der, faults
from rpki_generator.der import Node
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.crl._parts import entry, faulty_crls, lists


@scenario(MUST, "RFC 6487 §5", "RFC 6487 §9", "RFC 9829 §3.1")
def empty_fields(s: Scenario) -> None:
    """The extensions, the issuer and an entry's extensions are empty lists, each in one CRL.

    The first two must have members, and the last must be absent. Counting an entry's extensions
    does not tell absent from empty.
    """
    none = faults.empty_field("extensions.value")
    faulty_crls(s, "crl.aki-missing", "crl.number-missing", extensions=none)
    faulty_crls(s, "crl.issuer-name", issuer=faults.empty_field("issuer"))
    faulty_crls(s, "crl.entry-extension", entry=lists(entry(5, extensions=der.sequence())))


@scenario(MUST, "RFC 6487 §5", "RFC 6487 §4.4", "RFC 6487 §9")
def issuer_with_odd_octets(s: Scenario) -> None:
    """Three CRLs have the right issuer name, and then a NUL, a line feed or an octet above 127.

    None is a PrintableString. Code that compares C strings, or trims white space, finds the CA's
    name in the first two.
    """

    def ending(tail: bytes) -> faults.Fault:
        return faults.edit_field("commonName.value", lambda name: name.holding(name.content + tail))

    faulty_crls(
        s, "crl.issuer-name", zero=ending(b"\0"), newline=ending(b"\n"), accent=ending(b"\xe9")
    )


@scenario(MUST, "RFC 6487 §5", "RFC 6487 §9", "RFC 5280 §5.1.2.1")
def version_overlong(s: Scenario) -> None:
    """The version fields of two CRLs hold 2^32+1 and 2^64+1.

    Cut down to a machine word, each is the 1 that stands for version 2.
    """
    faulty_crls(
        s,
        "crl.version",
        bits32=faults.set_field("version", der.integer(2**32 + 1)),
        bits64=faults.set_field("version", der.integer(2**64 + 1)),
    )


@scenario(OPEN, "RFC 5280 §4.1.2.2", "RFC 5280 §5.1.2.6")
def serial_overlong(s: Scenario) -> None:
    """A CRL lists a serial number of 21 octets, whose last 20 spell that of a ROA.

    No certificate may have so long a number, and relying parties need not handle it. If the CRL is
    accepted, it does not revoke the ROA that the number ends like.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    ca.roa("neighbour")
    s.fault(ca.crl, lists(entry(2**160 + roa.serial)))
    s.expect(ca.crl, either(valid("crl.entry-serial"), invalid("crl.entry-serial")))


@scenario(MUST, "RFC 9829 §3.2", "RFC 7935 §2")
def signature_of_wrong_length(s: Scenario) -> None:
    """The signature of one CRL has no bits, and that of another has a zero octet after it.

    An RSA signature is exactly as long as the modulus. A library may report another length as an
    error rather than as a mismatch.
    """
    faulty_crls(
        s,
        "crl.bad-signature",
        empty=faults.set_field("signatureValue", der.bits(b"")),
        long=faults.edit_field("signatureValue", lambda bits: bits.holding(bits.content + b"\0")),
    )


@scenario(MUST, "RFC 9829 §3.1", "RFC 5280 §5.2.1", "RFC 6487 §9")
def aki_malformed(s: Scenario) -> None:
    """The AKI of one CRL is an octet short, that of another an octet too long, and a third a NULL.

    The first two agree with the CA's SKI as far as both go. A relying party must process the AKI,
    and none of these identifies the CA's key.
    """
    faulty_crls(
        s,
        "crl.aki-form",
        short=faults.edit_field("keyIdentifier", lambda key: key.holding(key.content[:-1])),
        long=faults.edit_field("keyIdentifier", lambda key: key.holding(key.content + b"\0")),
    )
    null = faults.set_field("authorityKeyIdentifier.extnValue.value", der.NULL)
    faulty_crls(s, "crl.malformed", null=null)


@scenario(MUST, "RFC 5280 §5.1.2.4", "RFC 6487 §5", "RFC 6487 §9")
def this_update_not_a_time(s: Scenario) -> None:
    """The thisUpdate of one CRL is empty, and that of another has a NUL and an octet above 127.

    Both are tagged as UTCTime, and neither is a time. Some libraries parse a time only when they
    are asked for its value.
    """
    faulty_crls(
        s,
        "der.time-format",
        empty=faults.empty_field("thisUpdate"),
        octets=faults.set_field("thisUpdate", Node(der.UTC_TIME, b"2001010000\0\xffZ")),
    )
