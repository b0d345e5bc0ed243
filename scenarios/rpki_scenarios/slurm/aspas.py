"""ASPA filters and assertions, in files of version 2."""

from rpki_scenarios import MUST, Scenario, scenario
from rpki_scenarios.slurm import AspaAssertion, AspaFilter, drop_member, set_member
from rpki_scenarios.slurm._parts import DRAFT, ERRORS, sound_file

_FILE, _FILTERS, _ASSERTIONS = f"{DRAFT} §2", f"{DRAFT} §3.1", f"{DRAFT} §3.2"


@scenario(MUST, _FILTERS)
def aspa_filter(s: Scenario) -> None:
    """An ASPA filter names an AS that has two ASPAs, and that is another's provider.

    All its own providers go. It stays the other customer's provider, and keeps its VRP.
    """
    ca = s.ta.ca("ca")
    ca.aspa("first", 65001, [65010, 65011])
    ca.aspa("second", 65001, [65012])
    ca.aspa("other", 65002, [65001])
    ca.roa("a", asn=65001)
    s.slurm(AspaFilter(65001))


@scenario(MUST, _ASSERTIONS)
def assert_aspa(s: Scenario) -> None:
    """A file asserts providers for a customer that has no ASPA.

    Routers get all of them.
    """
    s.slurm(AspaAssertion(65001, [65010, 65011, 4200000000]))


@scenario(MUST, _ASSERTIONS)
def assert_more_providers(s: Scenario) -> None:
    """A file asserts one old and one new provider for a customer that has an ASPA.

    An assertion is no implicit filter, so the provider that it leaves out stays.
    """
    s.ta.ca("ca").aspa("a", 65001, [65010, 65012])
    s.slurm(AspaAssertion(65001, [65011, 65012]))


@scenario(MUST, _ASSERTIONS)
def assert_aspa_twice(s: Scenario) -> None:
    """Two assertions of one file have the same customer.

    Each must be added, so the customer has the providers of both.
    """
    s.slurm(AspaAssertion(65001, [65011]), AspaAssertion(65001, [65010]))


@scenario(MUST, "RFC 8416 §3.2", _FILTERS, _ASSERTIONS)
def aspa_assertion_within_filter(s: Scenario) -> None:
    """A file filters a customer, and asserts providers for it.

    Filters come first, so the asserted providers replace the validated ones.
    """
    s.ta.ca("ca").aspa("a", 65001, [65010, 65011])
    s.slurm(AspaFilter(65001), AspaAssertion(65001, [65011, 65012]))


@scenario(MUST, _ASSERTIONS, ERRORS)
def aspa_own_provider(s: Scenario) -> None:
    """An ASPA assertion has its customer among the providers.

    The draft forbids that, as the profile of ASPA does.
    """
    entry = AspaAssertion(65001, [65010])
    edit = set_member("providerAsns", [65001, 65010], of=entry)
    sound_file(s, entry).fault("slurm.bad-providers", edit)


@scenario(MUST, _ASSERTIONS, ERRORS)
def aspa_providers_unsorted(s: Scenario) -> None:
    """The providers of an ASPA assertion are in descending order.

    The draft requires ascending order, and any deviation is an error.
    """
    entry = AspaAssertion(65001, [65010, 65011])
    edit = set_member("providerAsns", [65011, 65010], of=entry)
    sound_file(s, entry).fault("slurm.bad-providers", edit)


@scenario(MUST, _ASSERTIONS, ERRORS)
def aspa_provider_repeated(s: Scenario) -> None:
    """An ASPA assertion has one provider twice.

    Each must be unique. Passed on as it is, the list would make an illegal ASPA PDU.
    """
    entry = AspaAssertion(65001, [65010])
    edit = set_member("providerAsns", [65010, 65010], of=entry)
    sound_file(s, entry).fault("slurm.bad-providers", edit)


@scenario(MUST, _FILE, ERRORS)
def version_2_without_aspa_filters(s: Scenario) -> None:
    """A file of version 2 lacks aspaFilters.

    In that version, validationOutputFilters must have exactly three members.
    """
    edit = drop_member("aspaFilters", of="validationOutputFilters")
    sound_file(s, version=2).fault("slurm.missing-member", edit)


@scenario(MUST, "RFC 8416 §3.2", ERRORS)
def version_1_with_aspa_filters(s: Scenario) -> None:
    """A file of version 1 has an empty aspaFilters.

    An addition to the format needs a new version, even where the validator knows the addition.
    """
    edit = set_member("aspaFilters", [], of="validationOutputFilters")
    sound_file(s).fault("slurm.unknown-member", edit)
