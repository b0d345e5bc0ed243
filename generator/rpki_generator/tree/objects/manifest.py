"""Manifests (RFC 9286)."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from rpki_generator import der, oids
from rpki_generator.faults.base import Fault
from rpki_generator.resources import Resources
from rpki_generator.tree.objects.periodic import PERIOD, Periodic
from rpki_generator.tree.objects.signed import SignedObject


class Entry(NamedTuple):
    file: str
    hash: bytes

    def encode(self) -> der.Node:
        return der.sequence(file=der.ia5(self.file), hash=der.bits(self.hash))


class Manifest(Periodic, SignedObject):
    """In field paths, an entry is named after its file: ``fileList.a.roa.hash``."""

    __slots__ = ()

    type = "manifest"
    noun = "manifest"
    purpose = (
        "A manifest is a CA's signed list of its current files and their hashes. A validator uses "
        "only the files that a good manifest lists."
    )
    suffix = ".mft"
    content_type = oids.MANIFEST

    @property
    def not_before(self) -> datetime:
        start = self._when(self.intent.not_before, timedelta())
        return min(start, self.this_update) if self.intent.not_before is None else start

    @property
    def not_after(self) -> datetime:
        end = self._when(self.intent.not_after, PERIOD)
        return max(end, self.next_update) if self.intent.not_after is None else end

    def _needed_resources(self) -> Resources:
        """Inherit in both extensions, even one that the issuer lacks, as published manifests do."""
        needed = super()._needed_resources()._replace(asn="inherit")
        return needed if needed.ipv4 or needed.ipv6 else Resources.parse("inherit")

    def _changed(self, faults: tuple[Fault, ...]) -> None:
        before = self.uri
        super()._changed(faults)
        if self.uri != before:
            self.issuer.reissue()

    def encode_listing(self, entries: Iterable[Entry]) -> tuple[bytes, list[Entry]]:
        """The encoded manifest of these files, and its entries after faults are applied."""
        listed = {entry.file: entry for entry in entries}
        healthy = der.sequence(
            version=None,
            manifestNumber=der.integer(self.number),
            thisUpdate=der.generalized_time(self.this_update),
            nextUpdate=der.generalized_time(self.next_update),
            fileHashAlg=der.oid(oids.SHA256),
            fileList=der.sequence_of({file: entry.encode() for file, entry in listed.items()}),
        )
        content = self._edit(healthy, "content")
        data = self._damage(self._wrap(content), "")
        return data, list(listed.values()) if content is healthy else _entries(content)


def _entries(content: der.Node) -> list[Entry]:
    try:
        return [
            Entry(item["file"].content.decode(errors="replace"), item["hash"].content[1:])
            for item in (content["fileList"].members or {}).values()
            if item is not None
        ]
    except KeyError:  # A fault made the file list unreadable, for validators too.
        return []
