"""Files and repositories that change under a daemon.

No RFC has a daemon read its files again. One that does not is skipped where it would matter.
"""

from rpki_scenarios import MUST, Scenario, scenario
from rpki_scenarios.slurm import (
    AspaAssertion,
    KeyFilter,
    PrefixAssertion,
    PrefixFilter,
    rewrite,
    set_member,
)
from rpki_scenarios.slurm._parts import ATOMIC, DRAFT, ERRORS, sound_file

_DELTAS = "RFC 8416 §2"
_BROKEN_WHILE_RUNNING = ("https://github.com/NLnetLabs/routinator/issues/328",)


@scenario(MUST, _DELTAS, "RFC 8416 §3.3.1", ATOMIC)
def filter_moves(s: Scenario) -> None:
    """A filter gives way to one for another prefix, while the repository stays as it is.

    The router's delta withdraws one VRP, and brings back the other.
    """
    s.ta.ca("ca").roa("a", "192.0.2.0/24", "198.51.100.0/24")
    file, router = s.slurm(first := PrefixFilter("192.0.2.0/24")), s.router(1)
    router.load()
    s.step("The filter moves")
    file.remove(first)
    file.add(PrefixFilter("198.51.100.0/24"))
    router.update()


@scenario(MUST, _DELTAS, "RFC 8416 §3.4.1", ATOMIC)
def assertion_changes(s: Scenario) -> None:
    """An assertion's maximum length is changed, so that the file keeps its size.

    The router's delta withdraws the old VRP and announces the new one.
    """
    file, router = s.slurm(first := PrefixAssertion("192.0.2.0/24", 65001, 28)), s.router(1)
    router.load()
    s.step("The maximum length falls")
    file.remove(first)
    file.add(PrefixAssertion("192.0.2.0/24", 65001, 26))
    router.update()


@scenario(MUST, _DELTAS, "RFC 8416 §3.3.1")
def delta_within_filter(s: Scenario) -> None:
    """One ROA replaces another within a filtered prefix, and a third appears outside it.

    Filters apply to both the old and the new set. So the delta has only the third, and does not
    withdraw a VRP that the router never had.
    """
    ca, router = s.ta.ca("ca"), s.router(1)
    old = ca.roa("old", "192.0.2.0/25")
    s.slurm(PrefixFilter("192.0.2.0/24"))
    router.load()
    s.step("The ROAs change")
    ca.withdraw(old)
    ca.roa("new", "192.0.2.128/25")
    ca.roa("outside")
    router.update()


@scenario(MUST, _DELTAS, "RFC 8416 §3.4.1")
def delta_of_asserted_vrps(s: Scenario) -> None:
    """Two VRPs are asserted. The ROA for one is withdrawn, and a ROA for the other appears.

    The router has both VRPs before and after, so its delta is empty.
    """
    ca, router = s.ta.ca("ca"), s.router(1)
    old = ca.roa("old", "192.0.2.0/24", asn=65001)
    s.slurm(PrefixAssertion("192.0.2.0/24", 65001), PrefixAssertion("198.51.100.0/24", 65001))
    router.load()
    s.step("The ROAs change")
    ca.withdraw(old)
    ca.roa("new", "198.51.100.0/24", asn=65001)
    router.update()


@scenario(MUST, _DELTAS, "RFC 8416 §3.3.2")
def key_filter_appears(s: Scenario) -> None:
    """A BGPsec filter is added for a key that a router already has.

    Its delta withdraws the key, although no VRP has changed.
    """
    s.ta.ca("ca").router("certified", 65001)
    file, router = s.slurm(), s.router(1)
    router.load()
    s.step("The filter is added")
    file.add(KeyFilter(asn=65001))
    router.update()


@scenario(MUST, _DELTAS, f"{DRAFT} §3.2")
def aspa_assertion_goes(s: Scenario) -> None:
    """An assertion that added a provider to a customer's ASPA is removed.

    The router's delta replaces the ASPA with the validated one, and does not withdraw it.
    """
    s.ta.ca("ca").aspa("a", 65001, [65010])
    file, router = s.slurm(entry := AspaAssertion(65001, [65011])), s.router(2)
    router.load()
    s.step("The assertion is removed")
    file.remove(entry)
    router.update()


@scenario(MUST, ERRORS, ATOMIC, reports=_BROKEN_WHILE_RUNNING)
def file_turns_bad(s: Scenario) -> None:
    """An edit adds a sound filter and a malformed assertion. Later the assertion is mended.

    Meanwhile a daemon may keep the last good file, use none or exit. It must not use the filter.
    """
    s.as_daemon()
    file, entry = sound_file(s), PrefixAssertion("198.51.100.0/24", 65002)
    s.step("The file is edited, with a mistake")
    file.add(PrefixFilter("192.0.2.0/24"), entry, twin=True)
    file.fault("slurm.bad-asn", set_member("asn", "AS65002", of=entry))
    s.step("The mistake is mended")
    file.mend()


@scenario(MUST, ATOMIC, reports=_BROKEN_WHILE_RUNNING)
def file_vanishes(s: Scenario) -> None:
    """The file is deleted while a ROA appears. Later it is back, with another entry.

    Meanwhile a daemon may keep the last good file, use none, pause or exit. It must not hang.
    """
    s.as_daemon()
    file = sound_file(s)
    s.step("The file is deleted")
    file.fault("slurm.unreadable", rewrite("does not exist", lambda _: None))
    s.sibling.roa("new")
    s.step("The file is back")
    file.mend()
    file.add(PrefixFilter("192.0.2.0/24"), twin=True)


@scenario(MUST, "RFC 8416 §4.2", ATOMIC)
def overlap_appears(s: Scenario) -> None:
    """An edit makes one of two files overlap the other, which stays as it is.

    The check is due whenever a file changes. The last good set may stay, but not the new one.
    """
    s.as_daemon()
    sound_file(s)
    other = s.slurm(name="other")
    s.step("The second file is edited")
    other.add(PrefixFilter("192.0.2.0/24"), twin=True)
    other.add(entry := PrefixAssertion("203.0.113.0/25", 65002))
    s.step("The overlap is removed")
    other.remove(entry)
