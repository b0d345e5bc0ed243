"""One scenario for each part of the API that docs/writing-scenarios.md describes."""

from rpki_generator import der, faults
from rpki_scenarios import (
    MUST,
    OPEN,
    TRIMMING,
    Scenario,
    either,
    fetched,
    invalid,
    missing,
    scenario,
    valid,
)
from rpki_scenarios.rtr import cache_reset, serial_query
from rpki_scenarios.slurm import PrefixAssertion, PrefixFilter, set_member


@scenario(MUST, "RFC 9582 §4.3.2.2")
def max_length_40(s: Scenario) -> None:
    """An IPv4 prefix has maxLength 40.

    That would do for IPv6, but no IPv4 prefix is longer than 32 bits.
    """
    roa = s.ta.ca("ca").roa("a", "192.0.2.0/24")
    s.fault(roa.content, faults.set_field("ipv4.maxLength", der.integer(40)))
    s.expect(roa, invalid("roa.max-length"))


@scenario(MUST, "RFC 6487 §4.2")
def serial_one(s: Scenario) -> None:
    """A CA certificate has the serial number 1.

    It need only be positive, and unique for its issuer.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, faults.serial(1))
    s.expect(ca, valid())


@scenario(OPEN, "RFC 9286 §4.2.2")
def odd_name(s: Scenario) -> None:
    """A manifest lists a file whose name has an exclamation mark.

    The CA must not do that, but the RFC does not say how a validator reacts.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.roa("a"), faults.file_name("a!.roa"))
    s.expect(ca.manifest, either(invalid("manifest.file-name"), valid()))


@scenario(MUST, "RFC 6487 §7.2")
def claims_an_as(s: Scenario) -> None:
    """A CA claims an AS number that its parent does not hold.

    The RFCs reject the certificate. The validation-update drafts only disregard that number.
    """
    child = s.ta.ca("parent").ca("child")
    s.fault(child, faults.also_claims("AS65551"))
    s.expect(child, invalid("resources.overclaim"), under={TRIMMING: valid("resources.trimmed")})


@scenario(MUST, "RFC 9286 §6.4", "RFC 9286 §6.6")
def late_roa(s: Scenario) -> None:
    """A manifest lists a new ROA that arrives one visit late.

    The cached state should bridge the gap, and the failure must be forgotten afterwards.
    """
    ca = s.ta.ca("ca")
    s.step("The manifest is ahead of the ROA")
    roa = ca.roa("new")
    s.fault(roa, faults.dropped())
    s.expect(roa, missing())
    s.step("The ROA arrives")
    s.mend(roa)
    s.expect(roa, valid())


@scenario(MUST, "RFC 8182 §3.4.1", transport="rrdp")
def delta_forbidden(s: Scenario) -> None:
    """The next delta is answered with 403.

    A validator that cannot use the deltas must take the snapshot.
    """
    ca = s.ta.ca("ca")
    s.step("The delta is forbidden")
    ca.roa("new")
    s.fault(s.repo.delta, faults.http_status(403))
    s.expect(s.repo, fetched("fetch.http-status"))
    s.expect_request(s.repo.snapshot)


@scenario(MUST, "RFC 8210 §5.3")
def ahead_after_a_delta(s: Scenario) -> None:
    """A router takes a delta, and then asks for a serial that the cache has not reached.

    The cache has no record of that serial, so the router must be told to start again.
    """
    router = s.router(1)
    router.load()
    s.step("A ROA is added")
    s.ta.ca("ca").roa("new")
    router.update()
    router.send(serial_query(serial=+1))
    router.expect("rtr.unknown-serial", cache_reset())


@scenario(MUST, "RFC 8416 §3.1", "RFC 8416 §4.1")
def asn_as_string(s: Scenario) -> None:
    """An assertion's AS number is a string."""
    s.ta.ca("ca").roa("a", "192.0.2.0/24")
    file, entry = s.slurm(), PrefixAssertion("198.51.100.0/24", 65002)
    file.add(PrefixFilter("192.0.2.0/24"), entry, twin=True)
    file.fault("slurm.bad-asn", set_member("asn", "AS65002", of=entry))
