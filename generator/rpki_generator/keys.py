"""Insecure test key pairs, derived from a label in microseconds.

An RSA modulus here is the product of 128-bit primes (multi-prime RSA, RFC 8017 §3.1), each
chosen by the label from a pool of sixteen. A verifier sees only modulus and exponent, so they
look like ordinary keys. But anyone who has read this file can factor them.
"""

import hashlib
from functools import cache, lru_cache
from itertools import count, repeat
from math import gcd, prod
from operator import mul
from typing import Any

import gmpy2

from rpki_generator import der, oids
from rpki_generator.errors import TreeError

_PRIME_BITS = 128
_MAX_BITS = 8192
_USUAL_EXPONENT = 65537
_POOL = 16
_INTO_POOL = bytes(octet % _POOL for octet in range(256))
_DIGESTS = {
    "sha1": (hashlib.sha1, "1.3.14.3.2.26"),
    "sha256": (hashlib.sha256, oids.SHA256),
    "sha384": (hashlib.sha384, "2.16.840.1.101.3.4.2.2"),
    "sha512": (hashlib.sha512, "2.16.840.1.101.3.4.2.3"),
}
_CURVES = {"P-256": "1.2.840.10045.3.1.7", "P-384": "1.3.132.0.34"}
RSA_ENCRYPTION = der.sequence(algorithm=der.oid(oids.RSA), parameters=der.NULL)
_exponent = cache(der.integer)


class Key:
    """What a certificate says about a key pair."""

    def __init__(self, algorithm: der.Node, public_key: bytes) -> None:
        self.public_key = public_key
        self.info = der.sequence(algorithm=algorithm, subjectPublicKey=der.bits(public_key))
        self.identifier = hashlib.sha1(public_key, usedforsecurity=False).digest()


class RsaKey(Key):
    def __init__(self, label: str, bits: int = 2048, exponent: int = _USUAL_EXPONENT) -> None:
        if bits % _PRIME_BITS or not 0 < bits <= _MAX_BITS or exponent % 2 == 0:
            raise TreeError(f"a key needs an odd exponent and a multiple of {_PRIME_BITS} bits")
        choices = hashlib.shake_128(label.encode()).digest(bits // _PRIME_BITS)
        factors = map(_factor, count(), choices.translate(_INTO_POOL), repeat(exponent))
        self._primes, self._exponents = zip(*factors, strict=True)
        self._modulus = prod(self._primes)
        self._size = bits // 8
        self.modulus = int(self._modulus)
        self._weights: list[Any] = []
        numbers = der.sequence(
            modulus=der.integer(self.modulus), publicExponent=_exponent(exponent)
        )
        super().__init__(RSA_ENCRYPTION, numbers.der)

    def _weigh(self) -> list[Any]:
        """The weight of each prime in the Chinese remainder sum."""
        others = list(map(gmpy2.divexact, repeat(self._modulus), self._primes))
        return list(map(mul, others, map(gmpy2.invert, others, self._primes)))

    def sign(self, message: bytes, digest: str = "sha256") -> bytes:
        """RSASSA-PKCS1-v1_5."""
        padded = _padding(digest, self._size) + hash_with(digest, message)
        number = gmpy2.mpz.from_bytes(padded)
        residues = map(gmpy2.powmod, repeat(number), self._exponents, self._primes)
        self._weights = self._weights or self._weigh()
        total = sum(map(mul, residues, self._weights))
        signature: bytes = (total % self._modulus).to_bytes(self._size)
        return signature


class _RecurringKey(RsaKey):
    """A key that caches its signatures, for building many similar trees."""

    def sign(self, message: bytes, digest: str = "sha256") -> bytes:
        return _recent_signature(self, message, digest)


recurring_key = lru_cache(maxsize=256)(_RecurringKey)
_recent_signature = lru_cache(maxsize=256)(RsaKey.sign)


class EcKey(Key):
    """The public half of a router's key. Nothing in a repository is signed with one."""

    def __init__(self, label: str, curve: str = "P-256", compressed: bool = False) -> None:
        # Imported here because few trees have a router, and the import slows start-up.
        from cryptography.hazmat.primitives.asymmetric import ec
        from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

        if curve not in _CURVES:
            raise TreeError(f"the curve must be one of {', '.join(_CURVES)}, not {curve!r}")
        secret = int.from_bytes(hashlib.shake_128(label.encode()).digest(31)) + 1
        pair = ec.derive_private_key(secret, ec.SECP256R1() if curve == "P-256" else ec.SECP384R1())
        form = PublicFormat.CompressedPoint if compressed else PublicFormat.UncompressedPoint
        algorithm = der.sequence(
            algorithm=der.oid(oids.EC_PUBLIC_KEY), parameters=der.oid(_CURVES[curve])
        )
        super().__init__(algorithm, pair.public_key().public_bytes(Encoding.X962, form))


def hash_with(digest: str, data: bytes) -> bytes:
    if digest not in _DIGESTS:
        raise TreeError(f"the digest must be one of {', '.join(_DIGESTS)}, not {digest!r}")
    function, _ = _DIGESTS[digest]
    return function(data).digest()


@cache
def _factor(slot: int, choice: int, exponent: int) -> tuple[Any, Any]:
    """A prime and its private exponent.

    The prime's top 8 bits are set, so that the modulus has its full length. Signing time is mostly
    exponentiation, so the private exponent d is chosen first, short and with few bits set. The
    prime p is then computed from e * d = 1 + 2 * (p - 1), with e = 65537.
    """
    first = (0xFF << _PRIME_BITS - 23) + ((slot * _POOL + choice) << 14) + 1
    candidates = ((_USUAL_EXPONENT * private + 1) // 2 for private in count(first, 4))
    prime = next(p for p in candidates if gmpy2.is_prime(p) and gcd(exponent, p - 1) == 1)
    return gmpy2.mpz(prime), gmpy2.invert(exponent, prime - 1)


@cache
def _padding(digest: str, size: int) -> bytes:
    """All of the encoded message that comes before the hash."""
    length = len(hash_with(digest, b""))
    _, oid = _DIGESTS[digest]
    info = der.sequence(
        digestAlgorithm=der.sequence(algorithm=der.oid(oid), parameters=der.NULL),
        digest=der.octets(bytes(length)),
    ).der
    return b"\0\1" + b"\xff" * (size - len(info) - 3) + b"\0" + info[:-length]
