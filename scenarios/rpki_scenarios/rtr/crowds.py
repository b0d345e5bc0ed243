"""Several routers at once. What one of them does must not harm another."""

from rpki_scenarios import MUST, SHOULD, Scenario, scenario
from rpki_scenarios.model.script import Router
from rpki_scenarios.rtr import closed, cut_short, data, error_report, pdu, reset_query, serial_query
from rpki_scenarios.rtr._control import change, loaded


def _stalled(s: Scenario) -> Router:
    """A router that has asked for more than the buffers between it and the cache hold."""
    prefixes = (f"2001:db8:{0x8000 + n:x}::/48" for n in range(5000))
    s.ta.ca("large", "2001:db8:8000::/33").roa("large", *prefixes)
    router = s.router(1, slow=True)
    router.send(reset_query())
    return router


@scenario(MUST, "RFC 8210 §8.1", "RFC 8210 §3")
def thirty_routers(s: Scenario) -> None:
    """Thirty routers ask for everything before any of them reads.

    So they do when their cache comes back. Each must get a whole load of its own.
    """
    routers = [s.router(1) for _ in range(30)]
    for router in routers:
        router.send(reset_query())
    for router in routers:
        router.expect("rtr.unanswered", data())


@scenario(MUST, "RFC 8210 §7")
def routers_of_two_versions(s: Scenario) -> None:
    """Routers of versions 1 and 0 take turns to ask.

    Each has a version of its own. The later one must not change what the earlier one is sent.
    """
    routers = loaded(s, 1), loaded(s, 0)
    for router in routers:
        router.update()


@scenario(MUST, "RFC 8210 §5.3")
def routers_at_different_serials(s: Scenario) -> None:
    """Three routers that loaded at three serials ask for changes, the newest first.

    Each needs another delta. A cache must not give one router the answer that it made for another.
    """
    change(s)  # Some caches have no delta from their very first serial.
    oldest = loaded(s)
    change(s)
    older = loaded(s)
    change(s)
    for router in (loaded(s), older, oldest):
        router.update()


@scenario(MUST, "RFC 8210 §12", "RFC 8210 §5.1")
def other_routers_err(s: Scenario) -> None:
    """Three routers each cause a fatal error, while a fourth is in its session.

    They send an unknown type, another Session ID and an Error Report. They share the Session ID
    with the fourth, but only their own sessions end.
    """
    router = loaded(s)
    for wrong in (pdu(99), serial_query(session=+1), error_report(0)):
        loaded(s).send(wrong)
    router.load()
    router.update()


@scenario(MUST, "RFC 8210 §8.1", "RFC 8210 §9")
def other_router_says_nothing(s: Scenario) -> None:
    """A connection stays open without a query, and then a router asks.

    A health check does this. A cache that waits for the first query before it accepts another
    connection serves nobody.
    """
    s.router(1)
    loaded(s)


@scenario(MUST, "RFC 8210 §8.1", "RFC 8210 §9")
def other_router_stops_within_a_query(s: Scenario) -> None:
    """One router sends a Serial Query without its last octets, and another asks.

    The cache must not wait for the rest, or take it from the other router.
    """
    router = loaded(s)
    loaded(s).send(serial_query().but(keep=10))
    router.load()
    router.update()


@scenario(MUST, "RFC 8210 §8.1", "RFC 8210 §9")
def other_router_resets_within_a_query(s: Scenario) -> None:
    """One router resets its connection in the middle of a header, and another connects.

    The newcomer may get the same socket number. It must not inherit the half of a PDU.
    """
    first = loaded(s)
    first.send(serial_query().but(keep=5))
    first.disconnect(abruptly=True)
    loaded(s).update()


@scenario(MUST, "RFC 8210 §8.1", "RFC 8210 §9")
def other_router_leaves_within_a_reply(s: Scenario) -> None:
    """One router resets its connection while the cache is sending it a large load.

    The next write fails, or raises SIGPIPE. That must end only this reply.
    """
    leaving, router = _stalled(s), loaded(s)
    leaving.disconnect(abruptly=True)
    router.load()


@scenario(MUST, "RFC 8210 §8.1", "RFC 8210 §9")
def router_stops_reading(s: Scenario) -> None:
    """One router stops reading in a large load, another loads, and the first reads on.

    A busy router does this. The other must not have to wait, and no octet may be lost where a
    write was cut short.
    """
    stalled = _stalled(s)
    loaded(s)
    stalled.expect("rtr.unanswered", data(), cut_short(), closed())


@scenario(MUST, "RFC 8210 §5.8", "RFC 8210 §2")
def change_during_a_stalled_load(s: Scenario) -> None:
    """The data changes while a router has stopped reading in a large load.

    The cache must not wait for it to take the new data. When the router reads on, it must get the
    whole of one serial, so that its next delta fits.
    """
    stalled = _stalled(s)
    change(s)
    stalled.expect("rtr.unanswered", data(), evasive=[cut_short(), closed()])
    stalled.update()


@scenario(SHOULD, "RFC 8210 §8.2", "RFC 8210 §4")
def notify_past_a_stalled_router(s: Scenario) -> None:
    """The data changes while one router has stopped reading, and another waits for news.

    A cache that notifies its routers in turn, and waits for each, never gets to the second.
    """
    _stalled(s)
    router = loaded(s)
    change(s)
    router.expect_notify()
    router.update()


@scenario(MUST, "RFC 8210 §8.1", "RFC 8210 §9")
def other_router_asks_without_reading(s: Scenario) -> None:
    """One router sends 2,000 Reset Queries and reads nothing, and another asks.

    The cache may drop the first or let it wait. Its queries must not use up what the other needs.
    """
    router = loaded(s)
    s.router(1, slow=True).send(reset_query(), times=2000)
    router.load()
