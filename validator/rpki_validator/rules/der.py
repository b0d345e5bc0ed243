"""The encoding of any object, and the times in it."""

from rpki_validator.findings import Rule

NOT_DER = Rule(
    "der.not-der", "RFC 6488 §3", "An object is encoded in DER, not in another form of BER."
)
TRAILING_DATA = Rule(
    "der.trailing-data", "RFC 6481 §2.2", "Nothing follows the end of an encoded value."
)
NESTING_TOO_DEEP = Rule(
    "der.nesting-too-deep", "RFC 6487 §7.2", "ASN.1 values nest no deeper than the local limit."
)
TIME_FORMAT = Rule(
    "der.time-format",
    "RFC 5280 §4.1.2.5",
    "A time is a real date in UTC, with seconds and no fraction, ending in Z.",
)
