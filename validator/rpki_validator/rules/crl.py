"""Certificate revocation lists."""

from rpki_validator.findings import Rule, Severity

MALFORMED = Rule("crl.malformed", "RFC 5280 §5.1", "A CRL follows the X.509 syntax.")
VERSION = Rule("crl.version", "RFC 6487 §5", "A CRL is of version 2.")
SIGNATURE_ALGORITHM = Rule(
    "crl.signature-algorithm", "RFC 7935 §2", "A CRL is signed with sha256WithRSAEncryption."
)
SIGNATURE_ALGORITHM_MISMATCH = Rule(
    "crl.signature-algorithm-mismatch",
    "RFC 5280 §5.1.1.2",
    "The two signature algorithm fields are the same.",
)
ISSUER_NAME = Rule(
    "crl.issuer-name",
    "RFC 6487 §5",
    "The issuer is one commonName and at most one serialNumber, as PrintableStrings.",
)
TIME_ENCODING = Rule(
    "crl.time-encoding",
    "RFC 5280 §5.1.2.4",
    "The times of a CRL are UTCTime through 2049 and GeneralizedTime from 2050.",
)
NEXT_UPDATE_MISSING = Rule("crl.next-update-missing", "RFC 5280 §5.1.2.5", "nextUpdate is present.")
TIMES_REVERSED = Rule(
    "crl.times-reversed", "RFC 5280 §5.1.2.5", "nextUpdate does not precede thisUpdate."
)
EMPTY_LIST = Rule(
    "crl.empty-list",
    "RFC 5280 §5.1.2.6",
    "revokedCertificates is absent when nothing is revoked.",
    Severity.WARNING,
)
ENTRY_SERIAL = Rule(
    "crl.entry-serial",
    "RFC 5280 §4.1.2.2",
    "A revoked serial number is positive and takes at most 20 octets.",
    Severity.WARNING,
)
DUPLICATE_ENTRY = Rule(
    "crl.duplicate-entry", "RFC 5280 §5.1.2.6", "A serial number is listed once.", Severity.WARNING
)
ENTRY_EXTENSION = Rule("crl.entry-extension", "RFC 6487 §5", "No entry has extensions.")
EXTRA_EXTENSION = Rule(
    "crl.extra-extension",
    "RFC 9829 §3.1",
    "The only extensions are the authority key identifier and the CRL number.",
)
DUPLICATE_EXTENSION = Rule("crl.duplicate-extension", "RFC 9829 §3.1", "No extension occurs twice.")
AKI_MISSING = Rule("crl.aki-missing", "RFC 9829 §3.1", "The authority key identifier is present.")
AKI_CRITICAL = Rule(
    "crl.aki-critical", "RFC 5280 §4.2.1.1", "The authority key identifier is not critical."
)
AKI_FORM = Rule(
    "crl.aki-form",
    "RFC 5280 §5.2.1",
    "The authority key identifier holds a 160-bit keyIdentifier and nothing else.",
)
NUMBER_MISSING = Rule("crl.number-missing", "RFC 9829 §3.1", "The CRL number is present.")
NUMBER_CRITICAL = Rule("crl.number-critical", "RFC 9829 §3.1", "The CRL number is not critical.")
NUMBER_OUT_OF_RANGE = Rule(
    "crl.number-out-of-range", "RFC 9829 §3.1", "The CRL number lies in 0..2^159-1."
)
ISSUER_MISMATCH = Rule(
    "crl.issuer-mismatch",
    "RFC 5280 §6.3.3",
    "The issuer name is the subject name of the issuing CA.",
)
AKI_MISMATCH = Rule(
    "crl.aki-mismatch", "RFC 9829 §3.1", "The authority key identifier names the issuer's key."
)
ISSUER_LACKS_CRL_SIGN = Rule(
    "crl.issuer-lacks-crl-sign",
    "RFC 10007 §4",
    "The issuer's certificate has key usage with cRLSign.",
)
BAD_SIGNATURE = Rule(
    "crl.bad-signature", "RFC 5280 §6.3.3", "The issuer's key verifies the CRL's signature."
)
PREMATURE = Rule(
    "crl.premature", "RFC 5280 §5.1.2.4", "The time of validation is not before thisUpdate."
)
STALE = Rule("crl.stale", "RFC 5280 §6.3.3", "The time of validation is not after nextUpdate.")
