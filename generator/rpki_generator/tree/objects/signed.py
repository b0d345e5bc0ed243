"""The signed object template (RFC 6488, RFC 9589): content and an EE certificate inside CMS."""

from datetime import datetime
from functools import cache, lru_cache
from typing import ClassVar

from rpki_generator import der, oids, x509
from rpki_generator.der import Node
from rpki_generator.faults import base as kinds
from rpki_generator.faults.target import Layer
from rpki_generator.keys import RSA_ENCRYPTION, RsaKey, hash_with
from rpki_generator.resources import Resources
from rpki_generator.tree.objects.base import SIGNED_FAULTS
from rpki_generator.tree.objects.certificate import Certified

_V3 = der.integer(3)
_SHA256 = der.sequence(algorithm=der.oid(oids.SHA256), parameters=None)
_DIGEST_ALGORITHMS = der.set_of({"sha256": _SHA256})


def attribute(oid: str, value: Node) -> Node:
    return der.sequence(attrType=der.oid(oid), attrValues=der.set_of({"value": value}))


class SignedObject(Certified):
    """A subclass gives its content type, its content and the resources that this needs."""

    __slots__ = ()

    content_type: ClassVar[str]
    accepts: ClassVar = {
        "": (*SIGNED_FAULTS, kinds.Revocation),
        "ee": (kinds.Intent, kinds.Revocation, kinds.Signing, kinds.FieldEdit, kinds.ByteEdit),
        "content": (kinds.FieldEdit, kinds.ByteEdit),
    }

    @property
    def ee(self) -> Layer:
        return Layer(self, "ee")

    @property
    def content(self) -> Layer:
        return Layer(self, "content")

    def _content(self) -> Node:
        raise NotImplementedError

    def _needed_resources(self) -> Resources:
        """Inherit each family that the issuer has."""
        return Resources._make("inherit" if held else () for held in self.issuer.resources)

    def _encode(self) -> bytes:
        return self._wrap(self._edit(self._content(), "content"))

    def _ee_extensions(self) -> tuple[x509.Extension, ...]:
        location = {"signedObject": x509.access(oids.SIGNED_OBJECT, self.uri)}
        return x509.EE_KEY_USAGE, x509.subject_info_access(location)

    def _wrap(self, content: Node) -> bytes:
        key = self.key
        certificate = self._certificate("ee", key, self._ee_extensions())
        data = self._damage(content.der, "content")
        digest = hash_with(self.signing("").digest, data)
        attributes = der.set_of(
            {
                "contentType": _content_type(self.content_type),
                "signingTime": _signing_time(self.tree.issued(self.edition)),
                "messageDigest": attribute(oids.MESSAGE_DIGEST, der.octets(digest)),
            }
        )
        encapsulated = der.sequence(
            eContentType=der.oid(self.content_type), eContent=der.explicit(0, der.octets(data))
        )
        certificates = Node(0xA0, {"ee": der.raw(self._damage(certificate.der, "ee"))}, sort=True)

        def assemble(signature: bytes) -> Node:
            signer = der.sequence(
                version=_V3,
                sid=Node(der.CONTEXT, key.identifier),
                digestAlgorithm=_SHA256,
                signedAttrs=der.implicit(0, attributes),
                signatureAlgorithm=RSA_ENCRYPTION,
                signature=der.octets(signature),
                unsignedAttrs=None,
            )
            signed_data = der.sequence(
                version=_V3,
                digestAlgorithms=_DIGEST_ALGORITHMS,
                encapContentInfo=encapsulated,
                certificates=certificates,
                crls=None,
                signerInfos=der.set_of({"signerInfo": signer}),
            )
            return der.sequence(
                contentType=der.oid(oids.SIGNED_DATA), content=der.explicit(0, signed_data)
            )

        def message(draft: Node) -> bytes:
            """The attributes as a SET or, where there are none, the content (RFC 5652 §5.4)."""
            signer = draft["content"]["value"]["signerInfos"]["signerInfo"]
            signed = (signer.members or {})["signedAttrs"]
            return data if signed is None else signed.tagged(der.SET).der

        signer_key = key if isinstance(key, RsaKey) else RsaKey(self._identity())
        return self._sign("", signer_key, assemble, message, attributes.der).der


@cache
def _content_type(oid: str) -> Node:
    return attribute(oids.CONTENT_TYPE, der.oid(oid))


@lru_cache(maxsize=16)
def _signing_time(moment: datetime) -> Node:
    return attribute(oids.SIGNING_TIME, der.time(moment))
