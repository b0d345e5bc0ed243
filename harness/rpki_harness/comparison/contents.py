"""What the files of a mirror say, valid or not: who carries a payload, and who issued whom."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from rpki_generator.payloads import Payload, RouterKey, Vap, Vrp
from rpki_harness.adapters.launch.mirror import files_in
from rpki_validator import Limits, objects
from rpki_validator.uri import canonical, split


class Authority(NamedTuple):
    """One certificate of a CA."""

    uri: str
    key_identifier: bytes
    directory: str
    manifest: str


class Contents:
    """Objects are known by their rsync URIs."""

    def __init__(self, mirror: Path) -> None:
        self.carriers: dict[Payload, list[str]] = defaultdict(list)
        self.types: dict[str, str] = {}
        self._issuer_keys: dict[str, bytes | None] = {}
        self._publishers: dict[str, list[Authority]] = defaultdict(list)
        self._crls: dict[str, list[str]] = defaultdict(list)
        limit = Limits().object_size
        for file in files_in(mirror):
            uri = f"rsync://{file.relative_to(mirror).as_posix()}"
            kind = objects.type_of(uri)
            if kind != objects.ObjectType.OTHER and file.stat().st_size <= limit:
                self._add(uri, objects.decode(file.read_bytes(), kind).summary)

    def path_above(self, uri: str) -> list[Authority]:
        """The CAs from an object's issuer up to a trust anchor, as far as the mirror shows."""
        path: list[Authority] = []
        while publishers := [ca for ca in self._publishers[split(uri)[0]] if ca not in path]:
            key = self._issuer_keys.get(uri)
            path.append(next((ca for ca in publishers if ca.key_identifier == key), publishers[0]))
            uri = path[-1].uri
        return path

    def crls_of(self, ca: Authority) -> list[str]:
        """Those with its key identifier or, since that may be the fault, all in its directory."""
        every = self._crls[ca.directory]
        return [uri for uri in every if self._issuer_keys[uri] == ca.key_identifier] or every

    def _add(self, uri: str, summary: objects.Summary) -> None:
        self.types[uri], self._issuer_keys[uri] = str(summary.type), summary.aki
        content = summary.content
        if isinstance(content, objects.Ca) and content.repository:
            directory, manifest = canonical(content.repository), canonical(content.manifest or "")
            self._publishers[directory].append(Authority(uri, content.ski, directory, manifest))
        if summary.type == objects.ObjectType.CRL:
            self._crls[split(uri)[0]].append(uri)
        for payload in set(_payloads(content)):
            self.carriers[payload].append(uri)


def _payloads(content: object) -> Iterator[Payload]:
    if isinstance(content, objects.Roa):
        yield from (Vrp(content.asn, str(p), p.max_length) for p in content.prefixes)
    elif isinstance(content, objects.Aspa):
        yield from (Vap(content.customer, provider) for provider in content.providers)
    elif isinstance(content, objects.RouterKey):
        yield from (RouterKey(asn, content.ski.hex().upper()) for asn in content.asns)
