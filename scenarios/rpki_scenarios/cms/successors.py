"""Signed objects whose CMS envelope changes between two validation runs."""

from datetime import timedelta

from rpki_generator import der, faults
from rpki_scenarios import MUST, Scenario, invalid, scenario, unreached, valid
from rpki_scenarios.cms._parts import signing_time


@scenario(MUST, "RFC 6488 §3", "RFC 9286 §6")
def forged_successor(s: Scenario) -> None:
    """A good ROA is replaced by one with a bad signature, and then by a good one again.

    The fetch succeeds each time, so the validator does not fall back on its cache. The ROA's
    payload is dropped, the other ROA stays valid, and the later good ROA is accepted under the same
    file name.
    """
    ca = s.ta.ca("ca")
    roa, neighbour = ca.roa("a"), ca.roa("neighbour")
    s.step("The ROA is replaced by a forgery")
    s.fault(roa, faults.bad_signature())
    s.expect(roa, invalid("cms.bad-signature"))
    s.expect(neighbour, valid())
    s.step("The ROA is signed properly")
    s.mend(roa)
    s.expect(roa, valid())


@scenario(MUST, "RFC 9589 §4", "RFC 9286 §4.4", "RFC 9286 §6.6")
def manifest_loses_signing_time(s: Scenario) -> None:
    """A good manifest is followed by one without signing-time, which lists one more ROA.

    A manifest is a signed object too. The new manifest is invalid, so the new ROA must not be used,
    and the cached ROA should stay in use.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old")
    s.step("The next manifest has no signing-time")
    new = ca.roa("new")
    s.fault(ca.manifest, faults.remove_field("signingTime"))
    s.expect(ca.manifest, invalid("cms.signing-time-missing"))
    s.expect(old, valid())
    s.expect(new, unreached())


@scenario(MUST, "RFC 9589 §5", "RFC 9286 §4.2.1")
def signing_time_goes_back(s: Scenario) -> None:
    """A newer manifest has an earlier signing-time than the one before it.

    Manifests are ordered by manifestNumber and thisUpdate, which both increase here. The signing
    time is not reliable, so this is not a replay, and the new ROA is valid.
    """
    ca = s.ta.ca("ca")
    ca.roa("old")
    s.vary(ca.manifest, signing_time(der.time(s.now - timedelta(minutes=15))))
    s.step("The next manifest claims to be signed half an hour earlier")
    new = ca.roa("new")
    s.vary(ca.manifest, signing_time(der.time(s.now - timedelta(minutes=45))))
    s.expect(ca.manifest, valid())
    s.expect(new, valid())
