"""Session IDs, and restarts of the cache."""

from rpki_scenarios import MUST, Scenario, scenario
from rpki_scenarios.rtr import error, serial_query


@scenario(MUST, "RFC 8210 §5.1", reports=("https://github.com/bgp/stayrtr/pull/84",))
def other_session_id(s: Scenario) -> None:
    """After a full load, a Serial Query has another Session ID.

    Serials of two sessions cannot be compared, so a delta could leave the router with wrong data.
    The cache must end the session with Corrupt Data, which makes the router start again.
    """
    router = s.router(1)
    router.load()
    router.send(serial_query(session=+1))
    router.expect("rtr.session-mismatch", error(0))
