"""Deltas of prefixes that span several serials, because the router did not ask in between."""

from rpki_scenarios import MUST, Scenario, scenario
from rpki_scenarios.rtr._control import loaded
from rpki_scenarios.rtr._payloads import ASN, V4, V6, loaded_later


@scenario(MUST, "RFC 6810 §5.5", "RFC 6810 §5.3")
def two_serials_behind(s: Scenario) -> None:
    """A ROA is removed, another is added later, and only then does the router ask.

    Routers poll less often than caches validate. The delta must have every change since the
    router's serial, and not only the latest.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old")
    router = loaded(s, 0)
    s.step("A ROA is removed")
    ca.withdraw(old)
    s.step("Another ROA is added")
    ca.roa("new")
    router.update()


@scenario(MUST, "RFC 6810 §5.5", "RFC 6810 §5.6")
def delta_from_the_middle(s: Scenario) -> None:
    """A router joins after one update, misses the next two, and then asks.

    The delta must begin just after the router's serial. One update earlier repeats an announcement,
    and one later loses a VRP.
    """
    ca = s.ta.ca("ca")
    s.step("A first ROA is added")
    ca.roa("first")
    router = loaded(s, 0)
    for name in ("second", "third"):
        s.step(f"A {name} ROA is added")
        ca.roa(name)
    router.update()


@scenario(MUST, "RFC 8210 §5.3")
def prefix_comes_and_goes(s: Scenario) -> None:
    """A ROA is added and removed again between two queries.

    The changes cancel, so the delta must not mention its prefixes. A withdrawal of what the router
    never had is a fatal error.
    """
    ca = s.ta.ca("ca")
    router = loaded_later(s, 1)
    s.step("A ROA is added")
    brief = ca.roa("brief", V4, V6)
    s.step("It is removed")
    ca.withdraw(brief)
    router.update()


@scenario(MUST, "RFC 8210 §5.3", "RFC 8210 §5.6")
def prefix_goes_and_returns(s: Scenario) -> None:
    """A ROA is removed and comes back between two queries.

    The router still holds its VRPs, so the delta must not mention them. The announcements alone
    would be duplicates, and the withdrawals alone would lose them.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a", V4, V6, asn=ASN)
    router = loaded_later(s, 1)
    s.step("The ROA is removed")
    ca.withdraw(roa)
    s.step("It comes back")
    ca.roa("a", V4, V6, asn=ASN)
    router.update()


@scenario(MUST, "RFC 8210 §5.3")
def prefixes_change_three_times(s: Scenario) -> None:
    """Between two queries, two ROAs take each other's place three times.

    Two of the changes cancel and the third counts: one VRP is announced, and one is withdrawn. A
    cache that drops every VRP for which it has both kinds of change sends neither.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a", V4, asn=ASN)
    router = loaded_later(s, 1)
    for prefix in (V6, V4, V6):
        s.step(f"The ROA is for {prefix}")
        ca.withdraw(roa)
        roa = ca.roa("a", prefix, asn=ASN)
    router.update()


@scenario(MUST, "RFC 8210 §5.3", "RFC 8210 §5.1")
def max_length_changes_twice(s: Scenario) -> None:
    """Between two queries, a ROA's maxLength goes from 24 to 25, and then to 26.

    Only the changes for 25 cancel. A cache that pairs changes by prefix and origin alone also
    cancels the two that the router needs.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a", V4, asn=ASN)
    router = loaded_later(s, 1)
    for max_length in (25, 26):
        s.step(f"The maxLength is {max_length}")
        ca.withdraw(roa)
        roa = ca.roa("a", f"{V4}-{max_length}", asn=ASN)
    router.update()
