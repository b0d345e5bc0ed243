"""Cached objects that are used after a failed fetch still expire and go stale."""

from datetime import timedelta

from rpki_generator import faults
from rpki_scenarios import BY_HASH, MUST, Scenario, invalid, scenario, unreached, valid

_DAY = timedelta(days=1)


@scenario(MUST, "RFC 9286 §6.6", "RFC 9286 §6.3")
def cache_goes_stale(s: Scenario) -> None:
    """A manifest vanishes, stays away until the cached copy is stale, and is then reissued.

    The cached manifest may be used only until its nextUpdate, though its EE certificate lasts
    longer. Otherwise whoever blocks a repository could freeze its ROAs. The new manifest brings the
    ROA back.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.vary(ca.manifest, faults.updates(next_update=2 * _DAY))
    s.step("A day later the manifest is gone", after=_DAY)
    s.fault(ca.manifest, faults.dropped())
    s.expect(roa, valid())
    s.step("The cached copy is stale", after=2 * _DAY)
    s.expect(roa, unreached(), under={BY_HASH: valid()})
    s.step("A new manifest is published")
    s.mend(ca.manifest)
    s.expect(roa, valid())


@scenario(MUST, "RFC 9286 §6.6", "RFC 6487 §7.2")
def cached_crl_goes_stale(s: Scenario) -> None:
    """A manifest vanishes, and the cached CRL passes its nextUpdate before the cached manifest.

    Without a current CRL nothing that the CA issued can be validated, so the cached objects become
    unusable as soon as either the CRL or the manifest is stale.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.vary(ca.crl, faults.updates(next_update=_DAY))
    s.step("Two days later the manifest is gone", after=2 * _DAY)
    s.fault(ca.manifest, faults.dropped())
    s.expect(roa, unreached())


@scenario(MUST, "RFC 6488 §3", "RFC 9286 §6.6")
def cached_roa_expires(s: Scenario) -> None:
    """A manifest vanishes, and one of the two cached ROAs then expires.

    Cached objects are validated again at each run. The expired ROA is dropped, and the other should
    stay.
    """
    ca = s.ta.ca("ca")
    brief, lasting = ca.roa("brief"), ca.roa("lasting")
    s.vary(brief, faults.validity(not_after=_DAY))
    s.step("Two days later the manifest is gone", after=2 * _DAY)
    s.fault(ca.manifest, faults.dropped())
    s.expect(brief, invalid("cert.expired"))
    s.expect(lasting, valid())


@scenario(MUST, "RFC 9286 §6.3", "RFC 9286 §6.6")
def validator_was_switched_off(s: Scenario) -> None:
    """A validator is switched off for a month, during which the CA replaces a ROA.

    Everything in the validator's cache has expired. That is not a failure: the current manifest is
    valid, and the new objects replace the cached ones.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old")
    s.step("A month later", after=31 * _DAY)
    ca.withdraw(old)
    s.expect(ca.roa("new"), valid())
    s.expect(ca.manifest, valid())
