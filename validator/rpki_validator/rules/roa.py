"""Route origin authorizations."""

from rpki_validator.findings import Rule, Severity

MALFORMED = Rule("roa.malformed", "RFC 9582 §4", "The content follows the ROA syntax.")
VERSION = Rule("roa.version", "RFC 9582 §4.1", "A ROA is of version 0.")
ASN_OUT_OF_RANGE = Rule("roa.asn-out-of-range", "RFC 9582 §4", "asID lies in 0..4294967295.")
EMPTY = Rule(
    "roa.empty",
    "RFC 9582 §4",
    "A ROA has at least one address family, each with at least one prefix.",
)
ADDRESS_FAMILY = Rule("roa.address-family", "RFC 9582 §4.3.1", "addressFamily is 0001 or 0002.")
DUPLICATE_FAMILY = Rule(
    "roa.duplicate-family", "RFC 9582 §4.3.1", "No address family occurs twice."
)
IPV4_MAPPED = Rule(
    "roa.ipv4-mapped", "RFC 9582 §4.3.1", "No IPv4 prefix appears as an IPv4-mapped IPv6 address."
)
PREFIX_TOO_LONG = Rule(
    "roa.prefix-too-long",
    "RFC 9582 §4.3.2.1",
    "A prefix has at most 32 bits for IPv4, or 128 for IPv6.",
)
MAX_LENGTH = Rule(
    "roa.max-length",
    "RFC 9582 §4.3.2.2",
    "maxLength lies between the prefix length and the length of an address.",
)
SUPERFLUOUS_MAX_LENGTH = Rule(
    "roa.superfluous-max-length",
    "RFC 9582 §4.3.2.2",
    "maxLength is left out where it equals the prefix length.",
    Severity.WARNING,
)
DUPLICATE_PREFIX = Rule(
    "roa.duplicate-prefix", "RFC 9582 §4.3.2.3", "A prefix is listed once.", Severity.WARNING
)
NOT_SORTED = Rule(
    "roa.not-sorted",
    "RFC 9582 §4.3.3",
    "Families and prefixes are in ascending order.",
    Severity.WARNING,
)
EE_NO_IP_RESOURCES = Rule(
    "roa.ee-no-ip-resources", "RFC 9582 §5", "The EE certificate has IP resources."
)
EE_INHERITS = Rule("roa.ee-inherits", "RFC 9582 §5", "The EE certificate inherits no addresses.")
EE_HAS_AS_RESOURCES = Rule(
    "roa.ee-has-as-resources", "RFC 9582 §5", "The EE certificate has no AS resources."
)
PREFIX_NOT_HELD = Rule(
    "roa.prefix-not-held",
    "RFC 9582 §5",
    "Each prefix lies within the EE certificate's verified resources.",
)
