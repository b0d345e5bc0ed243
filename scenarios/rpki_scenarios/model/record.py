"""The record of each step: the files served, the objects in them, and their stated outcomes.

The tree changes in place, so all that a derivation needs is copied out of it here. Files are known
by their hashes, as they are to a validator.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

from rpki_generator.faults.target import Target
from rpki_generator.payloads import Payload
from rpki_generator.publishing.point import Files, Issued
from rpki_generator.publishing.publisher import Edition
from rpki_generator.tree.objects.anchor import TrustAnchor
from rpki_generator.tree.objects.base import Object
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.certificate import Certified
from rpki_generator.tree.objects.manifest import Entry, Manifest
from rpki_generator.tree.objects.periodic import Periodic
from rpki_generator.tree.objects.second import SecondCertificate
from rpki_scenarios.model import sia
from rpki_scenarios.model.outcomes import HEALTHY, Statement

Hash = bytes
View = Mapping[str, Hash]
"""The files of a repository, by URI."""


@dataclass(frozen=True)
class Subject:
    """The subject of a CA certificate: its key and publication point."""

    label: str
    key: bytes
    repository: str
    directory: str
    manifest_uri: str


@dataclass(frozen=True)
class Listing:
    """What a manifest says."""

    issuer_key: bytes
    recency: tuple[int, datetime]
    entries: tuple[Entry, ...]
    crl: Entry | None


@dataclass(frozen=True)
class Version:
    """An object as it was issued once."""

    label: str
    issuer: str | None
    type: str
    uri: str
    hash: Hash
    payloads: tuple[Payload, ...]
    clock: datetime
    deadlines: Mapping[str, datetime]
    """For each time-dependent rule, the time after which the object breaks it."""
    subject: Subject | None = None
    listing: Listing | None = None
    key_identifier: bytes = b""
    """Of its certificate, if it has one."""

    def lapsed(self, now: datetime) -> set[str]:
        """The rules that it has come to break only because the clock moved on."""
        return {rule for rule, deadline in self.deadlines.items() if self.clock <= deadline < now}


@dataclass(frozen=True)
class Anchor:
    name: str
    served: Hash | None
    issued: Hash
    tal: Statement


@dataclass(frozen=True)
class Record:
    """One step. ``versions`` and ``statements`` include all earlier steps."""

    clock: datetime
    anchors: tuple[Anchor, ...] = ()
    served: Mapping[str, View] = field(default_factory=dict)
    fetches: Mapping[str, Statement] = field(default_factory=dict)
    issued: tuple[Version, ...] = ()
    versions: Mapping[Hash, Version] = field(default_factory=dict)
    statements: Mapping[tuple[Hash, ...], Statement] = field(default_factory=dict)
    """The stated outcomes. A manifest or trust anchor is keyed by its hash. Any other file is keyed
    by the manifest's hash and its own, since it can be revoked under one manifest and valid under
    another."""


def record(
    edition: Edition, clock: datetime, said: Mapping[Target, Statement], last: Record | None
) -> Record:
    versions = dict(last.versions) if last else {}
    statements = dict(last.statements) if last else {}
    current: list[Version] = []

    def note(issued: Issued, entries: list[Entry] | None = None) -> None:
        current.append(_version(issued, clock, entries))
        known = versions.get(issued.hash, current[-1])
        versions[issued.hash] = replace(current[-1], clock=known.clock)

    def note_served(issued: Issued, files: Files) -> Hash | None:
        """Attach a manifest's or trust anchor's stated outcome to the file served at its URI."""
        served = _hash(files[issued.uri]) if issued.uri in files else None
        statements[served or issued.hash,] = said.get(issued.object, HEALTHY)
        if served and served not in versions:
            versions[served] = replace(versions[issued.hash], hash=served, listing=None)
        return served

    anchors = []
    for anchor, issued in edition.anchors.items():
        note(issued)
        served = note_served(issued, edition.publication.mirror)
        anchors.append(Anchor(anchor.name, served, issued.hash, said.get(anchor.tal, HEALTHY)))
    for point in edition.points.values():
        note(point.manifest, point.entries)
        note_served(point.manifest, edition.publication.mirror)
        for issued in point.products:
            note(issued)
            statements[point.manifest.hash, issued.hash] = said.get(issued.object, HEALTHY)

    contents = edition.contents.items()
    return Record(
        clock,
        tuple(anchors),
        {
            repository.name: {u: _hash(d) for u, d in files.items()}
            for repository, files in contents
        },
        {repository.name: said.get(repository, HEALTHY) for repository, _ in contents},
        tuple(current),
        versions,
        statements,
    )


def _hash(data: bytes) -> Hash:
    return hashlib.sha256(data).digest()


def _version(issued: Issued, clock: datetime, entries: list[Entry] | None) -> Version:
    product = issued.object
    deadlines = {}
    if isinstance(product, Certified):
        deadlines["cert.expired"] = product.not_after
    if isinstance(product, Periodic):
        deadlines[f"{product.type}.stale"] = product.next_update
    return Version(
        product.label,
        None if isinstance(product, TrustAnchor) else product.issuer.label,
        product.type,
        issued.uri,
        issued.hash,
        product.payloads(),
        clock,
        deadlines,
        _subject(product),
        _listing(product, entries or []) if isinstance(product, Manifest) else None,
        product.key.identifier if isinstance(product, Certified) else b"",
    )


def _subject(product: Object) -> Subject | None:
    ca = product.subject_ca if isinstance(product, SecondCertificate) else product
    if not isinstance(ca, Ca):
        return None
    assert isinstance(product, Certified)
    directory, manifest_uri = sia.followed(product, ca)
    return Subject(ca.label, ca.key.identifier, ca.repository.name, directory, manifest_uri)


def _listing(manifest: Manifest, entries: list[Entry]) -> Listing:
    ca = manifest.issuer
    crl = next((entry for entry in entries if entry.file == ca.crl.file_name), None)
    return Listing(ca.key.identifier, (manifest.number, manifest.this_update), tuple(entries), crl)
