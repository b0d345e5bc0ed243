"""Ghostbusters records (RFC 6493)."""

from typing import TYPE_CHECKING

from rpki_generator import der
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
    noun = "Ghostbusters record"
    purpose = "A Ghostbusters record says whom to contact about a CA. It yields no payload."
    suffix = ".gbr"
    content_type = "1.2.840.113549.1.9.16.1.35"  # id-ct-rpkiGhostbusters

    def __init__(self, issuer: "Ca", name: str, lines: tuple[str, ...]) -> None:
        super().__init__(issuer, name)
        self.lines = lines

    def _content(self) -> der.Node:
        return der.raw("".join(f"{line}\r\n" for line in self.lines).encode())
