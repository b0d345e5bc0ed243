"""What the cache says to one router. The caller moves the bytes, and supplies data and time."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain

from rpki_validator.rtr import pdus
from rpki_validator.rtr.pdus import HEADER, Code, Type
from rpki_validator.rtr.records import pieces
from rpki_validator.rtr.snapshot import Snapshot
from rpki_validator.wording import quoted

NOTIFY_INTERVAL = 60
"""The least number of seconds between two Serial Notifies (RFC 8210 §8.2)."""

_QUERY_LENGTHS: dict[int, int] = {Type.SERIAL_QUERY: 12, Type.RESET_QUERY: 8}


class Session:
    def __init__(self, session_ids: Sequence[int], log: Callable[[str], None]) -> None:
        """There is a Session ID for each version (RFC 8210 §5.1)."""
        self.over = False
        """Whether to close the connection once the last reply is sent."""
        self.version: int | None = None
        """That of the first query."""
        self._session_ids = session_ids
        self._log = log
        self._input = bytearray()
        self._established = False
        self._told_serial: int | None = None
        self._next_notify = float("-inf")

    def receive(self, data: bytes) -> None:
        self._input += data

    def reply(self, snapshot: Snapshot | None) -> Iterable[bytes] | None:
        """The reply to the next PDU, in pieces, or None if there is no whole PDU to reply to."""
        if self.over or len(self._input) < HEADER.size:
            return None
        version, kind, field, length = HEADER.unpack_from(self._input)
        possible = HEADER.size <= length <= pdus.MAX_LENGTH
        sound = possible and length == _QUERY_LENGTHS.get(kind, length)
        if sound and len(self._input) < length:  # What a wrong length promises may never come.
            return None
        pdu = bytes(self._input[: length if sound else HEADER.size])
        del self._input[: len(pdu)]

        if kind == Type.ERROR_REPORT:
            self._hear_error(version, field, pdu)
            return []
        if objection := self._objection(version, kind, length, sound=sound):
            return self._end(*objection, pdu)
        self.version = version
        return self._answer(version, kind, field, pdu, snapshot)

    def notification(self, snapshot: Snapshot | None, now: float) -> bytes | None:
        """A Serial Notify, if one is due. Call it only between replies."""
        if self.over or self.version is None or snapshot is None:
            return None
        if snapshot.serial == self._told_serial or now < self._next_notify:
            return None
        self._told_serial, self._next_notify = snapshot.serial, now + NOTIFY_INTERVAL
        session_id, serial = self._session_ids[self.version], snapshot.serial.to_bytes(4)
        return pdus.encode(self.version, Type.SERIAL_NOTIFY, session_id, serial)

    def _objection(
        self, version: int, kind: int, length: int, *, sound: bool
    ) -> tuple[Code, str] | None:
        if self.version is not None and version != self.version:
            # Version 0 has no code 8, and a session uses only its version's codes (the draft, §12).
            code = Code.UNEXPECTED_VERSION if self.version else Code.UNSUPPORTED_VERSION
            return code, f"this session has version {self.version}, not {version}"
        if version not in pdus.VERSIONS:
            return Code.UNSUPPORTED_VERSION, f"this cache has versions 0 to 2, not {version}"
        if not sound:
            return Code.CORRUPT_DATA, f"a PDU of type {kind} cannot have length {length}"
        if not pdus.exists(kind, version):
            return Code.UNSUPPORTED_TYPE, f"version {version} has no PDU of type {kind}"
        if kind not in _QUERY_LENGTHS:
            return Code.INVALID_REQUEST, f"only a cache may send a PDU of type {kind}"
        return None

    def _answer(
        self, version: int, kind: int, their_id: int, query: bytes, snapshot: Snapshot | None
    ) -> Iterable[bytes]:
        if snapshot is None:
            text = "the first validation is not over yet"
            return [pdus.error_report(version, Code.NO_DATA_AVAILABLE, query, text)]
        session_id, body = self._session_ids[version], snapshot.everything
        self._told_serial = snapshot.serial
        if kind == Type.SERIAL_QUERY:
            # On a new connection, another Session ID only means a restart (the draft, §5.3).
            if their_id != session_id and self._established:
                text = f"the Session ID is {session_id}, not {their_id}"
                return self._end(Code.CORRUPT_DATA, text, query)
            delta = snapshot.deltas.get(int.from_bytes(query[HEADER.size :]))
            if their_id != session_id or delta is None:
                return [pdus.encode(version, Type.CACHE_RESET)]
            body = delta.body
        self._established = True
        return chain(
            [pdus.encode(version, Type.CACHE_RESPONSE, session_id)],
            pieces(body, version),
            [pdus.end_of_data(version, session_id, snapshot.serial)],
        )

    def _hear_error(self, version: int, code: int, report: bytes) -> None:
        """An Error Report is never answered, however wrong it is (RFC 8210 §5.11)."""
        text = pdus.error_text(report)
        said = "a malformed Error Report" if text is None else f"error {code}: {quoted(text)}"
        self._log(f"sent {said}")
        self.over = text is None or version != self.version or code != Code.NO_DATA_AVAILABLE

    def _end(self, code: Code, text: str, culprit: bytes) -> list[bytes]:
        self.over = True
        self._log(f"is dropped with error {code.value}: {text}")
        version = min(culprit[0], pdus.VERSIONS[-1]) if self.version is None else self.version
        return [pdus.error_report(version, code, culprit, text)]
