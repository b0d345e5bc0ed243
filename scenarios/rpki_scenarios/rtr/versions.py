"""The negotiation of a version, and PDUs in another version once it is over."""

from rpki_scenarios import MUST, OPEN, Scenario, scenario
from rpki_scenarios.model.messages import DRAFT
from rpki_scenarios.model.script import Router
from rpki_scenarios.rtr import (
    HIGHEST,
    TOO_HIGH,
    closed,
    data,
    error,
    error_report,
    reset_query,
    serial_query,
    silence,
)
from rpki_scenarios.rtr._control import complain, loaded


def _expect_drop(router: Router, *codes: int) -> None:
    """The session must end, and should end with one of these codes."""
    others = [error(closing=True), closed()]
    router.expect("rtr.unexpected-version", error(*codes, closing=True), discouraged=others)


def _insist(router: Router) -> None:
    """A cache that races to close loses only some of its Error Reports, so ask several times."""
    for attempt in range(12):
        if attempt:
            router.reconnect(hasty=True)
        router.send(reset_query())
        router.expect("rtr.unsupported-version", error(), data(downgraded=True))


@scenario(MUST, "RFC 8210 §7")
def version_0_router(s: Scenario) -> None:
    """A router of version 0 asks a cache that has version 1.

    Many routers in service have only version 0. The cache must speak it, or say that it cannot.
    """
    router = s.router(0, needs=1)
    router.send(reset_query())
    router.expect("rtr.unsupported-version", data(), error(4, version=HIGHEST, closing=True))


@scenario(MUST, f"{DRAFT} §7")
def version_1_router(s: Scenario) -> None:
    """A router of version 1 asks a cache that has version 2.

    An upgrade of the cache must not cut off the routers that it served before. A cache that has
    given up version 1 must name its own version in the refusal.
    """
    router = s.router(1, needs=2)
    router.send(reset_query())
    router.expect("rtr.unsupported-version", data(), error(4, version=2, closing=True))


@scenario(MUST, "RFC 8210 §7", "RFC 6810 §6.1")
def version_agreed_by_serial_query(s: Scenario) -> None:
    """A router of version 0 opens its connection with a Serial Query.

    Either query settles the version. A cache that reads it only from a Reset Query answers a
    returning router in a version that it cannot read.
    """
    router = loaded(s, 0)
    router.reconnect()
    router.update()


@scenario(MUST, "RFC 8210 §7")
def other_version_on_a_new_connection(s: Scenario) -> None:
    """A router that spoke version 0 comes back with version 1.

    This follows an upgrade of its software. The version belongs to a connection, and not to the
    router's address or to the socket that the cache last used.
    """
    router = loaded(s, 0)
    router.reconnect(1)
    router.load()


@scenario(MUST, "RFC 8210 §7", reports=("https://github.com/bgp/stayrtr/issues/165",))
def version_too_high(s: Scenario) -> None:
    """A router keeps asking in the version above the cache's highest.

    The cache must answer in a version that it has, or send an Error Report. If it only closes the
    connection, the router cannot tell why, and tries the same version for ever.
    """
    _insist(s.router(TOO_HIGH))


@scenario(MUST, "RFC 8210 §7")
def version_255(s: Scenario) -> None:
    """A router keeps asking in version 255.

    It is as unknown as any other. Read as a signed octet it is -1, which is below every limit and
    often stands for a version that is not yet agreed.
    """
    _insist(s.router(255))


@scenario(MUST, f"{DRAFT} §7")
def refusal_names_the_highest_version(s: Scenario) -> None:
    """A cache of version 2 gets a Reset Query in version 3.

    The draft no longer lets it answer with data in a lower version. It must send Unsupported
    Protocol Version in its own highest version, which is how the router learns what to try next.
    """
    router = s.router(3, needs=2)
    router.send(reset_query())
    router.expect("rtr.unsupported-version", error(4, version=2))


@scenario(OPEN, f"{DRAFT} §7", f"{DRAFT} §12")
def lower_version_after_refusal(s: Scenario) -> None:
    """A Serial Query in version 3 is refused, and the router tries version 2 on that connection.

    The draft has the router ask again, and also lets the cache close the connection. A cache that
    keeps it open must have read all of the first query, or it misreads the second.
    """
    router = s.router(2)
    router.send(serial_query().but(version=3))
    router.expect("rtr.unsupported-version", error(4))
    router.send(reset_query())
    router.expect("rtr.unanswered", data(), closed())


@scenario(MUST, "RFC 8210 §7", "RFC 8210 §5.11")
def error_report_in_unknown_version(s: Scenario) -> None:
    """The first PDU is an Error Report in a version that the cache does not have.

    An unknown version calls for an Error Report, but not if the PDU is one itself. Two parties
    that overlook this can complain to each other without end.
    """
    router = s.router(TOO_HIGH)
    router.pause()  # Or a cache that races to close may lose its wrong answer.
    router.send(error_report(4))
    router.expect("rtr.error-answered", closed(), silence())


@scenario(MUST, "RFC 8210 §7")
def version_lowered_in_session(s: Scenario) -> None:
    """A Reset Query in version 0 arrives in a session of version 1.

    The version is fixed for the life of a session. The cache must drop the session, and should
    send Unexpected Protocol Version.
    """
    router = loaded(s)
    router.send(reset_query().but(version=0))
    _expect_drop(router, 8)


@scenario(MUST, "RFC 8210 §7", f"{DRAFT} §12")
def version_raised_in_session(s: Scenario) -> None:
    """A Reset Query in version 1 arrives in a session of version 0.

    A cache that takes 0 for "not yet agreed" misses the change. It must drop the session. Version 0
    has no code for this, so any Error Report will do, or none.
    """
    router = s.router(0, needs=1)
    router.send(reset_query())
    router.expect("rtr.unanswered", data(), evasive=[error(4)])
    router.send(reset_query().but(version=1))
    router.expect("rtr.unexpected-version", error(closing=True), closed())


@scenario(MUST, f"{DRAFT} §7")
def version_2_lowered_in_session(s: Scenario) -> None:
    """A Serial Query in version 1 arrives in a session of version 2.

    The draft lets a router step down on one connection, but only until the session is open. A
    delta in version 1 would leave the router with ASPAs that are never withdrawn.
    """
    router = loaded(s, 2)
    router.send(serial_query().but(version=1))
    _expect_drop(router, 8)


@scenario(MUST, "RFC 8210 §7", "RFC 8210 §12")
def unknown_version_in_session(s: Scenario) -> None:
    """A Reset Query in an unknown version arrives in an open session.

    The version is both unsupported and unexpected, so either code fits. But the negotiation is
    over: the cache must drop the session, and may no longer offer a lower version.
    """
    router = loaded(s)
    router.send(reset_query().but(version=TOO_HIGH))
    _expect_drop(router, 8, 4)


@scenario(MUST, "RFC 8210 §7", "RFC 8210 §5.11")
def error_report_in_other_version(s: Scenario) -> None:
    """An Error Report in version 0 arrives in a session of version 1.

    Its code is not fatal, but its version is. The cache must drop the session, and here it must
    not say why.
    """
    complain(loaded(s), error_report(2).but(version=0), must_drop=True)
