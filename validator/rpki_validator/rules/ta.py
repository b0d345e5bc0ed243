"""What sets a trust anchor's certificate apart from that of any other CA."""

from rpki_validator.findings import Rule

NOT_SELF_ISSUED = Rule(
    "ta.not-self-issued", "RFC 8630 §2.3", "A trust anchor's issuer name is its subject name."
)
BAD_SIGNATURE = Rule(
    "ta.bad-signature", "RFC 8630 §2.3", "A trust anchor's own key verifies its signature."
)
AKI_MISMATCH = Rule(
    "ta.aki-mismatch",
    "RFC 6487 §4.8.3",
    "A trust anchor's authority key identifier, if any, is its subject key identifier.",
)
HAS_CRLDP = Rule(
    "ta.has-crldp", "RFC 6487 §4.8.6", "A trust anchor has no CRL distribution points."
)
HAS_AIA = Rule(
    "ta.has-aia", "RFC 6487 §4.8.7", "A trust anchor has no authority information access."
)
INHERITS = Rule("ta.inherits", "RFC 8630 §2.3", "A trust anchor inherits no resources.")
