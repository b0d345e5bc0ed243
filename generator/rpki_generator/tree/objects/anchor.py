"""Trust anchors and their locators (RFC 8630)."""

import base64
from typing import TYPE_CHECKING, ClassVar

from rpki_generator.faults import base as kinds
from rpki_generator.faults.target import Target
from rpki_generator.resources import Resources
from rpki_generator.tree.objects.base import SIGNED_FAULTS
from rpki_generator.tree.objects.ca import Ca

if TYPE_CHECKING:
    from rpki_generator.tree.repository import Repository

MODULE = "anchors"
"""The rsync module and the web folder of trust anchor certificates."""


class TrustAnchor(Ca):
    """A CA that is its own issuer. Its certificate lies outside every repository."""

    __slots__ = ("tal",)

    accepts: ClassVar = {"": (*SIGNED_FAULTS, kinds.Serving), "point": (kinds.OldCopy,)}

    def __init__(self, name: str, resources: Resources | None, repository: "Repository") -> None:
        super().__init__(None, name, resources, repository)
        self.tal = Tal(self)

    @property
    def label(self) -> str:
        return self.name + self.suffix

    @property
    def uri(self) -> str:
        return f"{self.tree.endpoints.rsync}/{MODULE}/{self.file_name}"

    @property
    def url(self) -> str:
        return f"{self.tree.endpoints.https}/{MODULE}/{self.file_name}"

    @property
    def locations(self) -> tuple[str, ...]:
        offers = (self.url, self.repository.rrdp), (self.uri, self.repository.rsync)
        return tuple(uri for uri, offered in offers if offered)

    def reissue(self) -> None:
        """No manifest lists this certificate, and no CRL revokes it."""
        self.edition = self.tree.edition


class Tal(Target):
    accepts: ClassVar = {"": (kinds.Locator, kinds.ByteEdit)}

    def __init__(self, anchor: TrustAnchor) -> None:
        super().__init__()
        self.anchor = anchor

    @property
    def label(self) -> str:
        return f"{self.anchor.name}.tal"

    def encode(self) -> bytes:
        uris, key = self.anchor.locations, self.anchor.key
        for locator in self.faults_of(kinds.Locator):
            uris = uris if locator.uris is None else locator.uris
            key = locator.key or key
        text = base64.b64encode(key.info.der).decode()
        lines = [*uris, "", *(text[at : at + 64] for at in range(0, len(text), 64))]
        data = "".join(f"{line}\n" for line in lines).encode()
        for fault in self.faults_of(kinds.ByteEdit):
            data = fault.apply(data)
        return data
