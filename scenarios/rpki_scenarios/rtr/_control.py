"""What the scenarios on the protocol's control PDUs share."""

from rpki_scenarios import Scenario
from rpki_scenarios.model.messages import Pdu, Version, closed, data, reset_query, silence
from rpki_scenarios.model.script import Router


def loaded(s: Scenario, version: Version = 1) -> Router:
    """A router whose session is open, and which has all the data."""
    router = s.router(version)
    router.load()
    return router


def change(s: Scenario, *, times: int = 1) -> None:
    """A further step, or several, each with one more VRP."""
    for _ in range(times):
        s.step("A ROA is added")
        s.sibling.roa(f"added-{s.number}")


def complain(router: Router, report: Pdu, *, must_drop: bool = False) -> None:
    """Send an Error Report. It must get no answer, and should end the session."""
    router.send(report)
    router.expect("rtr.error-answered", closed(), silence())
    router.send(reset_query())
    router.expect("rtr.not-dropped", closed(), discouraged=[] if must_drop else [data(), silence()])
