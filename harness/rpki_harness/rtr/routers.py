"""All the routers of one cache, from step to step.

::

    routers.begin(port, keys)               # at each step
    payloads = routers.read()               # what the cache holds, by a fresh full load
    routers.play(script.acts)               # or routers.follow()
    routers.exchange
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace

from rpki_generator.payloads import Payload
from rpki_harness.rtr.exchange import Exchange, Flaw
from rpki_harness.rtr.records import payloads_of
from rpki_harness.rtr.replies import Heard
from rpki_harness.rtr.router import Router
from rpki_harness.rtr.scene import Scene
from rpki_scenarios.model.messages import (
    VERSIONS,
    Pdu,
    Relative,
    Reply,
    cache_reset,
    data,
    error,
    reset_query,
    serial_query,
)
from rpki_scenarios.model.script import (
    UNANSWERED,
    Act,
    Connect,
    Disconnect,
    Expect,
    ExpectFewNotifies,
    ExpectNotify,
    ExpectOwnSession,
    Pause,
    Send,
)

_FRESH, _FOLLOWER = "a fresh router", "router"
_NO_DATA = error(2)


class Routers:
    def __init__(self, versions: frozenset[int], patience: float) -> None:
        """If the cache's `versions` are not known yet, the first `read` finds them."""
        self.versions = versions
        self._scene = Scene(patience, highest=max(versions, default=1))
        self._routers: dict[str, Router] = {}
        self._dismissed: set[str] = set()

    @property
    def exchange(self) -> Exchange:
        return self._scene.exchange

    def begin(self, port: int, keys: Mapping[str, bytes]) -> None:
        self._scene.port, self._scene.keys, self._scene.exchange = port, keys, Exchange()

    def close(self) -> None:
        for router in self._routers.values():
            router.close()

    def read(self) -> frozenset[Payload]:
        """All other routers are compared with this load."""
        if not self.versions:
            self.versions = frozenset(filter(self._is_offered, VERSIONS))
            self._scene.highest = max(self.versions, default=1)
        with self._aside(loads=False) as router:
            _ask(router, reset_query(), data(), _NO_DATA)
        self._scene.loads.append(router.held)
        return payloads_of(router.held)

    def play(self, acts: Sequence[Act]) -> None:
        for act in acts:
            router = self._routers.get(act.router)
            if act.router in self._dismissed:
                continue
            if router is None:
                assert isinstance(act, Connect)
                self._routers[act.router] = Router(self._scene, act)
            elif not router.is_done:
                self._do(router, act)

    def dismiss(self, acts: Sequence[Act]) -> None:
        """The routers of these acts take no part."""
        self._dismissed |= {act.router for act in acts}

    def read_again(self) -> None:
        """Whatever the routers did, the cache must serve another one as before."""
        with self._aside(loads=True) as router:
            _ask(router, reset_query(), data(), _NO_DATA)

    def follow(self, *, anew: bool) -> None:
        """What an ordinary router does: a full load at first, and then Serial Queries."""
        router = self._routers.get(_FOLLOWER)
        if router and not (anew or router.is_done):
            if _ask(router, serial_query(), data(), cache_reset(), _NO_DATA).kind != "cache reset":
                return
        else:
            self.close()
            router = Router(self._scene, Connect(_FOLLOWER, Relative.HIGHEST))
            self._routers[_FOLLOWER] = router
        router.is_done |= _ask(router, reset_query(), data(), _NO_DATA).kind != "data"

    def _do(self, router: Router, act: Act) -> None:
        match act:
            case Connect():
                router.reconnect(act)
            case Disconnect():
                router.disconnect(act)
            case Pause():
                router.pause(act)
            case Send():
                router.send(act)
            case Expect():
                router.expect(act)
            case ExpectNotify():
                router.expect_notify(act)
            case ExpectFewNotifies():
                router.expect_few_notifies(act)
            case ExpectOwnSession() if router.session == self._routers[act.other].session:
                router.report([Flaw(act.rule, str(act), "the same one", act.advisory)])

    def _is_offered(self, version: int) -> bool:
        unheeded = replace(self._scene, exchange=Exchange())
        with closing(Router(unheeded, Connect(_FRESH, version))) as router:
            frames = _ask(router, reset_query(), data()).frames
        return len(frames) > 1 and frames[0].version == version

    @contextmanager
    def _aside(self, *, loads: bool) -> Iterator[Router]:
        """A router whose messages are shown only if it meets a flaw. `loads` says whether it is
        compared with the last fresh load."""
        scene = replace(self._scene, exchange=Exchange(), loads=self._scene.loads[-1:] * loads)
        with closing(Router(scene, Connect(_FRESH, Relative.HIGHEST))) as router:
            yield router
        known = {flaw.rule for _, flaw in self.exchange.flaws}
        if new := [(name, flaw) for name, flaw in scene.exchange.flaws if flaw.rule not in known]:
            self.exchange.messages += scene.exchange.messages
            self.exchange.flaws += new


def _ask(router: Router, query: Pdu, *permitted: Reply) -> Heard:
    router.send(Send(router.name, (query,)))
    return router.expect(Expect(router.name, UNANSWERED, permitted))
