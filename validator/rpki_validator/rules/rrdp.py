"""RRDP: the form of its three files, and how they must fit together."""

from rpki_validator.findings import Rule, Severity

_NOTIFICATION = "RFC 8182 §3.5.1.3"
_SCHEMA = "RFC 8182 §3.5.4"
_DELTAS = "RFC 8182 §3.4.2"
_SNAPSHOTS = "RFC 8182 §3.4.3"
_EXHAUSTION = "RFC 8182 §5"

# Any of the three files.
NOT_WELL_FORMED = Rule("rrdp.not-well-formed", _NOTIFICATION, "The file is well-formed XML.")
ENCODING = Rule("rrdp.encoding", _NOTIFICATION, "The file is in US-ASCII.")
DOCTYPE = Rule("rrdp.doctype", _EXHAUSTION, "The file has no DTD, and so declares no entities.")
NAMESPACE = Rule("rrdp.namespace", _NOTIFICATION, "Every element is in the RRDP namespace.")
WRONG_ROOT = Rule(
    "rrdp.wrong-root",
    _SCHEMA,
    "The root element matches the kind of file requested: notification, snapshot or delta.",
)
UNEXPECTED_ELEMENT = Rule("rrdp.unexpected-element", _SCHEMA, "Only the schema's elements appear.")
UNEXPECTED_ATTRIBUTE = Rule(
    "rrdp.unexpected-attribute", _SCHEMA, "Only the schema's attributes appear."
)
UNEXPECTED_TEXT = Rule("rrdp.unexpected-text", _SCHEMA, "Only publish elements hold text.")
MISSING_ATTRIBUTE = Rule("rrdp.missing-attribute", _SCHEMA, "Every required attribute is there.")
VERSION = Rule("rrdp.version", _NOTIFICATION, "The version is 1.")
BAD_SESSION_ID = Rule("rrdp.bad-session-id", _SCHEMA, "A session id is hex digits and hyphens.")
BAD_SERIAL = Rule("rrdp.bad-serial", _NOTIFICATION, "A serial is a positive decimal integer.")
BAD_HASH = Rule("rrdp.bad-hash", _NOTIFICATION, "A hash is a SHA-256 value in hexadecimal.")
FILE_TOO_LARGE = Rule(
    "rrdp.file-too-large",
    _EXHAUSTION,
    "A file keeps to the limit `notification-size` or `snapshot-size`.",
)
MARKUP_TOO_LARGE = Rule(
    "rrdp.markup-too-large", _EXHAUSTION, "A tag or comment keeps to the limit `markup-size`."
)
CROSS_ORIGIN_REDIRECT = Rule(
    "rrdp.cross-origin-redirect", "RFC 9674 §3.2", "A redirect stays at the notification's origin."
)

# The notification file.
SESSION_NOT_UUID4 = Rule(
    "rrdp.session-not-uuid4", _NOTIFICATION, "The session id is a version 4 UUID."
)
SNAPSHOT_COUNT = Rule("rrdp.snapshot-count", _NOTIFICATION, "Exactly one snapshot is listed.")
ELEMENT_ORDER = Rule("rrdp.element-order", _SCHEMA, "The snapshot is listed before the deltas.")
DELTA_REPEATED = Rule("rrdp.delta-repeated", _NOTIFICATION, "No serial is listed twice.")
DELTA_GAP = Rule(
    "rrdp.delta-gap", _NOTIFICATION, "The deltas run without a gap up to the current serial."
)
CROSS_ORIGIN_URI = Rule(
    "rrdp.cross-origin-uri", "RFC 9674 §3.2", "Snapshot and deltas have the notification's origin."
)
SERIAL_REGRESSED = Rule(
    "rrdp.serial-regressed", _SNAPSHOTS, "The serial of a session never decreases."
)
DELTA_MUTATED = Rule(
    "rrdp.delta-mutated",
    "RFC 9697 §4",
    "A delta keeps its hash; if one does not, the snapshot is used.",
    Severity.WARNING,
)
TOO_MANY_DELTAS = Rule(
    "rrdp.too-many-deltas",
    _EXHAUSTION,
    "An update keeps to the limit `deltas`; if it would not, the snapshot is used.",
    Severity.WARNING,
)

# Snapshots and deltas.
HASH_MISMATCH = Rule(
    "rrdp.hash-mismatch", _NOTIFICATION, "The file has the hash that the notification gives."
)
SESSION_MISMATCH = Rule(
    "rrdp.session-mismatch", "RFC 8182 §3.5.2.3", "The file has the notification's session id."
)
SERIAL_MISMATCH = Rule(
    "rrdp.serial-mismatch", "RFC 8182 §3.5.2.3", "The file has the serial that it is listed under."
)
BAD_OBJECT_URI = Rule(
    "rrdp.bad-object-uri", "RFC 8182 §4.1", "An object's URI is an rsync URI that names a file."
)
BAD_BASE64 = Rule("rrdp.bad-base64", _SCHEMA, "An object is in base64.")
DUPLICATE_URI = Rule("rrdp.duplicate-uri", "RFC 8182 §3.5.2.1", "A snapshot has each URI once.")
EMPTY_DELTA = Rule("rrdp.empty-delta", _SCHEMA, "A delta publishes or withdraws something.")
PUBLISH_EXISTING = Rule(
    "rrdp.publish-existing", _DELTAS, "A delta replaces an object only by giving its hash."
)
UNKNOWN_OBJECT = Rule(
    "rrdp.unknown-object", _DELTAS, "A delta replaces or withdraws only its repository's objects."
)
OBJECT_HASH_MISMATCH = Rule(
    "rrdp.object-hash-mismatch", _DELTAS, "A replaced or withdrawn object has the hash given."
)
