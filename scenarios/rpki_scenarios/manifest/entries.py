"""The entries of a manifest's fileList: their form, their order and their number."""

from rpki_generator import der, faults
from rpki_scenarios import (
    BY_HASH,
    MUST,
    OPEN,
    Scenario,
    either,
    invalid,
    scenario,
    unreached,
    valid,
)
from rpki_scenarios.manifest._parts import lists_too


@scenario(MUST, "RFC 9286 §6.5", "RFC 9286 §4.2.1")
def hash_cut_short(s: Scenario) -> None:
    """A ROA is listed with only the first 20 octets of its hash.

    That is not the hash of the file. A comparison that stops at the shorter length would pass it,
    and would pass any file at all for an empty hash.
    """
    ca = s.ta.ca("ca")
    ca.roa("a")
    cut = faults.edit_field("fileList.a.roa.hash", lambda bits: der.bits(bits.content[1:21]))
    s.fault(ca.manifest.content, cut)
    s.expect(ca.manifest, invalid("manifest.hash-length"))


@scenario(MUST, "RFC 9286 §6.5", "RFC 9286 §4.2.1")
def hash_empty(s: Scenario) -> None:
    """A ROA is listed with a hash of no bits.

    A validator must not take that to mean that there is nothing to compare, nor read 32 octets
    from it.
    """
    ca = s.ta.ca("ca")
    ca.roa("a")
    s.fault(ca.manifest.content, faults.set_field("fileList.a.roa.hash", der.bits(b"")))
    s.expect(ca.manifest, invalid("manifest.hash-length"))


@scenario(MUST, "RFC 9286 §6.5", "RFC 9286 §4.2.1")
def hash_too_long(s: Scenario) -> None:
    """A ROA is listed with its hash and one more octet.

    A validator that compares only the first 32 octets finds a match, but the listed value is not
    the file's hash.
    """
    ca = s.ta.ca("ca")
    ca.roa("a")
    pad = faults.edit_field("fileList.a.roa.hash", lambda bits: bits.holding(bits.content + b"\1"))
    s.fault(ca.manifest.content, pad)
    s.expect(ca.manifest, invalid("manifest.hash-length"))


@scenario(MUST, "RFC 9286 §4.2", "RFC 9286 §4.4")
def hash_as_octet_string(s: Scenario) -> None:
    """A ROA's hash is listed as an OCTET STRING.

    Most formats carry a hash that way. A manifest has a BIT STRING, so this one does not decode.
    """
    ca = s.ta.ca("ca")
    ca.roa("a")
    octets = faults.edit_field("fileList.a.roa.hash", lambda bits: der.octets(bits.content[1:]))
    s.fault(ca.manifest.content, octets)
    s.expect(ca.manifest, invalid("manifest.malformed"))


@scenario(MUST, "RFC 9286 §4.2", "RFC 9286 §4.4")
def name_as_utf8_string(s: Scenario) -> None:
    """A ROA's name is listed as a UTF8String.

    The characters are the same, but the ASN.1 has an IA5String and offers no choice.
    """
    ca = s.ta.ca("ca")
    ca.roa("a")
    s.fault(ca.manifest.content, faults.retag("fileList.a.roa.file", der.UTF8_STRING))
    s.expect(ca.manifest, invalid("manifest.malformed"))


@scenario(OPEN, "RFC 9286 §4.2.1")
def entry_repeated(s: Scenario) -> None:
    """A ROA is listed twice, with the same hash.

    There should be one entry for each file. Every check in RFC 9286 §6 still passes, and nothing
    tells a relying party to look for duplicates.
    """
    ca = s.ta.ca("ca")
    ca.roa("a")
    s.fault(ca.manifest.content, faults.repeat_field("fileList.a.roa"))
    s.expect(ca.manifest, either(valid("manifest.duplicate-entry"), invalid("manifest.malformed")))


@scenario(OPEN, "RFC 9286 §4.2.1")
def same_file_under_two_names(s: Scenario) -> None:
    """A ROA is listed and served under two names, so that two entries have the same hash.

    There should be one entry for each object. Every check in RFC 9286 §6 still passes, and nothing
    tells a relying party to look for equal hashes.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(roa, faults.copied("copy.roa"))
    s.fault(
        ca.manifest.content,
        faults.repeat_field("fileList.a.roa"),
        faults.set_field("fileList.a.roa-again.file", der.ia5("copy.roa")),
    )
    s.expect(ca.manifest, either(valid(), invalid("manifest.malformed")))


@scenario(MUST, "RFC 9286 §6.5", "RFC 9286 §4.2.1")
def second_entry_conflicts(s: Scenario) -> None:
    """A ROA is listed with its right hash, and then again with another.

    Every listed hash has to match, and one file cannot match both. A validator that skips a
    name that it has already seen misses this.
    """
    ca = s.ta.ca("ca")
    ca.roa("a")
    s.fault(ca.manifest.content, lists_too("a.roa", bytes(32)))
    s.expect(ca.manifest, invalid("manifest.conflicting-entries"))


@scenario(MUST, "RFC 9286 §6.5", "RFC 9286 §4.2.1")
def first_entry_conflicts(s: Scenario) -> None:
    """A ROA is listed with a wrong hash, and then again with its right one.

    A validator that reads the list into a map, where the later entry replaces the earlier, never
    sees the hash that does not match.
    """
    ca = s.ta.ca("ca")
    ca.roa("a")
    s.fault(ca.manifest.content, lists_too("a.roa", bytes(32), first=True))
    s.expect(ca.manifest, invalid("manifest.conflicting-entries"))


@scenario(MUST, "RFC 9286 §6.5", "RFC 9286 §5.1")
def lists_itself(s: Scenario) -> None:
    """A manifest has an entry for its own file name.

    No file can hold its own hash, so that entry cannot match and the fetch fails. Nor may the entry
    send a validator into a loop.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(ca.manifest.content, lists_too(ca.manifest.file_name, bytes(32)))
    s.expect(roa, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §4.2")
def entries_unsorted(s: Scenario) -> None:
    """A manifest lists its files in falling order of name, with the CRL last.

    The list is a SEQUENCE, whose order is the issuer's choice. A validator needs the CRL before the
    other files, wherever it is in the list.
    """
    ca = s.ta.ca("ca")
    ca.roa("m"), ca.ca("n"), ca.roa("z")
    s.vary(ca.manifest.content, faults.reverse_fields("fileList"))
    s.expect(ca.manifest, valid())


@scenario(MUST, "RFC 9286 §4.2")
def many_entries(s: Scenario) -> None:
    """A manifest lists 300 ROAs.

    The list has no upper bound, and those of the registries' CAs run to thousands. This one is
    long enough to overflow a count that is kept in one octet.
    """
    ca = s.ta.ca("ca")
    for number in range(300):
        ca.roa(f"r{number}")
    s.expect(ca.manifest, valid())


@scenario(MUST, "RFC 9286 §7", "RFC 9286 §6")
def only_the_crl_is_left(s: Scenario) -> None:
    """A CA withdraws its last ROA, so that its manifest lists the CRL alone.

    That is a complete publication point, and the fetch is good. A validator that took it for a
    failure would bring back the cached ROA.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.step("The ROA is withdrawn")
    ca.withdraw(roa)
    s.expect(ca.manifest, valid())
