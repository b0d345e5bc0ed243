"""A new manifest must be newer than the last good one, by its number and by its thisUpdate.

A relying party MUST verify both, but falling back to the cached objects when a check fails is only
a SHOULD. The harness can observe only the fallback, so a validator that accepts the replay gets an
advisory.
"""

from datetime import timedelta

from rpki_generator import der, faults
from rpki_scenarios import (
    BY_HASH,
    MUST,
    OPEN,
    SHOULD,
    Scenario,
    either,
    invalid,
    scenario,
    unlisted,
    unreached,
    valid,
)
from rpki_scenarios.manifest._parts import EARLY_UPDATE, LOW_NUMBER, update

_REPORTS = (
    "https://github.com/NICMx/FORT-validator/issues/180",
    "https://github.com/dragonresearch/rpki.net/issues/424",
)


@scenario(SHOULD, "RFC 9286 §4.2.1", "RFC 9286 §6.6", reports=_REPORTS)
def number_falls(s: Scenario) -> None:
    """Manifest 5 is followed by manifest 4, which is dated later and lists another ROA instead.

    A CA does this when it is restored from a backup. The validator should stay with manifest 5
    and its ROA, though one with an empty cache would take manifest 4.
    """
    ca, old, new = update(s, "The number falls", faults.numbered(5))
    ca.withdraw(old)
    s.fault(ca.manifest, faults.numbered(4))
    s.expect(ca.manifest, either(invalid(LOW_NUMBER), valid()))
    s.expect(new, unreached(), under={BY_HASH: unlisted()})


@scenario(SHOULD, "RFC 9286 §4.2.1", "RFC 9286 §6.6", reports=_REPORTS)
def number_repeats(s: Scenario) -> None:
    """Manifest 5 is followed by another manifest 5, which is dated later and lists one more ROA.

    The number has to be higher, so the validator should stay with the first. The tree-validation
    and local-cache profiles have no such rule, and accept the later manifest.
    """
    ca, _, new = update(s, "The number stays", faults.numbered(5))
    s.fault(ca.manifest, faults.numbered(5))
    s.expect(ca.manifest, either(invalid(LOW_NUMBER), valid()))
    s.expect(new, unreached(), under={BY_HASH: valid()})


@scenario(SHOULD, "RFC 9286 §4.2.1", "RFC 9286 §6.6")
def this_update_falls(s: Scenario) -> None:
    """The next manifest has a higher number, and a thisUpdate before that of the last.

    The number and thisUpdate both have to increase, and are checked separately. The validator
    should stay with the cached objects.
    """
    ca, _, new = update(s, "thisUpdate goes back")
    s.fault(ca.manifest, faults.updates(this_update=timedelta(hours=-3)))
    s.expect(ca.manifest, either(invalid(EARLY_UPDATE), valid()))
    s.expect(new, unreached(), under={BY_HASH: valid()})


@scenario(OPEN, "RFC 9286 §4.2.1")
def this_update_repeats(s: Scenario) -> None:
    """The next manifest has a higher number, and the same thisUpdate as the last.

    A busy CA can issue two manifests in one second. A relying party must verify that thisUpdate
    is greater, but is told what to do only where it is smaller.
    """
    ca = s.ta.ca("ca")
    first = ca.manifest.this_update
    s.step("thisUpdate stays")
    ca.roa("new")
    s.fault(ca.manifest, faults.updates(this_update=first))
    s.expect(ca.manifest, either(invalid(EARLY_UPDATE), valid()))


@scenario(SHOULD, "RFC 9286 §4.2.1", "RFC 9286 §6.6")
def number_and_date_repeat(s: Scenario) -> None:
    """The next manifest has the number and the thisUpdate of the last, and lists one more ROA.

    By those two fields it is the manifest that the validator has, and only its content shows that
    it is not. Its number is not higher, so the validator should stay with the cached objects.
    """
    ca = s.ta.ca("ca")
    number, date = der.integer(ca.manifest.number), ca.manifest.this_update
    s.step("The number and thisUpdate stay")
    ca.roa("new")
    s.fault(ca.manifest, faults.updates(this_update=date))
    s.fault(ca.manifest.content, faults.set_field("manifestNumber", number))
    s.expect(ca.manifest, either(invalid(LOW_NUMBER, EARLY_UPDATE), valid()))


@scenario(SHOULD, "RFC 9286 §4.2.1", "RFC 9286 §8")
def replayed_point(s: Scenario) -> None:
    """A CA replaces a ROA, and then the server goes back to all the files that it had before.

    They are consistent, well signed and still current, and their CRL does not yet revoke the old
    ROA. Only the validator's memory of the newer manifest keeps that ROA from coming back.
    """
    ca, old, new = update(s, "One ROA replaces another")
    ca.withdraw(old)
    s.step("The first files are served again")
    s.fault(ca.point, faults.old_copy(1))
    s.expect(ca.manifest, either(invalid(LOW_NUMBER, EARLY_UPDATE), valid()))
    s.expect(new, valid())


@scenario(MUST, "RFC 9286 §4.2.1", "RFC 9286 §6")
def unchanged_is_no_replay(s: Scenario) -> None:
    """A CA's manifest stays the same for three runs, while its child publishes a new ROA.

    Only a new manifest needs a higher number. Fetching the same one again is the usual case, and
    the validator still has to process the CA's children.
    """
    ca = s.ta.ca("ca")
    child = ca.ca("child")
    s.step("Nothing changes")
    s.expect(ca.manifest, valid())
    s.step("The child adds a ROA")
    s.expect(child.roa("new"), valid())


@scenario(MUST, "RFC 9286 §4.2.1")
def number_overtakes_again(s: Scenario) -> None:
    """Manifest 5 is followed by manifest 4, and then by manifest 6.

    A CA that has lost track of its manifest number recovers by exceeding the highest one that it
    has used. Whether or not a validator accepted manifest 4, it has to accept manifest 6.
    """
    ca, _, new = update(s, "The number falls", faults.numbered(5))
    s.fault(ca.manifest, faults.numbered(4))
    s.expect(ca.manifest, either(invalid(LOW_NUMBER), valid()))
    s.step("The number is the highest yet")
    s.mend(ca.manifest)
    s.vary(ca.manifest, faults.numbered(6))
    s.expect(new, valid())
    s.expect(ca.roa("newest"), valid())


@scenario(OPEN, "RFC 9286 §4.2.1", "RFC 9981 §1")
def number_falls_after_expiry(s: Scenario) -> None:
    """Manifest 100 expires, and the CA starts again from 1 under the same file name.

    Some validators forget a number once its manifest has expired, and others never do. RFC 9981
    describes both behaviours, and lets a CA reset its number reliably by changing the file name.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.manifest, faults.numbered(100))
    s.step("Eight days later", after=timedelta(days=8))
    s.fault(ca.manifest, faults.numbered(1))
    s.expect(ca.manifest, either(invalid(LOW_NUMBER), valid()))
