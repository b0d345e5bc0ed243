"""What sets a BGPsec router certificate apart from other EE certificates."""

from rpki_validator.findings import Rule

KEY = Rule(
    "router.key", "RFC 8608 §3.1", "A router's key is an uncompressed point on the curve P-256."
)
EKU_MISSING = Rule(
    "router.eku-missing",
    "RFC 8209 §3.1.3.2",
    "Extended key usage is present and includes id-kp-bgpsec-router.",
)
EKU_CRITICAL = Rule(
    "router.eku-critical", "RFC 8209 §3.1.3.2", "Extended key usage is not critical."
)
HAS_SIA = Rule(
    "router.has-sia", "RFC 8209 §3.1.3.3", "A router certificate has no subject information access."
)
HAS_IP_RESOURCES = Rule(
    "router.has-ip-resources", "RFC 8209 §3.1.3.4", "A router certificate has no IP resources."
)
NO_AS_RESOURCES = Rule(
    "router.no-as-resources", "RFC 8209 §3.1.3.5", "A router certificate has AS resources."
)
INHERITS = Rule(
    "router.inherits", "RFC 8209 §3.1.3.5", "A router certificate does not inherit its AS numbers."
)
TOO_MANY_ASNS = Rule(
    "router.too-many-asns",
    "RFC 8209 §3.1.3.5",
    "A router certificate names at most 10,000 AS numbers, a local limit.",
)
ASN_NOT_HELD = Rule(
    "router.asn-not-held",
    "RFC 8360 §4.2.6",
    "Each AS number lies within the certificate's verified resources.",
)
