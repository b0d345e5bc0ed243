"""Resource certificates, whether they stand alone or within a signed object."""

from rpki_validator.findings import Rule, Severity

MALFORMED = Rule("cert.malformed", "RFC 5280 §4.1", "A certificate follows the X.509 syntax.")
VERSION = Rule("cert.version", "RFC 6487 §4.1", "A certificate is of version 3.")
SERIAL_NOT_POSITIVE = Rule(
    "cert.serial-not-positive", "RFC 6487 §4.2", "The serial number is positive."
)
SERIAL_TOO_LONG = Rule(
    "cert.serial-too-long", "RFC 5280 §4.1.2.2", "The serial number takes at most 20 octets."
)
SIGNATURE_ALGORITHM = Rule(
    "cert.signature-algorithm",
    "RFC 7935 §2",
    "A certificate is signed with sha256WithRSAEncryption.",
)
SIGNATURE_ALGORITHM_MISMATCH = Rule(
    "cert.signature-algorithm-mismatch",
    "RFC 5280 §4.1.1.2",
    "The two signature algorithm fields are the same.",
)
ISSUER_NAME = Rule(
    "cert.issuer-name",
    "RFC 6487 §4.4",
    "The issuer is one commonName and at most one serialNumber, as PrintableStrings.",
)
SUBJECT_NAME = Rule(
    "cert.subject-name",
    "RFC 6487 §4.5",
    "The subject is one commonName and at most one serialNumber, as PrintableStrings.",
)
TIME_ENCODING = Rule(
    "cert.time-encoding",
    "RFC 5280 §4.1.2.5",
    "Validity dates are UTCTime through 2049 and GeneralizedTime from 2050.",
)
VALIDITY_REVERSED = Rule(
    "cert.validity-reversed", "RFC 5280 §4.1.2.5", "notAfter does not precede notBefore."
)
KEY_ALGORITHM = Rule(
    "cert.key-algorithm", "RFC 7935 §3.1", "The subject's key is a well-formed RSA key."
)
KEY_SIZE = Rule("cert.key-size", "RFC 7935 §3", "The RSA modulus has 2048 bits.")
KEY_EXPONENT = Rule("cert.key-exponent", "RFC 7935 §3", "The RSA exponent is 65537.")
UNIQUE_ID = Rule("cert.unique-id", "RFC 6487 §4", "issuerUniqueID and subjectUniqueID are absent.")
NO_EXTENSIONS = Rule("cert.no-extensions", "RFC 6487 §4.8", "A certificate has extensions.")
DUPLICATE_EXTENSION = Rule(
    "cert.duplicate-extension", "RFC 5280 §4.2", "No extension occurs twice."
)
MALFORMED_EXTENSION = Rule(
    "cert.malformed-extension",
    "RFC 5280 §4.2",
    "The value of an extension follows that extension's syntax.",
)
UNKNOWN_CRITICAL_EXTENSION = Rule(
    "cert.unknown-critical-extension",
    "RFC 6487 §4.8",
    "Every critical extension is one that the certificate profile allows.",
)
UNKNOWN_EXTENSION = Rule(
    "cert.unknown-extension",
    "RFC 6487 §4.8",
    "Every non-critical extension is in the certificate profile; any other is ignored.",
    Severity.WARNING,
)
BASIC_CONSTRAINTS_MISSING = Rule(
    "cert.basic-constraints-missing", "RFC 6487 §4.8.1", "A CA certificate has basic constraints."
)
BASIC_CONSTRAINTS_FORBIDDEN = Rule(
    "cert.basic-constraints-forbidden",
    "RFC 6487 §4.8.1",
    "An EE certificate has no basic constraints.",
)
BASIC_CONSTRAINTS_NOT_CRITICAL = Rule(
    "cert.basic-constraints-not-critical", "RFC 6487 §4.8.1", "Basic constraints are critical."
)
BASIC_CONSTRAINTS_NOT_CA = Rule(
    "cert.basic-constraints-not-ca", "RFC 5280 §4.2.1.9", "The cA flag of a CA certificate is set."
)
PATH_LENGTH = Rule("cert.path-length", "RFC 6487 §4.8.1", "There is no path length constraint.")
SKI_MISSING = Rule("cert.ski-missing", "RFC 6487 §4.8.2", "The subject key identifier is present.")
SKI_CRITICAL = Rule(
    "cert.ski-critical", "RFC 6487 §4.8.2", "The subject key identifier is not critical."
)
SKI_MISMATCH = Rule(
    "cert.ski-mismatch",
    "RFC 6487 §4.8.2",
    "The subject key identifier is the SHA-1 hash of the subject's key.",
)
AKI_MISSING = Rule(
    "cert.aki-missing", "RFC 6487 §4.8.3", "An issued certificate has an authority key identifier."
)
AKI_CRITICAL = Rule(
    "cert.aki-critical", "RFC 6487 §4.8.3", "The authority key identifier is not critical."
)
AKI_FORM = Rule(
    "cert.aki-form",
    "RFC 6487 §4.8.3",
    "The authority key identifier holds a 160-bit keyIdentifier and nothing else.",
)
AKI_MISMATCH = Rule(
    "cert.aki-mismatch", "RFC 6487 §4.8.3", "The authority key identifier names the issuer's key."
)
KEY_USAGE_MISSING = Rule("cert.key-usage-missing", "RFC 6487 §4.8.4", "Key usage is present.")
KEY_USAGE_NOT_CRITICAL = Rule(
    "cert.key-usage-not-critical", "RFC 6487 §4.8.4", "Key usage is critical."
)
KEY_USAGE = Rule(
    "cert.key-usage",
    "RFC 6487 §4.8.4",
    "Key usage is exactly keyCertSign and cRLSign for a CA, digitalSignature for an EE.",
)
EKU_FORBIDDEN = Rule(
    "cert.eku-forbidden", "RFC 6487 §4.8.5", "Only a router certificate has extended key usage."
)
CRLDP_MISSING = Rule(
    "cert.crldp-missing", "RFC 6487 §4.8.6", "An issued certificate has CRL distribution points."
)
CRLDP_CRITICAL = Rule(
    "cert.crldp-critical", "RFC 6487 §4.8.6", "CRL distribution points are not critical."
)
CRLDP_FORM = Rule(
    "cert.crldp-form",
    "RFC 6487 §4.8.6",
    "There is one distribution point: a fullName of URIs, without reasons or cRLIssuer.",
)
CRLDP_NO_RSYNC = Rule(
    "cert.crldp-no-rsync", "RFC 6487 §4.8.6", "The distribution point has an rsync URI."
)
CRLDP_MISMATCH = Rule(
    "cert.crldp-mismatch",
    "RFC 9829 §3.2",
    "The distribution point names the CRL on the issuer's current manifest.",
)
AIA_MISSING = Rule(
    "cert.aia-missing", "RFC 6487 §4.8.7", "An issued certificate has authority information access."
)
AIA_CRITICAL = Rule(
    "cert.aia-critical", "RFC 6487 §4.8.7", "Authority information access is not critical."
)
AIA_NO_RSYNC = Rule(
    "cert.aia-no-rsync",
    "RFC 6487 §4.8.7",
    "Authority information access has a caIssuers rsync URI.",
)
AIA_MISMATCH = Rule(
    "cert.aia-mismatch",
    "RFC 6487 §4.8.7",
    "The caIssuers URI is where the issuer's certificate was found.",
    Severity.WARNING,
)
SIA_MISSING = Rule("cert.sia-missing", "RFC 6487 §4.8.8", "Subject information access is present.")
SIA_CRITICAL = Rule(
    "cert.sia-critical", "RFC 6487 §4.8.8", "Subject information access is not critical."
)
SIA_NO_REPOSITORY = Rule(
    "cert.sia-no-repository", "RFC 6487 §4.8.8.1", "A CA certificate has a caRepository rsync URI."
)
SIA_NO_MANIFEST = Rule(
    "cert.sia-no-manifest", "RFC 6487 §4.8.8.1", "A CA certificate has an rpkiManifest rsync URI."
)
SIA_MANIFEST_NAME = Rule(
    "cert.sia-manifest-name",
    "RFC 6481 §2.2",
    "The rpkiManifest URI names a file that ends in .mft.",
)
SIA_MANIFEST_OUTSIDE_REPOSITORY = Rule(
    "cert.sia-manifest-outside-repository",
    "RFC 9286 §6.1",
    "The manifest lies in the caRepository directory.",
)
SIA_PATH = Rule(
    "cert.sia-path",
    "RFC 6487 §4.8.8.1",
    "A CA's rsync URIs name a module, and none of its URIs has a '.' or '..' segment.",
)
SIA_NOTIFY_NOT_HTTPS = Rule(
    "cert.sia-notify-not-https", "RFC 8182 §3.2", "The rpkiNotify location is an HTTPS URI."
)
SIA_UNKNOWN_METHOD = Rule(
    "cert.sia-unknown-method",
    "RFC 6487 §4.8.8.1",
    "A CA's SIA has only caRepository, rpkiManifest and rpkiNotify; other methods are ignored.",
    Severity.WARNING,
)
SIA_NO_SIGNED_OBJECT = Rule(
    "cert.sia-no-signed-object",
    "RFC 6487 §4.8.8.2",
    "An EE certificate has a signedObject rsync URI.",
)
SIA_FORBIDDEN_METHOD = Rule(
    "cert.sia-forbidden-method",
    "RFC 6487 §4.8.8.2",
    "An EE certificate has no access method but signedObject.",
)
SIA_NOTIFY_IN_EE = Rule(
    "cert.sia-notify-in-ee",
    "RFC 6487 §4.8.8.2",
    "An EE certificate has no rpkiNotify; some real CAs include one, so it is ignored.",
    Severity.WARNING,
)
SIA_OBJECT_MISMATCH = Rule(
    "cert.sia-object-mismatch",
    "RFC 6487 §4.8.8.2",
    "The signedObject URI is where the object was found.",
    Severity.WARNING,
)
LOCATION_NOT_URI = Rule(
    "cert.location-not-uri",
    "RFC 6487 §4.8.8",
    "Every access location is a URI; any other is ignored.",
    Severity.WARNING,
)
URI_SYNTAX = Rule(
    "cert.uri-syntax",
    "RFC 5280 §4.2.1.6",
    "A URI is absolute, follows the URI syntax and names a host where it needs one.",
)
POLICIES_MISSING = Rule(
    "cert.policies-missing", "RFC 6487 §4.8.9", "Certificate policies are present."
)
POLICIES_NOT_CRITICAL = Rule(
    "cert.policies-not-critical", "RFC 6487 §4.8.9", "Certificate policies are critical."
)
POLICY = Rule("cert.policy", "RFC 6487 §4.8.9", "There is exactly one policy, that of the RPKI.")
POLICY_QUALIFIER = Rule(
    "cert.policy-qualifier", "RFC 7318 §2", "The policy has at most one qualifier, a CPS pointer."
)
STANDALONE_EE = Rule(
    "cert.standalone-ee",
    "RFC 6487 §3",
    "A .cer file is a CA or router certificate; any other EE certificate gives no payload.",
    Severity.WARNING,
)
ISSUER_MISMATCH = Rule(
    "cert.issuer-mismatch",
    "RFC 6487 §7.2",
    "The issuer name is the subject name of the issuing CA.",
)
BAD_SIGNATURE = Rule(
    "cert.bad-signature", "RFC 6487 §7.2", "The issuer's key verifies the certificate's signature."
)
NOT_YET_VALID = Rule(
    "cert.not-yet-valid", "RFC 6487 §7.2", "The time of validation is not before notBefore."
)
EXPIRED = Rule("cert.expired", "RFC 6487 §7.2", "The time of validation is not after notAfter.")
REVOKED = Rule(
    "cert.revoked", "RFC 6487 §7.2", "The serial number is not on the issuer's current CRL."
)
