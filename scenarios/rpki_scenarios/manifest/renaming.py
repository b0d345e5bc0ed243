"""A CA that gives its manifest a new file name starts its numbers afresh (RFC 9981)."""

from datetime import timedelta

from rpki_generator import faults, oids, x509
from rpki_scenarios import (
    BY_HASH,
    MUST,
    SHOULD,
    Scenario,
    either,
    invalid,
    scenario,
    unlisted,
    unreached,
    valid,
)
from rpki_scenarios.manifest._parts import (
    EARLY_UPDATE,
    LARGEST_NUMBER,
    LOW_NUMBER,
    relocate,
    update,
)

_RENAMED = valid("manifest.renamed")
_NEW_NAME = faults.file_name("renamed.mft")


@scenario(MUST, "RFC 9981 §2", "RFC 9286 §6.2")
def renamed(s: Scenario) -> None:
    """A CA's new certificate names another manifest file, whose number follows on from the last.

    The validator has to follow the certificate, and to alert its operator to the change.
    """
    ca, _, new = update(s, "The manifest has a new name")
    s.vary(ca.manifest, _NEW_NAME)
    s.expect(ca.manifest, _RENAMED)
    s.expect(new, valid())


@scenario(MUST, "RFC 9981 §2", "RFC 9981 §5")
def renamed_and_renumbered(s: Scenario) -> None:
    """Manifest 100 is followed by manifest 1, under a new file name.

    The manifest must not be rejected for its lower number. The tree-validation and local-cache
    profiles pick the highest number whatever the name, and so keep the old manifest until it
    expires.
    """
    ca, _, new = update(s, "The manifest has a new name and number 1", faults.numbered(100))
    s.vary(ca.manifest, _NEW_NAME, faults.numbered(1))
    s.expect(ca.manifest, _RENAMED)
    s.expect(new, valid(), under={BY_HASH: unlisted()})


@scenario(MUST, "RFC 9981 §2", "RFC 9981 §1")
def trust_anchor_renumbered(s: Scenario) -> None:
    """A trust anchor's manifest has reached the largest number, and starts again under a new name.

    Any other CA could roll its key. To do that, a trust anchor would need a new TAL at every
    relying party, and this is the case for which RFC 9981 was written.
    """
    s.vary(s.ta.manifest, faults.numbered(LARGEST_NUMBER))
    s.step("The manifest has a new name and number 1")
    s.vary(s.ta.manifest, _NEW_NAME, faults.numbered(1))
    s.expect(s.ta.manifest, _RENAMED)
    s.expect(s.ta.roa("new"), valid(), under={BY_HASH: unlisted()})


@scenario(SHOULD, "RFC 9286 §4.2.1", "RFC 9981 §2", "RFC 9981 §8")
def renamed_and_backdated(s: Scenario) -> None:
    """A manifest under a new name has a thisUpdate before that of the last.

    A new name resets the number and nothing else. At the change of name, thisUpdate is the only
    guard against a replay, so the validator should stay with the cached objects.
    """
    ca, _, new = update(s, "The manifest has a new name and an earlier date")
    s.fault(ca.manifest, _NEW_NAME, faults.updates(this_update=timedelta(hours=-3)))
    s.expect(ca.manifest, either(invalid(EARLY_UPDATE), valid()))
    s.expect(new, unreached(), under={BY_HASH: valid()})


@scenario(SHOULD, "RFC 9286 §4.2.1", "RFC 9981 §2")
def number_falls_after_renaming(s: Scenario) -> None:
    """A manifest is renamed with number 10, and the next under that name has number 9.

    The number check is left out once, at the change of name, and then applies again.
    """
    ca, _, _ = update(s, "The manifest has a new name")
    s.vary(ca.manifest, _NEW_NAME, faults.numbered(10))
    s.step("The number falls")
    s.fault(ca.manifest, faults.numbered(9))
    s.expect(ca.manifest, either(invalid(LOW_NUMBER), valid()))
    s.expect(ca.roa("newest"), unreached(), under={BY_HASH: unlisted()})


@scenario(SHOULD, "RFC 9981 §3", "RFC 9286 §4.2.1")
def old_name_still_in_certificate(s: Scenario) -> None:
    """A manifest is renamed and renumbered, but the CA's certificate also keeps the old name.

    The name counts as changed only if the old one appears in none of the certificate's manifest
    URIs. So the manifest number is not reset, and the validator should stay with the cached
    objects.
    """
    ca, _, new = update(s, "The certificate gives two manifest names", faults.numbered(100))
    former = x509.access(oids.RPKI_MANIFEST, f"{s.endpoints.https}/copies/{ca.manifest.file_name}")
    s.fault(ca, faults.add_field("subjectInfoAccess.extnValue.value", "former", former))
    s.fault(ca.manifest, _NEW_NAME, faults.numbered(1))
    s.expect(ca.manifest, either(invalid(LOW_NUMBER), valid()))
    s.expect(new, unreached(), under={BY_HASH: unlisted()})


@scenario(MUST, "RFC 9286 §6.2", "RFC 9286 §6.1")
def directory_changes(s: Scenario) -> None:
    """A CA keeps its key and moves to another directory, where it adds a ROA.

    Its new certificate says where to look. A validator that indexes its cache by key must not go on
    looking in the old place.
    """
    ca, old, new = update(s, "The CA has moved")
    relocate(ca, f"{s.repo.uri}moved/")
    s.expect(old, valid())
    s.expect(new, valid())


@scenario(SHOULD, "RFC 9981 §3", "RFC 9286 §4.2.1")
def directory_changes_and_number_falls(s: Scenario) -> None:
    """A CA moves to another directory, keeps its manifest's file name, and starts again from 1.

    The name is the last segment of the URI, and that has not changed. A validator that
    remembers numbers by the whole URI resets the count where it should not.
    """
    ca, _, new = update(s, "The CA has moved, and the number falls", faults.numbered(100))
    relocate(ca, f"{s.repo.uri}moved/")
    s.fault(ca.manifest, faults.numbered(1))
    s.expect(ca.manifest, either(invalid(LOW_NUMBER), valid()))
    s.expect(new, unreached(), under={BY_HASH: unlisted()})
