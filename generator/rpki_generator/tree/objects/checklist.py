"""Signed checklists (RFC 9323). They are handed over directly, and never published."""

from collections.abc import Iterable
from hashlib import sha256
from typing import TYPE_CHECKING

from rpki_generator import der, oids, x509
from rpki_generator.resources import Resources, as_identifiers, ip_addr_blocks
from rpki_generator.tree.objects.signed import SignedObject

if TYPE_CHECKING:
    from rpki_generator.tree.objects.ca import Ca


class Checklist(SignedObject):
    """Each entry is a file's name, or None, and its content. ``encode()`` gives the checklist."""

    __slots__ = ("entries", "signed_with")

    type = "checklist"
    noun = "signed checklist"
    purpose = "A signed checklist signs the hashes of any files with a set of resources."
    suffix = ".sig"
    content_type = "1.2.840.113549.1.9.16.1.48"  # id-ct-signedChecklist

    def __init__(
        self,
        issuer: "Ca",
        name: str,
        entries: Iterable[tuple[str | None, bytes]],
        signed_with: Resources,
    ) -> None:
        super().__init__(issuer, name)
        self.entries = tuple(entries)
        self.signed_with = signed_with

    def _needed_resources(self) -> Resources:
        return self.signed_with

    def _ee_extensions(self) -> tuple[x509.Extension, ...]:
        """There is no SIA, since the checklist lies in no repository (§2)."""
        return (x509.EE_KEY_USAGE,)

    def _content(self) -> der.Node:
        held = self.signed_with
        entries = (
            der.sequence(
                fileName=None if name is None else der.ia5(name),
                hash=der.octets(sha256(data).digest()),
            )
            for name, data in self.entries
        )
        return der.sequence(
            version=None,
            resources=der.sequence(
                asID=der.explicit(0, as_identifiers(held)) if held.asn else None,
                ipAddrBlocks=der.explicit(1, ip_addr_blocks(held))
                if held.ipv4 or held.ipv6
                else None,
            ),
            digestAlgorithm=der.sequence(algorithm=der.oid(oids.SHA256), parameters=None),
            checkList=der.sequence_of(entries),
        )
