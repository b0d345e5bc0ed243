"""Signed checklists. No repository holds them, so only `inspect` applies these rules."""

from rpki_validator.findings import Rule

_ENTRY = "RFC 9323 §4.4.1"
_VALIDATION = "RFC 9323 §5"

MALFORMED = Rule(
    "checklist.malformed", "RFC 9323 §4", "The content follows the syntax of a checklist."
)
VERSION = Rule("checklist.version", "RFC 9323 §4.1", "The version is 0.")
NO_RESOURCES = Rule(
    "checklist.no-resources", "RFC 9323 §4.2", "The content has AS numbers, addresses or both."
)
RESOURCES_FORM = Rule(
    "checklist.resources-form",
    "RFC 9323 §4.2",
    "The content lists its resources in the canonical form of RFC 3779, without inherit or a SAFI.",
)
DIGEST_ALGORITHM = Rule(
    "checklist.digest-algorithm", "RFC 9323 §4.3", "The digest algorithm is SHA-256."
)
EMPTY = Rule("checklist.empty", "RFC 9323 §4.4", "The list has at least one entry.")
HASH_LENGTH = Rule("checklist.hash-length", _ENTRY, "Each hash has the 32 octets of SHA-256.")
FILE_NAME = Rule(
    "checklist.file-name", _ENTRY, "A file name has only letters, digits, '.', '_' and '-'."
)
DUPLICATE_NAME = Rule("checklist.duplicate-name", _ENTRY, "No two entries have the same name.")
DUPLICATE_HASH = Rule(
    "checklist.duplicate-hash", _ENTRY, "No two entries without a name have the same hash."
)
EE_HAS_SIA = Rule(
    "checklist.ee-has-sia", "RFC 9323 §2", "The EE certificate has no subject information access."
)
EE_INHERITS = Rule(
    "checklist.ee-inherits",
    _VALIDATION,
    "The EE certificate does not inherit a kind of resource that the content has.",
)
RESOURCES_NOT_HELD = Rule(
    "checklist.resources-not-held",
    _VALIDATION,
    "The EE certificate holds all the resources in the content.",
)
