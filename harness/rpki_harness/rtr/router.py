"""One router: it does what its script says, and notes each PDU and each flaw."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from rpki_harness.results import Message
from rpki_harness.rtr import form, replies, table, wire
from rpki_harness.rtr.connection import Connection
from rpki_harness.rtr.exchange import Exchange, Flaw
from rpki_harness.rtr.records import FIRST_VERSION
from rpki_harness.rtr.replies import LULLS, Heard, Lull
from rpki_harness.rtr.table import Table
from rpki_harness.rtr.wire import Frame
from rpki_harness.text import count
from rpki_scenarios.model.messages import Reply, Type
from rpki_scenarios.model.script import (
    Connect,
    Disconnect,
    Expect,
    ExpectFewNotifies,
    ExpectNotify,
    Send,
)

_PAYLOAD_LINES = 8
_MOST_PDUS = 2_000_000
"""In one reply or wait, so that a cache that never stops cannot fill the memory."""


@dataclass
class Scene:
    """What the routers of one cache share."""

    patience: float
    """How long a router waits for the next PDU, in seconds."""
    port: int = 0
    highest: int = 0
    """The cache's highest version."""
    keys: Mapping[str, bytes] = field(default_factory=dict)
    loads: list[Table] = field(default_factory=list)
    """What a fresh full load gave at each step so far."""
    exchange: Exchange = field(default_factory=Exchange)


class Router:
    def __init__(self, scene: Scene, act: Connect) -> None:
        self.name = act.router
        self.held: Table = frozenset()
        self.session = self.serial = 0
        self.is_done = False
        """After a reply that is not permitted, the rest of its script would show nothing."""
        self._scene = scene
        self._has_loaded = False
        self._open(act)

    def reconnect(self, act: Connect) -> None:
        self.close()
        self._open(act)

    def close(self) -> None:
        self._connection.close()

    def disconnect(self, act: Disconnect) -> None:
        self._say(str(act))
        self._connection.close(abruptly=act.abruptly)

    def send(self, act: Send) -> None:
        octets = b""
        for pdu in act.pdus:
            version = self._version if pdu.version is None else pdu.version
            number = replies.resolved(version, self._scene.highest)
            self._last_sent = wire.encode(pdu, number, self.session, self.serial)
            octets += self._last_sent
        queries = [
            pdu.type for pdu in act.pdus if pdu.type in (Type.SERIAL_QUERY, Type.RESET_QUERY)
        ]
        self._queries += [(kind, len(self._scene.loads)) for kind in queries] * act.times
        self._say(str(act), octets=octets[:32].hex(" ", -4) + " …" * (len(octets) > 32))
        self._connection.send(octets * act.times, act.cuts)

    def expect(self, act: Expect) -> Heard:
        """Of many replies that are alike, only the first and any wrong one are shown."""
        messages = self._scene.exchange.messages
        heard = self._expect(act)
        for _ in range(act.times - 1):
            if self.is_done:
                break
            shown = len(messages)
            heard = self._expect(act)
            if not any(message.wrong for message in messages[shown:]):
                del messages[shown:]
        return heard

    def expect_notify(self, act: ExpectNotify) -> None:
        """A cache may have a serial for each version, so only one that is new is asked for."""
        deadline = time.monotonic() + self._scene.patience
        while not any(table.is_later(serial, self.serial) for serial in self._notified):
            if not isinstance(heard := self._next(deadline), Frame):
                self._tell(LULLS[heard])
                self.report(
                    [Flaw(act.rule, "a Serial Notify", str(Heard((), heard)), advisory=True)]
                )
                return

    def expect_few_notifies(self, act: ExpectFewNotifies) -> None:
        while isinstance(self._next(0), Frame):
            pass
        seconds, seen = time.monotonic() - self._connection.opened, len(self._notified)
        if seen > act.most * (1 + seconds // 60):
            observed = f"{seen} within a minute" if act.most else "one before any query"
            self.report([Flaw(act.rule, str(act), observed, advisory=not act.most)])
        elif act.most and not seen:
            self._scene.exchange.untested = "sent no Serial Notify"

    def report(self, flaws: Iterable[Flaw]) -> None:
        """Note flaws, and mark this router's last message as their place."""
        exchange = self._scene.exchange
        if found := [(self.name, flaw) for flaw in flaws]:
            exchange.flaws += found
            if exchange.messages and exchange.messages[-1].router == self.name:
                exchange.messages[-1] = replace(exchange.messages[-1], wrong=True)

    def _open(self, act: Connect) -> None:
        scene = self._scene
        self._version = replies.resolved(act.version, scene.highest)
        self._agreed: int | None = None
        """The session's version, from its first Cache Response."""
        self._queries: list[tuple[int, int]] = []
        """The type and step of each query that has had no answer."""
        self._notified: list[int] = []
        self._last_sent = b""
        self._pdus = 0
        self._say(str(replace(act, version=self._version)))
        self._connection = Connection(scene.port, scene.patience, slow=act.slow)

    def _expect(self, act: Expect) -> Heard:
        heard = self._hear()
        query = self._queries.pop(0) if self._queries else None

        def among(choices: Sequence[Reply]) -> Reply | None:
            context = self._version, self._scene.highest, self._last_sent
            return next((r for r in choices if replies.matches(r, heard, *context)), None)

        if reply := among(act.permitted):
            if reply.kind == "data":
                self.report(self._take_data(heard, reply, query))
            elif reply.kind == "error" and replies.is_fatal(heard.frames[0]):
                self._expect_close()
            return heard
        self.is_done = True
        if among(act.evasive):
            self._scene.exchange.untested = f"answered with {heard}"
        else:
            advisory = among(act.discouraged) is not None
            self.report([Flaw(act.rule, str(replace(act, times=1)), str(heard), advisory)])
        return heard

    def _hear(self) -> Heard:
        frames: list[Frame] = []
        lull: Lull | None = None
        deadline, self._pdus = time.monotonic() + self._scene.patience, 0
        while replies.goes_on(frames) and not lull:
            heard = self._next(deadline, quiet=len(frames) > _PAYLOAD_LINES)
            if not isinstance(heard, Frame):
                lull = heard
                self._tell(LULLS[lull])
            elif heard.type != Type.SERIAL_NOTIFY:
                frames.append(heard)
                deadline = time.monotonic() + self._scene.patience
        if (hidden := len(frames) - 2 - _PAYLOAD_LINES) > 0:
            more = Message(self.name, "cache", f"… and {count(hidden, 'more payload PDU')}")
            self._scene.exchange.messages.insert(-1, more)
        return Heard(tuple(frames), lull)

    def _next(self, deadline: float, *, quiet: bool = False) -> Frame | Lull:
        """The next PDU, checked for its form. With `quiet`, a sound payload PDU is not shown."""
        self._pdus += 1
        frame = self._connection.receive(deadline) if self._pdus < _MOST_PDUS else "silence"
        if not isinstance(frame, Frame):
            return frame
        if frame.type == Type.CACHE_RESPONSE and self._agreed is None:
            self._agreed = frame.version
        flaws = list(form.flaws_in(frame, self._agreed, self._connection.sent, self._scene.keys))
        if frame.type == Type.SERIAL_NOTIFY:
            self._notified.append(frame.number())
            if self._agreed is None:  # A router must ignore it, whatever it says (RFC 8210 §5.2).
                flaws = []
            elif self._has_loaded:
                flaws += self._session_flaws(frame, self.session)
        if flaws or not (quiet and frame.type in FIRST_VERSION):
            self._tell(form.in_words(frame))
        self.report(flaws)
        return frame

    def _take_data(
        self, heard: Heard, reply: Reply, query: tuple[int, int] | None
    ) -> Iterator[Flaw]:
        start, end, changes = heard.frames[0], heard.frames[-1], heard.changes
        kind, step = query or (Type.RESET_QUERY, len(self._scene.loads))
        is_delta = kind == Type.SERIAL_QUERY
        held, flaws = table.applied(self.held if is_delta else frozenset(), changes)
        yield from flaws
        yield from self._session_flaws(end, start.field)
        if is_delta and self._has_loaded:
            yield from self._session_flaws(start, self.session)
        # A query that waited in a buffer may be answered with the data of any later step.
        fits = [
            list(table.sync_flaws(held, load, start.version))
            for load in self._scene.loads[max(0, step - 1) :]
        ]
        yield from min(fits, key=len, default=[])
        goes_on = self._has_loaded and start.field == self.session
        if goes_on and held != self.held and not table.is_later(end.number(), self.serial):
            observed = f"serial {end.number()} after {self.serial}"
            yield Flaw("rtr.serial-not-increased", "a later serial for new data", observed)
        yield from table.order_flaws(changes, start.version) if reply.ordered else ()
        yield from form.timer_flaws(end) if reply.timers else ()
        self.held, self.session, self.serial = held, start.field, end.number()
        self._version, self._has_loaded = start.version, True

    def _session_flaws(self, frame: Frame, session: int) -> list[Flaw]:
        observed = f"{frame.field} in {form.in_words(frame).partition(',')[0]}"
        return [Flaw("rtr.session-changed", f"Session ID {session}", observed)] * (
            frame.field != session
        )

    def _expect_close(self) -> None:
        """More Error Reports may come first, for the octets that followed the bad ones."""
        deadline = time.monotonic() + self._scene.patience
        while isinstance(heard := self._next(deadline), Frame):
            pass
        self._tell(LULLS[heard])
        if heard != "closed":
            self.report([Flaw("rtr.not-dropped", "a closed connection", "it stays open")])

    def _say(self, text: str, octets: str = "") -> None:
        self._scene.exchange.messages.append(Message(self.name, "router", text, octets))

    def _tell(self, text: str) -> None:
        self._scene.exchange.messages.append(Message(self.name, "cache", text))
