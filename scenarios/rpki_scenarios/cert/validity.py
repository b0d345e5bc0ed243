"""Validity periods: how they are written, and what the passing of time does to them."""

from datetime import UTC, datetime, timedelta

from rpki_generator import der, faults
from rpki_scenarios import (
    MUST,
    OPEN,
    Scenario,
    either,
    invalid,
    scenario,
    valid,
)
from rpki_scenarios.cert._parts import (
    NO_EXPIRY,
)


@scenario(MUST, "RFC 6487 §7.2", "RFC 6487 §4.6.2")
def expired(s: Scenario) -> None:
    """A CA certificate expired twenty minutes ago.

    Its manifest, CRL and ROA are all current, but no valid path leads to them.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.expired())
    s.expect(ca, invalid("cert.expired"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 6488 §3")
def ee_expired(s: Scenario) -> None:
    """The EE certificate of a ROA expired twenty minutes ago.

    A ROA has no dates of its own. It ends when its certificate does.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.expired())
    s.expect(roa, invalid("cert.expired"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 6487 §4.6.1")
def not_yet_valid(s: Scenario) -> None:
    """A CA certificate becomes valid tomorrow.

    Until then nothing below it counts, though the objects there are already valid by their own
    dates.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.not_yet_valid())
    s.expect(ca, invalid("cert.not-yet-valid"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 6488 §3")
def ee_not_yet_valid(s: Scenario) -> None:
    """The EE certificate of a ROA becomes valid tomorrow.

    A CA may publish a ROA ahead of time. Its payload must not reach routers before it is valid.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.not_yet_valid())
    s.expect(roa, invalid("cert.not-yet-valid"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 5280 §4.1.2.5")
def validity_reversed(s: Scenario) -> None:
    """A CA certificate begins tomorrow and ended yesterday.

    The present lies between the two dates, but in no period that runs from notBefore to notAfter.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.validity(not_before=timedelta(days=1), not_after=timedelta(days=-1)))
    s.expect(ca, invalid("cert.validity-reversed"))


@scenario(MUST, "RFC 6487 §4.6.2", "RFC 6487 §4.6")
def outlives_issuer(s: Scenario) -> None:
    """A CA certificate ends years after that of its issuer.

    Validity periods need not nest. All that counts is that each certificate is valid now.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, faults.validity(not_after=timedelta(days=1500)))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §4.6.1")
def ee_predates_issuer(s: Scenario) -> None:
    """The EE certificate of a ROA began a year before that of its CA.

    This is the normal state once a CA's certificate has been renewed.
    """
    roa = s.ta.ca("ca").roa("a")
    s.vary(roa.ee, faults.validity(not_before=timedelta(days=-400)))
    s.expect(roa, valid())


@scenario(MUST, "RFC 5280 §4.1.2.5.1", "RFC 6487 §4.6")
def ends_in_2049(s: Scenario) -> None:
    """A CA certificate ends in the last second of 2049.

    That is the latest date that UTCTime can hold, and is past the end of 32-bit Unix time. The year
    49 means 2049.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, faults.validity(not_after=datetime(2049, 12, 31, 23, 59, 59, tzinfo=UTC)))
    s.expect(ca, valid())


@scenario(MUST, "RFC 5280 §4.1.2.5", "RFC 6487 §4.6")
def ends_in_2050(s: Scenario) -> None:
    """A CA certificate ends in the first second of 2050.

    From then on dates are GeneralizedTime, so its two dates have different types.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, faults.validity(not_after=datetime(2050, 1, 1, tzinfo=UTC)))
    s.expect(ca, valid())


@scenario(MUST, "RFC 5280 §4.1.2.5", "RFC 6487 §4.6.2")
def ee_never_ends(s: Scenario) -> None:
    """The EE certificate of a ROA ends on 31 December 9999.

    This is the standard way to say that there is no end. It overflows clocks that count nanoseconds
    in 64 bits.
    """
    roa = s.ta.ca("ca").roa("a")
    s.vary(roa.ee, faults.validity(not_after=NO_EXPIRY))
    s.expect(roa, valid())


@scenario(MUST, "RFC 5280 §4.1.2.5.1", "RFC 6487 §4.6.1")
def begins_in_1950(s: Scenario) -> None:
    """A CA certificate begins on 1 January 1950.

    In UTCTime the year 50 means 1950. A parser with a different pivot year reads 2050, and one with
    unsigned timestamps cannot represent the date.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, faults.validity(not_before=datetime(1950, 1, 1, tzinfo=UTC)))
    s.expect(ca, valid())


@scenario(MUST, "RFC 5280 §4.1.2.5.1", "RFC 6487 §7.2")
def ends_in_utc_year_50(s: Scenario) -> None:
    """A CA certificate ends in the UTCTime year 50.

    Its issuer meant 2050, but that needs GeneralizedTime. As written, it ends in 1950, before it
    begins.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("notAfter", der.Node(der.UTC_TIME, b"500601000000Z")))
    s.expect(ca, invalid("cert.validity-reversed"))


@scenario(OPEN, "RFC 5280 §4.1.2.5")
def generalized_time_before_2050(s: Scenario) -> None:
    """A CA certificate gives a date in 2049 as GeneralizedTime.

    Issuers must use UTCTime through 2049, yet applications must be able to process either type.
    Some validators therefore reject the certificate, and others accept it.
    """
    ca = s.ta.ca("ca")
    s.fault(
        ca, faults.set_field("notAfter", der.generalized_time(datetime(2049, 6, 1, tzinfo=UTC)))
    )
    s.expect(ca, either(invalid("cert.time-encoding"), valid()))


@scenario(MUST, "RFC 5280 §4.1.2.5", "RFC 6487 §7.2")
def date_as_text(s: Scenario) -> None:
    """The notAfter of a CA certificate is a PrintableString.

    It has the digits of a good date, but a time is either UTCTime or GeneralizedTime.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.retag("notAfter", der.PRINTABLE_STRING))
    s.expect(ca, invalid("cert.time-encoding"))


@scenario(MUST, "RFC 5280 §4.1.2.5", "RFC 6487 §7.2")
def ends_on_30_february(s: Scenario) -> None:
    """A CA certificate ends on 30 February.

    There is no such day, so the certificate has no validity period. Date routines that roll over
    into March hide the error.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("notAfter", der.Node(der.UTC_TIME, b"490230000000Z")))
    s.expect(ca, invalid("der.time-format"))


@scenario(MUST, "RFC 6487 §7.2")
def expires_between_runs(s: Scenario) -> None:
    """A CA certificate expires while nothing in the repository changes.

    There is nothing new to fetch. A validator that keeps its verdicts on unchanged files must still
    look at the clock.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.validity(not_after=timedelta(hours=6)))
    s.expect(ca, valid())
    s.step("The certificate has expired", after=timedelta(hours=12))
    s.expect(ca, invalid("cert.expired"))


@scenario(MUST, "RFC 5280 §4.1.2.5", "RFC 6487 §7.2")
def ee_last_second(s: Scenario) -> None:
    """The clock reaches the notAfter of a ROA's EE certificate, and then passes it.

    Both ends belong to the validity period. The ROA is valid at that very second, and invalid one
    second later.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.validity(not_after=timedelta(hours=6)))
    s.step("It is exactly notAfter", after=timedelta(hours=6))
    s.expect(roa, valid())
    s.step("One second later", after=timedelta(seconds=1))
    s.expect(roa, invalid("cert.expired"))


@scenario(MUST, "RFC 5280 §4.1.2.5", "RFC 6487 §7.2")
def ee_first_second(s: Scenario) -> None:
    """The clock reaches the notBefore of a ROA that was published early.

    The file has not changed since it was rejected. It is valid from that very second, so the
    rejection must not be remembered.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.validity(not_before=timedelta(hours=6)))
    s.expect(roa, invalid("cert.not-yet-valid"))
    s.step("It is exactly notBefore", after=timedelta(hours=6))
    s.expect(roa, valid())


@scenario(MUST, "RFC 6487 §7.2", "RFC 6481 §2.2")
def renewed_after_expiry(s: Scenario) -> None:
    """An expired CA certificate is replaced by a current one for the same key.

    Nothing at the CA's own publication point changes, and all of it becomes valid.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.expired())
    s.expect(ca, invalid("cert.expired"))
    s.step("The parent renews the certificate")
    s.mend(ca)
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §7.2", "RFC 9286 §6.4")
def replaced_by_expired(s: Scenario) -> None:
    """A good CA certificate is replaced by one that has expired.

    The fetch of the parent's publication point succeeds, so the validator does not fall back on its
    cache. The earlier certificate is revoked and no longer on the manifest.
    """
    ca = s.ta.ca("ca")
    s.step("The parent reissues the certificate with a past notAfter")
    s.fault(ca, faults.expired())
    s.expect(ca, invalid("cert.expired"))
