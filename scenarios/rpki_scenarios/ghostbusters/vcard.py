"""The content of a record is a vCard, cut down to a name and some ways to make contact."""

from rpki_generator import faults
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.ghostbusters._parts import EMAIL, NAME, lines, specimen, vcard


@scenario(MUST, "RFC 6493 §5", "RFC 6493 §4")
def every_property(s: Scenario) -> None:
    """A vCard has each allowed property, some with parameters, and TEL twice.

    It follows the example in the RFC. A parameter is no part of a property's name.
    """
    record = specimen(s)
    address = "ADR;TYPE=WORK:;;1 Example Street;Exampleton;;12345;"
    voice = "TEL;TYPE=VOICE,WORK;VALUE=uri:tel:+1-202-555-0100"
    fax = "TEL;TYPE=FAX;VALUE=uri:tel:+1-202-555-0101"
    s.vary(record.content, vcard(NAME, "ORG:Example", address, voice, fax, EMAIL))
    s.expect(record, valid())


@scenario(MUST, "RFC 6493 §5")
def telephone_only(s: Scenario) -> None:
    """A vCard has a telephone number and no email address, and gives its name last.

    Any one of ADR, TEL and EMAIL is enough, and only BEGIN, VERSION and END have fixed positions.
    """
    record = specimen(s)
    s.vary(record.content, vcard("TEL:+1-202-555-0100", NAME))
    s.expect(record, valid())


@scenario(MUST, "RFC 6493 §5")
def folded_unicode(s: Scenario) -> None:
    """A vCard's name is not ASCII, and is folded onto a second line.

    A vCard is UTF-8, and a line that starts with a space continues the one before.
    """
    record = specimen(s)
    s.vary(record.content, vcard("FN:Équipe réseau,", "  Zürich", EMAIL))
    s.expect(record, valid())


@scenario(MUST, "RFC 6493 §7", "RFC 6493 §5")
def no_begin(s: Scenario) -> None:
    """A vCard lacks its first line, BEGIN:VCARD.

    The record is invalid. It is on the manifest with the right hash, so the CA's ROA stays.
    """
    record = specimen(s)
    s.fault(record.content, lines("VERSION:4.0", NAME, EMAIL, "END:VCARD"))
    s.expect(record, invalid("ghostbusters.malformed"))


@scenario(MUST, "RFC 6493 §7", "RFC 6493 §5")
def text_after_end(s: Scenario) -> None:
    """A vCard has one more line after END:VCARD.

    END has to be the last line, so a parser may not stop when it gets there.
    """
    record = specimen(s)
    s.fault(record.content, faults.append_bytes(b"EMAIL:other@example.com\r\n"))
    s.expect(record, invalid("ghostbusters.malformed"))


@scenario(MUST, "RFC 6493 §7", "RFC 6493 §5")
def not_utf8(s: Scenario) -> None:
    """A vCard's name is in Latin-1.

    Version 4.0 allows only UTF-8. The invalid octet must invalidate this record and nothing else,
    even in a validator that writes contacts to its output.
    """
    record = specimen(s)
    s.fault(record.content, faults.replace_bytes(b"Network", "Réseau".encode("latin-1")))
    s.expect(record, invalid("ghostbusters.malformed"))


@scenario(MUST, "RFC 6493 §7", "RFC 6493 §5")
def empty(s: Scenario) -> None:
    """A record's content has no octets at all.

    The signature over the empty content is valid. A parser that looks for a first line finds none.
    """
    record = specimen(s)
    s.fault(record.content, faults.edit_bytes(lambda _: b"", "is empty"))
    s.expect(record, invalid("ghostbusters.malformed"))


@scenario(MUST, "RFC 6493 §7", "RFC 6493 §5")
def version_3(s: Scenario) -> None:
    """A vCard is of version 3.0.

    Many address books export that, but the profile takes only 4.0.
    """
    record = specimen(s)
    s.fault(record.content, faults.replace_bytes(b"VERSION:4.0", b"VERSION:3.0"))
    s.expect(record, invalid("ghostbusters.version"))


@scenario(MUST, "RFC 6493 §7", "RFC 6493 §5")
def version_not_second(s: Scenario) -> None:
    """A vCard gives its version on the third line.

    It has to be the second, so that a parser knows the version before it reads anything else.
    """
    record = specimen(s)
    s.fault(record.content, lines("BEGIN:VCARD", NAME, "VERSION:4.0", EMAIL, "END:VCARD"))
    s.expect(record, invalid("ghostbusters.version"))


@scenario(MUST, "RFC 6493 §7", "RFC 6493 §5")
def no_name(s: Scenario) -> None:
    """A vCard names an organization, and has no FN.

    The name of a person or role is required, and ORG does not replace it.
    """
    record = specimen(s)
    s.fault(record.content, vcard("ORG:Example", EMAIL))
    s.expect(record, invalid("ghostbusters.name-missing"))


@scenario(MUST, "RFC 6493 §7", "RFC 6493 §5")
def no_contact(s: Scenario) -> None:
    """A vCard has a name and an organization, and no way to reach them.

    It is a good vCard, but useless to somebody who has found a broken ROA.
    """
    record = specimen(s)
    s.fault(record.content, vcard(NAME, "ORG:Example"))
    s.expect(record, invalid("ghostbusters.no-contact"))


@scenario(MUST, "RFC 6493 §7", "RFC 6493 §5")
def extra_property(s: Scenario) -> None:
    """A vCard has a NOTE.

    The profile allows five properties besides BEGIN, VERSION and END, and forbids all others.
    """
    record = specimen(s)
    s.fault(record.content, vcard(NAME, EMAIL, "NOTE:Call in office hours"))
    s.expect(record, invalid("ghostbusters.extra-property"))


@scenario(MUST, "RFC 6493 §7", "RFC 6493 §5")
def structured_name(s: Scenario) -> None:
    """A vCard has N, the name in parts, beside FN.

    vCard libraries routinely add it, and some published records have it. But the profile forbids N
    like any other property that it does not list, and only a record that fits it is valid.
    """
    record = specimen(s)
    s.fault(record.content, vcard(NAME, "N:operations;Network;;;", EMAIL))
    s.expect(record, invalid("ghostbusters.structured-name"))


@scenario(OPEN, "RFC 6493 §7", "RFC 6493 §5")
def control_characters(s: Scenario) -> None:
    """A vCard's name has a NUL, a quotation mark and an escape in it.

    The profile says which properties there are, and not how closely a validator reads their values.
    Even in one that writes contacts to its output, the CA's ROA must stay.
    """
    record = specimen(s)
    s.fault(record.content, faults.replace_bytes(b"Network", b'Net\0"\x1b[2Jwork'))
    s.expect(record, either(valid(), invalid("ghostbusters.malformed")))
