"""The RRDP files of one repository (RFC 8182 §3.5), from serial to serial."""

import base64
import hashlib
import uuid
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from rpki_generator.errors import TreeError
from rpki_generator.faults import base as kinds
from rpki_generator.publication import Reply
from rpki_generator.tree.repository import Document, Repository
from rpki_generator.xml import Element

_NAMESPACE = "http://www.ripe.net/rpki/rrdp"


def root(kind: str, session_id: str, serial: int, children: Iterable[Element] = ()) -> Element:
    attributes = {"xmlns": _NAMESPACE, "version": "1", "session_id": session_id}
    return Element(kind, {**attributes, "serial": str(serial)}, children=list(children))


def publish(uri: str, data: bytes, replaces: bytes | None = None) -> Element:
    """``replaces`` is the hash of the file that was at this URI."""
    attributes = {"uri": uri, "hash": replaces.hex() if replaces else None}
    return Element("publish", attributes, base64.b64encode(data))


def withdraw(uri: str, old_hash: bytes) -> Element:
    return Element("withdraw", {"uri": uri, "hash": old_hash.hex()})


def changes(before: Mapping[str, bytes], after: Mapping[str, bytes]) -> list[Element]:
    """The elements of the delta from one set of files to another."""
    old = {
        uri: hashlib.sha256(data).digest() for uri, data in before.items() if after.get(uri) != data
    }
    return [
        *(
            publish(uri, data, old.get(uri))
            for uri, data in after.items()
            if before.get(uri) != data
        ),
        *(withdraw(uri, digest) for uri, digest in old.items() if uri not in after),
    ]


def derive_session_id(repository: Repository) -> str:
    """A version 4 UUID. It depends on the time, because a regenerated tree restarts at serial 1."""
    tree = repository.tree
    label = f"{tree.seed} {repository.name} {tree.edition} {tree.clock().isoformat()}"
    return str(uuid.UUID(bytes=hashlib.shake_128(label.encode()).digest(16), version=4))


def path(repository: Repository, session_id: str, serial: int, kind: str) -> str:
    return f"/{repository.name}/{session_id}/{serial}/{kind}.xml"


def notification_path(repository: Repository) -> str:
    return f"/{repository.name}/notification.xml"


@dataclass
class Site:
    """What the web server holds for one repository."""

    files: dict[str, bytes] = field(default_factory=dict)
    replies: dict[str, Reply] = field(default_factory=dict)

    def add(self, document: Document, at: str, data: bytes) -> None:
        files = {at: data}
        for placement in document.faults_of(kinds.Placement):
            if at in files:
                files |= placement.apply(at, files.pop(at))
        self.files |= files
        for serving in document.faults_of(kinds.Serving):
            self.replies[document.origin + at] = serving.reply


class Feed:
    """One repository's RRDP session. Later serials serve a delta unchanged, with its faults."""

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._session_id = ""
        self._serial = 0
        self._files: Mapping[str, bytes] = {}
        self._changes: dict[int, tuple[Mapping[str, bytes], Mapping[str, bytes]]] = {}
        self._deltas: dict[int, bytes] = {}

    def update(self, files: Mapping[str, bytes]) -> Site:
        """Publish these files, under a new serial if they have changed."""
        self._advance(files)
        repository, site = self._repository, Site()
        elements = [publish(uri, data) for uri, data in files.items()]
        snapshot = self._write(repository.snapshot, self._serial, elements)
        listed = [self._offer(site, repository.snapshot, self._serial, snapshot)]
        if repository.delta.faults and self._serial not in self._changes:
            raise TreeError(
                f"{repository.label} has no delta yet: change an object in a later step"
            )
        for serial in reversed(self._changes):
            delta = repository.delta_at(serial)
            if serial == self._serial and repository.delta.faults:
                delta = repository.delta
            if serial not in self._deltas or delta.faults:
                self._deltas[serial] = self._write(delta, serial, changes(*self._changes[serial]))
            listed.append(self._offer(site, delta, serial, self._deltas[serial]))
        notification = self._write(repository.notification, self._serial, listed)
        site.add(repository.notification, notification_path(repository), notification)
        return site

    def _advance(self, files: Mapping[str, bytes]) -> None:
        if not self._session_id:
            self._restart(derive_session_id(self._repository), 1)
        elif files != self._files or any(
            session.always_advances for session in self._repository.faults_of(kinds.Session)
        ):
            self._serial += 1
            self._changes[self._serial] = self._files, files
        self._files = files
        for session in self._repository.faults_of(kinds.Session):
            if session.restart:
                self._restart(session.session_id or derive_session_id(self._repository), 1)
            if session.serial is not None:
                self._restart(self._session_id, session.serial)
            if session.deltas is not None:
                oldest = self._serial - session.deltas
                self._changes = {n: change for n, change in self._changes.items() if n > oldest}

    def _restart(self, session_id: str, serial: int) -> None:
        self._session_id, self._serial = session_id, serial
        self._changes, self._deltas = {}, {}

    def _write(self, document: Document, serial: int, children: list[Element]) -> bytes:
        element = root(document.kind, self._session_id, serial, children)
        for edit in document.faults_of(kinds.XmlEdit):
            edit.apply(element)
        data = bytes(element)
        for damage in document.faults_of(kinds.ByteEdit):
            data = damage.apply(data)
        return data

    def _offer(self, site: Site, document: Document, serial: int, data: bytes) -> Element:
        """Put a snapshot or delta on the site, and return its notification element."""
        at = path(self._repository, self._session_id, serial, document.kind)
        site.add(document, at, data)
        return reference(document.kind, serial, document.origin + at, hashlib.sha256(data).digest())


def reference(kind: str, serial: int, url: str, digest: bytes) -> Element:
    """A notification's element for a snapshot or delta."""
    number = str(serial) if kind == "delta" else None
    return Element(kind, {"serial": number, "uri": url, "hash": digest.hex()})
