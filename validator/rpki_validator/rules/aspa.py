"""Autonomous system provider authorizations."""

from rpki_validator.findings import Rule

MALFORMED = Rule(
    "aspa.malformed", "draft-ietf-sidrops-aspa-profile §3", "The content follows the ASPA syntax."
)
VERSION = Rule(
    "aspa.version",
    "draft-ietf-sidrops-aspa-profile §3.1",
    "An ASPA is of version 1, explicitly encoded.",
)
CUSTOMER_OUT_OF_RANGE = Rule(
    "aspa.customer-out-of-range",
    "draft-ietf-sidrops-aspa-profile §3.2",
    "customerASID lies in 1..4294967295.",
)
NO_PROVIDERS = Rule(
    "aspa.no-providers",
    "draft-ietf-sidrops-aspa-profile §3",
    "An ASPA lists at least one provider.",
)
PROVIDER_OUT_OF_RANGE = Rule(
    "aspa.provider-out-of-range",
    "draft-ietf-sidrops-aspa-profile §3",
    "A provider lies in 0..4294967295.",
)
CUSTOMER_IS_PROVIDER = Rule(
    "aspa.customer-is-provider",
    "draft-ietf-sidrops-aspa-profile §3.3",
    "The customer is not among the providers.",
)
PROVIDERS_NOT_SORTED = Rule(
    "aspa.providers-not-sorted",
    "draft-ietf-sidrops-aspa-profile §3.3",
    "Providers are in ascending order.",
)
DUPLICATE_PROVIDER = Rule(
    "aspa.duplicate-provider", "draft-ietf-sidrops-aspa-profile §3.3", "A provider is listed once."
)
AS0_NOT_ALONE = Rule(
    "aspa.as0-not-alone",
    "draft-ietf-sidrops-aspa-profile §3.3",
    "If AS 0 is a provider, it is the only one.",
)
TOO_MANY_PROVIDERS = Rule(
    "aspa.too-many-providers",
    "draft-ietf-sidrops-aspa-profile §5.5",
    "A customer has at most 10,000 providers.",
)
EE_NO_AS_RESOURCES = Rule(
    "aspa.ee-no-as-resources",
    "draft-ietf-sidrops-aspa-profile §4",
    "The EE certificate has AS resources.",
)
EE_NOT_SINGLE_ASN = Rule(
    "aspa.ee-not-single-asn",
    "draft-ietf-sidrops-aspa-profile §4",
    "The EE certificate lists exactly one AS number, with no range and no inherit.",
)
EE_HAS_IP_RESOURCES = Rule(
    "aspa.ee-has-ip-resources",
    "draft-ietf-sidrops-aspa-profile §4",
    "The EE certificate has no IP resources.",
)
CUSTOMER_NOT_HELD = Rule(
    "aspa.customer-not-held",
    "draft-ietf-sidrops-aspa-profile §4",
    "The customer is the EE certificate's verified AS number.",
)
