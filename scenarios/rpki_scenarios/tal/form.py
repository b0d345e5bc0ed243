"""The text of a TAL.

RFC 8630 defines the format, so a TAL that conforms must be accepted. The RFC does not say what to
do with one that does not: the operator installed it, and a validator may be forgiving, except with
the base64 of the key.
"""

import base64

from rpki_generator import faults
from rpki_scenarios import MUST, OPEN, Scenario, either, fetched, not_fetched, scenario
from rpki_scenarios.model.outcomes import NOTHING_NEW
from rpki_scenarios.model.profiles import TREE_VALIDATION
from rpki_scenarios.tal._parts import in_key, may_refuse, prefixed, rewrite

_FORMAT = "RFC 8630 §2.2"


@scenario(MUST, _FORMAT)
def comments(s: Scenario) -> None:
    """A TAL opens with three lines of comment, one of them empty and one holding a URI.

    RFC 8630 added comments to the format. Nothing in them means anything to a validator.
    """
    retired = f"{s.endpoints.refusing_rsync}/anchors/retired.cer"
    text = f"# The trust anchor of a test tree\n#\n#{retired}\n"
    s.vary(s.ta.tal, prefixed(text.encode(), "opens with comments"))
    s.expect(s.ta.tal, fetched())


@scenario(MUST, _FORMAT)
def comment_in_utf8(s: Scenario) -> None:
    """The comment of a TAL is in Portuguese and Japanese.

    Comments are UTF-8 text, though the rest of the file is ASCII.
    """
    text = "# Âncora de confiança / トラストアンカー\n"
    s.vary(s.ta.tal, prefixed(text.encode(), "has a comment in UTF-8"))
    s.expect(s.ta.tal, fetched())


@scenario(MUST, _FORMAT)
def long_comment(s: Scenario) -> None:
    """The comment of a TAL is one line of 5,000 characters.

    No limit is set. A reader with a fixed buffer takes the rest of the line for a URI.
    """
    s.vary(s.ta.tal, prefixed(b"# " + b"terms " * 833 + b"\n", "has a long comment"))
    s.expect(s.ta.tal, fetched())


@scenario(MUST, _FORMAT, reports=("https://github.com/rpki-client/rpki-client-portable",))
def crlf(s: Scenario) -> None:
    """Every line of a TAL ends with CRLF.

    Both kinds of line end are allowed. A parser that does not strip the CR gets a wrong URI, and
    misses the empty line before the key.
    """
    s.vary(s.ta.tal, faults.replace_bytes(b"\n", b"\r\n"))
    s.expect(s.ta.tal, fetched())


@scenario(MUST, _FORMAT)
def key_on_one_line(s: Scenario) -> None:
    """The key of a TAL is one long line, with no line end after it.

    Line breaks in the key are optional, the last one too.
    """
    s.vary(s.ta.tal, in_key(lambda key: key.replace(b"\n", b""), "has its key on one line"))
    s.expect(s.ta.tal, fetched())


@scenario(MUST, _FORMAT, "RFC 8630 §2.4")
def key_in_odd_lines(s: Scenario) -> None:
    """The key of a TAL is in lines of 57 characters, as in the RFC's own example.

    The breaks fall inside base64's groups of four, so the lines cannot be decoded one by one.
    """

    def fold(key: bytes) -> bytes:
        text = key.replace(b"\n", b"")
        return b"".join(text[start : start + 57] + b"\n" for start in range(0, len(text), 57))

    s.vary(s.ta.tal, in_key(fold, "has its key in lines of 57"))
    s.expect(s.ta.tal, fetched())


@scenario(OPEN, _FORMAT)
def byte_order_mark(s: Scenario) -> None:
    """A TAL starts with the byte-order mark of UTF-8.

    Some editors add it unasked. The format has no place for it, and the operator cannot see it.
    """
    s.fault(s.ta.tal, prefixed(b"\xef\xbb\xbf", "starts with a byte-order mark"))
    s.expect(s.ta.tal, either(fetched(), NOTHING_NEW))


@scenario(OPEN, _FORMAT)
def comment_in_latin1(s: Scenario) -> None:
    """The comment of a TAL is in Latin-1.

    It should be UTF-8. A validator that skips comments unread will never know.
    """
    s.fault(s.ta.tal, prefixed("# Zürich\n".encode("latin-1"), "has a comment in Latin-1"))
    s.expect(s.ta.tal, may_refuse("tal.encoding"))


@scenario(OPEN, _FORMAT)
def comment_after_uri(s: Scenario) -> None:
    """A TAL has a comment between its URI and the empty line.

    Comments belong at the top. Further down, the line is either skipped or taken for a bad URI.
    """
    late = rewrite(lambda uris, key: uris + b"\n# The key\n\n" + key, "has a late comment")
    s.fault(s.ta.tal, late)
    s.expect(s.ta.tal, may_refuse("tal.misplaced-comment"))


@scenario(OPEN, _FORMAT)
def no_empty_line(s: Scenario) -> None:
    """The key of a TAL follows its URI without an empty line.

    The first TALs, with their single URI, were written that way. Today's format needs the line
    to end the list of URIs.
    """
    s.fault(s.ta.tal, rewrite(lambda uris, key: uris + b"\n" + key, "has no empty line"))
    s.expect(s.ta.tal, may_refuse("tal.no-separator"))


@scenario(MUST, _FORMAT)
def no_uri(s: Scenario) -> None:
    """A TAL has a key and no URI.

    There is nowhere to fetch the certificate from, so this trust anchor yields nothing.
    """
    s.fault(s.ta.tal, faults.tal_uris())
    s.expect(s.ta.tal, not_fetched("tal.no-uri"))


@scenario(MUST, "RFC 8630 §2.3", _FORMAT)
def no_key(s: Scenario) -> None:
    """A TAL ends after its URI and the empty line.

    The key is the only thing in it that confers trust. Without one, whatever lies at the URI
    must not become a trust anchor.
    """
    s.fault(s.ta.tal, in_key(lambda _: b"", "has no key"))
    s.expect(s.ta.tal, not_fetched("tal.no-key"))


@scenario(MUST, "RFC 4648 §3.3", _FORMAT)
def key_with_stray_character(s: Scenario) -> None:
    """The key of a TAL has an asterisk in it.

    A decoder must reject characters outside the base64 alphabet unless the format allows them, and
    a TAL allows only line breaks. One that skips them, as for MIME, finds the right key.
    """
    s.fault(s.ta.tal, in_key(lambda key: key[:20] + b"*" + key[20:], "has * in its key"))
    s.expect(s.ta.tal, not_fetched("tal.bad-base64"))


@scenario(MUST, "RFC 8630 §2.3", _FORMAT)
def key_cut_short(s: Scenario) -> None:
    """A TAL has only the first 24 bytes of its key, which are the same for all RSA-2048 keys.

    A validator that compares only as many bytes as the TAL gives would accept any certificate with
    such a key.
    """
    cut = in_key(lambda key: base64.encodebytes(base64.b64decode(key)[:24]), "has a short key")
    s.fault(s.ta.tal, cut)
    s.expect(s.ta.tal, not_fetched("tal.bad-key"))


@scenario(OPEN, _FORMAT)
def octets_after_key(s: Scenario) -> None:
    """The base64 in a TAL holds the right key, and then three more octets.

    That is more than a subjectPublicKeyInfo. A validator that compares octets finds no match, and
    one that decodes the key first may not notice.
    """
    longer = in_key(
        lambda key: base64.encodebytes(base64.b64decode(key) + bytes(3)), "has octets after its key"
    )
    s.fault(s.ta.tal, longer)
    s.expect(s.ta.tal, may_refuse("tal.bad-key"))


@scenario(MUST, _FORMAT)
def only_a_comment(s: Scenario) -> None:
    """A TAL is one comment, with no line end after it.

    It ends while a parser is still looking for the first URI, and this trust anchor yields nothing.
    """
    s.fault(s.ta.tal, faults.edit_bytes(lambda _: b"# To be announced", "is only a comment"))
    s.expect(s.ta.tal, not_fetched("tal.no-uri", "tal.no-key"))


@scenario(OPEN, _FORMAT)
def certificate_as_tal(s: Scenario) -> None:
    """The operator has installed the trust anchor's certificate in place of its TAL.

    That is a common slip, and gives the TAL parser binary data. Nothing forbids a validator to take
    a trust anchor in this form.
    """
    s.fault(s.ta.tal, faults.edit_bytes(lambda _: s.ta.encode(), "is the certificate itself"))
    s.expect(s.ta.tal, may_refuse("tal.wrong-kind"))


@scenario(OPEN, _FORMAT, "draft-ietf-sidr-rpki-tree-validation-01 §3.1")
def key_value_form(s: Scenario) -> None:
    """A TAL is a list of properties, as the RIPE NCC's second validator kept them.

    That is not the format of RFC 8630. The tree-validation draft, which describes that program,
    mentions the property `prefetch.uris`.
    """
    repository = s.repo.notification.url if s.repo.rrdp else s.repo.uri

    def layout(uris: bytes, key: bytes) -> bytes:
        properties = {
            b"ca.name": b"Test",
            b"certificate.location": uris.split()[0],
            b"public.key.info": key.replace(b"\n", b""),
            b"prefetch.uris": repository.encode(),
        }
        return b"".join(b"%b = %b\n" % pair for pair in properties.items())

    s.fault(s.ta.tal, rewrite(layout, "is in key=value form"))
    s.expect(s.ta.tal, may_refuse("tal.key-value-form"), under={TREE_VALIDATION: fetched()})
