"""A manifest is current from thisUpdate until nextUpdate."""

from datetime import UTC, datetime, timedelta

from rpki_generator import der, faults
from rpki_scenarios import (
    BY_HASH,
    MUST,
    OPEN,
    Scenario,
    either,
    invalid,
    scenario,
    unreached,
    valid,
)
from rpki_scenarios.manifest._parts import STALE, update

_HOUR = timedelta(hours=1)
_DAY = timedelta(days=1)
_STALE_REPORTS = (
    "https://github.com/cloudflare/cfrpki/issues/95",
    "https://github.com/cloudflare/cfrpki/pull/96",
)
_ZONE_REPORTS = (
    "https://github.com/kristapsdz/rpki-client/issues/6",
    "https://github.com/rpki-client/rpki-client-portable",
)


@scenario(MUST, "RFC 9286 §6.3", "RFC 9286 §6.6", reports=_STALE_REPORTS)
def stale(s: Scenario) -> None:
    """A manifest is past its nextUpdate, while its EE certificate and the CRL are still good.

    The CA promised a new manifest by now, so this one may be a replay that hides newer objects.
    The fetch fails, and with nothing cached the CA's ROA is lost, though nothing is wrong with it.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(ca.manifest, faults.stale())
    s.expect(ca.manifest, invalid(STALE))
    s.expect(roa, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.3", "RFC 9286 §6.6")
def stale_successor(s: Scenario) -> None:
    """A good manifest is followed by one that is already stale, and lists one more ROA.

    The new ROA must not be used. The old one should stay, from the last good fetch.
    """
    ca, old, new = update(s, "The next manifest is stale")
    s.fault(ca.manifest, faults.stale())
    s.expect(ca.manifest, invalid(STALE))
    s.expect(old, valid())
    s.expect(new, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.3", "RFC 9286 §6.6")
def goes_stale(s: Scenario) -> None:
    """A manifest is accepted, and is still being served after its nextUpdate.

    Nothing has changed but the clock. Having accepted the file before is no reason to accept it
    now, and the cached copy is just as stale.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.vary(ca.manifest, faults.updates(next_update=_DAY))
    s.step("A minute before nextUpdate", after=_DAY - timedelta(minutes=1))
    s.expect(roa, valid())
    s.step("A minute after nextUpdate", after=timedelta(minutes=2))
    s.expect(roa, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.3")
def premature(s: Scenario) -> None:
    """A manifest's thisUpdate lies tomorrow, while its EE certificate is valid already.

    Either the CA's clock or the validator's is wrong. The fetch fails, as for a stale manifest.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest, faults.premature())
    s.expect(ca.manifest, invalid("manifest.premature"))


@scenario(MUST, "RFC 9286 §6.3", "RFC 9286 §6.6")
def premature_successor(s: Scenario) -> None:
    """A good manifest is followed by one that is dated tomorrow, and then by one dated today.

    The premature manifest is not used, and must not be remembered. A validator that recorded its
    thisUpdate would take the corrected manifest for a replay.
    """
    ca, old, new = update(s, "The next manifest is premature")
    s.fault(ca.manifest, faults.premature())
    s.expect(ca.manifest, invalid("manifest.premature"))
    s.expect(old, valid())
    s.step("The CA sets its clock right")
    s.mend(ca.manifest)
    s.expect(new, valid())


@scenario(MUST, "RFC 9286 §6.3")
def comes_of_age(s: Scenario) -> None:
    """A premature manifest is still being served once its thisUpdate has come.

    The same bytes are now current. A validator that remembers them as invalid loses the CA's
    objects until the CA issues another manifest.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(ca.manifest, faults.premature())
    s.expect(ca.manifest, invalid("manifest.premature"))
    s.step("Two days later", after=2 * _DAY)
    s.expect(ca.manifest, valid())
    s.expect(roa, valid())


@scenario(MUST, "RFC 9286 §4.4")
def times_differ_from_crl(s: Scenario) -> None:
    """A manifest's thisUpdate and nextUpdate both differ from those of its CRL.

    The issuer should keep them the same. A relying party must not reject the manifest for that.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.manifest, faults.updates(this_update=-2 * _DAY, next_update=3 * _DAY))
    s.expect(ca.manifest, valid())


@scenario(OPEN, "RFC 9589 §5", "RFC 5652 §11.3")
def signed_after_next_update(s: Scenario) -> None:
    """A current manifest claims to have been signed a day after its nextUpdate.

    The signing-time is not required to be correct, and no step of validation compares the two. CMS,
    though, leaves it to the recipient whether to accept a signing time.
    """
    ca = s.ta.ca("ca")
    late = der.time(ca.manifest.next_update + _DAY)
    s.vary(ca.manifest, faults.set_field("signingTime.attrValues.value", late))
    s.expect(ca.manifest, either(valid(), invalid("cms.signing-time-encoding")))


@scenario(MUST, "RFC 9286 §6.3", "RFC 9286 §4.2")
def next_update_in_2107(s: Scenario) -> None:
    """A manifest's nextUpdate lies in the year 2107.

    No limit is set on how long a manifest lasts. This date does not fit a 32-bit count of seconds,
    and with a two-digit year it would lie in the past.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.manifest, faults.updates(next_update=datetime(2107, 1, 1, tzinfo=UTC)))
    s.expect(ca.manifest, valid())


@scenario(MUST, "RFC 9286 §6.3", "RFC 5280 §4.1.2.5", reports=_ZONE_REPORTS)
def validator_west_of_utc(s: Scenario) -> None:
    """A manifest lasts two hours, and the validator's local time is six hours behind UTC.

    All times in the RPKI are UTC. A validator that reads them as local time finds this manifest
    premature. With manifests that last for days, such a mistake shows only now and then.
    """
    ca = s.ta.ca("ca")
    short = faults.updates(this_update=-_HOUR, next_update=_HOUR)
    s.vary(ca.manifest, short, faults.validity(not_after=_HOUR))
    s.vary(ca.crl, short)
    s.time_zone("CST6")
    s.expect(ca.manifest, valid())


@scenario(MUST, "RFC 9286 §6.3", reports=_ZONE_REPORTS)
def validator_east_of_utc(s: Scenario) -> None:
    """A manifest has an hour left, and the validator's local time is six hours ahead of UTC.

    A validator that reads nextUpdate as local time finds the manifest stale, and drops the CA some
    hours early whenever the CA is slow to reissue.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.manifest, faults.updates(next_update=_HOUR))
    s.time_zone("OMST-6")
    s.expect(ca.manifest, valid())
