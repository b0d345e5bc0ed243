"""Bringing the copy of one RRDP repository up to date (RFC 8182 §3.4, RFC 9674, RFC 9697).

A file is downloaded to a temporary file and its hash checked before it is read. The deltas of an
update are all downloaded first, and then applied together or not at all. So is a snapshot.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from tempfile import SpooledTemporaryFile
from typing import IO, cast

from rpki_validator.fetch.https import Download, HttpsClient, Request, SizeLimit
from rpki_validator.fetch.intake import Intake
from rpki_validator.fetch.log import Log, Rejected, enforce, noted, reject
from rpki_validator.fetch.rrdp_files import FileReference, Notification, Publish, RrdpFile, Withdraw
from rpki_validator.fetch.transfers import Deadline, Fetch, transfer
from rpki_validator.findings import Findings
from rpki_validator.limits import Limits
from rpki_validator.report import SourceType
from rpki_validator.rules import rrdp as rules
from rpki_validator.rules.fetch import BAD_URI
from rpki_validator.store.objects import ObjectStore
from rpki_validator.store.repositories import Repository, Session
from rpki_validator.uri import HttpsUri, UriError

_IN_MEMORY = 1024 * 1024


@dataclass(slots=True)
class _Downloaded:
    """A snapshot or delta. The deltas of an update lie one after another in one temporary file."""

    reference: FileReference
    findings: Findings
    spool: IO[bytes]
    position: int
    end: int = 0
    rejection: Rejected | None = None

    def read(self, size: int) -> bytes:
        self.spool.seek(self.position)
        data = self.spool.read(min(size, self.end - self.position))
        self.position += len(data)
        return data


@dataclass(frozen=True, slots=True)
class RrdpUpdate:
    _uri: HttpsUri
    _repository: Repository
    _client: HttpsClient
    _log: Log
    _limits: Limits
    _keeper: ObjectStore | None
    """If set, also stores each object of a delta, so that it survives a later withdrawal."""

    def run(self) -> Fetch[None]:
        """Raises ``Rejected`` if RRDP cannot be used; the copy is then as it was."""
        known = self._repository.session()
        with (
            self._log.attempt(self._uri, SourceType.NOTIFICATION) as findings,
            SpooledTemporaryFile(_IN_MEMORY) as body,
        ):
            download = yield from transfer(partial(self._poll, known, body, findings))
            if download is None:
                return
            body.seek(0)
            notification = RrdpFile(body, findings, self._limits, "notification").notification()
            self._check_origins(notification, findings)
            if findings.failed:
                raise Rejected
            deltas = self._plan(notification, known, findings)

        if known is not None and known.id != notification.session_id:
            self._repository.forget_session()  # Even if the new snapshot then fails (§3.4.1).
        if deltas is None or not (yield from self._apply_deltas(deltas, notification.session_id)):
            yield from self._apply_snapshot(notification)
        hashes = {str(delta.serial): delta.sha256.hex() for delta in notification.deltas}
        self._repository.set_session(
            Session(notification.session_id, notification.serial, hashes, download.conditions)
        )

    def _poll(
        self, known: Session | None, body: IO[bytes], findings: Findings, deadline: Deadline
    ) -> Download | None:
        limit = SizeLimit(rules.FILE_TOO_LARGE, "notification-size", self._limits.notification_size)
        request = Request(self._uri, limit, deadline, conditions=known.conditions if known else ())
        return self._client.get(request, body, findings)

    def _check_origins(self, notification: Notification, findings: Findings) -> None:
        for file in (notification.snapshot, *notification.deltas):
            try:
                origin = HttpsUri.parse(file.uri).origin
            except UriError as error:
                is_own = file.uri.startswith(f"https://{self._uri.origin}/")
                reject(findings, BAD_URI if is_own else rules.CROSS_ORIGIN_URI, str(error))
            if origin != self._uri.origin:
                enforce(findings, rules.CROSS_ORIGIN_URI, f"{file.uri} is at another origin")

    def _plan(
        self, notification: Notification, known: Session | None, findings: Findings
    ) -> Sequence[FileReference] | None:
        """The deltas that lead from the known state to the current one; None for the snapshot."""
        if known is None or known.id != notification.session_id:
            return None
        if notification.serial < known.serial:
            message = f"the serial is {notification.serial}, and was {known.serial} before"
            enforce(findings, rules.SERIAL_REGRESSED, message)
            return None
        for delta in notification.deltas:
            now = delta.sha256.hex()
            before = known.delta_hashes.get(str(delta.serial), now)
            message = f"delta {delta.serial} has the hash {now}, and had {before} before"
            if before != now and noted(findings, rules.DELTA_MUTATED, message):
                return None
        deltas = {d.serial: d for d in notification.deltas if known.serial < d.serial}
        needed = [delta for serial, delta in deltas.items() if serial <= notification.serial]
        if len(needed) != notification.serial - known.serial:
            return None
        message = f"{len(needed)} deltas are more than the limit deltas={self._limits.deltas}"
        if len(needed) > self._limits.deltas and noted(findings, rules.TOO_MANY_DELTAS, message):
            return None
        return needed

    def _apply_deltas(self, deltas: Sequence[FileReference], session_id: str) -> Fetch[bool]:
        try:
            with SpooledTemporaryFile(_IN_MEMORY) as spool:
                downloads = yield from transfer(partial(self._download, deltas, spool))
                with self._repository.atomic():
                    for delta in downloads:
                        with self._open(delta, SourceType.DELTA, session_id) as (file, intake):
                            for change in file.changes():
                                self._apply_change(change, intake)
        except Rejected as rejection:
            if rejection.rule is rules.CROSS_ORIGIN_REDIRECT:
                raise  # RFC 9674 §3.2 rejects the session, not only this delta.
            return False
        return True

    def _apply_change(self, change: Publish | Withdraw, intake: Intake) -> None:
        findings, uri = intake.findings, change.uri
        if findings.failed:
            raise Rejected
        expected = change.sha256 if isinstance(change, Withdraw) else change.replaces
        found = self._repository.hash_at(uri)
        if expected is None and found is not None:
            enforce(findings, rules.PUBLISH_EXISTING, f"{uri} exists, and no hash is given")
        elif expected is not None and found is None:
            enforce(findings, rules.UNKNOWN_OBJECT, f"this repository does not have {uri}")
        elif expected is not None and found is not None and expected != found:
            message = f"{uri} has the hash {found.hex()}, not {expected.hex()}"
            enforce(findings, rules.OBJECT_HASH_MISMATCH, message)
        intake.remove(uri)
        if isinstance(change, Publish):
            intake.add(uri, change.content)
            if self._keeper is not None and change.content is not None:
                digest = sha256(change.content).digest()
                self._keeper.put(uri, digest, len(change.content), self._repository.uri)

    def _apply_snapshot(self, notification: Notification) -> Fetch[None]:
        with SpooledTemporaryFile(_IN_MEMORY) as spool:
            (snapshot,) = yield from transfer(
                partial(self._download, [notification.snapshot], spool)
            )
            opened = self._open(snapshot, SourceType.SNAPSHOT, notification.session_id)
            with self._repository.atomic(), opened as (file, intake):
                intake.clear()
                for change in file.changes():
                    if isinstance(change, Publish) and not intake.add(change.uri, change.content):
                        enforce(intake.findings, rules.DUPLICATE_URI, f"{change.uri} appears twice")

    def _download(
        self, references: Sequence[FileReference], spool: IO[bytes], deadline: Deadline
    ) -> list[_Downloaded]:
        """Download files up to the first that fails, which is then the last in the list."""
        files = []
        for reference in references:
            files.append(
                file := _Downloaded(reference, Findings(self._log.policy), spool, spool.tell())
            )
            try:
                self._download_one(file, deadline)
            except Rejected as rejection:
                file.rejection = rejection
                break
        return files

    def _download_one(self, file: _Downloaded, deadline: Deadline) -> None:
        reference, findings, size = file.reference, file.findings, self._limits.snapshot_size
        limit = SizeLimit(rules.FILE_TOO_LARGE, "snapshot-size", size)
        request = Request(HttpsUri.parse(reference.uri), limit, deadline)
        download = self._client.get(request, file.spool, findings)
        assert download is not None
        file.end = file.spool.tell()
        if file.position and file.end > size:
            message = f"the deltas together are larger than the limit snapshot-size={size} bytes"
            enforce(findings, rules.FILE_TOO_LARGE, message)
        if download.sha256 != reference.sha256:
            message = f"the hash is {download.sha256.hex()}, not {reference.sha256.hex()}"
            enforce(findings, rules.HASH_MISMATCH, message)

    @contextmanager
    def _open(
        self, downloaded: _Downloaded, kind: SourceType, session_id: str
    ) -> Iterator[tuple[RrdpFile, Intake]]:
        """Check that a snapshot or delta has arrived, and is the one that was announced."""
        reference = downloaded.reference
        with self._log.attempt(reference.uri, kind) as findings:
            findings.items += downloaded.findings.items
            if downloaded.rejection is not None:
                raise downloaded.rejection
            file = RrdpFile(cast("IO[bytes]", downloaded), findings, self._limits, kind)
            if file.header.session_id not in (None, session_id):
                message = f"the session id is {file.header.session_id:.80}, not {session_id}"
                enforce(findings, rules.SESSION_MISMATCH, message)
            if file.header.serial not in (None, reference.serial):
                message = f"the serial is {file.header.serial}, not {reference.serial}"
                enforce(findings, rules.SERIAL_MISMATCH, message)
            with Intake(self._repository, findings, self._limits) as intake:
                yield file, intake
                if findings.failed:
                    raise Rejected
