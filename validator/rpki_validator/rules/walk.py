"""Manifest processing, which decides what a CA has published, and the descent from CA to CA."""

from rpki_validator.findings import Rule, Severity

_TREE = "draft-ietf-sidr-rpki-tree-validation-01"
_CACHE = "draft-rpki-validation-local-cache"

MISSING = Rule("manifest.missing", "RFC 9286 §6.2", "There is a file at the CA's manifest URI.")
NO_CRL = Rule("manifest.no-crl", "RFC 9286 §6", "A manifest lists a CRL.")
SEVERAL_CRLS = Rule("manifest.several-crls", "RFC 6481 §2.2", "A manifest lists only one CRL.")
NO_USABLE_CRL = Rule(
    "manifest.no-usable-crl",
    "RFC 6487 §7.2",
    "The listed CRL is there and valid, so that the manifest's EE certificate can be validated.",
)
NUMBER_NOT_INCREASING = Rule(
    "manifest.number-not-increasing",
    "RFC 9286 §4.2.1",
    "A new manifest has a higher number than the last good one of the same file name.",
)
THIS_UPDATE_NOT_LATER = Rule(
    "manifest.this-update-not-later",
    "RFC 9286 §4.2.1",
    "A new manifest has a later thisUpdate than the last good one.",
)
RENAMED = Rule(
    "manifest.renamed",
    "RFC 9981 §2",
    "A manifest keeps its file name; a new name starts the numbering afresh.",
    Severity.WARNING,
)
FILE_MISSING = Rule("manifest.file-missing", "RFC 9286 §6.4", "Every listed file is there.")
HASH_MISMATCH = Rule("manifest.hash-mismatch", "RFC 9286 §6.5", "Every file has its listed hash.")
FAILED_FETCH = Rule(
    "manifest.failed-fetch",
    "RFC 9286 §6.6",
    "Every listed file is present and unaltered; otherwise none of the files is used.",
    Severity.WARNING,
)
CACHED = Rule(
    "manifest.cached",
    "RFC 9286 §6.6",
    "The CA's fetch succeeds; otherwise its last good manifest and files are used until stale.",
    Severity.WARNING,
)
UNLISTED_FILE = Rule(
    "manifest.unlisted-file",
    "RFC 9286 §6",
    "Every file in a CA's directory is on a manifest; an unlisted file is not used.",
    Severity.WARNING,
)

# Where objects are found by key identifier and hash.
NONE_VALID = Rule("manifest.none-valid", f"{_TREE} §3.2", "A CA has a valid manifest and CRL.")
ELSEWHERE = Rule(
    "manifest.elsewhere",
    f"{_TREE} §3.2",
    "The manifest in use lies at the CA's manifest URI.",
    Severity.WARNING,
)
FILE_ELSEWHERE = Rule(
    "manifest.file-elsewhere",
    f"{_TREE} §3.2.2",
    "A listed file is found only at its listed URI.",
    Severity.WARNING,
)
FILE_NOT_AT_URI = Rule(
    "manifest.file-not-at-uri",
    f"{_TREE} §3.2.2",
    "A listed file lies at its listed URI.",
    Severity.WARNING,
)
INCOMPLETE = Rule(
    "manifest.incomplete",
    f"{_CACHE} §5.5",
    "The newest valid manifest has all its files; otherwise an older, complete one is used.",
    Severity.WARNING,
)
ALL_SIGNATURES_BAD = Rule(
    "manifest.all-signatures-bad",
    f"{_CACHE} §5.3",
    "At least one of a CA's manifests has valid signatures, showing that the CA holds its key.",
)

LOOP = Rule(
    "walk.loop",
    "RFC 6487 §7.2",
    "A CA certificate's key differs from every key above it in the chain.",
)
TOO_DEEP = Rule("walk.too-deep", "RFC 6487 §7.2", "A chain of CAs keeps to the limit `depth`.")
TOO_MANY_PATHS = Rule(
    "walk.too-many-paths", "RFC 6487 §7.2", "The paths to a certificate keep to the limit `paths`."
)
REPEATED_KEY = Rule(
    "walk.repeated-key",
    f"{_TREE} §3.2",
    "A key appears in only one CA certificate; only the first certificate for it is followed.",
    Severity.WARNING,
)
