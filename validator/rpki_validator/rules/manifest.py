"""The checks of a manifest alone: its content, its EE certificate and its times."""

from rpki_validator.findings import Rule, Severity

MALFORMED = Rule("manifest.malformed", "RFC 9286 §4.2", "The content follows the manifest syntax.")
VERSION = Rule("manifest.version", "RFC 9286 §4.4", "A manifest is of version 0.")
NUMBER_OUT_OF_RANGE = Rule(
    "manifest.number-out-of-range",
    "RFC 9286 §4.2.1",
    "manifestNumber is not negative and takes at most 20 octets.",
)
TIME_ENCODING = Rule(
    "manifest.time-encoding", "RFC 9286 §4.2", "thisUpdate and nextUpdate are GeneralizedTime."
)
TIMES_REVERSED = Rule("manifest.times-reversed", "RFC 9286 §4.4", "thisUpdate precedes nextUpdate.")
HASH_ALGORITHM = Rule("manifest.hash-algorithm", "RFC 9286 §4.2.1", "fileHashAlg is SHA-256.")
HASH_LENGTH = Rule("manifest.hash-length", "RFC 9286 §4.2.1", "Each hash has 256 bits.")
FILE_NAME = Rule(
    "manifest.file-name",
    "RFC 9286 §4.2.2",
    "A name is letters, digits, hyphens and underscores, a dot and three letters.",
)
UNREGISTERED_EXTENSION = Rule(
    "manifest.unregistered-extension",
    "RFC 9286 §4.2.2",
    "A name's extension is in the RPKI Repository Name Schemes registry.",
)
DUPLICATE_ENTRY = Rule(
    "manifest.duplicate-entry", "RFC 9286 §4.2.1", "A file is listed once.", Severity.WARNING
)
CONFLICTING_ENTRIES = Rule(
    "manifest.conflicting-entries",
    "RFC 9286 §4.2.1",
    "No file is listed with two different hashes.",
)
EE_NOT_INHERIT = Rule(
    "manifest.ee-not-inherit", "RFC 9286 §5.1", "The EE certificate inherits all its resources."
)
LOCATION_MISMATCH = Rule(
    "manifest.location-mismatch",
    "RFC 9981 §4",
    "A signedObject URI of the EE certificate is where the manifest was found.",
)
PREMATURE = Rule(
    "manifest.premature", "RFC 9286 §6.3", "The time of validation is not before thisUpdate."
)
STALE = Rule("manifest.stale", "RFC 9286 §6.3", "The time of validation is not after nextUpdate.")
