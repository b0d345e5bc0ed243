"""What a TAK says about other keys and URIs, and what a validator must not make of it."""

from datetime import timedelta

from rpki_scenarios import MUST, Scenario, scenario, valid
from rpki_scenarios.tak._parts import VALIDATION, located_at, names, other_key, specimen

_USE = "RFC 9691 §4"


@scenario(MUST, _USE, "RFC 9691 §4.1")
def successor_announced(s: Scenario) -> None:
    """A TAK names a predecessor and a successor, and neither has a certificate at its URI.

    The successor fails verification. The TAK is valid all the same, and validation goes on with the
    current key.
    """
    tak = specimen(s)
    old, new = other_key(s, "old"), other_key(s, "next")
    s.vary(tak.content, names("predecessor", old), names("successor", new))
    s.expect(tak, valid("tak.successor"))


@scenario(MUST, _USE)
def unverified_successor_after_a_month(s: Scenario) -> None:
    """For 31 days, a TAK names a successor that has no certificate at its URI.

    The 30-day acceptance timer runs only for a successor that was verified. A validator that moves
    to this one loses the whole tree.
    """
    tak = specimen(s)
    s.vary(tak.content, names("successor", other_key(s, "next")))
    s.expect(tak, valid("tak.successor"))
    s.step("31 days later", after=timedelta(days=31))
    s.expect(s.ta.roa("new"), valid())


@scenario(MUST, VALIDATION, transport="rrdp")
def current_uri_differs_from_tal(s: Scenario) -> None:
    """A TAK gives another URI for the current key than the TAL does.

    A validator may alert its operator, but must not adopt that URI. New URIs are announced as those
    of a successor.
    """
    tak = specimen(s)
    elsewhere = s.ta.url.replace(s.endpoints.https, s.endpoints.other_https)
    s.vary(tak.content, located_at(elsewhere))
    s.expect(tak, valid())
    s.step("The next visit")
    s.expect(s.ta.roa("new"), valid())
    s.expect_request(elsewhere, made=False)
