"""The object identifiers of the RPKI, and names for other OIDs that faulty objects may use."""

from cryptography.x509 import ObjectIdentifier

_NAMES: dict[str, str] = {}


def define(dotted: str, name: str) -> ObjectIdentifier:
    """An OID whose name is then shown in messages and dumps."""
    _NAMES[dotted] = name
    return ObjectIdentifier(dotted)


def name_of(oid: ObjectIdentifier) -> str:
    """The name that the RFCs give an OID, or else its digits."""
    digits = oid.dotted_string
    return _NAMES.get(digits, digits)


SHA256 = define("2.16.840.1.101.3.4.2.1", "id-sha256")
RSA = define("1.2.840.113549.1.1.1", "rsaEncryption")
SHA256_WITH_RSA = define("1.2.840.113549.1.1.11", "sha256WithRSAEncryption")
EC_PUBLIC_KEY = define("1.2.840.10045.2.1", "id-ecPublicKey")
P256 = define("1.2.840.10045.3.1.7", "secp256r1")

COMMON_NAME = define("2.5.4.3", "commonName")
SERIAL_NUMBER = define("2.5.4.5", "serialNumber")

BASIC_CONSTRAINTS = define("2.5.29.19", "basicConstraints")
SKI = define("2.5.29.14", "subjectKeyIdentifier")
AKI = define("2.5.29.35", "authorityKeyIdentifier")
KEY_USAGE = define("2.5.29.15", "keyUsage")
EKU = define("2.5.29.37", "extKeyUsage")
CRLDP = define("2.5.29.31", "cRLDistributionPoints")
AIA = define("1.3.6.1.5.5.7.1.1", "authorityInfoAccess")
SIA = define("1.3.6.1.5.5.7.1.11", "subjectInfoAccess")
POLICIES = define("2.5.29.32", "certificatePolicies")
IP_RESOURCES = define("1.3.6.1.5.5.7.1.7", "ipAddrBlocks")
AS_RESOURCES = define("1.3.6.1.5.5.7.1.8", "autonomousSysIds")
IP_RESOURCES_V2 = define("1.3.6.1.5.5.7.1.28", "ipAddrBlocks-v2")
AS_RESOURCES_V2 = define("1.3.6.1.5.5.7.1.29", "autonomousSysIds-v2")
CRL_NUMBER = define("2.5.29.20", "cRLNumber")

RPKI_POLICY = define("1.3.6.1.5.5.7.14.2", "id-cp-ipAddr-asNumber")
RPKI_POLICY_V2 = define("1.3.6.1.5.5.7.14.3", "id-cp-ipAddr-asNumber-v2")
CPS = define("1.3.6.1.5.5.7.2.1", "id-qt-cps")
BGPSEC_ROUTER = define("1.3.6.1.5.5.7.3.30", "id-kp-bgpsec-router")

CA_ISSUERS = define("1.3.6.1.5.5.7.48.2", "caIssuers")
CA_REPOSITORY = define("1.3.6.1.5.5.7.48.5", "caRepository")
RPKI_MANIFEST = define("1.3.6.1.5.5.7.48.10", "rpkiManifest")
SIGNED_OBJECT = define("1.3.6.1.5.5.7.48.11", "signedObject")
RPKI_NOTIFY = define("1.3.6.1.5.5.7.48.13", "rpkiNotify")

SIGNED_DATA = define("1.2.840.113549.1.7.2", "id-signedData")
CONTENT_TYPE = define("1.2.840.113549.1.9.3", "content-type")
MESSAGE_DIGEST = define("1.2.840.113549.1.9.4", "message-digest")
SIGNING_TIME = define("1.2.840.113549.1.9.5", "signing-time")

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
