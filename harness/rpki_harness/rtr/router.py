"""One router: it does what its script says, and judges each reply by what it holds."""

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rpki_harness.rtr import form, replies, table, wire
from rpki_harness.rtr.exchange import Flaw
from rpki_harness.rtr.link import Link
from rpki_harness.rtr.replies import LULLS, Heard
from rpki_harness.rtr.scene import Scene
from rpki_harness.rtr.table import Table
from rpki_harness.rtr.wire import Frame
from rpki_scenarios.model.messages import Reply, Type, reset_query
from rpki_scenarios.model.script import (
    Connect,
    Disconnect,
    Expect,
    ExpectFewNotifies,
    ExpectNotify,
    Pause,
    Send,
)


class _Query(NamedTuple):
    is_serial: bool
    step: int


class Router:
    def __init__(self, scene: Scene, act: Connect) -> None:
        self.name = act.router
        self.held: Table = frozenset()
        self.session = self.serial = 0
        self.is_done = False
        """After a reply that is not permitted, the rest of its script would show nothing."""
        self._scene = scene
        self._held_version: int | None = None
        """That of the last End of Data."""
        self._open(act)

    def reconnect(self, act: Connect) -> None:
        self.close()
        self._open(act)

    def close(self) -> None:
        self._link.connection.close()

    def disconnect(self, act: Disconnect) -> None:
        self._link.say(str(act))
        self._link.connection.close(abruptly=act.abruptly)

    def pause(self, act: Pause) -> None:
        self._link.say(str(act))
        time.sleep(1)

    def send(self, act: Send) -> None:
        octets, queries = b"", []
        for pdu in act.pdus:
            version = self._version if pdu.version is None else pdu.version
            number = replies.resolved(version, self._scene.highest)
            self._last_sent = wire.encode(pdu, number, self.session, self.serial)
            octets += self._last_sent
            if pdu.type in (Type.SERIAL_QUERY, Type.RESET_QUERY) and pdu.keep is None:
                queries.append(_Query(pdu.type == Type.SERIAL_QUERY, len(self._scene.loads)))
        self._queries += queries * act.times
        self._link.say(str(act), octets[:32].hex(" ", -4) + " …" * (len(octets) > 32))
        self._link.connection.send(octets * act.times, act.cuts)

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
        link, deadline = self._link, time.monotonic() + self._scene.patience
        while not any(table.is_later(serial, self.serial) for serial in link.notified):
            left = deadline - time.monotonic()
            if lull := link.wait(left, Type.SERIAL_NOTIFY) if left > 0 else "silence":
                link.tell(LULLS[lull])
                self.report([Flaw(act.rule, str(act), str(Reply(lull)), advisory=True)])
                return

    def expect_few_notifies(self, act: ExpectFewNotifies) -> None:
        """The last one may be on its way, so the flaw does not say how many there were."""
        self._link.wait(0)
        minutes = (time.monotonic() - self._link.connection.opened) // 60
        if len(self._link.notified) > act.most * (1 + minutes):
            observed = "more than that" if act.most else "one before any query"
            self.report([Flaw(act.rule, str(act), observed, advisory=not act.most)])
        elif act.most and not self._link.notified:
            self._scene.exchange.untested = "sent no Serial Notify"

    def report(self, flaws: Iterable[Flaw]) -> None:
        self._link.report(flaws)

    def _open(self, act: Connect) -> None:
        self._version = replies.resolved(act.version, self._scene.highest)
        self._queries: list[_Query] = []
        """Those that have had no answer."""
        self._last_sent = b""
        self._link = Link(self._scene, replace(act, version=self._version))

    def _expect(self, act: Expect) -> Heard:
        heard = self._link.reply()
        query = self._queries.pop(0) if self._queries else _Query(False, len(self._scene.loads))

        def among(choices: Sequence[Reply]) -> Reply | None:
            context = self._version, self._scene.highest, self._last_sent
            return next((r for r in choices if replies.matches(r, heard, *context)), None)

        if not (reply := among(act.permitted)):
            self.is_done = True
            if among(act.evasive):
                self._scene.exchange.untested = f"answered with {heard}"
                return heard
            reply = among(act.discouraged)
            self.report([Flaw(act.rule, str(replace(act, times=1)), str(heard), bool(reply))])
        if reply and reply.kind == "error":
            self._expect_close(heard.frames[0], is_demanded=reply.closing)
        elif reply and reply.kind == "data" and not self.is_done:
            self._take_data(heard, reply, query)
        return heard

    def _take_data(self, heard: Heard, reply: Reply, query: _Query) -> None:
        start, end, changes = heard.frames[0], heard.frames[-1], heard.changes
        held, flaws = table.applied(self.held if query.is_serial else frozenset(), changes)
        # A query that waited in a buffer may be answered with the data of any later step.
        loads = self._scene.loads[max(0, query.step - 1) :]
        fits = [list(table.sync_flaws(held, load, start.version)) for load in loads]
        flaws += sorted(fits, key=len)[0] if fits else []
        flaws += self._serial_flaws(end, held)
        if reply.collision and flaws and start.field == self.session:
            observed = f"the old Session ID, and {flaws[0].observed}"
            flaws = [Flaw("rtr.session-reused", "a new Session ID", observed, advisory=True)]
        if query.is_serial and self._held_version is not None:
            flaws += form.session_flaws(start, self.session)
        flaws += table.order_flaws(changes, start.version) if reply.ordered else ()
        flaws += form.timer_flaws(end) if reply.timers and end.version else ()
        self.report(flaws)
        self.held, self.session, self.serial = held, start.field, end.number()
        self._version = self._held_version = start.version

    def _serial_flaws(self, end: Frame, held: Table) -> Iterator[Flaw]:
        """Only the serials of one version and Session ID can be compared (RFC 8210 §5.1)."""
        is_comparable = (end.version, end.field) == (self._held_version, self.session)
        if is_comparable and held != self.held and not table.is_later(end.number(), self.serial):
            observed = f"serial {end.number()} after {self.serial}"
            yield Flaw("rtr.serial-not-increased", "a later serial for new data", observed)

    def _expect_close(self, report: Frame, *, is_demanded: bool) -> None:
        """The router asks again, as an answer is better proof of an open session than a silence.
        RFC 6810 §10 only recommends that a fatal error end the session."""
        if not (is_demanded or replies.is_fatal(report)):
            return
        self.send(Send(self.name, (reset_query(),)))
        if lull := self._link.wait(self._scene.patience, Type.END_OF_DATA):
            self._link.tell(LULLS[lull])
        if lull != "closed":
            advisory = report.version == 0 and not is_demanded
            self.report([Flaw("rtr.not-dropped", "a closed connection", "it stays open", advisory)])
