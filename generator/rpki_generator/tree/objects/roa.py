"""Route origin authorizations (RFC 9582)."""

import ipaddress
from typing import TYPE_CHECKING, NamedTuple

from rpki_generator import der, oids
from rpki_generator.errors import TreeError
from rpki_generator.payloads import Vrp
from rpki_generator.resources import AFI, WIDTH, Resources, Span, merge, show_address
from rpki_generator.tree.objects.signed import SignedObject

if TYPE_CHECKING:
    from rpki_generator.tree.objects.ca import Ca


class RoaPrefix(NamedTuple):
    family: str
    address: int
    length: int
    max_length: int | None = None

    @classmethod
    def parse(cls, text: str) -> "RoaPrefix":
        """Read ``192.0.2.0/24`` or, with a maxLength, ``192.0.2.0/24-26``."""
        prefix, _, limit = text.partition("-")
        try:
            network = ipaddress.ip_network(prefix)
            max_length = int(limit) if limit else None
        except ValueError as error:
            raise TreeError(f"cannot read the ROA prefix {text!r}: {error}") from None
        return cls(f"ipv{network.version}", int(network[0]), network.prefixlen, max_length)

    @property
    def span(self) -> Span:
        return self.address, self.address + (1 << WIDTH[self.family] - self.length) - 1

    def encode(self) -> der.Node:
        return der.sequence(
            address=der.leading_bits(self.address, WIDTH[self.family], self.length),
            maxLength=None if self.max_length is None else der.integer(self.max_length),
        )


class Roa(SignedObject):
    """Within a family, prefixes are written in the order given."""

    __slots__ = ("asn", "prefixes")

    type = "roa"
    noun = "ROA"
    purpose = (
        "A ROA lets one AS originate some prefixes. Each prefix of a valid ROA becomes a payload, "
        "which routers check announcements against."
    )
    suffix = ".roa"
    content_type = oids.ROA

    def __init__(self, issuer: "Ca", name: str, asn: int, prefixes: tuple[RoaPrefix, ...]) -> None:
        super().__init__(issuer, name)
        self.asn = asn
        self.prefixes = prefixes

    def payloads(self) -> tuple[Vrp, ...]:
        return tuple(
            Vrp(
                self.asn,
                f"{show_address(family, address)}/{length}",
                length if limit is None else limit,
            )
            for family, address, length, limit in self.prefixes
        )

    def _needed_resources(self) -> Resources:
        return Resources(*(merge([p.span for p in self.prefixes if p.family == f]) for f in WIDTH))

    def _content(self) -> der.Node:
        families = {
            family: der.sequence(addressFamily=AFI[family], addresses=der.sequence_of(addresses))
            for family in WIDTH
            if (addresses := [p.encode() for p in self.prefixes if p.family == family])
        }
        return der.sequence(
            version=None, asID=der.integer(self.asn), ipAddrBlocks=der.sequence_of(families)
        )
