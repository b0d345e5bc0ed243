"""The file as a whole: its JSON, its version and its sections."""

import codecs
import json

from rpki_scenarios import MUST, OPEN, Scenario, scenario
from rpki_scenarios.slurm import PrefixAssertion, PrefixFilter, drop_member, rewrite, set_member
from rpki_scenarios.slurm._parts import ATOMIC, ERRORS, sound_file

_FILE = "RFC 8416 §3.2"


@scenario(MUST, _FILE)
def no_entries(s: Scenario) -> None:
    """A file has neither filters nor assertions.

    It is the RFC's first example, and changes nothing.
    """
    s.slurm(witness=s.is_twin)


@scenario(MUST, "RFC 8416 §3.3.1", "RFC 8416 §3.4.1")
def comments(s: Scenario) -> None:
    """Entries have comments: an empty one, and a long one with quotes, a line end and non-ASCII.

    A comment is any string, and has no effect.
    """
    s.ta.ca("ca").roa("a", "192.0.2.0/24")
    words = 'Zürich, 東京: "asn": 1},\n\\ %s ' * 40
    s.slurm(PrefixFilter("192.0.2.0/24", comment=""), PrefixAssertion("fd00::/8", 1, comment=words))


@scenario(MUST, ERRORS, _FILE)
def members_reordered(s: Scenario) -> None:
    """A file has its assertions before its filters, and its version between them, on one line.

    The order of an object's members means nothing in JSON. Filters still apply first.
    """
    file = sound_file(s)
    file.add(PrefixAssertion("203.0.113.0/25", 65002))
    file.vary(
        rewrite("is sorted", lambda data: json.dumps(json.loads(data), sort_keys=True).encode())
    )


@scenario(MUST, ERRORS)
def crlf(s: Scenario) -> None:
    """A file has CRLF line ends, and is indented with tabs.

    Both are white space in JSON.
    """
    file = sound_file(s)
    file.vary(rewrite("has CRLF line ends", lambda data: data.replace(b"\n", b"\r\n")))
    file.vary(rewrite("is indented with tabs", lambda data: data.replace(b"  ", b"\t")))


@scenario(MUST, ERRORS)
def escaped_slashes(s: Scenario) -> None:
    """The slash in each prefix is escaped with a backslash.

    JSON allows that, and PHP writes it so. The strings are the same.
    """
    sound_file(s).vary(rewrite("escapes its slashes", lambda data: data.replace(b"/", rb"\/")))


@scenario(OPEN, ERRORS, ATOMIC)
def byte_order_mark(s: Scenario) -> None:
    """A file starts with a UTF-8 byte-order mark.

    Some editors add one. RFC 8259 lets a parser ignore it or refuse it, so the file may apply whole
    or not at all.
    """
    edit = rewrite("starts with a byte-order mark", lambda data: codecs.BOM_UTF8 + data)
    sound_file(s).vary(edit, refusable=True)


@scenario(MUST, ERRORS, ATOMIC)
def truncated(s: Scenario) -> None:
    """A file ends after its filters, as when it is read while it is being written.

    It is not JSON. A parser that acts as it reads would have applied the filters by then.
    """
    edit = rewrite("is cut short", lambda data: data.partition(b'"locallyAdded')[0])
    sound_file(s).fault("slurm.not-json", edit)


@scenario(MUST, ERRORS, _FILE)
def two_documents(s: Scenario) -> None:
    """A second JSON object follows the first, as when two files are concatenated.

    A file is a single object. A parser that stops after the first drops the rest unnoticed.
    """
    edit = rewrite(
        "has a second object", lambda data: data + data.replace(b"203.0.113", b"192.0.2")
    )
    sound_file(s).fault("slurm.not-json", edit)


@scenario(MUST, _FILE, ERRORS)
def version_unknown(s: Scenario) -> None:
    """A file has slurmVersion 99.

    The entries of an unknown version may mean something else.
    """
    sound_file(s).fault("slurm.bad-version", set_member("slurmVersion", 99))


@scenario(MUST, _FILE, ERRORS)
def version_as_string(s: Scenario) -> None:
    """A file's slurmVersion is the string "1".

    It must be encoded as a number.
    """
    sound_file(s).fault("slurm.bad-version", set_member("slurmVersion", "1"))


@scenario(MUST, _FILE, ERRORS)
def version_missing(s: Scenario) -> None:
    """A file has no slurmVersion.

    The member is required, and has no default.
    """
    sound_file(s).fault("slurm.missing-member", drop_member("slurmVersion"))


@scenario(MUST, ERRORS)
def unknown_member(s: Scenario) -> None:
    """A file has a comment at its top level.

    Only entries may have one. A member that the RFC does not define must not be used.
    """
    sound_file(s).fault("slurm.unknown-member", set_member("comment", "Local exceptions"))


@scenario(MUST, _FILE, ERRORS)
def section_missing(s: Scenario) -> None:
    """A file has assertions, and no validationOutputFilters.

    Both sections are required, even where one has only empty arrays.
    """
    s.slurm().fault("slurm.missing-member", drop_member("validationOutputFilters"))


@scenario(MUST, _FILE, ERRORS)
def array_missing(s: Scenario) -> None:
    """A file's locallyAddedAssertions lacks bgpsecAssertions.

    It must have exactly two members, even for an operator who does not use BGPsec.
    """
    edit = drop_member("bgpsecAssertions", of="locallyAddedAssertions")
    sound_file(s).fault("slurm.missing-member", edit)


@scenario(MUST, "RFC 8416 §3.3.2", ERRORS)
def array_null(s: Scenario) -> None:
    """A file's bgpsecFilters is null.

    It must be an array. Some programs write null for an empty list.
    """
    edit = set_member("bgpsecFilters", None, of="validationOutputFilters")
    sound_file(s).fault("slurm.wrong-type", edit)


@scenario(OPEN, _FILE, ERRORS)
def array_twice(s: Scenario) -> None:
    """A file's validationOutputFilters has bgpsecFilters twice.

    It must have exactly two members, but RFC 8259 lets a parser report only the last of a name.
    """
    member = b'"bgpsecFilters": []'
    edit = rewrite(
        "has bgpsecFilters twice", lambda data: data.replace(member, member + b"," + member)
    )
    sound_file(s).fault("slurm.duplicate-member", edit, disputed=True)
