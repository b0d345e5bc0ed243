"""Routers that ask before the cache's first validation is over."""

from rpki_scenarios import MUST, OPEN, SHOULD, Scenario, scenario
from rpki_scenarios.model.script import Router
from rpki_scenarios.rtr import cache_reset, closed, data, error, reset_query, serial_query, silence


def _ask_too_early(s: Scenario, version: int) -> Router:
    router = s.router(version)
    router.send(reset_query())
    router.expect("rtr.no-data", error(2, version=version), evasive=[silence(), closed()])
    return router


@scenario(MUST, "RFC 8210 §8.4", "RFC 8210 §12", transport="rrdp")
def no_data_yet(s: Scenario) -> None:
    """A Reset Query arrives before the cache has validated anything.

    No Data Available sends the router to another cache. An empty or partial load would replace all
    that it holds, and let invalid routes in.
    """
    with s.before_data():
        _ask_too_early(s, 1)


@scenario(MUST, "RFC 6810 §6.4", "RFC 8210 §7", transport="rrdp")
def no_data_yet_in_version_0(s: Scenario) -> None:
    """A router of version 0 asks before the cache has any data.

    No Cache Response has confirmed the version yet. The Error Report must be in version 0 all the
    same, or the router takes a passing state for a fatal mismatch.
    """
    with s.before_data():
        _ask_too_early(s, 0)


@scenario(OPEN, "RFC 8210 §8.4", "RFC 8210 §5.1", transport="rrdp")
def serial_query_before_data(s: Scenario) -> None:
    """A Serial Query arrives before the cache has validated anything.

    Every router does this when its cache restarts. The cache may object to the session or say that
    it has no data. It must not confirm serial 0, which is where its own counter may stand.
    """
    with s.before_data():
        router = s.router(1)
        router.send(serial_query())
        router.expect("rtr.no-data", error(2, 0), cache_reset(), closed(), evasive=[silence()])


@scenario(SHOULD, "RFC 8210 §8.4", "RFC 8210 §12", transport="rrdp")
def load_after_no_data(s: Scenario) -> None:
    """A router is told that there is no data, and asks again once there is.

    This is the one error that is not fatal. The router repeats its Reset Query on the same
    connection, which should still be open.
    """
    with s.before_data():
        router = _ask_too_early(s, 1)
    router.send(reset_query())
    router.expect("rtr.unanswered", data(), discouraged=[closed()])
