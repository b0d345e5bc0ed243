"""The IP and AS extensions: their canonical form, and what the issuer allows."""

from rpki_validator.findings import Rule, Severity

MISSING = Rule(
    "resources.missing", "RFC 6487 §4.8.10", "A certificate has IP resources, AS resources or both."
)
IP_NOT_CRITICAL = Rule(
    "resources.ip-not-critical", "RFC 6487 §4.8.10", "The IP resources extension is critical."
)
IP_EMPTY = Rule(
    "resources.ip-empty",
    "RFC 6487 §4.8.10",
    "The IP resources extension, and each family in it, lists addresses or inherits.",
)
ADDRESS_FAMILY = Rule(
    "resources.address-family",
    "RFC 3779 §2.2.3.3",
    "An address family is IPv4 or IPv6, in two octets.",
)
SAFI = Rule("resources.safi", "RFC 6487 §4.8.10", "An address family has no SAFI.")
DUPLICATE_FAMILY = Rule(
    "resources.duplicate-family", "RFC 3779 §2.2.3.3", "No address family occurs twice."
)
FAMILY_ORDER = Rule("resources.family-order", "RFC 3779 §2.2.3.3", "IPv4 precedes IPv6.")
ADDRESS_TOO_LONG = Rule(
    "resources.address-too-long",
    "RFC 3779 §2.2.3.8",
    "An address has at most 32 bits for IPv4, or 128 for IPv6.",
)
IP_ORDER = Rule(
    "resources.ip-order", "RFC 3779 §2.2.3.6", "Prefixes and ranges are in ascending order."
)
IP_OVERLAP = Rule(
    "resources.ip-overlap", "RFC 3779 §2.2.3.6", "Prefixes and ranges do not overlap."
)
IP_NOT_MERGED = Rule(
    "resources.ip-not-merged", "RFC 3779 §2.2.3.6", "Adjacent prefixes and ranges are combined."
)
IP_RANGE_IS_PREFIX = Rule(
    "resources.ip-range-is-prefix",
    "RFC 3779 §2.2.3.7",
    "A range that is a prefix is encoded as a prefix.",
)
IP_RANGE_REVERSED = Rule(
    "resources.ip-range-reversed",
    "RFC 3779 §2.2.3.9",
    "The minimum of an address range does not exceed its maximum.",
)
IP_RANGE_NOT_MINIMAL = Rule(
    "resources.ip-range-not-minimal",
    "RFC 3779 §2.2.3.9",
    "A range's minimum omits its trailing zero bits, and its maximum its trailing one bits.",
)
AS_NOT_CRITICAL = Rule(
    "resources.as-not-critical", "RFC 6487 §4.8.11", "The AS resources extension is critical."
)
AS_EMPTY = Rule(
    "resources.as-empty",
    "RFC 6487 §4.8.11",
    "The AS resources extension lists AS numbers or inherits.",
)
RDI = Rule("resources.rdi", "RFC 6487 §4.8.11", "There are no routing domain identifiers.")
AS_OUT_OF_RANGE = Rule(
    "resources.as-out-of-range", "RFC 3779 §3.2.3.10", "An AS number lies in 0..4294967295."
)
AS_ORDER = Rule(
    "resources.as-order", "RFC 3779 §3.2.3.4", "AS numbers and ranges are in ascending order."
)
AS_OVERLAP = Rule(
    "resources.as-overlap", "RFC 3779 §3.2.3.4", "AS numbers and ranges do not overlap."
)
AS_NOT_MERGED = Rule(
    "resources.as-not-merged", "RFC 3779 §3.2.3.4", "Adjacent AS numbers and ranges are combined."
)
AS_RANGE_REVERSED = Rule(
    "resources.as-range-reversed",
    "RFC 3779 §3.2.3.9",
    "The minimum of an AS range does not exceed its maximum.",
)
AS_RANGE_IS_SINGLE = Rule(
    "resources.as-range-is-single",
    "RFC 3779 §3.2.3.8",
    "A single AS number is encoded as an id, not as a range.",
    Severity.WARNING,
)
MIXED_OIDS = Rule(
    "resources.mixed-oids",
    "RFC 8360 §4.2.4",
    "The policy and the resource extensions all use the RFC 8360 OIDs, or none does.",
)
RFC8360_OIDS = Rule(
    "resources.rfc8360-oids",
    "RFC 6487 §4.8.9",
    "The RFC 8360 OIDs appear only where the profile supports them.",
)
OVERCLAIM = Rule(
    "resources.overclaim",
    "RFC 6487 §7.2",
    "The issuer holds every resource that a certificate claims.",
)
TRIMMED = Rule(
    "resources.trimmed",
    "RFC 8360 §4.2.4.4",
    "The issuer holds every claimed resource; any other is left out of the verified set.",
    Severity.WARNING,
)
