"""The resource certificate (RFC 6487 §4), as CAs, signed objects and routers have it."""

import hashlib
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import lru_cache

from rpki_generator import der, oids, resources, x509
from rpki_generator.der import Node
from rpki_generator.keys import Key, RsaKey, recurring_key
from rpki_generator.resources import Resources
from rpki_generator.tree.objects.base import Object
from rpki_generator.x509 import Extension

_V3 = der.explicit(0, der.integer(2))
_BACKDATED = timedelta(days=-30)
_LIFETIME = timedelta(days=365)
_POLICY = {
    False: x509.certificate_policies(oids.RPKI_POLICY),
    True: x509.certificate_policies(oids.RPKI_POLICY_V2),
}


class Certified(Object):
    """An object that is, or carries, a certificate."""

    __slots__ = ()

    @property
    def key(self) -> Key:
        return self.intent.key or self._own_key()

    @property
    def serial(self) -> int:
        if self.intent.serial is not None:
            return self.intent.serial
        return int.from_bytes(hashlib.shake_128(self._identity().encode()).digest(8)) | 1 << 62

    @property
    def not_before(self) -> datetime:
        return self._when(self.intent.not_before, _BACKDATED)

    @property
    def not_after(self) -> datetime:
        return self._when(self.intent.not_after, _LIFETIME)

    @property
    def resources(self) -> Resources:
        """What the certificate claims."""
        claimed = self.intent.resources or self._needed_resources()
        return claimed | self.intent.extra_resources if self.intent.extra_resources else claimed

    @property
    def reconsidered(self) -> bool:
        """Whether the certificate has the OIDs of RFC 8360."""
        if self.intent.reconsidered is not None:
            return self.intent.reconsidered
        return self.issuer is not self and self.issuer.reconsidered

    def reissue(self) -> None:
        if self.edition != self.tree.edition:
            self.issuer.crl.retire(self.serial)
        super().reissue()

    def as_signed(self, extensions: Iterable[Extension]) -> Node:
        """The fields of a .cer file with these extensions, after any edits."""
        return self._certificate("", self.key, extensions)

    def _identity(self) -> str:
        return f"{self.tree.seed} {self.label} {self.edition}"

    def _own_key(self) -> Key:
        """An EE certificate's key is used once, so each edition has its own."""
        return (recurring_key if self.tree.one_of_many else RsaKey)(self._identity())

    def _needed_resources(self) -> Resources:
        raise NotImplementedError

    def _subject(self, key: Key) -> Node:
        return self.intent.subject or x509.key_name(key.identifier)

    def _certificate(self, layer: str, key: Key, extensions: Iterable[Extension]) -> Node:
        """The signed certificate, with the given extensions and those common to all types."""
        reconsidered = self.reconsidered
        every = (
            x509.subject_key_identifier(key.identifier),
            *(() if self.issuer is self else self.issuer.pointers),
            *extensions,
            _POLICY[reconsidered],
            *_resource_extensions(self.resources, reconsidered),
        )
        to_be_signed = der.sequence(
            version=_V3,
            serialNumber=der.integer(self.serial),
            signature=x509.SHA256_WITH_RSA,
            issuer=self.issuer.subject,
            validity=_validity(self.not_before, self.not_after),
            subject=self._subject(key),
            subjectPublicKeyInfo=key.info,
            issuerUniqueID=None,
            subjectUniqueID=None,
            extensions=der.explicit(3, der.sequence_of(dict(every))),
        )
        return self._sign_x509(layer, "tbsCertificate", to_be_signed)


@lru_cache(maxsize=16)
def _validity(not_before: datetime, not_after: datetime) -> Node:
    return der.sequence(notBefore=der.time(not_before), notAfter=der.time(not_after))


def _resource_extensions(held: Resources, reconsidered: bool) -> Iterable[Extension]:
    if held.ipv4 or held.ipv6:
        oid = oids.IP_ADDR_BLOCKS_V2 if reconsidered else oids.IP_ADDR_BLOCKS
        yield x509.extension("ipAddrBlocks", oid, resources.ip_addr_blocks(held), critical=True)
    if held.asn:
        oid = oids.AUTONOMOUS_SYS_IDS_V2 if reconsidered else oids.AUTONOMOUS_SYS_IDS
        yield x509.extension("autonomousSysIds", oid, resources.as_identifiers(held), critical=True)
