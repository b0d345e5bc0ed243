"""When a CRL is current, and how its times are written."""

from datetime import UTC, datetime, timedelta

from rpki_generator import der, faults
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, unreached, valid


@scenario(
    MUST,
    "RFC 5280 §6.3.3",
    "RFC 9829 §3.2",
    "RFC 9286 §6.2",
    reports=(
        "https://github.com/NLnetLabs/routinator/issues/274",
        "https://github.com/RIPE-NCC/rpki-validator-3/issues/162",
    ),
)
def stale(s: Scenario) -> None:
    """A current manifest lists a CRL that is past its nextUpdate.

    Nobody can tell what has been revoked since. The manifest's own EE certificate cannot be
    validated, so the fetch fails and the CA yields nothing.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(ca.crl, faults.stale())
    s.expect(ca.crl, invalid("crl.stale"))
    s.expect(roa, unreached())


@scenario(MUST, "RFC 5280 §6.3.3", "RFC 9829 §3.2", "RFC 9286 §6.6")
def stale_successor(s: Scenario) -> None:
    """A good CRL is followed by a stale one, and then by a good one again.

    The ROA that was published with the stale CRL must not be used yet. The earlier ROA should stay
    in use, since the cached manifest and CRL are still current.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old")
    s.step("The next CRL is stale")
    new = ca.roa("new")
    s.fault(ca.crl, faults.stale())
    s.expect(ca.crl, invalid("crl.stale"))
    s.expect(old, valid())
    s.expect(new, unreached())
    s.step("The CRL is current again")
    s.mend(ca.crl)
    s.expect(new, valid())


@scenario(MUST, "RFC 5280 §6.3.3", "RFC 9286 §6.6")
def goes_stale_in_cache(s: Scenario) -> None:
    """A CRL runs out while its manifest is still current and the repository does not change.

    There is nothing new to fetch, and the cached copy is just as stale. A validator that keeps
    its verdicts for unchanged files must still look at the clock.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(ca.crl, faults.updates(next_update=timedelta(hours=6)))
    s.step("A day passes", after=timedelta(days=1))
    s.expect(ca.crl, invalid("crl.stale"))
    s.expect(roa, unreached())


@scenario(MUST, "RFC 5280 §6.3.3", "RFC 9829 §3.2")
def stale_at_trust_anchor(s: Scenario) -> None:
    """The trust anchor's CRL is past its nextUpdate.

    The trust anchor's own certificate is exempt from revocation checks, but the certificates that
    it issued are not. Its whole tree is lost.
    """
    s.fault(s.ta.crl, faults.stale())
    s.expect(s.ta.crl, invalid("crl.stale"))
    s.expect(s.sibling, unreached())


@scenario(OPEN, "RFC 5280 §5.1.2.4", "RFC 5280 §6.3.3")
def premature(s: Scenario) -> None:
    """A CRL's thisUpdate is tomorrow.

    It cannot have been issued yet, and most libraries refuse it. The validation algorithm,
    though, compares the clock with nextUpdate alone.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.premature())
    s.expect(ca.crl, either(invalid("crl.premature"), valid()))


@scenario(MUST, "RFC 6487 §5", "RFC 6487 §9", "RFC 5280 §5.1.2.5")
def next_update_absent(s: Scenario) -> None:
    """A CRL has no nextUpdate.

    Such a CRL would never go stale, so it could be replayed for ever. RFC 5280 requires the issuer
    to include nextUpdate, but does not say what clients do without it. The RPKI profile settles
    that: a CRL must be consistent with RFC 5280, and relying parties must reject one that does not
    conform.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.remove_field("nextUpdate"))
    s.expect(ca.crl, invalid("crl.next-update-missing"))


@scenario(MUST, "RFC 5280 §5.1", "RFC 9829 §3.2")
def no_times(s: Scenario) -> None:
    """A CRL has neither thisUpdate nor nextUpdate.

    The ASN.1 makes only nextUpdate optional. Without thisUpdate the CRL is malformed, even though
    its signature is good.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.remove_field("thisUpdate"), faults.remove_field("nextUpdate"))
    s.expect(ca.crl, invalid("crl.malformed"))


@scenario(MUST, "RFC 5280 §4.1.2.5.1", "RFC 5280 §6.3.3")
def next_update_1950(s: Scenario) -> None:
    """A CRL's nextUpdate is a UTCTime in the year 50.

    That is 1950, long before its thisUpdate. A library whose pivot for two-digit years is 69 or 70
    reads 2050, and finds the CRL current.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.updates(next_update=datetime(1950, 6, 1, tzinfo=UTC)))
    s.expect(ca.crl, invalid("crl.times-reversed"))


@scenario(MUST, "RFC 5280 §5.1.2.5", "RFC 5280 §4.1.2.5.1")
def next_update_2049(s: Scenario) -> None:
    """A CRL's nextUpdate is the last second of 2049.

    This is the latest UTCTime, and lies beyond what 32 bits of Unix time can hold.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.crl, faults.updates(next_update=datetime(2049, 12, 31, 23, 59, 59, tzinfo=UTC)))
    s.expect(ca.crl, valid())


@scenario(MUST, "RFC 5280 §5.1.2.5")
def next_update_2050(s: Scenario) -> None:
    """A CRL's nextUpdate is the first second of 2050.

    From then on it is a GeneralizedTime, here beside a thisUpdate in UTCTime. Applications must
    be able to process both.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.crl, faults.updates(next_update=datetime(2050, 1, 1, tzinfo=UTC)))
    s.expect(ca.crl, valid())


@scenario(OPEN, "RFC 5280 §5.1.2.4")
def this_update_generalized(s: Scenario) -> None:
    """A CRL's thisUpdate, before 2050, is written as GeneralizedTime.

    The CA must use UTCTime, so the CRL breaks the profile. The same paragraph tells applications
    to be able to process either type.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.set_field("thisUpdate", der.generalized_time(ca.crl.this_update)))
    s.expect(ca.crl, either(invalid("crl.time-encoding"), valid()))


@scenario(MUST, "RFC 9286 §4.4", "RFC 5280 §6.3.3")
def older_than_certificates(s: Scenario) -> None:
    """A current CRL was issued before any certificate that it covers, and before its manifest.

    A CRL is good until its nextUpdate, however old it is. That its times differ from the
    manifest's is expressly no reason to reject.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.crl, faults.updates(this_update=timedelta(days=-400)))
    s.expect(ca.crl, valid())


@scenario(MUST, "RFC 5280 §5.1.2.5", "RFC 9829 §3.2")
def next_update_moves_closer(s: Scenario) -> None:
    """A CRL that was to last a year is followed by one that lasts a day, and revokes a ROA.

    CAs are advised against this, but the manifest says which CRL is current. Keeping the CRL with
    the later nextUpdate would hide the revocation for a year.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old")
    s.vary(ca.crl, faults.updates(next_update=timedelta(days=365)))
    s.step("The next CRL runs out sooner")
    new = ca.roa("new")
    s.vary(ca.crl, faults.updates(next_update=timedelta(days=1)))
    s.fault(old, faults.revoked())
    s.expect(old, invalid("cert.revoked"))
    s.expect(new, valid())
