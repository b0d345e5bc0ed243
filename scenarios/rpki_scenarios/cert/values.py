"""Lists that are empty, and strings, integers and bit strings that hold too much."""

from rpki_generator import der, faults, oids, x509
from rpki_generator.der import Node
from rpki_generator.faults import Fault
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.cert._parts import (
    CPS,
    CRL_SIGN,
    KEY_CERT_SIGN,
    PRIVATE_OID,
    common_name,
    faulty_cas,
    faulty_ees,
    instead,
    named,
    qualified,
    qualifier,
    rsa_key,
)


def _name_of_type(tag: int, content: bytes) -> Fault:
    return named(x509.name_attribute(oids.COMMON_NAME, Node(tag, content)))


def _aki(identifier: bytes) -> Fault:
    return instead(x509.authority_key_identifier(identifier))


@scenario(MUST, "RFC 6487 §4.8", "RFC 6487 §7.2")
def empty_lists(s: Scenario) -> None:
    """The extensions, the SIA, the AIA and the policy qualifiers are empty lists in turn.

    Each list must have a member. A loop that checks every member finds nothing wrong, and code that
    takes the first finds none.
    """
    no_sia = faults.empty_field("subjectInfoAccess.value")
    faulty_cas(s, "cert.no-extensions", extensions=faults.empty_field("extensions.value"))
    faulty_cas(s, "cert.sia-no-repository", "cert.sia-no-manifest", sia=no_sia)
    faulty_ees(s, "cert.sia-no-signed-object", object=no_sia)
    faulty_cas(s, "cert.aia-no-rsync", aia=faults.empty_field("authorityInfoAccess.value"))
    faulty_cas(s, "cert.policy-qualifier", qualifiers=qualified())


@scenario(MUST, "RFC 6487 §4.8.6", "RFC 6487 §7.2")
def crldp_empty(s: Scenario) -> None:
    """The CRLDP of three CA certificates is empty, each at another level.

    There is no distribution point, or one without a name, or one whose list of URIs is empty. None
    of them identifies a CRL.
    """
    faulty_cas(
        s,
        "cert.crldp-form",
        points=faults.empty_field("cRLDistributionPoints.value"),
        point=faults.empty_field("cRLDistributionPoints.point"),
        names=faults.empty_field("fullName"),
    )


@scenario(MUST, "RFC 6487 §4.4", "RFC 6487 §4.5", "RFC 6487 §7.2", "RFC 5280 §4.1.2.4")
def names_empty(s: Scenario) -> None:
    """Four CA certificates have a name with nothing in it, or in a part of it.

    The issuer or the subject is an empty SEQUENCE, the commonName has no characters, or an empty
    SET follows it. None is a valid distinguished name with a commonName. Validators commonly accept
    the empty commonName, because their ASN.1 libraries do not enforce sizes.
    """
    gap = der.sequence_of([der.set_of([common_name("gap")]), der.set_of([])])
    faulty_cas(s, "cert.issuer-name", issuer=faults.empty_field("issuer"))
    faulty_cas(
        s,
        "cert.subject-name",
        subject=named(),
        text=named(common_name("")),
        set=faults.subject_name(gap),
    )


@scenario(MUST, "RFC 6487 §4.4", "RFC 6487 §4.5", "RFC 6487 §7.2")
def names_with_odd_octets(s: Scenario) -> None:
    """The names of four CAs have a NUL, a line feed or an octet above 127 in a PrintableString.

    In the last it is in the serialNumber. None of these is a PrintableString, and each can mislead
    code that logs the name. Validators commonly accept some, because they only compare names.
    """
    number = x509.name_attribute(oids.SERIAL_NUMBER, Node(der.PRINTABLE_STRING, b"1\x1b\xff"))
    faulty_cas(
        s,
        "cert.subject-name",
        zero=named(common_name("ca\0ca")),
        newline=named(common_name("ca\nca")),
        accent=_name_of_type(der.PRINTABLE_STRING, b"caf\xe9"),
        serial=named(common_name("ca"), number),
    )


@scenario(MUST, "RFC 6487 §4.4", "RFC 6487 §4.5", "RFC 6487 §9")
def names_of_other_string_types(s: Scenario) -> None:
    """The commonNames of three CAs are a TeletexString, a BMPString and an IA5String.

    X.509 libraries read all three, and the profile allows none. Validators commonly accept them,
    because they tolerate UTF8String by not looking at the type.
    """
    faulty_cas(
        s,
        "cert.subject-name",
        teletex=_name_of_type(0x14, b"teletex"),
        bmp=_name_of_type(0x1E, "bmp".encode("utf-16-be")),
        ia5=_name_of_type(der.IA5_STRING, b"ia5"),
    )


@scenario(OPEN, "RFC 5280 §4.1.2.4", "RFC 6487 §4.5")
def name_of_5000_characters(s: Scenario) -> None:
    """A CA's commonName has 5,000 characters.

    The ASN.1 module of RFC 5280 allows 64, while its §4.1.2.4 gives no upper bound. The name must
    not overrun a buffer on its way into a message.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, named(common_name("a" * 5000)))
    s.expect(ca, either(valid(), invalid("cert.subject-name")))


@scenario(MUST, "RFC 6487 §4.5", "RFC 6488 §3")
def ee_same_name_as_issuer(s: Scenario) -> None:
    """The EE certificate of a ROA has the same name as its CA, and another key.

    The name is still unique among those that the CA has assigned. X.509 calls such a certificate
    self-issued, but it is not self-signed, and its path is like any other.
    """
    roa = s.ta.ca("ca").roa("a")
    s.vary(roa.ee, faults.subject_name(roa.issuer.subject))
    s.expect(roa, valid())


@scenario(OPEN, "RFC 7318 §2")
def cps_with_odd_octets(s: Scenario) -> None:
    """The CPS pointer of a CA certificate has a NUL, a line feed and a letter in UTF-8.

    It is no URI, and no IA5String either. But RFC 7318 §3 places no processing requirements on the
    pointer, so a relying party need not notice.
    """
    ca = s.ta.ca("ca")
    pointer = der.ia5(f"{s.endpoints.https}/\0\n\N{LATIN SMALL LETTER E WITH ACUTE}")
    s.fault(ca, qualified(qualifier(CPS, pointer)))
    s.expect(ca, either(invalid("cert.policy-qualifier"), valid()))


@scenario(MUST, "RFC 6487 §4.1", "RFC 6487 §7.2")
def version_overlong(s: Scenario) -> None:
    """The version fields of two CA certificates hold 2^32+2 and 2^64+2.

    Cut down to a machine word, each is the 2 that stands for version 3.
    """
    faulty_cas(
        s,
        "cert.version",
        bits32=faults.set_field("version.value", der.integer(2**32 + 2)),
        bits64=faults.set_field("version.value", der.integer(2**64 + 2)),
    )


@scenario(MUST, "RFC 7935 §3", "RFC 6487 §7.2")
def exponent_overlong(s: Scenario) -> None:
    """The public exponent of a CA's key is 2^32+65537.

    The key is sound, and the low 32 bits of its exponent are those of the only one allowed.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, rsa_key(exponent=2**32 + 65537))
    s.expect(ca, invalid("cert.key-exponent"))


@scenario(OPEN, "RFC 5280 §4.1.2.2")
def serial_of_3000_octets(s: Scenario) -> None:
    """The EE certificate of a ROA has a serial number of 3,000 octets.

    Relying parties need not handle more than 20. One that tries must not fail on the way, as when
    it writes the number in decimal.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.set_field("serialNumber", der.integer(2**23998)))
    s.expect(roa, either(invalid("cert.serial-too-long"), valid()))


@scenario(MUST, "RFC 6487 §4.8.4", "RFC 6487 §7.2")
def key_usage_overlong(s: Scenario) -> None:
    """The key usage of a CA certificate, and that of an EE certificate, also has bit 70 set.

    X.509 names only nine bits, and libraries read two octets at most. The profile allows no bit
    beside those that it lists.
    """
    faulty_cas(s, "cert.key-usage", ca=instead(x509.key_usage(KEY_CERT_SIGN, CRL_SIGN, 70)))
    faulty_ees(s, "cert.key-usage", ee=instead(x509.key_usage(0, 70)))


@scenario(MUST, "RFC 6487 §7.2", "RFC 7935 §2")
def signature_of_wrong_length(s: Scenario) -> None:
    """The signatures of three CA certificates are right, except for their length.

    One has a zero octet before it, one has a zero octet after it, and one has a zero bit after it.
    An RSA signature is exactly as long as the modulus.
    """

    def changed(before: bytes, after: bytes, unused: int = 0) -> Fault:
        return faults.edit_field(
            "signatureValue", lambda bits: der.bits(before + bits.content[1:] + after, unused)
        )

    faulty_cas(
        s,
        "cert.bad-signature",
        before=changed(b"\0", b""),
        after=changed(b"", b"\0"),
        bit=changed(b"", b"\0", 7),
    )


@scenario(MUST, "RFC 6487 §4.8.3", "RFC 6487 §7.2")
def aki_of_wrong_length(s: Scenario) -> None:
    """The AKIs of three CA certificates are empty, an octet short, and an octet too long.

    Each agrees with the issuer's SKI as far as both go. A comparison must take in the length.
    """
    right = s.ta.key.identifier
    faulty_cas(
        s, "cert.aki-form", empty=_aki(b""), short=_aki(right[:-1]), long=_aki(right + b"\0")
    )


@scenario(MUST, "RFC 6487 §4.8.3", "RFC 6487 §7.2")
def aki_names_own_key(s: Scenario) -> None:
    """The authority key identifier of a CA certificate is its own SKI.

    Only a self-signed certificate may say that. A validator that finds issuers by AKI is led back
    to the same certificate.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, _aki(ca.key.identifier))
    s.expect(ca, invalid("cert.aki-mismatch"))


@scenario(MUST, "RFC 5280 §4.2", "RFC 6487 §4.8", "RFC 6487 §7.2")
def extensions_hold_null(s: Scenario) -> None:
    """The SKI, the AKI, the CRLDP, the policies and an EE certificate's SIA are a NULL in turn.

    Each extension is present, and is good DER of the wrong type. A library may answer that with the
    same null pointer as for an extension that is absent.
    """

    def null(extension: str) -> Fault:
        return faults.set_field(f"{extension}.extnValue.value", der.NULL)

    faulty_cas(
        s,
        "cert.malformed-extension",
        ski=null("subjectKeyIdentifier"),
        aki=null("authorityKeyIdentifier"),
        crldp=null("cRLDistributionPoints"),
        policies=null("certificatePolicies"),
    )
    faulty_ees(s, "cert.malformed-extension", sia=null("subjectInfoAccess"))


@scenario(MUST, "RFC 7935 §3.1", "RFC 4055 §5", "RFC 6487 §7.2")
def key_parameters_not_null(s: Scenario) -> None:
    """The algorithm of a CA's RSA key has an INTEGER for its parameters.

    They can only be NULL or, at most, absent. A library that ignores them finds a good key.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("subjectPublicKeyInfo.parameters", der.integer(0)))
    s.expect(ca, invalid("cert.key-algorithm"))


@scenario(MUST, "RFC 7935 §2", "RFC 6487 §4.3", "RFC 6487 §7.2")
def signature_algorithm_not_rsa(s: Scenario) -> None:
    """Two CA certificates name ECDSA and a private OID as their signature algorithm.

    Both have a good RSA signature. A validator that takes the algorithm from the issuer's key
    accepts them, and one that looks it up must cope with finding nothing.
    """
    for name, oid in ("ecdsa", "1.2.840.10045.4.3.2"), ("private", PRIVATE_OID):
        ca, algorithm = s.ta.ca(name), der.sequence(algorithm=der.oid(oid))
        s.fault(ca, *(faults.set_field(f, algorithm) for f in ("signature", "signatureAlgorithm")))
        s.expect(ca, invalid("cert.signature-algorithm"))
