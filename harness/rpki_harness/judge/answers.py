"""Adds what a daemon told its routers to the verdict on a step."""

from collections.abc import Iterator

from rpki_harness.results import Departure, Kind
from rpki_harness.rtr.exchange import Exchange
from rpki_scenarios.model.script import UNANSWERED


def wrong_answers(exchange: Exchange | None, *, is_control: bool) -> Iterator[Departure]:
    """One for each rule that was broken. A control fails only if it gave no payloads to judge."""
    met = set()
    for router, flaw in exchange.flaws if exchange else ():
        if flaw.rule not in met and (flaw.rule == UNANSWERED or not is_control):
            met.add(flaw.rule)
            label, rules = f"{router} ({flaw.rule})", (flaw.rule,)
            expected, observed, advisory = flaw[1:]
            yield Departure(Kind.WRONG_ANSWER, label, expected, observed, advisory, rules=rules)
