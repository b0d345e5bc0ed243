"""What a cache owes its routers. These rules are in no report, and cannot be switched off."""

from rpki_validator.findings import Rule, Severity

_DRAFT = "draft-ietf-sidrops-8210bis-27"

# The form of each PDU that the cache sends.
WRONG_LENGTH = Rule(
    "rtr.wrong-length", "RFC 8210 §5.1", "A PDU has the length of its type and version."
)
RESERVED_NOT_ZERO = Rule(
    "rtr.reserved-not-zero", "RFC 8210 §5", "Reserved fields and flags are sent as zero."
)
WRONG_VERSION = Rule(
    "rtr.wrong-version", "RFC 8210 §7", "Every PDU of a session has the negotiated version."
)
TYPE_NOT_IN_VERSION = Rule(
    "rtr.type-not-in-version", "RFC 8210 §7", "A session has only the types of PDU of its version."
)
BAD_PREFIX = Rule(
    "rtr.bad-prefix",
    "RFC 8210 §5.1",
    "A prefix's lengths are in order and fit its family. In version 2, its other bits are zero.",
)
BAD_ROUTER_KEY = Rule(
    "rtr.bad-router-key",
    "RFC 8210 §5.1",
    "A Router Key PDU has the certificate's whole subjectPublicKeyInfo.",
)
ASPA_PROVIDERS = Rule(
    "rtr.aspa-providers",
    f"{_DRAFT} §5.12",
    "An ASPA announcement has providers, in ascending order, each once, and AS 0 only alone.",
)
ASPA_WITHDRAWAL = Rule(
    "rtr.aspa-withdrawal", f"{_DRAFT} §5.12", "An ASPA withdrawal has no providers."
)
BAD_ERROR_REPORT = Rule(
    "rtr.bad-error-report",
    "RFC 8210 §5.11",
    "An Error Report has a known code, lengths that add up, a true copy of the PDU and UTF-8 text.",
)
TIMERS = Rule(
    "rtr.timers",
    "RFC 8210 §6",
    "The three intervals are in their ranges, and Expire is the longest.",
)

# What the data amounts to.
UNANSWERED = Rule(
    "rtr.unanswered",
    "RFC 8210 §8.1",
    "A query gets a Cache Response, any payloads, and End of Data.",
)
DUPLICATE_ANNOUNCEMENT = Rule(
    "rtr.duplicate-announcement",
    "RFC 8210 §5.6",
    "Nothing is announced that the router already holds.",
)
UNKNOWN_WITHDRAWAL = Rule(
    "rtr.unknown-withdrawal", "RFC 8210 §5.1", "Only what the router holds is withdrawn."
)
DELTA_NOT_MINIMAL = Rule(
    "rtr.delta-not-minimal", "RFC 8210 §5.3", "Changes that cancel are left out of a delta."
)
OUT_OF_SYNC = Rule(
    "rtr.out-of-sync",
    "RFC 8210 §5.5",
    "After End of Data, a router holds what a fresh full load gives.",
)
SERIAL_NOT_INCREASED = Rule(
    "rtr.serial-not-increased", "RFC 8210 §5.1", "New data has a later serial."
)
SESSION_CHANGED = Rule(
    "rtr.session-changed",
    "RFC 8210 §5.8",
    "Cache Response, End of Data and Serial Notify have the session's ID.",
)
ORDER = Rule("rtr.order", f"{_DRAFT} §11.2", "Payload PDUs come in the prescribed order.")

# The answer to what a router sends.
NO_DATA = Rule(
    "rtr.no-data", "RFC 8210 §8.4", "A cache that has no data yet says so, and serves none."
)
SESSION_MISMATCH = Rule(
    "rtr.session-mismatch",
    "RFC 8210 §5.1",
    "Another Session ID in an open session gets Corrupt Data.",
)
UNKNOWN_SESSION = Rule(
    "rtr.unknown-session",
    f"{_DRAFT} §5.3",
    "A Serial Query for a session that the cache does not have gets no delta.",
)
UNKNOWN_SERIAL = Rule(
    "rtr.unknown-serial",
    "RFC 8210 §5.3",
    "A serial that the cache has no record of gets Cache Reset.",
)
UNSUPPORTED_VERSION = Rule(
    "rtr.unsupported-version",
    "RFC 8210 §7",
    "A first query in an unknown version gets an Error Report, or a downgrade.",
)
UNEXPECTED_VERSION = Rule(
    "rtr.unexpected-version", "RFC 8210 §7", "A change of version ends the session."
)
UNSUPPORTED_TYPE = Rule(
    "rtr.unsupported-type", "RFC 8210 §12", "A PDU of an unknown type gets Unsupported PDU Type."
)
INVALID_REQUEST = Rule(
    "rtr.invalid-request",
    "RFC 8210 §12",
    "A PDU that only a cache may send is not taken for a query.",
)
CORRUPT_QUERY = Rule(
    "rtr.corrupt-query", "RFC 8210 §12", "A query of the wrong length is not answered with data."
)
RESERVED_NOT_IGNORED = Rule(
    "rtr.reserved-not-ignored", "RFC 8210 §5", "Reserved fields are ignored on receipt."
)
ERROR_ANSWERED = Rule(
    "rtr.error-answered", "RFC 8210 §5.11", "No Error Report is answered with one."
)
NOT_DROPPED = Rule("rtr.not-dropped", "RFC 8210 §12", "A fatal error ends the session.")

# Sessions and notifications.
SESSION_REUSED = Rule(
    "rtr.session-reused",
    "RFC 8210 §5.1",
    "Each start of the cache, and each version, has a Session ID of its own.",
    Severity.WARNING,
)
NOTIFY_MISSING = Rule(
    "rtr.notify-missing", "RFC 8210 §8.2", "Routers are notified of a new serial.", Severity.WARNING
)
NOTIFY_TOO_EARLY = Rule(
    "rtr.notify-too-early",
    "RFC 8210 §7",
    "No Serial Notify comes before the version is agreed.",
    Severity.WARNING,
)
NOTIFY_TOO_OFTEN = Rule(
    "rtr.notify-too-often", "RFC 8210 §8.2", "There is at most one Serial Notify a minute."
)
