"""Trust anchor locators, and the choice of the certificate that one locates."""

from rpki_validator.findings import Rule, Severity

_FORMAT = "RFC 8630 §2.2"
_TIEBREAKER = "RFC 10097 §2"

WRONG_KIND = Rule(
    "tal.wrong-kind", _FORMAT, "The file is a TAL, and not a certificate or another kind of file."
)
ENCODING = Rule("tal.encoding", _FORMAT, "A TAL is UTF-8 text.")
KEY_VALUE_FORM = Rule(
    "tal.key-value-form", _FORMAT, "A TAL is in the standard format, not RIPE NCC's key=value form."
)
MISPLACED_COMMENT = Rule("tal.misplaced-comment", _FORMAT, "Comments come before the first URI.")
NO_URI = Rule("tal.no-uri", _FORMAT, "A TAL has at least one URI.")
BAD_URI = Rule("tal.bad-uri", _FORMAT, "Each URI is an rsync or an HTTPS URI.")
DIRECTORY_URI = Rule("tal.directory-uri", "RFC 8630 §2.3", "Each URI names a single object.")
NO_SEPARATOR = Rule("tal.no-separator", _FORMAT, "An empty line stands between URIs and key.")
NO_KEY = Rule("tal.no-key", _FORMAT, "A TAL ends with a key.")
BAD_BASE64 = Rule("tal.bad-base64", _FORMAT, "The key is in base64, with only line breaks added.")
BAD_KEY = Rule("tal.bad-key", _FORMAT, "The key is a subjectPublicKeyInfo in DER.")
KEY_MISMATCH = Rule("tal.key-mismatch", "RFC 8630 §3", "The certificate has the TAL's key.")
CACHED_CERTIFICATE = Rule(
    "tal.cached-certificate",
    _TIEBREAKER,
    "A usable trust anchor certificate is retrieved; otherwise the cached one is used.",
    Severity.WARNING,
)
SUPERSEDED_CERTIFICATE = Rule(
    "tal.superseded-certificate",
    _TIEBREAKER,
    "The retrieved certificate starts after the cached one, or starts with it and ends no later.",
)
AMBIGUOUS_CERTIFICATE = Rule(
    "tal.ambiguous-certificate",
    "draft-ietf-sidr-rpki-tree-validation-01 §3.1",
    "The store holds only one certificate with the TAL's URI and key.",
)
