"""Session IDs, and restarts of the cache."""

from datetime import timedelta

from rpki_scenarios import MUST, OPEN, SHOULD, Scenario, scenario
from rpki_scenarios.model.messages import DRAFT
from rpki_scenarios.model.script import Router
from rpki_scenarios.rtr import cache_reset, closed, data, error, serial_query
from rpki_scenarios.rtr._control import change, loaded

_RESTART_REPORT = "https://github.com/lance0/rustbgpd/pull/1577"


def _resume_after_restart(s: Scenario, router: Router, after: timedelta = timedelta()) -> None:
    s.step("The cache restarts, and a ROA has been replaced", after=after, restart=True)
    s.sibling.withdraw(s.sibling.objects[0])
    s.sibling.roa("new")
    router.reconnect()
    router.send(serial_query())


@scenario(MUST, "RFC 8210 §5.1", reports=("https://github.com/bgp/stayrtr/pull/84",))
def other_session_id(s: Scenario) -> None:
    """After a full load, a Serial Query has another Session ID.

    Serials of two sessions cannot be compared, so a delta could leave the router with wrong data.
    The cache must end the session with Corrupt Data, which makes the router start again.
    """
    router = loaded(s)
    router.send(serial_query(session=+1))
    router.expect("rtr.session-mismatch", error(0))


@scenario(MUST, "RFC 6810 §5.1")
def other_session_id_in_version_0(s: Scenario) -> None:
    """In version 0, a Serial Query has another Session ID than the full load had.

    The cache must drop the session completely. This version asks for no Error Report.
    """
    router = loaded(s, 0)
    router.send(serial_query(session=+1))
    router.expect("rtr.session-mismatch", error(closing=True), closed())


@scenario(MUST, f"{DRAFT} §5.1", f"{DRAFT} §5.3")
def other_session_id_after_resuming(s: Scenario) -> None:
    """In version 2, a router resumes its session, and then uses another Session ID.

    The draft has Cache Reset for an unknown session, but Corrupt Data once a Cache Response has
    given the ID. That holds too where the connection has seen no Reset Query.
    """
    router = loaded(s, 2)
    router.reconnect()
    router.update()
    router.send(serial_query(session=+1))
    router.expect("rtr.session-mismatch", error(0))


@scenario(OPEN, "RFC 8210 §5.1", "RFC 8210 §8.3")
def unknown_session_id_at_first(s: Scenario) -> None:
    """A connection opens with the cache's current serial, under another Session ID.

    So it does when two caches share an address. The RFC can be read to ask for Cache Reset or for
    the end of the session. An empty delta would tell the router that another cache's data is right.
    """
    router = loaded(s)
    router.reconnect()
    router.send(serial_query(session=+1))
    router.expect("rtr.unknown-session", cache_reset(), error(0), closed())


@scenario(SHOULD, "RFC 8210 §5.1")
def session_id_for_each_version(s: Scenario) -> None:
    """Two routers load in versions 0 and 1, and compare their Session IDs.

    Serials of two versions cannot be compared. A cache should make that plain with two IDs.
    """
    old, new = loaded(s, 0), loaded(s, 1)
    new.expect_own_session("rtr.session-reused", old, advisory=True)


@scenario(SHOULD, f"{DRAFT} §5.1")
def session_id_for_version_2(s: Scenario) -> None:
    """Two routers load in versions 1 and 2, and compare their Session IDs.

    With one ID, a router that is upgraded and wrongly resumes its session gets only deltas, and so
    none of the ASPAs that exist already.
    """
    old, new = loaded(s, 1), loaded(s, 2)
    new.expect_own_session("rtr.session-reused", old, advisory=True)


@scenario(OPEN, "RFC 8210 §5.1")
def session_id_of_another_version(s: Scenario) -> None:
    """A router resumes in version 0 with the Session ID that it got in version 1.

    A cache with one ID for both versions may answer. One with two must not take either for the
    other, and answer under an ID that the router never had.
    """
    router = loaded(s)
    router.reconnect(0)
    router.send(serial_query())
    router.expect("rtr.unknown-session", cache_reset(), error(0), closed(), data())


@scenario(MUST, "RFC 8210 §5.1", "RFC 8210 §8.1")
def resume_after_broken_connection(s: Scenario) -> None:
    """A router's connection is reset, and it resumes its session on a new one.

    The Session ID names the running cache, and not the connection. That spares a router a full
    load after each fault in the network.
    """
    router = loaded(s)
    router.disconnect(abruptly=True)
    router.reconnect()
    router.update()


@scenario(MUST, "RFC 8210 §8.1", "RFC 8210 §5.3")
def resume_after_missed_change(s: Scenario) -> None:
    """The data changes while no router is connected, and one then resumes its session.

    A cache that keeps changes only for open connections tells it that nothing has happened.
    """
    router = loaded(s)
    router.disconnect()
    change(s)
    router.reconnect()
    router.update()


@scenario(OPEN, "RFC 8210 §5.1", "RFC 8210 §8.3", reports=(_RESTART_REPORT,))
def resume_after_restart(s: Scenario) -> None:
    """The cache restarts with other data, and a router asks for its old session.

    Cache Reset and the end of the session both have support in the RFC. A delta is right only from
    a cache that has kept its history, and it must bring the router up to date.
    """
    router = loaded(s)
    router.pause()
    _resume_after_restart(s, router)
    router.expect("rtr.unknown-session", cache_reset(), error(0), closed(), data())


@scenario(MUST, f"{DRAFT} §5.3", reports=(_RESTART_REPORT,))
def resume_after_restart_in_version_2(s: Scenario) -> None:
    """The cache restarts, and a router of version 2 asks for its old session.

    The draft settles on Cache Reset. Corrupt Data would make the router flush its data, and route
    without it until the next load is over.
    """
    router = loaded(s, 2)
    router.pause()
    _resume_after_restart(s, router)
    router.expect("rtr.unknown-session", cache_reset(), data())


@scenario(
    SHOULD,
    "RFC 8210 §5.1",
    reports=(
        "https://github.com/NLnetLabs/routinator/issues/1118",
        "https://github.com/NLnetLabs/rtrtr/issues/151",
    ),
)
def restart_after_65536_seconds(s: Scenario) -> None:
    """The cache restarts with other data, 65,536 seconds after its last start.

    A Session ID from the clock is then the same again. If the serial is too, the router is told
    that nothing has changed, and keeps a VRP that is gone. The RFC itself suggests such an ID, so
    this is only an advisory.
    """
    s.step("The cache restarts at a known time", after=timedelta(minutes=1), restart=True)
    s.sibling.roa("added")  # Both starts find news, in case a cache first serves what it stored.
    router = loaded(s)
    _resume_after_restart(s, router, timedelta(seconds=65_536))
    router.expect("rtr.unknown-session", cache_reset(), error(0), closed(), data(collision=True))
