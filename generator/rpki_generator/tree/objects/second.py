"""A second certificate for a CA, issued by its parent, another CA or (a loop) a descendant."""

from typing import TYPE_CHECKING, ClassVar

from rpki_generator.faults.base import Revocation
from rpki_generator.keys import Key
from rpki_generator.resources import Resources
from rpki_generator.tree.objects.base import SIGNED_FAULTS
from rpki_generator.tree.objects.certificate import Certified

if TYPE_CHECKING:
    from rpki_generator.der import Node
    from rpki_generator.tree.objects.ca import Ca


class SecondCertificate(Certified):
    __slots__ = ("subject_ca",)

    type = "certificate"
    suffix = ".cer"
    accepts: ClassVar = {"": (*SIGNED_FAULTS, Revocation)}

    def __init__(self, issuer: "Ca", name: str, subject_ca: "Ca") -> None:
        super().__init__(issuer, name)
        self.subject_ca = subject_ca

    def _own_key(self) -> Key:
        return self.subject_ca.key

    def _needed_resources(self) -> Resources:
        return self.subject_ca.held

    def _subject(self, key: Key) -> "Node":
        return self.intent.subject or self.subject_ca.subject

    def _encode(self) -> bytes:
        return self._certificate("", self.key, self.subject_ca.ca_extensions()).der
