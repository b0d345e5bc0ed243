"""A first scenario. Run it with ``rpki-harness run --scenarios examples/scenarios/first.py``."""

from rpki_generator import faults
from rpki_scenarios import MUST, Scenario, invalid, scenario, valid


@scenario(MUST, "RFC 6487 §7.2")
def one_roa_expired(s: Scenario) -> None:
    """One of a customer's two ROAs has expired.

    A ROA ends when its EE certificate does. The other ROA has a certificate of its own, and stays.
    """
    customer = s.ta.ca("isp").ca("customer")
    old = customer.roa("old", "192.0.2.0/24", asn=64500)
    new = customer.roa("new", "198.51.100.0/24", asn=64500)
    s.fault(old.ee, faults.expired())
    s.expect(old, invalid("cert.expired"))
    s.expect(new, valid())
