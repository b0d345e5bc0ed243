"""A cache's reply as it arrived, and whether it is one that a scenario names."""

from dataclasses import dataclass
from typing import Literal

from rpki_harness.rtr.form import in_words
from rpki_harness.rtr.records import FIRST_VERSION, Change, change_in
from rpki_harness.rtr.wire import Frame
from rpki_scenarios.model.messages import Relative, Reply, Type, Version

Lull = Literal["closed", "silence"]
LULLS = {"closed": "closes the connection", "silence": "sends nothing more"}


@dataclass(frozen=True)
class Heard:
    frames: tuple[Frame, ...]
    """Without any Serial Notify."""
    lull: Lull | None
    """What came in place of the rest, if the reply is not complete."""

    @property
    def kind(self) -> str:
        """As in `Reply.kind`, or "broken"."""
        if not self.frames:
            return self.lull or "broken"
        first, last = self.frames[0].type, self.frames[-1].type
        if (first, last) == (Type.CACHE_RESPONSE, Type.END_OF_DATA):
            return "data"
        if first == Type.CACHE_RESPONSE and (self.lull == "closed" or last == Type.ERROR_REPORT):
            return "cut short"
        alone: dict[int, str] = {Type.CACHE_RESET: "cache reset", Type.ERROR_REPORT: "error"}
        return alone.get(first, "broken")

    @property
    def changes(self) -> list[Change]:
        return list(filter(None, map(change_in, self.frames)))

    def __str__(self) -> str:
        if not self.frames:
            return str(Reply(self.lull or "silence"))
        first, last = self.frames[0], self.frames[-1]
        if self.kind == "data":
            return f"data in version {first.version}"
        if first.type != Type.CACHE_RESPONSE:
            return in_words(first)
        rest = f"it {LULLS[self.lull]}" if self.lull else in_words(last)
        return f"Cache Response, and then {rest}"


def goes_on(frames: list[Frame]) -> bool:
    """Whether more PDUs belong to the reply that starts with these."""
    if not frames:
        return True
    is_open = len(frames) == 1 or frames[-1].type in FIRST_VERSION
    return frames[0].type == Type.CACHE_RESPONSE and is_open and frames[-1].is_whole


def resolved(version: Version, highest: int) -> int:
    return highest + (version is Relative.TOO_HIGH) if isinstance(version, Relative) else version


def matches(reply: Reply, heard: Heard, version: int, highest: int, sent: bytes) -> bool:
    """`version` is the router's, and `sent` the PDU that it sent last."""
    if reply.kind != heard.kind:
        return False
    if not heard.frames:
        return True
    first = heard.frames[0]
    if reply.kind == "data":
        return first.version < version if reply.downgraded else first.version == version
    if reply.kind != "error":
        return True
    culprit, _ = first.error_parts() or (b"", b"")
    return (
        (not reply.codes or first.field in reply.codes)
        and (reply.version is None or first.version == resolved(reply.version, highest))
        and (not reply.quoting or culprit == sent)
    )


def is_fatal(report: Frame) -> bool:
    """Version 2 makes Unsupported Protocol Version non-fatal (the draft, §12)."""
    return report.field not in ((2, 4, 12) if report.version >= 2 else (2,))
