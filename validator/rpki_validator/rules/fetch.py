"""Downloads, and the limits that hold on every transport."""

from rpki_validator.findings import Rule, Severity

_FAILURES = "RFC 8182 §3.4.5"
_EXHAUSTION = "RFC 8182 §5"

BAD_URI = Rule("fetch.bad-uri", "RFC 3986 §3", "A URI is well-formed and safe to fetch.")
UNREACHABLE = Rule("fetch.unreachable", _FAILURES, "The server answers, or the mirror has a copy.")
TLS_CERTIFICATE = Rule(
    "fetch.tls-certificate", "RFC 8630 §4", "The server's TLS certificate and host name verify."
)
HTTP_STATUS = Rule("fetch.http-status", _FAILURES, "The server answers with the file.")
TRUNCATED = Rule("fetch.truncated", _FAILURES, "The response arrives whole.")
CONTENT_ENCODING = Rule(
    "fetch.content-encoding", _FAILURES, "The response is uncompressed, or valid gzip."
)
TOO_MANY_REDIRECTS = Rule(
    "fetch.too-many-redirects", _FAILURES, "A download keeps to the limit `redirects`."
)
TIMEOUT = Rule(
    "fetch.timeout",
    _FAILURES,
    "A fetch keeps to the limits `fetch-time`, `idle-time` and `run-time`.",
)
OBJECT_TOO_LARGE = Rule(
    "fetch.object-too-large", _EXHAUSTION, "An object keeps to the limit `object-size`."
)
REPOSITORY_TOO_LARGE = Rule(
    "fetch.repository-too-large",
    _EXHAUSTION,
    "A repository keeps to the limits `repository-size` and `repository-objects`.",
)
TOO_MUCH_UNUSED = Rule(
    "fetch.too-much-unused",
    "RFC 8488 §3.3",
    "A repository's objects that no manifest ever listed keep to the limit `unused-size`.",
    Severity.WARNING,
)
