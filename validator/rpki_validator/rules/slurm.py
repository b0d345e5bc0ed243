"""What a validator owes its SLURM files. These rules are in no report, and cannot be switched off.

The error that refuses a file names the rule that the file breaks.
"""

from rpki_validator.findings import Rule

_DRAFT = "draft-ietf-sidrops-aspa-slurm-04"

# The form of a file.
UNREADABLE = Rule("slurm.unreadable", "RFC 8416 §4.1", "Every file of the set can be read.")
NOT_JSON = Rule("slurm.not-json", "RFC 8416 §3.1", "A file is one JSON text, and nothing else.")
BAD_VERSION = Rule(
    "slurm.bad-version", "RFC 8416 §3.2", "slurmVersion is the number 1, or 2 with ASPA."
)
UNKNOWN_MEMBER = Rule(
    "slurm.unknown-member", "RFC 8416 §3.1", "An object has only the members defined for it."
)
MISSING_MEMBER = Rule(
    "slurm.missing-member", "RFC 8416 §3.2", "An object has all the members required of it."
)
DUPLICATE_MEMBER = Rule("slurm.duplicate-member", "RFC 8416 §3.2", "No object has a member twice.")
WRONG_TYPE = Rule(
    "slurm.wrong-type", "RFC 8416 §3.1", "Objects, arrays and strings stand where they are due."
)
EMPTY_FILTER = Rule("slurm.empty-filter", "RFC 8416 §3.3.1", "A filter has something to match.")
BAD_ASN = Rule("slurm.bad-asn", "RFC 8416 §3.3.1", "An AS number is a JSON number of 32 bits.")
BAD_PREFIX = Rule(
    "slurm.bad-prefix", "RFC 8416 §3.3.1", "A prefix is an address and a length that fits it."
)
HOST_BITS = Rule("slurm.host-bits", "RFC 8416 §3.3.1", "A prefix is zero beyond its length.")
BAD_MAX_LENGTH = Rule(
    "slurm.bad-max-length",
    "RFC 8416 §3.4.1",
    "maxPrefixLength lies between the prefix's length and that of an address.",
)
BAD_BASE64 = Rule("slurm.bad-base64", "RFC 8416 §3.3.2", "Base64 is URL-safe, and has no padding.")
BAD_SKI = Rule("slurm.bad-ski", "RFC 8416 §3.3.2", "An SKI has 20 octets.")
BAD_KEY = Rule(
    "slurm.bad-key", "RFC 8416 §3.4.2", "routerPublicKey is a P-256 key's subjectPublicKeyInfo."
)
BAD_PROVIDERS = Rule(
    "slurm.bad-providers",
    f"{_DRAFT} §3.2",
    "providerAsns is in ascending order, has each AS once, and lacks the customer.",
)
OVERLAP = Rule(
    "slurm.overlap",
    "RFC 8416 §4.2",
    "No two files cover the same address, or name the same AS in BGPsec entries.",
)

# What the files do.
PREFIX_FILTER = Rule(
    "slurm.prefix-filter", "RFC 8416 §3.3.1", "A filter with a prefix removes the VRPs within it."
)
ASN_FILTER = Rule("slurm.asn-filter", "RFC 8416 §3.3.1", "A filter by AS alone removes its VRPs.")
KEY_FILTER = Rule(
    "slurm.key-filter", "RFC 8416 §3.3.2", "A BGPsec filter removes the router keys it matches."
)
ASPA_FILTER = Rule(
    "slurm.aspa-filter", f"{_DRAFT} §3.1", "An ASPA filter removes all of a customer's providers."
)
FILTER_TOO_WIDE = Rule(
    "slurm.filter-too-wide", "RFC 8416 §3.3.1", "A payload that matches no filter stays."
)
PREFIX_ASSERTION = Rule(
    "slurm.prefix-assertion", "RFC 8416 §3.4.1", "A prefix assertion adds exactly its VRP."
)
KEY_ASSERTION = Rule(
    "slurm.key-assertion", "RFC 8416 §3.4.2", "A BGPsec assertion adds exactly its router key."
)
ASPA_ASSERTION = Rule(
    "slurm.aspa-assertion", f"{_DRAFT} §3.2", "An ASPA assertion adds exactly its providers."
)
ASSERTION_REPLACES = Rule(
    "slurm.assertion-replaces", "RFC 8416 §3.4.1", "An assertion removes no validated payload."
)
ASSERTION_FILTERED = Rule(
    "slurm.assertion-filtered", "RFC 8416 §3.2", "No filter removes an asserted payload."
)
PARTLY_APPLIED = Rule(
    "slurm.partly-applied", "RFC 8416 §4.1", "A set of files applies whole or not at all."
)
STALE_ENTRY = Rule(
    "slurm.stale-entry",
    "RFC 8416 §4.1",
    "Once a changed file is in use, an entry that it has lost has no effect.",
)
