"""Ghostbusters records (RFC 6493)."""

from typing import TYPE_CHECKING

from rpki_generator import der, oids
from rpki_generator.tree.objects.signed import SignedObject

if TYPE_CHECKING:
    from rpki_generator.tree.objects.ca import Ca

VCARD = (
    "BEGIN:VCARD",
    "VERSION:4.0",
    "FN:Network operations",
    "EMAIL:noc@example.com",
    "END:VCARD",
)


class Ghostbusters(SignedObject):
    __slots__ = ("lines",)

    type = "ghostbusters"
    suffix = ".gbr"
    content_type = oids.GHOSTBUSTERS

    def __init__(self, issuer: "Ca", name: str, lines: tuple[str, ...]) -> None:
        super().__init__(issuer, name)
        self.lines = lines

    def _content(self) -> der.Node:
        return der.raw("".join(f"{line}\r\n" for line in self.lines).encode())
