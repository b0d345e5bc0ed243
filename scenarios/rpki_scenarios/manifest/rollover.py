"""Key rollover: two instances of a CA share a directory, each with its own manifest and CRL."""

from rpki_generator import faults
from rpki_generator.tree.objects.ca import Ca
from rpki_scenarios import (
    BY_HASH,
    MUST,
    OPEN,
    Scenario,
    either,
    invalid,
    missing,
    scenario,
    unreached,
    valid,
)
from rpki_scenarios.manifest._parts import LOW_NUMBER, STALE

_RESOURCES = "192.0.2.0/24, AS64500"
_STAGING_REPORTS = (
    "https://github.com/NLnetLabs/krill/issues/749",
    "https://github.com/NLnetLabs/routinator/issues/669",
)


def _new_key(s: Scenario, current: Ca) -> Ca:
    """The NEW instance as it enters the staging period, with only a CRL on its manifest."""
    new = s.ta.ca("new-key", _RESOURCES, directory=current.directory)
    s.no_witness(new)
    return new


@scenario(MUST, "RFC 9286 §6.1", "RFC 6489 §2")
def shared_directory(s: Scenario) -> None:
    """Two instances of a CA publish in one directory, and each lists a ROA of its own.

    Each instance's files are absent from the other's manifest. A validator that deletes unlisted
    files, or reads only one manifest per directory, loses one of the two ROAs.
    """
    old = s.ta.ca("old-key", _RESOURCES)
    s.expect(old.roa("a"), valid())
    s.expect(_new_key(s, old).roa("b"), valid())


@scenario(MUST, "RFC 6489 §2", "RFC 9286 §6.1")
def key_rollover(s: Scenario) -> None:
    """A CA with a ROA and a child rolls its key, step by step.

    The new instance overwrites the old one's files under the same names, and the child does
    nothing at all. No payload may drop out at any step. The new instance numbers its manifests
    from 1, and adds a ROA that shows that it is in use.
    """
    old = s.ta.ca("old-key", _RESOURCES)
    roa, child = old.roa("a", "192.0.2.0/25", asn=64510), old.ca("child", _RESOURCES)
    s.step("Staging: the new key publishes a manifest and a CRL")
    new = _new_key(s, old)
    s.step("The new key takes over the products")
    old.withdraw(roa, revoke=False)
    old.withdraw(child, revoke=False)
    s.expect(new.roa("a", "192.0.2.0/25", asn=64510), valid())
    s.expect(new.certify(child, "child"), valid())
    s.expect(new.roa("b"), valid())
    s.step("The old key is revoked, and its files go")
    s.ta.withdraw(old)
    old.manifest.apply(faults.dropped())
    old.crl.apply(faults.dropped())
    s.expect(child.manifest, valid())


@scenario(MUST, "RFC 9286 §6.1", "RFC 6489 §2", reports=_STAGING_REPORTS)
def staged_key_goes_stale(s: Scenario) -> None:
    """A rollover was begun and forgotten, and the manifest of the new key is stale.

    Each instance is processed by itself. The fetch fails for the new key, which has no products,
    and the ROA of the current key in the same directory stays.
    """
    current = s.ta.ca("old-key", _RESOURCES)
    new = _new_key(s, current)
    s.fault(new.manifest, faults.stale())
    s.expect(new.manifest, invalid(STALE))
    s.expect(current.roa("a"), valid())


@scenario(MUST, "RFC 9286 §6.1", "RFC 9286 §6.4")
def old_key_lacks_a_file(s: Scenario) -> None:
    """Of two instances in one directory, the one that is listed first has a file missing.

    The failure belongs to that instance and not to the directory. Its other ROA is lost, and the
    ROA of the new key is not.
    """
    old = s.ta.ca("old-key", _RESOURCES)
    gone, other = old.roa("gone"), old.roa("other")
    s.fault(gone, faults.dropped())
    s.expect(gone, missing())
    s.expect(other, unreached(), under={BY_HASH: valid()})
    s.expect(_new_key(s, old).roa("a"), valid())


@scenario(OPEN, "RFC 9286 §4.2.1", "RFC 9981 §1")
def new_key_under_old_names(s: Scenario) -> None:
    """A CA replaces its key at a stroke, and manifest 1 of the new key overwrites manifest 100.

    RFC 9981 has a new key start its own numbers, but RFC 9286 counts them "for a given publication
    point". A validator that tracks manifest numbers by URI sees a replay, and has no valid cached
    state left.
    """
    old = s.ta.ca("old-key", _RESOURCES)
    roa = old.roa("a")
    s.vary(old.manifest, faults.numbered(100))
    s.step("The new key replaces the old")
    s.ta.withdraw(old)
    for product in (old.manifest, old.crl, roa):
        product.apply(faults.dropped())
    new = _new_key(s, old)
    new.roa("b")
    s.vary(new.manifest, faults.file_name(old.manifest.file_name))
    s.expect(new.manifest, either(valid(), invalid(LOW_NUMBER)))
