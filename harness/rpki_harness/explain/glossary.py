"""Background text for newcomers, and links to the specifications."""

import re
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import quote

from rpki_generator.tree.objects.base import OBJECT_TYPES
from rpki_scenarios.model.definition import CITATION
from rpki_validator import PROFILES

LEVELS = {
    "MUST": "the RFCs oblige a validator",
    "SHOULD": "the RFCs recommend one outcome",
    "OPEN": "the RFCs bind only the issuer, leave a choice or disagree",
}
TYPE_NAMES = {name: kind.noun for name, kind in OBJECT_TYPES.items()} | {"tal": "TAL"}
PRIMERS = {
    **{name: kind.purpose for name, kind in OBJECT_TYPES.items() if kind.purpose},
    "tal": "A TAL gives a validator the key of a trust anchor, and where to get its certificate.",
    "repository": "A repository serves the files of CAs. Over RRDP, a notification file points to "
    "a snapshot of them all, and to deltas from one serial to the next.",
}
STATUSES = {
    "valid": "it passes every check, and is used",
    "invalid": "it breaks a rule",
    "unreached": "never looked at, because something that it depends on failed",
    "unlisted": "published, but on no manifest",
    "missing": "listed or pointed to, but not there",
}

_METHODS = {
    "at-uri": "RFC 9286 uses the manifest at the CA's URI, whole or not at all.",
    "highest-valid": "An older draft: it uses the highest valid manifest even if that is stale, "
    "and finds each file by its hash.",
    "newest-complete": "An older draft: it prefers the newest complete manifest even if that is "
    "stale, and finds each file by its hash.",
    "REJECT": "RFC 6487 rejects a certificate that overclaims, or has the OIDs of RFC 8360.",
    "TRIM_RFC8360": "RFC 8360 trims an overclaim, but only under its own OIDs.",
    "TRIM": "This draft trims an overclaim under either set of OIDs.",
    "TRIM_REJECT_RFC8360": "This draft trims an overclaim, and rejects the OIDs of RFC 8360.",
}
_SHARED_METHODS = {
    "discovery": "These drafts are older than RFC 9286: they use a manifest even if it is stale, "
    "and find each file by its hash.",
    "overclaim": "These cut an overclaim off, and keep the rest of the certificate's resources.",
}
_WEB_ADDRESS = re.compile(r"https?://[\w.-]+(?::\d+)?(?:[/?#]\S*)?", re.ASCII)


class Link(NamedTuple):
    text: str
    url: str | None


class Paragraph(NamedTuple):
    text: str
    verbatim: bool
    """Whether it is a sketch or a list, whose lines must stay as they are."""


def clause_link(clause: str) -> Link:
    """Link a clause to its text. Of the drafts, only those named draft-ietf-* get a URL."""
    cited = CITATION.match(clause)
    if not cited:
        return Link(clause, None)
    document, section = cited["document"], cited["section"]
    anchor = f"#{'section' if section[0].isdigit() else 'appendix'}-{section}" if section else ""
    if document.startswith("RFC"):
        return Link(clause, f"https://www.rfc-editor.org/rfc/rfc{document[4:]}.html{anchor}")
    if document.startswith("draft-ietf-"):
        return Link(clause, f"https://datatracker.ietf.org/doc/html/{document}{anchor}")
    return Link(clause, None)


def report_link(text: str) -> Link:
    """A link if the text is an HTTP or HTTPS URL, and otherwise plain text."""
    if not (text.isprintable() and _WEB_ADDRESS.fullmatch(text)):
        return Link(text, None)
    return Link(text, quote(text, safe="%/:?#&=@+,;~"))


def contrast(names: Sequence[str], other: str) -> str:
    """A sentence on how all the named profiles differ from `other`, or "" if there is none."""
    for aspect, shared in _SHARED_METHODS.items():
        methods = {getattr(PROFILES[name], aspect) for name in names}
        if getattr(PROFILES[other], aspect) not in methods:
            if len(methods) == 1:
                return _METHODS[methods.pop()]
            return "" if methods & {"at-uri", "REJECT"} else shared
    return ""


def paragraphs(story: str) -> list[Paragraph]:
    found = []
    for block in filter(str.strip, story.split("\n\n")):
        verbatim = any(line.startswith((" ", "- ")) for line in block.split("\n"))
        found.append(Paragraph(block if verbatim else " ".join(block.split()), verbatim))
    return found


def type_name(kind: str) -> str:
    return TYPE_NAMES.get(kind, kind)


def some(names: list[str], limit: int = 3) -> str:
    """Such as "a, b and c", or "a, b, c and 7 more"."""
    if len(names) > limit + 1:
        names = [*names[:limit], f"{len(names) - limit} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
