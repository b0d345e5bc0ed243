"""Serial Notify: when a cache sends it, and what it says."""

from rpki_scenarios import MUST, SHOULD, Scenario, scenario
from rpki_scenarios.model.messages import DRAFT
from rpki_scenarios.rtr import cache_reset, data, serial_query
from rpki_scenarios.rtr._control import change, loaded


@scenario(SHOULD, "RFC 8210 §8.2", "RFC 8210 §5.2")
def notify_after_change(s: Scenario) -> None:
    """The data changes while a router is connected.

    The cache should announce the new serial, and have the delta ready by then. Otherwise the router
    acts on old data until its next poll, which may be an hour away.
    """
    router = loaded(s)
    change(s)
    router.expect_notify()
    router.update()


@scenario(SHOULD, "RFC 6810 §6.2", "RFC 6810 §5.2", "RFC 8210 §7")
def notify_in_each_version(s: Scenario) -> None:
    """The data changes while routers of versions 0 and 1 are connected.

    Each should be notified, in its own version and with its own Session ID. One PDU for both would
    make one of them drop its session.
    """
    routers = loaded(s, 0), loaded(s, 1)
    change(s)
    for router in routers:
        router.expect_notify()


@scenario(SHOULD, f"{DRAFT} §8.2", f"{DRAFT} §5.2")
def notify_after_change_of_aspa_alone(s: Scenario) -> None:
    """An ASPA is added, and nothing else changes, while a router of version 2 is connected.

    A cache that looks only at its VRPs to decide whether there is news leaves the router waiting.
    """
    router = loaded(s, 2)
    s.step("An ASPA is added")
    s.sibling.aspa("added")
    router.expect_notify()


@scenario(SHOULD, "RFC 8210 §8.2", "RFC 8210 §8.1")
def notify_in_resumed_session(s: Scenario) -> None:
    """The data changes while a router is connected that began with a Serial Query.

    Its session is as open as any. A cache that notifies only those that it gave a full load
    forgets every router that has ever lost its connection.
    """
    router = loaded(s)
    router.reconnect()
    router.update()
    change(s)
    router.expect_notify()


@scenario(MUST, "RFC 8210 §8.2")
def notify_rate_limit(s: Scenario) -> None:
    """The data changes three times within a minute.

    A cache must send at most one Serial Notify a minute. Each makes every router ask at once, and
    go through its routes again.
    """
    router = loaded(s)
    change(s, times=3)
    router.load()
    router.expect_few_notifies()


@scenario(SHOULD, "RFC 8210 §7")
def notify_before_first_query(s: Scenario) -> None:
    """The data changes three times while a router is connected that has sent nothing.

    The cache does not know its version yet, and so should not notify it.
    """
    router = s.router(1)
    change(s, times=3)
    router.expect_no_notify()


@scenario(MUST, "RFC 8210 §5.3", "RFC 8210 §5.2", "RFC 8210 §9")
def notify_amid_a_query(s: Scenario) -> None:
    """The data changes when the cache has received half the header of a Serial Query.

    A cache that breaks off its read to send Serial Notify must keep the octets that it has.
    Otherwise it misreads the rest of the query, and all that follows.
    """
    router = loaded(s)
    start, rest = serial_query().split(4)
    router.send(start)
    change(s)
    router.expect_notify()
    router.send(rest)
    router.expect("rtr.unanswered", data(), cache_reset())
