"""Deltas of prefixes, from one serial to the next."""

from datetime import timedelta

from rpki_generator import faults
from rpki_scenarios import MUST, Scenario, invalid, scenario, valid
from rpki_scenarios.rtr._control import loaded
from rpki_scenarios.rtr._payloads import ASN, V4, V6, draft, many_prefixes


@scenario(
    MUST,
    "RFC 6810 §5.3",
    "RFC 6810 §5.1",
    "RFC 6810 §2",
    "RFC 6810 §6.2",
    reports=("https://github.com/NLnetLabs/routinator/issues/856",),
)
def prefixes_announced(s: Scenario) -> None:
    """A ROA with an IPv4 and an IPv6 prefix is added, and the router sends a Serial Query.

    The serial must rise, and the delta must announce both. A cache that stays at its serial leaves
    the router with old data until its next Reset Query.
    """
    ca = s.ta.ca("ca")
    router = loaded(s, 0)
    s.step("A ROA is added")
    ca.roa("new", V4, V6)
    router.update()


@scenario(MUST, "RFC 6810 §5.3", "RFC 6810 §5.1")
def prefixes_withdrawn(s: Scenario) -> None:
    """A ROA with an IPv4 and an IPv6 prefix is removed.

    Each withdrawal must repeat the prefix, both lengths and the origin exactly. Otherwise the
    router keeps an authorisation that has ended.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a", f"{V4}-26", f"{V6}-48")
    router = loaded(s, 0)
    s.step("The ROA is removed")
    ca.withdraw(roa)
    router.update()


@scenario(
    MUST,
    "RFC 8210 §5.5",
    "RFC 8210 §5.3",
    "RFC 8210 §8.2",
    reports=("https://github.com/NLnetLabs/routinator/pull/747",),
)
def announced_and_withdrawn(s: Scenario) -> None:
    """One update adds a VRP and removes another.

    The delta needs both. A cache that keeps its announcements and withdrawals in two lists can
    stop at the end of the first.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old", V4)
    router = loaded(s, 1)
    s.step("One ROA replaces another")
    ca.withdraw(old)
    ca.roa("new", "198.51.100.0/24")
    router.update()


@scenario(MUST, "RFC 6810 §5.1", "RFC 6810 §5.3")
def max_length_changes(s: Scenario) -> None:
    """A ROA is replaced by one that differs only in a shorter maxLength.

    No Prefix PDU replaces another. Unless the old VRP is withdrawn, the more specific routes that
    the holder wanted to rule out stay valid.
    """
    ca = s.ta.ca("ca")
    loose = ca.roa("a", f"{V4}-28", f"{V6}-48", asn=ASN)
    router = loaded(s, 0)
    s.step("The maxLength is shortened")
    ca.withdraw(loose)
    ca.roa("a", V4, V6, asn=ASN)
    router.update()


@scenario(MUST, "RFC 6810 §5.1", "RFC 6810 §5.3")
def origin_changes(s: Scenario) -> None:
    """A ROA is replaced by one that differs only in its origin.

    The prefixes and the number of VRPs are as before. A cache that compares only those sees no
    change, and the route from the new origin is invalid.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("a", V4, V6, asn=ASN)
    router = loaded(s, 0)
    s.step("The prefixes move to another AS")
    ca.withdraw(old)
    ca.roa("a", V4, V6, asn=ASN + 1)
    router.update()


@scenario(MUST, "RFC 8210 §5.3", "RFC 8210 §5.6")
def neighbours_stay(s: Scenario) -> None:
    """Of three VRPs whose origins fall as their addresses rise, the middle one is removed.

    The delta must not mention the other two. A cache that sorts its tables by one field, and walks
    through them comparing another, announces and withdraws VRPs that have not changed.
    """
    ca = s.ta.ca("ca")
    roas = [ca.roa(f"r{n}", f"192.0.2.{64 * n}/26", asn=ASN + 9 - n) for n in range(3)]
    router = loaded(s, 1)
    s.step("The middle ROA is removed")
    ca.withdraw(roas[1])
    router.update()


@scenario(MUST, "RFC 8210 §5.3")
def roa_loses_one_prefix(s: Scenario) -> None:
    """A ROA is reissued without one of its three prefixes.

    The delta is that one withdrawal. A cache that works by objects would withdraw all three, and
    announce two of them again.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("a", V4, "198.51.100.0/24", V6, asn=ASN)
    router = loaded(s, 1)
    s.step("The ROA loses a prefix")
    ca.withdraw(old)
    ca.roa("a", V4, V6, asn=ASN)
    router.update()


@scenario(MUST, "RFC 8210 §5.3")
def equal_roa_reissued(s: Scenario) -> None:
    """A ROA is replaced by a new one with the same payload.

    Every ROA is renewed like this before it expires. The file and its dates are new, but the router
    has nothing to learn, so the delta is empty.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old", V4, asn=ASN)
    router = loaded(s, 1)
    s.step("The ROA is renewed")
    ca.withdraw(old)
    ca.roa("new", V4, asn=ASN).ee.apply(faults.validity(not_after=timedelta(days=30)))
    router.update()


@scenario(MUST, "RFC 8210 §4", "RFC 8210 §5.3", "RFC 6810 §4", draft("4"))
def nothing_changes(s: Scenario) -> None:
    """After an update, the cache validates again and finds nothing new.

    It may keep its serial or raise it. Either way the router gets an empty delta, and not the last
    one over again.
    """
    ca = s.ta.ca("ca")
    router = loaded(s, 1)
    s.step("A ROA is added")
    ca.roa("new")
    router.update()
    s.step("Nothing changes")
    router.update()


@scenario(MUST, "RFC 6810 §5.3", "RFC 6487 §7.2")
def ca_revoked(s: Scenario) -> None:
    """A CA is revoked, while its ROA and that of its child stay published.

    No ROA has changed or gone. The delta must still withdraw every VRP below that CA.
    """
    ca = s.ta.ca("ca")
    ca.ca("child")
    router = loaded(s, 0)
    s.step("The CA is revoked")
    s.fault(ca, faults.revoked())
    s.expect(ca, invalid("cert.revoked"))
    router.update()


@scenario(MUST, "RFC 6810 §5.3", "RFC 6487 §7.2")
def ca_fails_and_recovers(s: Scenario) -> None:
    """A CA's certificate is reissued with a bad signature, and then mended.

    The router follows both changes. What was withdrawn must be announced again, though the cache
    has sent that very VRP on this connection before.
    """
    ca = s.ta.ca("ca")
    router = loaded(s, 0)
    s.step("The certificate is broken")
    s.fault(ca, faults.bad_signature())
    s.expect(ca, invalid("cert.bad-signature"))
    router.update()
    s.step("The certificate is mended")
    s.mend(ca)
    router.update()


@scenario(MUST, "RFC 6810 §5.3", "RFC 6810 §4", "RFC 6487 §7.2")
def roa_expires(s: Scenario) -> None:
    """A ROA expires while nothing in the repository changes.

    A cache that makes a new serial only when it has fetched something never withdraws the VRP.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.validity(not_after=timedelta(hours=6)))
    s.expect(roa, valid())
    router = loaded(s, 0)
    s.step("The ROA has expired", after=timedelta(hours=8))
    s.expect(roa, invalid("cert.expired"))
    router.update()


@scenario(MUST, "RFC 6810 §5.5", "RFC 6810 §5.3")
def delta_of_many_segments(s: Scenario) -> None:
    """One update adds 2,500 prefixes, which take 80 kB.

    Caches store and send deltas by other code than full loads. All of this one must arrive before
    End of Data, as it must when a large repository comes back.
    """
    ca = s.ta.ca("ca")
    router = loaded(s, 0)
    s.step("A large ROA is added")
    s.extra(ca.roa("many", *many_prefixes(2500)))
    router.update()
