"""The CMS envelope that all signed objects share."""

from rpki_validator.findings import Rule

MALFORMED = Rule("cms.malformed", "RFC 6488 §2", "A signed object follows the CMS syntax.")
NOT_SIGNED_DATA = Rule(
    "cms.not-signed-data", "RFC 6488 §2", "The outer content type is id-signedData."
)
VERSION = Rule("cms.version", "RFC 6488 §2.1.1", "SignedData is of version 3.")
DIGEST_ALGORITHMS = Rule(
    "cms.digest-algorithms", "RFC 6488 §2.1.2", "digestAlgorithms holds SHA-256 alone."
)
WRONG_CONTENT_TYPE = Rule(
    "cms.wrong-content-type",
    "RFC 6488 §2.1.3.1",
    "eContentType matches the file name's extension.",
)
CONTENT_MISSING = Rule("cms.content-missing", "RFC 6488 §2.1.3.2", "eContent is present.")
CERTIFICATE_COUNT = Rule(
    "cms.certificate-count", "RFC 6488 §2.1.4", "There is exactly one certificate."
)
HAS_CRLS = Rule("cms.has-crls", "RFC 6488 §2.1.5", "The crls field is absent.")
SIGNER_COUNT = Rule("cms.signer-count", "RFC 6488 §2.1", "There is exactly one SignerInfo.")
SIGNER_VERSION = Rule("cms.signer-version", "RFC 6488 §2.1.6.1", "SignerInfo is of version 3.")
SIGNER_ID = Rule(
    "cms.signer-id",
    "RFC 6488 §2.1.6.2",
    "The signer is named by the EE certificate's subject key identifier.",
)
SIGNER_DIGEST_ALGORITHM = Rule(
    "cms.signer-digest-algorithm", "RFC 6488 §2.1.6.3", "The signer's digest algorithm is SHA-256."
)
SIGNED_ATTRIBUTES_MISSING = Rule(
    "cms.signed-attributes-missing", "RFC 6488 §2.1.6.4", "signedAttrs is present."
)
DUPLICATE_ATTRIBUTE = Rule(
    "cms.duplicate-attribute", "RFC 6488 §2.1.6.4", "No signed attribute occurs twice."
)
ATTRIBUTE_VALUE_COUNT = Rule(
    "cms.attribute-value-count", "RFC 6488 §2.1.6.4", "Each signed attribute has exactly one value."
)
EXTRA_ATTRIBUTE = Rule(
    "cms.extra-attribute",
    "RFC 9589 §4",
    "The only signed attributes are content-type, message-digest and signing-time.",
)
CONTENT_TYPE_MISSING = Rule(
    "cms.content-type-missing", "RFC 6488 §2.1.6.4.1", "The content-type attribute is present."
)
CONTENT_TYPE_MISMATCH = Rule(
    "cms.content-type-mismatch",
    "RFC 6488 §2.1.6.4.1",
    "The content-type attribute equals eContentType.",
)
MESSAGE_DIGEST_MISSING = Rule(
    "cms.message-digest-missing", "RFC 6488 §2.1.6.4.2", "The message-digest attribute is present."
)
MESSAGE_DIGEST_MISMATCH = Rule(
    "cms.message-digest-mismatch",
    "RFC 6488 §2.1.6.4.2",
    "The message-digest attribute is the SHA-256 hash of eContent.",
)
SIGNING_TIME_MISSING = Rule(
    "cms.signing-time-missing", "RFC 9589 §4", "The signing-time attribute is present."
)
SIGNING_TIME_ENCODING = Rule(
    "cms.signing-time-encoding",
    "RFC 5652 §11.3",
    "signing-time is UTCTime through 2049 and GeneralizedTime from 2050.",
)
SIGNATURE_ALGORITHM = Rule(
    "cms.signature-algorithm",
    "RFC 7935 §2",
    "The signature algorithm is rsaEncryption or sha256WithRSAEncryption.",
)
HAS_UNSIGNED_ATTRIBUTES = Rule(
    "cms.has-unsigned-attributes", "RFC 6488 §2.1.6.7", "unsignedAttrs is absent."
)
BAD_SIGNATURE = Rule(
    "cms.bad-signature", "RFC 6488 §3", "The EE certificate's key verifies the object's signature."
)
