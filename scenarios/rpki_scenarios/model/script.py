"""What a scenario's routers do at each step, as values that the harness plays against a cache."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from rpki_generator import TreeError
from rpki_scenarios.model.messages import (
    Pdu,
    Reply,
    Version,
    data,
    reset_query,
    serial_query,
    version_name,
)

UNANSWERED = "rtr.unanswered"


@dataclass(frozen=True)
class Act:
    router: str


@dataclass(frozen=True)
class Connect(Act):
    """On a later connection, the router keeps its Session ID, serial and payloads."""

    version: Version
    slow: bool = False
    """It has the smallest receive buffer, so that the cache soon has to wait for it."""
    hasty: bool = False
    """Its first PDU is already waiting when the cache accepts the connection."""

    def __str__(self) -> str:
        return f"connects, to speak {version_name(self.version)}"


@dataclass(frozen=True)
class Disconnect(Act):
    abruptly: bool = False

    def __str__(self) -> str:
        return "resets the connection" if self.abruptly else "closes the connection"


@dataclass(frozen=True)
class Pause(Act):
    def __str__(self) -> str:
        return "waits for a second"


@dataclass(frozen=True)
class Send(Act):
    pdus: tuple[Pdu, ...]
    cuts: tuple[int, ...] = ()
    """The offsets at which one TCP segment ends and the next begins."""
    times: int = 1

    def __str__(self) -> str:
        words = " + ".join(map(str, self.pdus))
        words += f", in {len(self.cuts) + 1} segments" if self.cuts else ""
        return words + (f", {self.times} times over" if self.times > 1 else "")


@dataclass(frozen=True)
class Expect(Act):
    rule: str
    permitted: tuple[Reply, ...]
    discouraged: tuple[Reply, ...] = ()
    """These depart only from a SHOULD."""
    evasive: tuple[Reply, ...] = ()
    """These are legal, and leave the scenario untested."""
    times: int = 1

    def __str__(self) -> str:
        words = "; or ".join(map(str, self.permitted))
        return words + (f", {self.times} times over" if self.times > 1 else "")


@dataclass(frozen=True)
class ExpectNotify(Act):
    rule: str = "rtr.notify-missing"

    def __str__(self) -> str:
        return "Serial Notify, with a new serial"


@dataclass(frozen=True)
class ExpectFewNotifies(Act):
    rule: str
    most: int

    def __str__(self) -> str:
        return "at most one Serial Notify a minute" if self.most else "no Serial Notify so far"


@dataclass(frozen=True)
class ExpectOwnSession(Act):
    rule: str
    other: str
    advisory: bool

    def __str__(self) -> str:
        return f"another Session ID than {self.other} has"


Expectation = Expect | ExpectNotify | ExpectFewNotifies | ExpectOwnSession


@dataclass(frozen=True)
class Script:
    """One step."""

    acts: tuple[Act, ...] = ()
    """Played once the cache has finished its cycle."""
    early: tuple[Act, ...] = ()
    """Played once it listens, and before it has any data."""
    restart: bool = False
    """The cache is killed and started again for this step. It keeps its files."""
    keys: Mapping[str, bytes] = field(default_factory=dict)
    """The subjectPublicKeyInfo of each router certificate, by its key identifier in hex."""

    def rules(self) -> Iterator[str]:
        """Those that it names. Every PDU is also checked for its form."""
        for act in (*self.early, *self.acts):
            if isinstance(act, Expectation):
                yield act.rule
            for reply in act.permitted if isinstance(act, Expect) else ():
                yield from ["rtr.order"] * reply.ordered + ["rtr.timers"] * reply.timers
                yield from ["rtr.session-reused"] * reply.collision


class Router:
    """A router that is connected to the cache under test. It comes from ``Scenario.router``."""

    def __init__(
        self, connect: Connect, record: Callable[[Act], None], need: Callable[[int], None]
    ) -> None:
        self.name = connect.router
        self._connect = connect
        self._record = record
        self._need = need
        record(connect)

    def load(self, *, ordered: bool = False) -> None:
        """Send a Reset Query, and expect all the data."""
        self.send(reset_query())
        self.expect(UNANSWERED, data(ordered=ordered))

    def update(self, *, ordered: bool = False) -> None:
        """Send a Serial Query, and expect the shortest delta. Cache Reset skips the scenario."""
        self.send(serial_query())
        self.expect(UNANSWERED, data(ordered=ordered), evasive=[Reply("cache reset")])

    def send(self, *pdus: Pdu, cuts: tuple[int, ...] = (), times: int = 1) -> None:
        """Send the PDUs in one segment, or in pieces that end at the offsets `cuts`."""
        if not pdus or not all(isinstance(each, Pdu) for each in pdus):
            raise TreeError("send() takes PDUs, such as reset_query()")
        if list(cuts) != sorted(set(cuts)) or min(cuts, default=1) < 1:
            raise TreeError(f"cuts are rising offsets from 1 on, not {cuts}")
        self._record(Send(self.name, pdus, cuts, times))

    def expect(
        self,
        rule: str,
        *permitted: Reply,
        discouraged: list[Reply] | None = None,
        evasive: list[Reply] | None = None,
        times: int = 1,
    ) -> None:
        """Read the next reply. Any other than these breaks `rule`, and ends this router's part.

        A `discouraged` reply is an advisory. An `evasive` one is legal, and skips the scenario.
        """
        others = tuple(discouraged or ()), tuple(evasive or ())
        replies = (*permitted, *others[0], *others[1])
        if not permitted or not all(isinstance(each, Reply) for each in replies):
            raise TreeError("expect() takes a rule and then replies, such as error(0)")
        self._record(Expect(self.name, rule, permitted, *others, times))

    def expect_notify(self) -> None:
        """The cache should have announced a later serial than the router has."""
        self._record(ExpectNotify(self.name))

    def expect_no_notify(self) -> None:
        """The router has sent no query yet, so the cache should have sent no Serial Notify."""
        self._record(ExpectFewNotifies(self.name, "rtr.notify-too-early", 0))

    def expect_few_notifies(self) -> None:
        """So far, the cache must have sent at most one Serial Notify a minute."""
        self._record(ExpectFewNotifies(self.name, "rtr.notify-too-often", 1))

    def expect_own_session(self, rule: str, other: "Router", *, advisory: bool = False) -> None:
        """The two routers were given different Session IDs."""
        self._record(ExpectOwnSession(self.name, rule, other.name, advisory))

    def pause(self) -> None:
        """Let a second pass, as before a restart: a Session ID may be the time in seconds."""
        self._record(Pause(self.name))

    def disconnect(self, *, abruptly: bool = False) -> None:
        self._record(Disconnect(self.name, abruptly))

    def reconnect(self, version: int | None = None, *, hasty: bool = False) -> None:
        """Close the connection and open another, as after a restart of the cache.

        The scenario is skipped for a cache that does not offer `version`. A `hasty` router's next
        PDU is already waiting when the cache accepts the connection.
        """
        if version is not None:
            self._need(version)
        wanted = self._connect.version if version is None else version
        self._record(Connect(self.name, wanted, hasty=hasty))
