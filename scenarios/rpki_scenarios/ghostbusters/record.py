"""A record as a signed object, among the other files of its CA."""

from rpki_generator import faults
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
from rpki_scenarios.ghostbusters._parts import NAME, specimen, vcard


@scenario(
    MUST,
    "RFC 9286 §6.4",
    "RFC 9286 §6.5",
    "RFC 6493 §7",
    reports=("https://github.com/cloudflare/cfrpki/issues/80",),
)
def beside_roa(s: Scenario) -> None:
    """A manifest lists a ROA and a good Ghostbusters record.

    A validator that does not implement these records only has to find the file and check its hash.
    It must still accept the CA's other objects.
    """
    record = s.extra(specimen(s))
    s.expect(record.issuer.roa("a"), valid())
    s.expect(record, valid())


@scenario(MUST, "RFC 6493 §1")
def several_records(s: Scenario) -> None:
    """A CA publishes two records, with different contacts.

    A CA has one manifest and one CRL, but may have any number of Ghostbusters records.
    """
    first = specimen(s)
    second = first.issuer.ghostbusters("second")
    s.vary(second.content, vcard(NAME, "EMAIL:security@example.com"))
    s.expect(first, valid())
    s.expect(second, valid())


@scenario(MUST, "RFC 9286 §6.4", "RFC 9286 §6.6")
def record_missing(s: Scenario) -> None:
    """A record is on the manifest, and is not served.

    The fetch fails if any listed file is missing, even one of a type that the validator has no use
    for. So the CA's ROA is lost.
    """
    record = specimen(s)
    roa = record.issuer.roa("a")
    s.fault(record, faults.dropped())
    s.expect(record, missing())
    s.expect(roa, unreached(), under={BY_HASH: valid()})


@scenario(OPEN, "RFC 6493 §6", "RFC 6493 §7")
def ee_lists_resources(s: Scenario) -> None:
    """A record's EE certificate lists its CA's resources instead of inheriting them.

    The CA has to use ``inherit``, but that is not among the checks that a validator is told to
    make. The CA's ROA stays either way.
    """
    record = specimen(s)
    s.fault(record.ee, faults.claims(str(record.issuer.held)))
    s.expect(record, either(invalid("ghostbusters.ee-not-inherit"), valid()))


@scenario(MUST, "RFC 6493 §7", "RFC 6488 §3")
def bad_signature(s: Scenario) -> None:
    """A record is signed with a key other than that of its EE certificate.

    Its contact details cannot be trusted. The CA's ROA does not depend on them.
    """
    record = specimen(s)
    s.fault(record, faults.bad_signature())
    s.expect(record, invalid("cms.bad-signature"))


@scenario(MUST, "RFC 6493 §7", "RFC 9286 §6")
def expires_as_roa_is_added(s: Scenario) -> None:
    """A CA adds a ROA, on a manifest that lists a record which has expired.

    An expired Ghostbusters record does not make the fetch fail. A validator that fell back to its
    cache because of it would miss the new ROA.
    """
    record = specimen(s)
    s.step("The record has expired, and there is a new ROA")
    s.fault(record.ee, faults.expired())
    s.expect(record, invalid("cert.expired"))
    s.expect(record.issuer.roa("new"), valid())
