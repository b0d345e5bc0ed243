"""What all files at a publication point have in common."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, ClassVar

from rpki_generator import der, x509
from rpki_generator.der import Node
from rpki_generator.faults import base as kinds
from rpki_generator.faults.target import Target
from rpki_generator.keys import RsaKey
from rpki_generator.payloads import Payload

if TYPE_CHECKING:
    from rpki_generator.tree import Tree
    from rpki_generator.tree.objects.ca import Ca

FILE_FAULTS = (kinds.Intent, kinds.ByteEdit, kinds.Placement, kinds.Unlisting, kinds.OldCopy)
SIGNED_FAULTS = (*FILE_FAULTS, kinds.FieldEdit, kinds.Signing)
_AFTER_THE_MANIFEST = (kinds.Placement, kinds.OldCopy, kinds.Serving)


OBJECT_TYPES: dict[str, type["Object"]] = {}
"""The class of each type of object, by its `type`. A subclass with a `noun` adds itself."""


class Object(Target):
    """A file that a CA publishes.

    Its bytes are computed from the current state of the tree. ``edition`` is the version of the
    tree in which it was last issued, so the bytes stay the same until it is reissued.
    """

    __slots__ = ("edition", "intent", "issuer", "name", "tree")

    type: ClassVar[str]
    """The name of the type in JSON."""
    noun: ClassVar[str]
    """The name of the type in a sentence."""
    purpose: ClassVar[str] = ""
    """What such an object is for, as `explain` tells a newcomer."""
    suffix: ClassVar[str]

    def __init_subclass__(cls) -> None:
        if "noun" in vars(cls):
            OBJECT_TYPES.setdefault(cls.type, cls)

    def __init__(self, issuer: "Ca", name: str) -> None:
        super().__init__()
        self.issuer = issuer
        self.tree: Tree = issuer.repository.tree
        self.name = name
        self.intent = kinds.NO_INTENT
        self.edition = self.tree.edition

    @property
    def file_name(self) -> str:
        return self.intent.file_name or self.name + self.suffix

    @property
    def label(self) -> str:
        return f"{self.issuer.name}/{self.name}{self.suffix}"

    @property
    def uri(self) -> str:
        return self.issuer.directory + self.file_name

    def payloads(self) -> tuple[Payload, ...]:
        """What routers are told if the object is valid."""
        return ()

    def reissue(self) -> None:
        """Issue it anew at this step, and with it the issuer's manifest and CRL."""
        self.edition = self.tree.edition
        self.issuer.republish()

    def encode(self) -> bytes:
        return self._damage(self._encode(), "")

    def _encode(self) -> bytes:
        raise NotImplementedError

    def _changed(self, faults: tuple[kinds.Fault, ...]) -> None:
        if any(
            not isinstance(f, (*_AFTER_THE_MANIFEST, kinds.Revocation, kinds.Unlisting))
            for f in faults
        ):
            self.reissue()
        elif any(not isinstance(f, _AFTER_THE_MANIFEST) for f in faults):
            self.issuer.republish()
        self.intent = reduce(or_, self.faults_of(kinds.Intent), kinds.NO_INTENT)

    def _when(self, wish: kinds.When | None, healthy: timedelta) -> datetime:
        """The time that a fault asks for (``wish``), or else the time of issue plus ``healthy``.

        A positive ``healthy`` is the end of a period, which the tree's lifetime overrides.
        """
        if wish is None and self.tree.lifetime and healthy > timedelta():
            wish = self.tree.lifetime
        if wish is None:
            return self.tree.issued(self.edition) + healthy
        return wish if isinstance(wish, datetime) else self.tree.clock(self.edition) + wish

    def _edit(self, value: Node, layer: str) -> Node:
        for fault in self.faults_of(kinds.FieldEdit, layer) if self.faults else ():
            value = fault.apply(value)
        return value

    def _damage(self, data: bytes, layer: str) -> bytes:
        for fault in self.faults_of(kinds.ByteEdit, layer) if self.faults else ():
            data = fault.apply(data)
        return data

    def _sign(
        self,
        layer: str,
        key: RsaKey,
        assemble: Callable[[bytes], Node],
        message: Callable[[Node], bytes],
        healthy_message: bytes,
    ) -> Node:
        """Assemble a structure around its signature, which covers any edits to its fields."""
        if not self.faults:
            return assemble(key.sign(healthy_message))
        signing = self.signing(layer)
        draft = self._edit(assemble(bytes(256)), layer)
        try:
            signed = message(draft)
        except KeyError:  # The edits took away the part that would be signed.
            signed = healthy_message
        return self._edit(assemble((signing.key or key).sign(signed, signing.digest)), layer)

    def _sign_x509(self, layer: str, part: str, to_be_signed: Node) -> Node:
        """The wrapper that certificates and CRLs share."""

        def assemble(signature: bytes) -> Node:
            members = {
                part: to_be_signed,
                "signatureAlgorithm": x509.SHA256_WITH_RSA,
                "signatureValue": der.bits(signature),
            }
            return Node(der.SEQUENCE, members)

        key = self.issuer.signing_key
        return self._sign(layer, key, assemble, lambda draft: draft[part].der, to_be_signed.der)


class File(Object):
    """Any bytes under any name."""

    __slots__ = ("data",)

    type = "other"
    noun = "file"
    suffix = ""
    accepts: ClassVar = {"": FILE_FAULTS}

    def __init__(self, issuer: "Ca", name: str, data: bytes) -> None:
        super().__init__(issuer, name)
        self.data = data

    def _encode(self) -> bytes:
        return self.data
