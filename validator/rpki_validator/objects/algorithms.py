"""Algorithm identifiers, RSA keys and signatures (RFC 7935)."""

from collections.abc import Container
from functools import lru_cache

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPublicKey, RSAPublicNumbers
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.x509 import ObjectIdentifier

from rpki_validator.findings import Rule
from rpki_validator.objects import ber, oids, schemas
from rpki_validator.objects.model import Signature
from rpki_validator.objects.reader import Reader
from rpki_validator.objects.schemas import TLV, decode_der, encode_der
from rpki_validator.rules import cert
from rpki_validator.wording import number, octets

_PADDING, _HASH = PKCS1v15(), SHA256()


def identifier(oid: ObjectIdentifier, *parameters: object) -> bytes:
    """An AlgorithmIdentifier in DER, which is how they are compared."""
    return ber.wrap(bytes([ber.SEQUENCE]), b"".join(map(encode_der, (oid, *parameters))))


def _null_or_absent(*algorithms: ObjectIdentifier) -> frozenset[bytes]:
    return frozenset(
        form for oid in algorithms for form in (identifier(oid), identifier(oid, schemas.Null()))
    )


DIGESTS = _null_or_absent(oids.SHA256)
CMS_SIGNATURES = _null_or_absent(oids.RSA, oids.SHA256_WITH_RSA)
_X509_SIGNATURES = _null_or_absent(oids.SHA256_WITH_RSA)
_RSA_KEYS = {identifier(oids.RSA, schemas.Null())}


def describe(algorithm: bytes) -> str:
    try:
        oid, *parameters = decode_der(list[TLV], algorithm)
        name = oids.name_of(oid.parse(ObjectIdentifier))
        if not parameters:
            return f"{name} without parameters"
        if parameters[0].tag_bytes[0] == ber.OID:
            return f"{name} with {oids.name_of(parameters[0].parse(ObjectIdentifier))}"
    except ValueError:
        return f"not an AlgorithmIdentifier: {octets(algorithm)}"
    encoded = b"".join(map(encode_der, parameters))
    return (
        f"{name} with parameters {'NULL' if encoded == bytes([ber.NULL, 0]) else octets(encoded)}"
    )


def check_algorithm(
    reader: Reader, field: TLV, allowed: Container[bytes], rule: Rule, what: str
) -> bytes | None:
    """The identifier in DER, if it is one of those allowed."""
    algorithm = encode_der(field)
    if algorithm in allowed:
        return algorithm
    parts = reader.decode(list[TLV], algorithm, rule, what)
    if parts is None:
        return None
    algorithm = ber.wrap(field.tag_bytes, b"".join(map(encode_der, parts)))
    if algorithm in allowed:
        return algorithm
    reader.skim(algorithm, what)
    reader.report(rule, f"{what} is {describe(algorithm)}")
    return None


def read_signature(
    reader: Reader, signed: schemas.Signed, inner: TLV, wrong: Rule, mismatch: Rule
) -> Signature:
    """The signature of a certificate or CRL, whose algorithm is named in two fields."""
    first = check_algorithm(reader, inner, _X509_SIGNATURES, wrong, "signature")
    second = check_algorithm(
        reader, signed.signatureAlgorithm, _X509_SIGNATURES, wrong, "signatureAlgorithm"
    )
    if first and second and first != second:
        found = f"signature is {describe(first)}, signatureAlgorithm is {describe(second)}"
        reader.report(mismatch, found)
    bits = signed.signatureValue
    value = b"" if bits.padding_bits() else bits.as_bytes()
    return Signature(value, reader.forms(encode_der(signed.toBeSigned)))


def read_rsa_key(reader: Reader, info: schemas.SubjectPublicKeyInfo) -> RSAPublicNumbers | None:
    what = "subjectPublicKeyInfo.algorithm"
    is_rsa = check_algorithm(reader, info.algorithm, _RSA_KEYS, cert.KEY_ALGORITHM, what)
    if unused := info.subjectPublicKey.padding_bits():
        reader.report(cert.KEY_ALGORITHM, f"subjectPublicKey has {unused} unused bits")
    # The key of another algorithm is not expected to parse, so that is not reported as well.
    key = (reader if is_rsa else Reader()).decode(
        schemas.RSAPublicKey, info.subjectPublicKey.as_bytes(), cert.KEY_ALGORITHM, "RSAPublicKey"
    )
    if key is None:
        return None
    if key.modulus <= 0:
        reader.report(cert.KEY_ALGORITHM, "the modulus is not positive")
    elif key.modulus.bit_length() != 2048:
        reader.report(cert.KEY_SIZE, f"the modulus has {key.modulus.bit_length()} bits")
    if key.publicExponent != 65537:
        reader.report(cert.KEY_EXPONENT, f"the exponent is {number(key.publicExponent)}")
    return RSAPublicNumbers(key.publicExponent, key.modulus)


def load_key(numbers: RSAPublicNumbers | None) -> RSAPublicKey | None:
    try:
        return numbers.public_key() if numbers and numbers.n > 0 < numbers.e else None
    except ValueError:
        return None


@lru_cache(maxsize=256)
def issuer_key(public_key: bytes) -> RSAPublicKey | None:
    """The key in a SubjectPublicKeyInfo, loaded once for all that a CA has issued."""
    return load_key(read_rsa_key(Reader(), decode_der(schemas.SubjectPublicKeyInfo, public_key)))


def verifies(key: RSAPublicKey | None, signature: Signature) -> bool:
    if key is None:
        return False
    for message in signature.messages:
        try:
            key.verify(signature.value, message, _PADDING, _HASH)
        except (InvalidSignature, ValueError):
            continue
        return True
    return False
