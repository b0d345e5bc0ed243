"""BGPsec router certificates (RFC 8209, RFC 8608)."""

from typing import TYPE_CHECKING, ClassVar

from rpki_generator import der, oids, x509
from rpki_generator.faults.base import Revocation
from rpki_generator.keys import EcKey, Key
from rpki_generator.payloads import RouterKey
from rpki_generator.resources import Resources, merge
from rpki_generator.tree.objects.base import SIGNED_FAULTS
from rpki_generator.tree.objects.certificate import Certified

if TYPE_CHECKING:
    from rpki_generator.tree.objects.ca import Ca


class Router(Certified):
    __slots__ = ("asns",)

    type = "router"
    noun = "router certificate"
    purpose = "A router certificate binds a BGPsec router's key to AS numbers."
    suffix = ".cer"
    accepts: ClassVar = {"": (*SIGNED_FAULTS, Revocation)}

    def __init__(self, issuer: "Ca", name: str, asns: tuple[int, ...]) -> None:
        super().__init__(issuer, name)
        self.asns = asns

    def payloads(self) -> tuple[RouterKey, ...]:
        ski = self.key.identifier.hex().upper()
        return tuple(RouterKey(asn, ski) for asn in self.asns)

    def _own_key(self) -> Key:
        return EcKey(f"{self.tree.seed} {self.label}")

    def _needed_resources(self) -> Resources:
        return Resources(asn=merge((asn, asn) for asn in self.asns))

    def _subject(self, key: Key) -> der.Node:
        router_id = der.printable(key.identifier[:4].hex().upper())
        common_name = der.printable(f"ROUTER-{self.asns[0]:08X}")
        attributes = {
            "commonName": x509.name_attribute(oids.COMMON_NAME, common_name),
            "serialNumber": x509.name_attribute(oids.SERIAL_NUMBER, router_id),
        }
        return self.intent.subject or der.sequence(rdn=der.set_of(attributes))

    def _encode(self) -> bytes:
        extensions = x509.EE_KEY_USAGE, x509.ext_key_usage(oids.BGPSEC_ROUTER)
        return self._certificate("", self.key, extensions).der
