"""Subject and issuer names, and how one is matched with the other."""

from rpki_generator import der, faults, oids, x509
from rpki_scenarios import (
    MUST,
    OPEN,
    Scenario,
    either,
    invalid,
    scenario,
    valid,
)
from rpki_scenarios.cert._parts import ORGANIZATION, SERIAL_NUMBER, UNIT, common_name, named

_ORGANIZATION_REPORTS = (
    "https://github.com/NICMx/FORT-validator/issues/96",
    "https://github.com/NICMx/FORT-validator/issues/97",
)


@scenario(MUST, "RFC 6487 §4.4", "RFC 6487 §4.5")
def name_with_serial_number_in_one_set(s: Scenario) -> None:
    """A CA's name is a commonName and a serialNumber in one SET.

    This is the recommended way to have both. It takes a parser that reads more than one attribute
    from a relative distinguished name.
    """
    ca = s.ta.ca("ca")
    name = der.sequence(rdn=der.set_of([common_name("ca"), SERIAL_NUMBER]))
    s.vary(ca, faults.subject_name(name))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §4.4", "RFC 6487 §4.5")
def name_with_serial_number_apart(s: Scenario) -> None:
    """A CA's name is a commonName followed by a serialNumber, each in its own SET.

    One SET for both is only recommended, so this form is legal too.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, named(common_name("ca"), SERIAL_NUMBER))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §4.5", "RFC 6487 §4.4")
def ee_name_with_serial_number_first(s: Scenario) -> None:
    """The subject of a ROA's EE certificate has its serialNumber before its commonName.

    The profile says which attributes a name has, and nothing of their order.
    """
    roa = s.ta.ca("ca").roa("a")
    s.vary(roa.ee, named(SERIAL_NUMBER, common_name("roa")))
    s.expect(roa, valid())


@scenario(MUST, "RFC 6487 §4.5", "RFC 6487 §8")
def name_with_punctuation(s: Scenario) -> None:
    """A CA's commonName has every punctuation mark that PrintableString allows.

    Issuers may build names from database keys and separators. Commas, plus signs and slashes
    trouble code that handles names as text.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, named(common_name("Key 1 (a'b+c,d-e.f/g:h=i?)")))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §4.5", "RFC 5280 §4.1.2.4")
def name_of_64_characters(s: Scenario) -> None:
    """A CA's commonName has 64 characters.

    That is the longest that X.509 allows, and the length of a SHA-256 hash in hexadecimal.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, named(common_name("0123456789abcdef" * 4)))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §4.4", "RFC 6487 §4.5")
def same_name_under_two_issuers(s: Scenario) -> None:
    """Two CAs with different parents have the same name.

    Names are unique for each issuer only. A validator that finds issuers or CRLs by name mixes the
    two up.
    """
    first, second = s.ta.ca("one").ca("first"), s.ta.ca("other").ca("second")
    s.vary(first, named(common_name("customer")))
    s.vary(second, named(common_name("customer")))
    s.expect(first, valid())
    s.expect(second, valid())


@scenario(MUST, "RFC 6487 §4.5", "RFC 6487 §4.4")
def same_name_as_issuer(s: Scenario) -> None:
    """A CA has the same name as its parent, and another key.

    The name is still unique among those that the parent has assigned. Equal issuer and subject
    names do not make a certificate self-signed.
    """
    parent = s.ta.ca("parent")
    child = parent.ca("child")
    s.vary(child, faults.subject_name(parent.subject))
    s.expect(child, valid())


@scenario(OPEN, "RFC 6487 §4.5")
def same_name_under_one_issuer(s: Scenario) -> None:
    """One issuer gives two CAs with different keys the same name.

    The issuer must give each subject a unique name. No step of validation compares a certificate
    with its siblings, so a relying party need not notice.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.subject_name(s.sibling.subject))
    s.expect(ca, either(valid(), invalid("cert.subject-name")))


@scenario(MUST, "RFC 6487 §4.5", "RFC 6487 §4.4", "RFC 6487 §7.2")
def subject_with_organization(s: Scenario) -> None:
    """A CA's name has an organizationName beside its commonName.

    Names in the RPKI say nothing about who the subject is. Only a commonName and a serialNumber may
    be in one.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, named(ORGANIZATION, common_name("ca")))
    s.expect(ca, invalid("cert.subject-name"))


@scenario(MUST, "RFC 6487 §4.5", "RFC 6487 §4.4", "RFC 6487 §7.2", reports=_ORGANIZATION_REPORTS)
def ee_subject_with_organization(s: Scenario) -> None:
    """The subject of a ROA's EE certificate names an organisation and a unit.

    A large publisher did this in 2023, and its objects vanished from the one validator that
    checked. The ROA is invalid.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, named(ORGANIZATION, UNIT, common_name("roa")))
    s.expect(roa, invalid("cert.subject-name"))


@scenario(MUST, "RFC 6487 §4.5", "RFC 6487 §4.4", "RFC 9286 §6.2", reports=_ORGANIZATION_REPORTS)
def manifest_subject_with_organization(s: Scenario) -> None:
    """The subject of a manifest's EE certificate names an organisation and a unit.

    The same mistake costs more here than on a ROA: without a valid manifest, the CA loses all that
    it publishes.
    """
    manifest = s.ta.ca("ca").manifest
    s.fault(manifest.ee, named(ORGANIZATION, UNIT, common_name("manifest")))
    s.expect(manifest, invalid("cert.subject-name"))


@scenario(MUST, "RFC 6487 §4.5", "RFC 6487 §4.4", "RFC 6487 §7.2")
def subject_without_common_name(s: Scenario) -> None:
    """A CA's name is only a serialNumber.

    The serialNumber is optional, and the commonName is not.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, named(SERIAL_NUMBER))
    s.expect(ca, invalid("cert.subject-name"))


@scenario(MUST, "RFC 6487 §4.5", "RFC 6487 §4.4", "RFC 6487 §7.2")
def subject_with_two_common_names(s: Scenario) -> None:
    """A CA's name has two commonNames.

    There must be one. Code that asks a library for the commonName gets the first, and never sees
    the second.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, named(common_name("ca"), common_name("alias")))
    s.expect(ca, invalid("cert.subject-name"))


@scenario(MUST, "RFC 6487 §4.5", "RFC 6487 §4.4", "RFC 6487 §7.2")
def subject_with_two_serial_numbers(s: Scenario) -> None:
    """A CA's name has a commonName and two serialNumbers.

    Both kinds of attribute are allowed, but each only once.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, named(common_name("ca"), SERIAL_NUMBER, SERIAL_NUMBER))
    s.expect(ca, invalid("cert.subject-name"))


@scenario(MUST, "RFC 6487 §4.5", "RFC 6487 §4.4", "RFC 6487 §7.2")
def ee_subject_empty(s: Scenario) -> None:
    """The subject of a ROA's EE certificate is an empty SEQUENCE.

    Nothing is ever matched against this name, but it must have a commonName all the same.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, named())
    s.expect(roa, invalid("cert.subject-name"))


@scenario(MUST, "RFC 6487 §4.4", "RFC 6487 §4.5", "RFC 6487 §7.2", "RFC 6487 §9")
def subject_in_utf8(s: Scenario) -> None:
    """A CA's commonName is a UTF8String.

    That is the default of most X.509 software. The profile demands PrintableString, even where the
    characters are the same. Validators commonly accept such names, because CAs in the global RPKI
    have issued them.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, named(x509.name_attribute(oids.COMMON_NAME, der.utf8("ca"))))
    s.expect(ca, invalid("cert.subject-name"))


@scenario(MUST, "RFC 6487 §4.4", "RFC 6487 §4.5", "RFC 6487 §7.2")
def ee_subject_not_printable(s: Scenario) -> None:
    """The commonName in a ROA's EE certificate is a PrintableString with an underscore.

    PrintableString has no underscore. Issuers make this mistake when they name a subject after its
    file.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, named(common_name("roa_1")))
    s.expect(roa, invalid("cert.subject-name"))


@scenario(MUST, "RFC 6487 §4.4", "RFC 6487 §7.2", "RFC 6487 §9")
def issuer_in_utf8(s: Scenario) -> None:
    """A CA certificate gives its issuer's name as a UTF8String.

    By the rules of X.509 it still matches the parent's subject. The profile wants a PrintableString
    in both places. Validators commonly accept it, because CAs in the global RPKI have issued such
    names.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.retag("issuer.commonName.value", der.UTF8_STRING))
    s.expect(ca, invalid("cert.issuer-name"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 5280 §6.1.3")
def issuer_mismatch(s: Scenario) -> None:
    """A CA certificate names an issuer that is not its parent's subject.

    The AKI and the signature lead to the parent, but a path must chain by name as well as by key.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("issuer", x509.name("stranger")))
    s.expect(ca, invalid("cert.issuer-mismatch"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 5280 §6.1.3")
def ee_issuer_mismatch(s: Scenario) -> None:
    """The EE certificate of a ROA names the CA's parent as its issuer.

    The CA itself signed the certificate. The issuer name is that of a real CA in the path, but not
    that of the immediate issuer.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.set_field("issuer", s.ta.subject))
    s.expect(roa, invalid("cert.issuer-mismatch"))


@scenario(MUST, "RFC 5280 §7.1", "RFC 6487 §7.2")
def issuer_in_other_case(s: Scenario) -> None:
    """The EE certificate of a ROA gives its issuer's name in lower case.

    Names are compared without regard to case, so the path is valid. A validator that compares their
    octets loses the ROA.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.vary(ca, named(common_name("EXAMPLE")))
    s.vary(roa.ee, faults.set_field("issuer", x509.name("example")))
    s.expect(roa, valid())
