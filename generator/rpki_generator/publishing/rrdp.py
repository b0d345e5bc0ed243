"""The RRDP files of one repository (RFC 8182 §3.5), from serial to serial."""

import base64
import hashlib
import uuid
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import accumulate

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


def worth_offering(delta_sizes: Iterable[int], snapshot_size: int) -> int:
    """How many deltas to list, given their sizes from the newest on (RFC 8182 §3.3.2).

    The newest is always listed, and older ones while the total does not exceed the snapshot's size.
    """
    return max(1, sum(total <= snapshot_size for total in accumulate(delta_sizes)))


@dataclass
class Site:
    """What the web server holds for one repository."""

    files: dict[str, bytes] = field(default_factory=dict)
    replies: dict[str, Reply] = field(default_factory=dict)
    unusual: dict[str, str] = field(default_factory=dict)
    """The path and label of each snapshot or delta whose fault shows only when it is fetched."""
    deltas: dict[str, bytes] = field(default_factory=dict)
    """The path of each listed delta, and the hash that it is listed with."""
    not_in_deltas: frozenset[str] = frozenset()
    """The URIs of the files that a delta has left out."""

    def add(self, document: Document, at: str, data: bytes) -> None:
        files = {at: data}
        for placement in document.faults_of(kinds.Placement):
            if at in files:
                files |= placement.apply(at, files.pop(at))
        self.files |= files
        for serving in document.faults_of(kinds.Serving):
            self.replies[document.origin + at] = serving.reply


@dataclass
class _Delta:
    """The change from one serial to the next."""

    before: Mapping[str, bytes]
    after: Mapping[str, bytes]
    size: int
    """Without its faults, so that no fault changes which deltas are listed."""
    data: bytes | None = None
    is_unusual: bool = False


class Feed:
    """One repository's RRDP session. Later serials serve a delta unchanged, with its faults."""

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._session_id = ""
        self._serial = 0
        self._files: Mapping[str, bytes] = {}
        self._deltas: dict[int, _Delta] = {}
        self._omitted: set[str] = set()

    def update(self, files: Mapping[str, bytes]) -> Site:
        """Publish these files, under a new serial if they have changed."""
        self._advance(files)
        repository, site = self._repository, Site()
        elements = [publish(uri, data) for uri, data in files.items()]
        serials = self._serials_on_offer(elements)
        self._check_faults_apply(serials)
        snapshot = self._write(repository.snapshot, self._serial, elements)
        unusual = _shows_when_fetched(repository.snapshot)
        listed = [self._offer(site, repository.snapshot, self._serial, snapshot, unusual)]
        listed += [self._offer_delta(site, serial) for serial in serials]
        notification = self._write(repository.notification, self._serial, listed)
        site.add(repository.notification, notification_path(repository), notification)
        site.not_in_deltas = frozenset(self._omitted)
        return site

    def _advance(self, files: Mapping[str, bytes]) -> None:
        sessions = self._repository.faults_of(kinds.Session)
        if not self._session_id:
            self._restart(derive_session_id(self._repository), 1)
        elif files != self._files or any(session.always_advances for session in sessions):
            self._serial += 1
            size = self._size("delta", changes(self._files, files))
            is_empty = files == self._files
            self._deltas[self._serial] = _Delta(self._files, files, size, is_unusual=is_empty)
        if any(files.get(uri) != self._files[uri] for uri in self._omitted):
            self._omitted.clear()  # The delta does not fit a client that lacks the file.
        self._files = files
        for session in sessions:
            if session.restart:
                self._restart(session.session_id or derive_session_id(self._repository), 1)
            if session.serial is not None:
                self._restart(self._session_id, session.serial)

    def _restart(self, session_id: str, serial: int) -> None:
        self._session_id, self._serial = session_id, serial
        self._deltas, self._omitted = {}, set()

    def _serials_on_offer(self, snapshot: list[Element]) -> list[int]:
        """The deltas to list, newest first."""
        serials, sessions = [*reversed(self._deltas)], self._repository.faults_of(kinds.Session)
        if stated := [session.deltas for session in sessions if session.deltas is not None]:
            self._deltas = {n: d for n, d in self._deltas.items() if n in serials[: min(stated)]}
            return serials[: min(stated)]
        if len(serials) < 2:
            return serials
        sizes = (self._deltas[serial].size for serial in serials)
        return serials[: worth_offering(sizes, self._size("snapshot", snapshot))]

    def _check_faults_apply(self, serials: list[int]) -> None:
        label = self._repository.label
        for target in self._repository.targets():
            if not (isinstance(target, Document) and target.faults):
                continue
            if target.kind != "delta":
                if target.faults_of(kinds.Omission):
                    raise TreeError(f"only a delta can omit a file, not the {target.label}")
            elif target.serial is None and self._serial not in serials:
                raise TreeError(f"{label} has no delta yet: change an object in a later step")
            elif target.serial is not None and target.serial not in serials:
                raise TreeError(
                    f"{label} offers no delta {target.serial} at serial {self._serial}: deltas "
                    "that outweigh the snapshot are not listed, unless keeps_deltas() says so"
                )

    def _size(self, kind: str, children: list[Element]) -> int:
        return len(bytes(root(kind, self._session_id, self._serial, children)))

    def _write(self, document: Document, serial: int, children: list[Element]) -> bytes:
        element = root(document.kind, self._session_id, serial, children)
        for edit in document.faults_of(kinds.XmlEdit):
            edit.apply(element)
        data = bytes(element)
        for damage in document.faults_of(kinds.ByteEdit):
            data = damage.apply(data)
        return data

    def _offer_delta(self, site: Site, serial: int) -> Element:
        repository, delta = self._repository, self._deltas[serial]
        is_newest = serial == self._serial and repository.delta.faults
        document = repository.delta if is_newest else repository.delta_at(serial)
        if delta.data is None or document.faults:
            omitted = {omission.uri for omission in document.faults_of(kinds.Omission)}
            if stray := omitted - (delta.after.keys() - delta.before.keys()):
                raise TreeError(f"the {document.label} cannot omit {min(stray)}: it is not new")
            self._omitted |= omitted
            after = {uri: data for uri, data in delta.after.items() if uri not in omitted}
            delta.data = self._write(document, serial, changes(delta.before, after))
            edits = (kinds.XmlEdit, kinds.ByteEdit, kinds.Omission)
            delta.is_unusual |= any(isinstance(fault, edits) for _, fault in document.faults)
        unusual = delta.is_unusual or _shows_when_fetched(document)
        return self._offer(site, document, serial, delta.data, unusual)

    def _offer(
        self, site: Site, document: Document, serial: int, data: bytes, is_unusual: bool
    ) -> Element:
        """Put a snapshot or delta on the site, and return its notification element."""
        at = path(self._repository, self._session_id, serial, document.kind)
        site.add(document, at, data)
        digest = hashlib.sha256(data).digest()
        if document.kind == "delta":
            site.deltas[at] = digest
        if is_unusual:
            site.unusual[at] = f"delta {serial}" if document.kind == "delta" else "the snapshot"
        return reference(document.kind, serial, document.origin + at, digest)


def _shows_when_fetched(document: Document) -> bool:
    """The notification file alone shows that a document lies at another origin."""
    return bool(document.faults) and not document.faults_of(kinds.Location)


def reference(kind: str, serial: int, url: str, digest: bytes) -> Element:
    """A notification's element for a snapshot or delta."""
    number = str(serial) if kind == "delta" else None
    return Element(kind, {"serial": number, "uri": url, "hash": digest.hex()})
