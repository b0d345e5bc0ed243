"""A fetch fails after a good one, and the validator should fall back to its cache (RFC 9286 §6.6).

Using any object from the failed fetch breaks a MUST. Dropping the cached objects only gets an
advisory.
"""

from rpki_generator import faults
from rpki_scenarios import (
    BY_HASH,
    MUST,
    OPEN,
    SHOULD,
    Scenario,
    invalid,
    missing,
    scenario,
    unlisted,
    unreached,
    valid,
)
from rpki_scenarios.manifest._parts import MISMATCH, NO_MANIFEST, crowd_and_retry, update

_VANISHED_REPORTS = (
    "https://github.com/NICMx/FORT-validator/issues/178",
    "https://github.com/NICMx/FORT-validator/issues/82",
)


@scenario(SHOULD, "RFC 9286 §6.6", "RFC 9286 §6.2", reports=_VANISHED_REPORTS)
def vanishes(s: Scenario) -> None:
    """A manifest that was there at the last run is no longer served.

    The cached copy is still current, so the CA's ROA should stay, however many runs the manifest is
    missing for. A validator whose only cache is a mirror of the repository has just deleted that
    copy.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.step("The manifest is gone")
    s.fault(ca.manifest, faults.dropped())
    s.expect(ca.manifest, missing(NO_MANIFEST), under={BY_HASH: valid()})
    s.step("It is still gone")
    s.expect(roa, valid())


@scenario(SHOULD, "RFC 9286 §6.6", "RFC 9286 §6.4")
def listed_roa_vanishes(s: Scenario) -> None:
    """A ROA is no longer served, while the manifest that lists it stays the same.

    Only the CA can withdraw a ROA, by issuing a new manifest. If the server deletes the file, the
    fetch fails, and both ROAs should stay in use from the cache. The tree-validation and
    local-cache profiles ignore the deletion altogether.
    """
    ca = s.ta.ca("ca")
    gone, other = ca.roa("gone"), ca.roa("other")
    s.step("The ROA is gone")
    s.fault(gone, faults.dropped())
    s.expect(gone, valid())
    s.expect(other, valid())


@scenario(MUST, "RFC 9286 §6.4", "RFC 9286 §6.6")
def update_lacks_a_file(s: Scenario) -> None:
    """An update adds ROAs, of which one is late.

    The new ROAs that did arrive must not be used until the late one has too, while the old ROA
    should stay. The fetch is to be retried: once the file is there, the same manifest is good.
    """
    ca, old, new = update(s, "One of the new ROAs is missing")
    late = ca.roa("late")
    s.fault(late, faults.dropped())
    s.expect(old, valid())
    s.expect(new, unreached(), under={"tree-validation": valid(), "local-cache": unlisted()})
    crowd_and_retry(s, ca)
    s.step("The late ROA arrives")
    s.mend(late)
    s.expect(new, valid())
    s.expect(late, valid())


@scenario(MUST, "RFC 9286 §6.5", "RFC 9286 §6.6")
def update_keeps_an_old_file(s: Scenario) -> None:
    """A ROA is reissued and others added, but the server keeps the first one's old version.

    That version was good at the last run, and does not have the hash that is listed now. So the
    added ROAs must not be used.
    """
    ca, old, new = update(s, "One file is not updated")
    old.reissue()
    s.fault(old, faults.old_copy(1))
    s.expect(new, unreached(), under={"tree-validation": valid(), "local-cache": unlisted()})
    crowd_and_retry(s, ca)


@scenario(MUST, "RFC 9286 §6.5", "RFC 9286 §6.6")
def manifest_lags_behind(s: Scenario) -> None:
    """A new CRL and a new ROA are served with the old manifest, and then with the new one.

    This is what rsync can deliver in the middle of an update. The new CRL revokes the old manifest,
    but is not the CRL that this manifest lists. The fetch fails, and all the cached objects should
    stay in use.
    """
    ca, old, new = update(s, "All is new but the manifest")
    s.fault(ca.manifest, faults.old_copy(1))
    s.expect(old, valid())
    s.expect(new, unreached(), under={BY_HASH: unlisted()})
    s.step("The manifest follows")
    s.mend(ca.manifest)
    s.expect(new, valid())


@scenario(OPEN, "RFC 9286 §6.5", "RFC 9286 §6", "RFC 8182 §3.4.5")
def altered_after_acceptance(s: Scenario) -> None:
    """A ROA that was accepted is damaged on the server, as the CA adds others.

    The wrong hash fails the fetch. But the ROA's manifest entry is unchanged, so a validator may
    use its cached copy and carry on, as the tree-validation and local-cache profiles do. It must
    use all of the update or none.
    """
    ca, old, new = update(s, "The old ROA is damaged")
    s.fault(old, faults.altered())
    s.expect(old, invalid(MISMATCH), under={BY_HASH: valid()})
    s.expect(new, unreached(), under={BY_HASH: valid()})
    crowd_and_retry(s, ca, retries=2)


@scenario(
    MUST,
    "RFC 9286 §6",
    "RFC 9286 §6.6",
    "draft-ietf-sidr-rpki-tree-validation-01 §3.2.1",
    "draft-rpki-validation-local-cache §5.4",
)
def successor_revokes_itself(s: Scenario) -> None:
    """The next manifest lists a CRL that revokes that very manifest.

    The RFC calls this a serious error by the CA, and a failed fetch. The same CRL revokes the last
    good manifest too, but belongs to the failed fetch and so is not used.
    """
    ca, old, new = update(s, "The next manifest is revoked")
    s.fault(ca.manifest, faults.revoked())
    s.expect(ca.manifest, invalid("cert.revoked"))
    s.expect(old, valid())
    s.expect(new, unreached(), under={BY_HASH: unlisted()})


@scenario(SHOULD, "RFC 9286 §6.6", "RFC 9286 §6")
def falls_back_to_the_latest(s: Scenario) -> None:
    """One ROA replaces another in a good update, and then the manifest vanishes.

    The validator should go on using the cached objects, and so keep the new ROA. The replaced ROA
    must not come back: the validator has seen it revoked, and its manifest superseded.
    """
    ca, old, new = update(s, "One ROA replaces another")
    ca.withdraw(old)
    s.step("The manifest is gone")
    s.fault(ca.manifest, faults.dropped())
    s.expect(new, valid())


@scenario(MUST, "RFC 9582 §5", "RFC 6488 §3", "RFC 9286 §6.6")
def cache_holds_invalid_roas(s: Scenario) -> None:
    """A good fetch brings a valid, a revoked and a forged ROA, and then the manifest vanishes.

    The fetch was good, so the cache holds all three. Being there does not make a ROA valid: the
    revoked and the forged one must stay rejected, while the valid one should stay in use.
    """
    ca = s.ta.ca("ca")
    good, revoked, forged = ca.roa("good"), ca.roa("revoked"), ca.roa("forged")
    s.fault(revoked, faults.revoked())
    s.fault(forged, faults.bad_signature())
    s.expect(revoked, invalid("cert.revoked"))
    s.expect(forged, invalid("cms.bad-signature"))
    s.step("The manifest is gone")
    s.fault(ca.manifest, faults.dropped())
    s.expect(good, valid())


@scenario(MUST, "RFC 9286 §6")
def delisted(s: Scenario) -> None:
    """A ROA is taken off the manifest, but neither revoked nor deleted.

    The ROA must no longer be used, although it was listed before and is still in the cache.
    """
    ca = s.ta.ca("ca")
    roa, _ = ca.roa("a"), ca.roa("other")
    s.step("The ROA is off the list")
    s.fault(roa, faults.unlisted())
    s.expect(roa, unlisted())


@scenario(MUST, "RFC 9286 §6", "RFC 9286 §6.2")
def first_manifest_is_late(s: Scenario) -> None:
    """A new CA's certificate is published before its manifest, which is there at the next run.

    Every new CA goes through this. The failed fetch has to be retried, though nothing has changed
    at the parent.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(ca.manifest, faults.dropped())
    s.expect(ca.manifest, missing(NO_MANIFEST))
    s.step("The manifest arrives")
    s.mend(ca.manifest)
    s.expect(roa, valid())
