"""Trust anchor key objects."""

from rpki_validator.findings import Rule, Severity

_VALIDATION = "RFC 9691 §2.3"

MALFORMED = Rule("tak.malformed", "RFC 9691 §2.2", "The content follows the syntax of a TAK.")
VERSION = Rule("tak.version", "RFC 9691 §2.2.2", "The version is 0.")
NO_URI = Rule("tak.no-uri", "RFC 9691 §2.2.1", "Each key has at least one certificate URI.")
BAD_URI = Rule("tak.bad-uri", "RFC 9691 §2.2.1", "Each URI is an rsync or an HTTPS URI.")
EE_NOT_INHERIT = Rule(
    "tak.ee-not-inherit", _VALIDATION, "The EE certificate inherits all its resources."
)
ISSUER_NOT_ANCHOR = Rule(
    "tak.issuer-not-anchor", _VALIDATION, "A trust anchor itself issued the EE certificate."
)
KEY_MISMATCH = Rule("tak.key-mismatch", _VALIDATION, "The current key is that of the issuer.")
NOT_ALONE = Rule("tak.not-alone", _VALIDATION, "The manifest lists no other TAK.")
SUCCESSOR = Rule(
    "tak.successor",
    "RFC 9691 §4.1",
    "No successor key is announced; if one is, the operator has to update the TAL in time.",
    Severity.WARNING,
)
