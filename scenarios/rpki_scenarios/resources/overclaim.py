"""A certificate claims resources that its issuer does not hold."""

from rpki_generator import faults
from rpki_scenarios import MUST, TRIMMING, Scenario, invalid, scenario, valid


@scenario(MUST, "RFC 6487 §7.2", "RFC 3779 §2.3")
def ca_overclaim(s: Scenario) -> None:
    """A CA claims one IPv4 prefix more than its parent holds.

    The whole certificate is invalid, so even the ROA for addresses that it rightly holds is
    lost. The validation-update drafts would trim the extra prefix and keep that ROA.
    """
    child = s.ta.ca("parent").ca("child")
    child.roa("a")
    s.fault(child, faults.also_claims("192.0.2.0/24"))
    s.expect(child, invalid("resources.overclaim"), under={TRIMMING: valid("resources.trimmed")})
