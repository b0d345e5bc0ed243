"""A manifest is current from thisUpdate until nextUpdate."""

from rpki_generator import faults
from rpki_scenarios import BY_HASH, MUST, Scenario, invalid, scenario, unreached, valid


@scenario(MUST, "RFC 9286 §6.3", "RFC 9286 §6.6")
def stale(s: Scenario) -> None:
    """A manifest is past its nextUpdate, while its EE certificate and the CRL are still good.

    The CA promised a new manifest by now, so this one may be a replay that hides newer objects.
    The fetch fails, and with nothing cached the CA's ROA is lost, though nothing is wrong with it.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(ca.manifest, faults.stale())
    s.expect(ca.manifest, invalid("manifest.stale"))
    s.expect(roa, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.3", "RFC 9286 §6.6")
def stale_successor(s: Scenario) -> None:
    """A good manifest is followed by one that is already stale, and lists one more ROA.

    The new ROA must not be used. The old one should stay, from the last good fetch.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old")
    s.step("The next manifest is stale")
    new = ca.roa("new")
    s.fault(ca.manifest, faults.stale())
    s.expect(ca.manifest, invalid("manifest.stale"))
    s.expect(old, valid())
    s.expect(new, unreached(), under={BY_HASH: valid()})
