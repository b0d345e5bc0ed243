"""Trust anchor key objects (RFC 9691)."""

from typing import TYPE_CHECKING, NamedTuple

from rpki_generator import der
from rpki_generator.keys import Key
from rpki_generator.tree.objects.signed import SignedObject

if TYPE_CHECKING:
    from rpki_generator.tree.objects.ca import Ca


class TaKey(NamedTuple):
    """What a TAL would say about one key."""

    key: Key
    uris: tuple[str, ...]
    comments: tuple[str, ...] = ()

    @property
    def node(self) -> der.Node:
        return der.sequence(
            comments=der.sequence_of(map(der.utf8, self.comments)),
            certificateURIs=der.sequence_of(map(der.ia5, self.uris)),
            subjectPublicKeyInfo=self.key.info,
        )


class Tak(SignedObject):
    """The current key is that of the issuer."""

    __slots__ = ("predecessor", "successor")

    type = "tak"
    noun = "TAK"
    purpose = (
        "A trust anchor key object (TAK) names a trust anchor's key, and the keys before and after "
        "it. It yields no payload."
    )
    suffix = ".tak"
    content_type = "1.2.840.113549.1.9.16.1.50"  # id-ct-signedTAL

    def __init__(
        self, issuer: "Ca", name: str, predecessor: TaKey | None, successor: TaKey | None
    ) -> None:
        super().__init__(issuer, name)
        self.predecessor = predecessor
        self.successor = successor

    def _content(self) -> der.Node:
        return der.sequence(
            version=None,
            current=TaKey(self.issuer.key, self.issuer.locations).node,
            predecessor=der.explicit(0, self.predecessor.node) if self.predecessor else None,
            successor=der.explicit(1, self.successor.node) if self.successor else None,
        )
