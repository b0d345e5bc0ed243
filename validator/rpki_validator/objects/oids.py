"""The object identifiers of the RPKI, and names for those that turn up in its place."""

from cryptography.x509 import ObjectIdentifier

_NAMES: dict[str, str] = {}


def _oid(dotted: str, name: str) -> ObjectIdentifier:
    _NAMES[dotted] = name
    return ObjectIdentifier(dotted)


def name_of(oid: ObjectIdentifier) -> str:
    """The name that the RFCs give an OID, or else its digits."""
    digits = oid.dotted_string
    return _NAMES.get(digits, digits)


SHA256 = _oid("2.16.840.1.101.3.4.2.1", "id-sha256")
RSA = _oid("1.2.840.113549.1.1.1", "rsaEncryption")
SHA256_WITH_RSA = _oid("1.2.840.113549.1.1.11", "sha256WithRSAEncryption")
EC_PUBLIC_KEY = _oid("1.2.840.10045.2.1", "id-ecPublicKey")
P256 = _oid("1.2.840.10045.3.1.7", "secp256r1")

COMMON_NAME = _oid("2.5.4.3", "commonName")
SERIAL_NUMBER = _oid("2.5.4.5", "serialNumber")

BASIC_CONSTRAINTS = _oid("2.5.29.19", "basicConstraints")
SKI = _oid("2.5.29.14", "subjectKeyIdentifier")
AKI = _oid("2.5.29.35", "authorityKeyIdentifier")
KEY_USAGE = _oid("2.5.29.15", "keyUsage")
EKU = _oid("2.5.29.37", "extKeyUsage")
CRLDP = _oid("2.5.29.31", "cRLDistributionPoints")
AIA = _oid("1.3.6.1.5.5.7.1.1", "authorityInfoAccess")
SIA = _oid("1.3.6.1.5.5.7.1.11", "subjectInfoAccess")
POLICIES = _oid("2.5.29.32", "certificatePolicies")
IP_RESOURCES = _oid("1.3.6.1.5.5.7.1.7", "ipAddrBlocks")
AS_RESOURCES = _oid("1.3.6.1.5.5.7.1.8", "autonomousSysIds")
IP_RESOURCES_V2 = _oid("1.3.6.1.5.5.7.1.28", "ipAddrBlocks-v2")
AS_RESOURCES_V2 = _oid("1.3.6.1.5.5.7.1.29", "autonomousSysIds-v2")
CRL_NUMBER = _oid("2.5.29.20", "cRLNumber")

RPKI_POLICY = _oid("1.3.6.1.5.5.7.14.2", "id-cp-ipAddr-asNumber")
RPKI_POLICY_V2 = _oid("1.3.6.1.5.5.7.14.3", "id-cp-ipAddr-asNumber-v2")
CPS = _oid("1.3.6.1.5.5.7.2.1", "id-qt-cps")
BGPSEC_ROUTER = _oid("1.3.6.1.5.5.7.3.30", "id-kp-bgpsec-router")

CA_ISSUERS = _oid("1.3.6.1.5.5.7.48.2", "caIssuers")
CA_REPOSITORY = _oid("1.3.6.1.5.5.7.48.5", "caRepository")
RPKI_MANIFEST = _oid("1.3.6.1.5.5.7.48.10", "rpkiManifest")
SIGNED_OBJECT = _oid("1.3.6.1.5.5.7.48.11", "signedObject")
RPKI_NOTIFY = _oid("1.3.6.1.5.5.7.48.13", "rpkiNotify")

SIGNED_DATA = _oid("1.2.840.113549.1.7.2", "id-signedData")
CONTENT_TYPE = _oid("1.2.840.113549.1.9.3", "content-type")
MESSAGE_DIGEST = _oid("1.2.840.113549.1.9.4", "message-digest")
SIGNING_TIME = _oid("1.2.840.113549.1.9.5", "signing-time")

ROA = _oid("1.2.840.113549.1.9.16.1.24", "id-ct-routeOriginAuthz")
MANIFEST = _oid("1.2.840.113549.1.9.16.1.26", "id-ct-rpkiManifest")
GHOSTBUSTERS = _oid("1.2.840.113549.1.9.16.1.35", "id-ct-rpkiGhostbusters")
ASPA = _oid("1.2.840.113549.1.9.16.1.49", "id-ct-ASPA")

_NAMES |= {
    "1.2.840.10045.4.3.2": "ecdsa-with-SHA256",
    "1.2.840.113549.1.1.5": "sha1WithRSAEncryption",
    "1.2.840.113549.1.1.10": "id-RSASSA-PSS",
    "1.2.840.113549.1.1.12": "sha384WithRSAEncryption",
    "1.2.840.113549.1.1.13": "sha512WithRSAEncryption",
    "1.2.840.113549.1.7.1": "id-data",
    "1.2.840.113549.1.9.15": "smimeCapabilities",
    "1.2.840.113549.1.9.16.2.46": "binary-signing-time",
    "1.3.6.1.5.5.7.2.2": "id-qt-unotice",
    "1.3.6.1.5.5.7.48.1": "ocsp",
    "1.3.14.3.2.26": "id-sha1",
    "1.3.132.0.34": "secp384r1",
    "2.5.4.6": "countryName",
    "2.5.4.10": "organizationName",
    "2.5.4.11": "organizationalUnitName",
    "2.5.29.17": "subjectAltName",
    "2.5.29.18": "issuerAltName",
    "2.5.29.21": "reasonCode",
    "2.5.29.24": "invalidityDate",
    "2.5.29.27": "deltaCRLIndicator",
    "2.5.29.28": "issuingDistributionPoint",
    "2.5.29.29": "certificateIssuer",
    "2.5.29.30": "nameConstraints",
    "2.5.29.32.0": "anyPolicy",
    "2.5.29.37.0": "anyExtendedKeyUsage",
    "2.5.29.46": "freshestCRL",
    "2.16.840.1.101.3.4.2.2": "id-sha384",
    "2.16.840.1.101.3.4.2.3": "id-sha512",
}
