"""The content of a TAK. One that does not follow the format is ignored, and all else stays."""

from rpki_generator import der, faults
from rpki_generator.der import Node
from rpki_generator.faults import Fault
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.tak._parts import VALIDATION, located_at, names, other_key, specimen

_KEY = "RFC 9691 §2.2.1"
_FIELDS = "RFC 9691 §2.2.2"


def _comments(*comments: Node) -> Fault:
    return faults.set_field("current.comments", der.sequence_of(comments))


@scenario(MUST, _KEY, VALIDATION)
def comments_and_both_schemes(s: Scenario) -> None:
    """A TAK has three comments, one of them empty and one in Japanese, and two URIs.

    It can say all that a TAL can.
    """
    tak = specimen(s)
    comments = _comments(*map(der.utf8, ("A test anchor", "", "トラストアンカー")))
    s.vary(tak.content, comments, located_at(s.ta.url, s.ta.uri))
    s.expect(tak, valid())


@scenario(OPEN, _KEY, VALIDATION)
def comment_with_control_characters(s: Scenario) -> None:
    """A comment in a TAK holds a NUL, an escape character and a line break.

    It is a well-formed UTF8String, but hardly the human-readable text that is asked for. A program
    that copies it into a TAL must not let the line break end the comment.
    """
    tak = specimen(s)
    s.fault(tak.content, _comments(der.utf8("one\0\x1b\ntwo")))
    s.expect(tak, either(valid(), invalid("tak.malformed")))


@scenario(MUST, VALIDATION, _KEY)
def comment_not_utf8(s: Scenario) -> None:
    """A comment in a TAK is tagged as a UTF8String, and its text is in Latin-1.

    A decoder that only copies the octets does not notice.
    """
    tak = specimen(s)
    s.fault(tak.content, _comments(Node(der.UTF8_STRING, "Zürich".encode("latin-1"))))
    s.expect(tak, invalid("tak.malformed"))


@scenario(MUST, VALIDATION, _FIELDS)
def version_1(s: Scenario) -> None:
    """A TAK has version 1.

    Only 0 is defined. Unlike in other signed objects, this field has no explicit tag.
    """
    tak = specimen(s)
    s.fault(tak.content, faults.set_field("version", der.integer(1)))
    s.expect(tak, invalid("tak.version"))


@scenario(MUST, VALIDATION, _KEY)
def no_uri(s: Scenario) -> None:
    """The current key of a TAK has an empty list of URIs.

    The list of comments may be empty, but this one may not.
    """
    tak = specimen(s)
    s.fault(tak.content, located_at())
    s.expect(tak, invalid("tak.no-uri"))


@scenario(MUST, VALIDATION, _KEY)
def http_uri(s: Scenario) -> None:
    """The second URI of a TAK's predecessor key is plain HTTP.

    Each URI of each key must be an rsync or an HTTPS URI, though this one will never be fetched.
    """
    tak, old = specimen(s), other_key(s, "old")
    uris = (*old.uris, f"{s.endpoints.http}/anchors/old.cer")
    s.fault(tak.content, names("predecessor", old._replace(uris=uris)))
    s.expect(tak, invalid("tak.bad-uri"))


@scenario(MUST, VALIDATION, _KEY)
def uri_with_nul(s: Scenario) -> None:
    """The URI in a TAK goes on after a NUL.

    An IA5String may hold that octet, and a URI may not. A reader that stops there sees a good URI.
    """
    tak = specimen(s)
    s.fault(tak.content, located_at(f"{s.ta.locations[0]}\0.cer"))
    s.expect(tak, invalid("tak.bad-uri"))


@scenario(MUST, VALIDATION, "RFC 9691 §2.2")
def no_current_key(s: Scenario) -> None:
    """A TAK names a successor, and no current key.

    The other two keys are optional, but the current one is not.
    """
    tak = specimen(s)
    s.fault(tak.content, names("successor", other_key(s, "next")), faults.remove_field("current"))
    s.expect(tak, invalid("tak.malformed"))


@scenario(MUST, VALIDATION, "RFC 9691 §2.2")
def octets_after_content(s: Scenario) -> None:
    """Two more octets follow a TAK's content, inside what is signed.

    The eContent is one value in DER, and nothing else.
    """
    tak = specimen(s)
    s.fault(tak.content, faults.append_bytes(der.NULL.der))
    s.expect(tak, invalid("der.trailing-data"))
