"""One connection of a router, PDU by PDU. Each is checked for its form, and noted."""

import time
from collections.abc import Iterable
from dataclasses import replace

from rpki_harness.results import Message
from rpki_harness.rtr import form, replies
from rpki_harness.rtr.connection import Connection
from rpki_harness.rtr.exchange import Flaw
from rpki_harness.rtr.records import FIRST_VERSION
from rpki_harness.rtr.replies import LULLS, Heard, Lull
from rpki_harness.rtr.scene import Scene
from rpki_harness.rtr.wire import Frame
from rpki_harness.text import count
from rpki_scenarios.model.messages import Type
from rpki_scenarios.model.script import Connect

_PAYLOAD_LINES = 8
_MOST_PDUS = 2_000_000
"""In one reply or wait, so that a cache that never stops cannot fill the memory."""
_MOST_WAITS = 12
"""A whole reply may take so many times the wait for one PDU, however the cache trickles it."""


class Link:
    def __init__(self, scene: Scene, act: Connect) -> None:
        self.notified: list[int] = []
        """The serial of each Serial Notify so far."""
        self._scene, self._router = scene, act.router
        self._version: int | None = None
        """The session's, from its first Cache Response."""
        self._session: int | None = None
        """From the last Cache Response."""
        self.say(str(act))
        self.connection = Connection(scene.port, scene.patience, slow=act.slow, hasty=act.hasty)

    def reply(self) -> Heard:
        frames: list[Frame] = []
        lull: Lull | None = None
        end = time.monotonic() + _MOST_WAITS * self._scene.patience
        while replies.goes_on(frames) and not lull:
            deadline = time.monotonic() + self._scene.patience
            heard = self._next_but_notifies(deadline, quiet=len(frames) > _PAYLOAD_LINES)
            if not isinstance(heard, Frame):
                lull = heard
            elif len(frames) < _MOST_PDUS and time.monotonic() < end:
                frames.append(heard)
            else:
                lull = "silence"
        if lull:
            self.tell(LULLS[lull])
        if (hidden := len(frames) - 2 + bool(lull) - _PAYLOAD_LINES) > 0:
            more = Message(self._router, "cache", f"… and {count(hidden, 'more payload PDU')}")
            self._scene.exchange.messages.insert(-1, more)
        return Heard(tuple(frames), lull)

    def wait(self, seconds: float, until: Type | None = None) -> Lull | None:
        """Read for so long, or up to a PDU of one type, which gives None. With no time to wait, it
        reads what has arrived."""
        deadline = time.monotonic() + seconds
        for _ in range(_MOST_PDUS):
            frame = self._next(deadline, quiet=True)
            if not isinstance(frame, Frame):
                return frame
            if frame.type == until:
                return None
        return "silence"

    def say(self, text: str, octets: str = "") -> None:
        self._scene.exchange.messages.append(Message(self._router, "router", text, octets))

    def tell(self, text: str) -> None:
        self._scene.exchange.messages.append(Message(self._router, "cache", text))

    def report(self, flaws: Iterable[Flaw]) -> None:
        """Note flaws, and mark this router's last message as their place."""
        exchange = self._scene.exchange
        if found := [(self._router, flaw) for flaw in flaws]:
            exchange.flaws += found
            if exchange.messages and exchange.messages[-1].router == self._router:
                exchange.messages[-1] = replace(exchange.messages[-1], wrong=True)

    def _next_but_notifies(self, deadline: float, *, quiet: bool) -> Frame | Lull:
        for _ in range(_MOST_PDUS):
            frame = self._next(deadline, quiet=quiet)
            if not (isinstance(frame, Frame) and frame.type == Type.SERIAL_NOTIFY):
                return frame
        return "silence"

    def _next(self, deadline: float, *, quiet: bool) -> Frame | Lull:
        """With `quiet`, a sound payload PDU is not shown."""
        frame = self.connection.receive(deadline)
        if not isinstance(frame, Frame):
            return frame
        if frame.type == Type.CACHE_RESPONSE:
            self._version = frame.version if self._version is None else self._version
            self._session = frame.field
        flaws = list(form.flaws_in(frame, self._version, self.connection.sent, self._scene.keys))
        if frame.type in (Type.SERIAL_NOTIFY, Type.END_OF_DATA) and self._session is not None:
            flaws += form.session_flaws(frame, self._session)
        if frame.type == Type.SERIAL_NOTIFY:
            self.notified.append(frame.number())
            if self._version is None:  # A router must ignore it, whatever it says (RFC 8210 §5.2).
                flaws = []
        if flaws or not (quiet and frame.type in FIRST_VERSION):
            self.tell(form.in_words(frame))
        self.report(flaws)
        return frame
