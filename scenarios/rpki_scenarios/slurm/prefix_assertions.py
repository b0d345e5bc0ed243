"""VRPs that a file adds, and how they meet filters and validated VRPs."""

from rpki_generator import faults
from rpki_scenarios import MUST, Scenario, invalid, scenario
from rpki_scenarios.slurm import PrefixAssertion, PrefixFilter

_ASSERTIONS, _ORDER = "RFC 8416 §3.4.1", "RFC 8416 §3.2"


@scenario(MUST, _ASSERTIONS)
def assert_max_length(s: Scenario) -> None:
    """Assertions for one prefix and AS have no maximum length, a middling one and the greatest.

    Each is a VRP of its own. Where maxPrefixLength is absent, it is the prefix's length.
    """
    s.slurm(*(PrefixAssertion("192.0.2.0/24", 65001, length) for length in (None, 26, 32)))


@scenario(MUST, _ASSERTIONS)
def assert_ipv6(s: Scenario) -> None:
    """Assertions have IPv6 prefixes, with lengths up to 128.

    The limit of IPv4 does not hold for them, and 128 does not fit a signed octet.
    """
    s.slurm(PrefixAssertion("fd00::/8", 65001, 128), PrefixAssertion("fc00::1/128", 65001))


@scenario(MUST, _ASSERTIONS)
def assert_ipv6_upper_case(s: Scenario) -> None:
    """An asserted IPv6 prefix is in upper case.

    RFC 5952 has programs write lower case and read either. RFC 8416's own example is like this.
    """
    s.slurm(PrefixAssertion("2001:DB8::/32", 64496, 48))


@scenario(MUST, _ASSERTIONS)
def assert_extreme_origins(s: Scenario) -> None:
    """Assertions have AS 0 and the last private AS number, 4294967294.

    Operators use the first to disown a prefix, and the second for local routes.
    """
    s.slurm(PrefixAssertion("192.0.2.0/24", 0), PrefixAssertion("198.51.100.0/24", 4294967294))


@scenario(MUST, _ASSERTIONS)
def assert_default_route(s: Scenario) -> None:
    """Assertions have the prefixes 0.0.0.0/0 and ::/0.

    A length of zero is legal, and the two VRPs differ only in their family.
    """
    s.slurm(PrefixAssertion("0.0.0.0/0", 65001), PrefixAssertion("::/0", 65001))


@scenario(MUST, _ASSERTIONS)
def assert_second_origin(s: Scenario) -> None:
    """An assertion gives another origin to the prefix of a valid ROA.

    It adds a VRP and replaces none, so routers get both.
    """
    s.ta.ca("ca").roa("a", "192.0.2.0/24", asn=65001)
    s.slurm(PrefixAssertion("192.0.2.0/24", 65002))


@scenario(MUST, _ASSERTIONS, "RFC 8210 §5.6")
def assert_duplicates(s: Scenario) -> None:
    """One assertion repeats a validated VRP, and another is in the file twice.

    That is no error. A router must get each VRP once, or it drops the session.
    """
    s.ta.ca("ca").roa("a", "192.0.2.0/24", asn=65001)
    s.slurm(
        PrefixAssertion("192.0.2.0/24", 65001),
        PrefixAssertion("198.51.100.0/24", 65001),
        PrefixAssertion("198.51.100.0/24", 65001, 24),
    )
    s.router(0).load()


@scenario(MUST, _ASSERTIONS)
def assert_revoked_roa(s: Scenario) -> None:
    """An assertion restores one of the two VRPs of a revoked ROA.

    This is how an operator undoes an adverse action. The ROA's other VRP stays lost.
    """
    roa = s.ta.ca("ca").roa("a", "192.0.2.0/24", "198.51.100.0/24", asn=65001)
    s.fault(roa, faults.revoked())
    s.expect(roa, invalid("cert.revoked"))
    s.slurm(PrefixAssertion("192.0.2.0/24", 65001))


@scenario(MUST, _ORDER)
def assertion_within_filter(s: Scenario) -> None:
    """A file filters a prefix and an AS, and asserts a VRP within each.

    Filters come first, so the validated VRPs go and the asserted ones stay.
    """
    s.ta.ca("ca").roa("a", "192.0.2.0/24", asn=65001)
    file = s.slurm(PrefixFilter("192.0.2.0/24"), PrefixAssertion("192.0.2.0/25", 65002))
    file.add(PrefixFilter(asn=65003), PrefixAssertion("198.51.100.0/24", 65003))


@scenario(MUST, _ORDER)
def assertion_of_filtered_vrp(s: Scenario) -> None:
    """A file asserts one of the very VRPs that it filters out.

    That VRP stays. It is lost if the assertion is dropped as a duplicate before filters apply.
    """
    s.ta.ca("ca").roa("a", "192.0.2.0/25", "192.0.2.128/25", asn=65001)
    s.slurm(PrefixFilter("192.0.2.0/24"), PrefixAssertion("192.0.2.0/25", 65001))
