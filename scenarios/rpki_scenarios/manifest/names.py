"""The names of listed files.

RFC 9286 §4.2.2 says what a name may be, but not what a relying party does about an illegal name. It
may reject the manifest, skip the entry, or use the file.
"""

from rpki_generator import der, faults
from rpki_scenarios import (
    BY_HASH,
    MUST,
    OPEN,
    Scenario,
    either,
    invalid,
    missing,
    scenario,
    unreached,
    valid,
)
from rpki_scenarios.manifest._parts import TEXT, lists_too

_BAD_NAME = "manifest.file-name"
_CHARACTER_REPORTS = (
    "https://github.com/RIPE-NCC/rpki-commons/pull/30",
    "https://github.com/RIPE-NCC/rpki-commons/pull/35",
    "https://github.com/NLnetLabs/rpki-rs/pull/342",
)


def _misnamed(s: Scenario, name: str, rule: str = _BAD_NAME) -> None:
    """Of a CA's two ROAs, one is listed and served under this name."""
    ca = s.ta.ca("ca")
    odd, _ = ca.roa("odd"), ca.roa("other")
    s.fault(odd, faults.file_name(name))
    s.expect(ca.manifest, either(invalid(rule), valid()))
    s.expect(odd, either(valid(), invalid(rule)))


def _listed_as(s: Scenario, **names: bytes) -> None:
    """For each keyword, a CA with two ROAs that serves a.roa and lists it under another name."""
    for label, name in names.items():
        ca = s.ta.ca(label)
        ca.roa("a"), ca.roa("other")
        listed = der.Node(der.IA5_STRING, name)
        s.fault(ca.manifest.content, faults.set_field("fileList.a.roa.file", listed))
        s.expect(ca.manifest, invalid(_BAD_NAME))


@scenario(OPEN, "RFC 9286 §4.2.2", reports=_CHARACTER_REPORTS)
def name_with_plus(s: Scenario) -> None:
    """A listed ROA has a plus sign in its name.

    This happens when files are named in standard Base64. The character is not allowed, but the RFC
    does not say how to react: a validator may reject the manifest, skip the file or use it.
    """
    _misnamed(s, "a+b.roa")


@scenario(OPEN, "RFC 9286 §4.2.2", reports=_CHARACTER_REPORTS)
def name_with_two_dots(s: Scenario) -> None:
    """A listed ROA is called 10.2.0.0-24.roa.

    A name has a single dot, before its extension. The RFC does not say what a relying party
    does about more, and validators have differed from release to release.
    """
    _misnamed(s, "10.2.0.0-24.roa")


@scenario(OPEN, "RFC 9286 §4.2.2")
def name_without_extension(s: Scenario) -> None:
    """A listed ROA's name has no dot and no extension.

    Validators tell a file's type by its extension, so they must cope with finding none. Whether
    they then reject the manifest or only the file is left open.
    """
    _misnamed(s, "a")


@scenario(OPEN, "RFC 9286 §4.2.2", "RFC 6481 §2.2")
def extension_in_capitals(s: Scenario) -> None:
    """A listed ROA is called a.ROA.

    Names are case-sensitive, so that is not the registered extension. The RFC does not say how a
    validator reacts.
    """
    _misnamed(s, "a.ROA", "manifest.unregistered-extension")


@scenario(OPEN, "RFC 9286 §4.2.2")
def unregistered_extension(s: Scenario) -> None:
    """A manifest lists a text file, which is there with the right hash.

    An extension has to be in IANA's registry. But the registry grows, so a validator may well
    treat one that it does not know as a new type of object, and carry on.
    """
    ca = s.ta.ca("ca")
    notes, _ = ca.roa("notes"), ca.roa("a")
    s.fault(notes, faults.file_name("notes.txt"), TEXT)
    s.expect(ca.manifest, either(invalid("manifest.unregistered-extension"), valid()))
    s.expect(notes, either(valid(payloads=()), invalid("manifest.unregistered-extension")))


@scenario(MUST, "RFC 9286 §6.1", "RFC 9286 §4.2.2")
def name_in_subdirectory(s: Scenario) -> None:
    """A manifest lists sub/a.roa, and the ROA lies there.

    Unlike other illegal names, this one has a defined result: a listed file that is not in the
    manifest's directory fails the fetch, so the CA's other ROA is lost too.
    """
    ca = s.ta.ca("ca")
    below, _ = ca.roa("a"), ca.roa("other")
    s.fault(below, faults.file_name("sub/a.roa"))
    s.expect(ca.manifest, invalid(_BAD_NAME))


@scenario(MUST, "RFC 9286 §6.1", "RFC 9286 §4.2.2")
def name_leaves_directory(s: Scenario) -> None:
    """A manifest lists ../elsewhere/a.roa, and the ROA lies there.

    A validator that joins name and directory without checking the name would read a file outside
    the publication point, and might write one there. The fetch fails.
    """
    ca = s.ta.ca("ca")
    outside, _ = ca.roa("a"), ca.roa("other")
    s.fault(outside, faults.moved(f"{s.repo.uri}elsewhere/a.roa"))
    path = der.ia5("../elsewhere/a.roa")
    s.fault(ca.manifest.content, faults.set_field("fileList.a.roa.file", path))
    s.expect(ca.manifest, invalid(_BAD_NAME))


@scenario(MUST, "RFC 9286 §6.4", "RFC 9286 §4.2.2")
def name_with_nul(s: Scenario) -> None:
    """A ROA is listed as a.roa, a NUL character, and then x.roa.

    No file has that name. A validator that keeps names as C strings reads only a.roa, and finds
    that file with the right hash.
    """
    ca = s.ta.ca("ca")
    ca.roa("a")
    s.fault(ca.manifest.content, faults.set_field("fileList.a.roa.file", der.ia5("a.roa\0x.roa")))
    s.expect(ca.manifest, invalid(_BAD_NAME))


@scenario(MUST, "RFC 9286 §6.4", "RFC 9286 §4.2.2")
def names_with_control_characters(s: Scenario) -> None:
    """Three CAs each list a.roa with a line feed, an escape sequence or a DEL in its name.

    No file has such a name, so each fetch fails, even if the name seems to be of an unknown type. A
    validator that strips the characters finds a.roa with the right hash.
    """
    _listed_as(s, newline=b"a.roa\n", escape=b"a\x1b[2J.roa", delete=b"a\x7f.roa")


@scenario(MUST, "RFC 9286 §6.4", "RFC 9286 §4.2.2")
def names_not_ascii(s: Scenario) -> None:
    """Two CAs list a.roa with more octets in its name: an accent in UTF-8, and the octet FF.

    An IA5String cannot hold them, and no file has such a name, so each fetch fails. The second is
    not even UTF-8, which must not stop a validator that turns names into text.
    """
    _listed_as(s, accent="a\u0301.roa".encode(), octet=b"a\xff.roa")


@scenario(MUST, "RFC 9286 §6.4", "RFC 9286 §4.2.2")
def names_cut_short(s: Scenario) -> None:
    """Three CAs list a ROA under an empty name, as ".roa" and as "a.".

    No file has such a name, so each fetch fails, even if the name seems to be of an unknown type.
    Joined to the directory, the empty name gives the directory itself. A validator that looks at a
    name's last four characters must count them first.
    """
    _listed_as(s, empty=b"", extension=b".roa", stem=b"a.")


@scenario(MUST, "RFC 9286 §6.4")
def name_overlong(s: Scenario) -> None:
    """A manifest also lists a file whose name has 5,000 characters.

    The name is well formed, but no file system can hold it, and the file is not there. Failing to
    open it must fail this CA's fetch, and nothing else.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, lists_too("a" * 4996 + ".roa", bytes(32)))
    s.expect(ca.roa("a"), unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §4.2.2", "RFC 9286 §6.4")
def name_in_other_case(s: Scenario) -> None:
    """A manifest lists a.roa, and the file is called A.roa.

    Relying parties must tell the cases apart, even on a file system that does not. The listed
    file is missing.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(roa, faults.moved("A.roa"))
    s.expect(roa, missing(), under={BY_HASH: valid()})
    s.expect(ca.roa("other"), unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §4.2.2")
def names_differ_only_in_case(s: Scenario) -> None:
    """A CA publishes both a.roa and A.roa.

    They are two files. Where one overwrites the other in a cache, a hash fails to match and
    the CA loses everything.
    """
    ca = s.ta.ca("ca")
    lower, upper = ca.roa("a"), ca.roa("b")
    s.vary(upper, faults.file_name("A.roa"))
    s.expect(lower, valid())
    s.expect(upper, valid())


@scenario(MUST, "RFC 9286 §4.2.2")
def names_at_the_edges(s: Scenario) -> None:
    """ROAs are called -.roa, _.roa, 0.roa and --delete.roa.

    One character is enough, and any allowed character may come first. Names in URL-safe Base64
    often start with a hyphen, and a program may mistake such a name for a command-line option.
    """
    ca = s.ta.ca("ca")
    for stem in ("-", "_", "0", "--delete"):
        s.expect(s.extra(ca.roa(stem)), valid())


@scenario(MUST, "RFC 9286 §4.2.2")
def long_name(s: Scenario) -> None:
    """A ROA's name has 200 characters.

    The RFC sets no limit, and common file systems allow 255. Some CAs spell out a ROA's prefixes
    in hexadecimal to name it.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.vary(roa, faults.file_name("Az09-_x" * 28 + ".roa"))
    s.expect(roa, valid())
