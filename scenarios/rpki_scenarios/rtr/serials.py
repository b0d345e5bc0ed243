"""Serials that are current, old or unknown, and the intervals that come with them."""

from rpki_scenarios import MUST, Scenario, scenario
from rpki_scenarios.model.script import Router
from rpki_scenarios.rtr import cache_reset, closed, data, error, reset_query, serial_query
from rpki_scenarios.rtr._control import change, loaded


def _ask_for_unknown(router: Router, offset: int) -> None:
    router.send(serial_query(serial=offset))
    router.expect("rtr.unknown-serial", cache_reset(), discouraged=[error(), closed()])


def _with_history(s: Scenario) -> Router:
    """A router that is up to date with a cache that has two deltas."""
    change(s, times=2)
    return loaded(s)


@scenario(MUST, "RFC 8210 §5.3", "RFC 8210 §4")
def serial_current(s: Scenario) -> None:
    """A router polls twice with the cache's current serial.

    This is the commonest exchange of all. Each time the cache must send Cache Response and End of
    Data with nothing between them, since silence would let the router's data expire.
    """
    router = loaded(s)
    router.update()
    router.update()


@scenario(MUST, "RFC 8210 §5.3", "RFC 8210 §8.3")
def serial_ahead(s: Scenario) -> None:
    """A Serial Query has the serial after the cache's first.

    The cache has no record of it. "Nothing since then" would be true by arithmetic, and would
    leave the router with data that this cache never gave.
    """
    _ask_for_unknown(loaded(s), +1)


@scenario(MUST, "RFC 8210 §5.3", "RFC 1982 §3.2")
def serial_ahead_of_history(s: Scenario) -> None:
    """A cache that has deltas is asked for the serial after its current one.

    A search for the deltas after that serial finds none, which is not the same as no change.
    """
    _ask_for_unknown(_with_history(s), +1)


@scenario(MUST, "RFC 8210 §5.3", "RFC 8210 §4", "RFC 1982 §3.2")
def serial_before_history(s: Scenario) -> None:
    """A cache that has deltas is asked for a serial 1,000 before its current one.

    For a cache that counts from zero, that is just below the wrap. All its deltas are later, but
    they do not reach back that far, so it must send Cache Reset.
    """
    _ask_for_unknown(_with_history(s), -1000)


@scenario(MUST, "RFC 8210 §5.3", "RFC 1982 §3.2")
def serial_half_the_space_away(s: Scenario) -> None:
    """A Serial Query's serial differs from the cache's only one by 2^31.

    The one is neither before nor after the other. A cache that concludes that they are equal tells
    the router that it is up to date.
    """
    _ask_for_unknown(loaded(s), 2**31)


@scenario(MUST, "RFC 8210 §5.3", "RFC 1982 §3.2")
def serial_half_the_space_from_history(s: Scenario) -> None:
    """A cache that has one delta is asked for a serial 2^31 from its current one.

    The comparison with the delta's serial is undefined. A search that passes over what it cannot
    compare runs off the end, and finds no changes.
    """
    change(s)
    _ask_for_unknown(loaded(s), 2**31)


@scenario(MUST, "RFC 8210 §8.3")
def load_after_cache_reset(s: Scenario) -> None:
    """A router gets Cache Reset, loads everything again, and goes on polling.

    Cache Reset is no error. The session goes on, and the router's only way forward is a Reset
    Query on the same connection.
    """
    router = loaded(s)
    router.send(serial_query(serial=-1000))
    router.expect("rtr.unknown-serial", cache_reset(), evasive=[error(), closed()])
    router.load()
    router.update()


@scenario(MUST, "RFC 8210 §5.3", "RFC 8210 §8.3")
def serial_twelve_changes_old(s: Scenario) -> None:
    """A router sleeps through twelve changes, more than most caches keep.

    The cache may send them all or Cache Reset. It must not send only those that it still has.
    """
    router = loaded(s)
    change(s, times=12)
    router.send(serial_query())
    router.expect("rtr.unknown-serial", cache_reset(), data())


@scenario(MUST, "RFC 8210 §5.3", "RFC 8210 §4")
def serial_asked_for_again(s: Scenario) -> None:
    """A router loses its connection before it has read a delta, and asks for it again.

    Only the serial in the query says what a router has. A cache that goes by what it has sent
    leaves the change out the second time.
    """
    router = loaded(s)
    change(s)
    router.send(serial_query())
    router.reconnect()
    router.update()


@scenario(MUST, "RFC 8210 §5.4", "RFC 8210 §5.8")
def serial_of_a_later_full_load(s: Scenario) -> None:
    """A router loads everything again after a change, and then polls.

    The End of Data of that load must have the new serial. With the old one, the poll would announce
    the change a second time, which is fatal to the session.
    """
    router = loaded(s)
    change(s)
    router.load()
    router.update()


@scenario(MUST, "RFC 8210 §6")
def timers_in_full_load(s: Scenario) -> None:
    """The intervals in the End of Data of a full load are in their ranges.

    Routers reject others, or obey them. If Expire is not the longest, a router drops its data
    before it asks for more.
    """
    router = s.router(1)
    router.send(reset_query())
    router.expect("rtr.unanswered", data(timers=True))


@scenario(MUST, "RFC 8210 §6", "RFC 8210 §5.8")
def timers_in_empty_delta(s: Scenario) -> None:
    """The intervals in the End of Data of an empty delta are in their ranges.

    Each End of Data sets the router's timers anew, so zeros here do not mean "as before".
    """
    router = loaded(s)
    router.send(serial_query())
    router.expect("rtr.unanswered", data(timers=True), evasive=[cache_reset()])
