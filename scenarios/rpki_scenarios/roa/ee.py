"""A ROA's EE certificate lists addresses that cover the ROA, and nothing but addresses."""

from rpki_generator import faults
from rpki_scenarios import MUST, Scenario, invalid, scenario, valid
from rpki_scenarios.roa._parts import IPV4, IPV6, OTHER_IPV4, specimen


@scenario(MUST, "RFC 9582 §5", reports=("https://github.com/lolepezy/rpki-prover/issues/21",))
def prefix_outside_ee(s: Scenario) -> None:
    """One of a ROA's two prefixes is held by its CA, and not by its EE certificate.

    The key that signed the ROA is not certified for that prefix. The whole ROA is invalid, and the
    CA's other ROA stays.
    """
    roa = specimen(s, IPV4, OTHER_IPV4)
    s.fault(roa.ee, faults.claims(IPV4))
    s.expect(roa, invalid("roa.prefix-not-held"))


@scenario(MUST, "RFC 9582 §5")
def prefix_wider_than_ee(s: Scenario) -> None:
    """A ROA lists an IPv6 /48, and its EE certificate the lower /49.

    The certificate covers the prefix's first address, but it has to cover the last one too.
    """
    roa = specimen(s, IPV6)
    s.fault(roa.ee, faults.claims("2001:db8:ff00::/49"))
    s.expect(roa, invalid("roa.prefix-not-held"))


@scenario(MUST, "RFC 9582 §5")
def family_outside_ee(s: Scenario) -> None:
    """A ROA lists both families, and its EE certificate only IPv4.

    A family that the certificate leaves out is neither inherited nor exempt from the check.
    """
    roa = specimen(s)
    s.fault(roa.ee, faults.claims(IPV4))
    s.expect(roa, invalid("roa.prefix-not-held"))


@scenario(MUST, "RFC 9582 §5")
def same_bits_other_family(s: Scenario) -> None:
    """A ROA lists 2001:db8::/32, and its EE certificate 32.1.13.184/32.

    The two are the same BIT STRING. Only the family tells them apart.
    """
    roa = specimen(s, "2001:db8::/32")
    s.fault(roa.ee, faults.claims("32.1.13.184/32"))
    s.expect(roa, invalid("roa.prefix-not-held"))


@scenario(MUST, "RFC 9582 §5")
def ee_without_addresses(s: Scenario) -> None:
    """A ROA's EE certificate holds the origin AS, and has no IP extension.

    It is a good resource certificate, but authority over a route comes from the addresses.
    """
    roa = specimen(s)
    s.fault(roa.ee, faults.claims(f"AS{roa.asn}"))
    s.expect(roa, invalid("roa.ee-no-ip-resources", "roa.ee-has-as-resources"))


@scenario(MUST, "RFC 9582 §5")
def ee_inherits(s: Scenario) -> None:
    """A ROA's EE certificate inherits its addresses from a CA that holds the prefixes.

    RFC 6482 did not rule this out. RFC 9582 does, so that a ROA can be checked against its own
    certificate.
    """
    roa = specimen(s)
    s.fault(roa.ee, faults.claims("ipv4=inherit, ipv6=inherit"))
    s.expect(roa, invalid("roa.ee-inherits"))


@scenario(MUST, "RFC 9582 §5")
def ee_inherits_unused_family(s: Scenario) -> None:
    """The EE certificate of an IPv4 ROA lists the prefix, and inherits IPv6.

    No ``inherit`` is allowed, even in a family that the ROA does not use.
    """
    roa = specimen(s, IPV4)
    s.fault(roa.ee, faults.also_claims("ipv6=inherit"))
    s.expect(roa, invalid("roa.ee-inherits"))


@scenario(MUST, "RFC 9582 §5")
def ee_has_as_numbers(s: Scenario) -> None:
    """Beside its addresses, a ROA's EE certificate lists the origin AS, which the CA holds.

    The AS extension plays no part in a ROA, and RFC 9582 makes its presence an error.
    """
    roa = specimen(s)
    s.fault(roa.ee, faults.also_claims(f"AS{roa.asn}"))
    s.expect(roa, invalid("roa.ee-has-as-resources"))


@scenario(MUST, "RFC 9582 §5")
def ee_inherits_as_numbers(s: Scenario) -> None:
    """A ROA's EE certificate has an AS extension that says ``inherit``.

    It lists no AS number, but it is the extension itself that is forbidden.
    """
    roa = specimen(s)
    s.fault(roa.ee, faults.also_claims("asn=inherit"))
    s.expect(roa, invalid("roa.ee-has-as-resources"))


@scenario(MUST, "RFC 9582 §5")
def ee_holds_more(s: Scenario) -> None:
    """A ROA's EE certificate holds a wider prefix, another prefix and another family.

    It has to contain the ROA's prefixes, and need not equal them. The extra resources yield no VRP.
    """
    roa = specimen(s, "192.0.2.64/26")
    s.vary(roa.ee, faults.claims(f"{IPV4}, {OTHER_IPV4}, {IPV6}"))
    s.expect(roa, valid())


@scenario(MUST, "RFC 9582 §5", "RFC 3779 §2.2.3.9")
def ee_holds_range(s: Scenario) -> None:
    """A ROA's EE certificate holds a range, and the prefix fills its upper end.

    The certificate lists no prefix at all, so containment has to be worked out on addresses.
    """
    roa = specimen(s, "192.0.2.128/25")
    s.vary(roa.ee, faults.claims("192.0.2.1-192.0.2.255"))
    s.expect(roa, valid())
