"""Autonomous system provider authorizations (draft-ietf-sidrops-aspa-profile)."""

from typing import TYPE_CHECKING

from rpki_generator import der, oids
from rpki_generator.payloads import Vap
from rpki_generator.resources import Resources
from rpki_generator.tree.objects.signed import SignedObject

if TYPE_CHECKING:
    from rpki_generator.tree.objects.ca import Ca


class Aspa(SignedObject):
    """Providers are written in the order given."""

    __slots__ = ("customer", "providers")

    type = "aspa"
    noun = "ASPA"
    purpose = "An ASPA names the providers of one AS, so that routers can check AS paths."
    suffix = ".asa"
    content_type = oids.ASPA

    def __init__(self, issuer: "Ca", name: str, customer: int, providers: tuple[int, ...]) -> None:
        super().__init__(issuer, name)
        self.customer = customer
        self.providers = providers

    def payloads(self) -> tuple[Vap, ...]:
        return tuple(Vap(self.customer, provider) for provider in self.providers)

    def _needed_resources(self) -> Resources:
        return Resources(asn=((self.customer, self.customer),))

    def _content(self) -> der.Node:
        return der.sequence(
            version=der.explicit(0, der.integer(1)),
            customerASID=der.integer(self.customer),
            providers=der.sequence_of(map(der.integer, self.providers)),
        )
