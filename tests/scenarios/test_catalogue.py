"""What holds for every scenario of the catalogue. Each is built once, and no validator runs."""

from collections import defaultdict

import pytest
from proofs import census
from proofs.survey import ENDPOINTS, build, digest, survey

from rpki_scenarios import catalogue, unreached
from rpki_scenarios.model.profiles import PROFILES
from rpki_validator.rules import all_rules, can_be_ignored, needs_inspect

pytestmark = pytest.mark.xdist_group("catalogue")

NEVER_FETCHED = {"crl/extra-extension": ["https://ca.example"]}  # An issuerAltName.
XML_NAMESPACE = "http://www.ripe.net"


@pytest.fixture(scope="module")
def facts():
    """Surveying derives each scenario's results under all six profiles, and raises if it cannot."""
    return {definition: survey(definition) for definition in catalogue.load()}


@pytest.fixture(scope="module")
def twins():
    """The digest of each scenario's twin, and what is not valid in it. Many twins are alike."""
    flaws, found = {}, {}
    for definition in catalogue.load():
        case = build(definition, twin=True)
        key = digest(case)
        if key not in flaws:
            flaws[key] = {flaw for profile in PROFILES for flaw in flaws_of(case, profile)}
        found[definition] = key, flaws[key]
    return found


def flaws_of(case, profile):
    """What is not valid in a case, except unreached files of a retired key that are not served."""
    for step, (result, *_) in zip(case.steps, case.expected(profile), strict=True):
        served = {file.hex() for view in step.record.served.values() for file in view.values()}
        for o in result.objects:
            retired = o.outcome == unreached() and o.sha256 not in served
            if not (o.outcome.is_valid or retired):
                yield f"{o.label} is {o.outcome} at step {step.number} under {profile}"


def nonempty(by_scenario):
    return {definition.id: sorted(found) for definition, found in by_scenario if found}


def test_no_two_scenarios_have_the_same_repository_files_and_routers(facts):
    alike = defaultdict(list)
    for definition, each in facts.items():
        alike[each.digest].append(definition.id)
    assert [group for group in alike.values() if len(group) > 1] == []


def test_a_fault_or_variation_sets_a_scenario_apart_from_its_twin(facts, twins):
    assert [
        d.id for d, each in facts.items() if each.is_changed and each.digest == twins[d][0]
    ] == []


def test_every_twin_is_wholly_valid_under_every_profile(twins):
    assert nonempty((definition, flaws) for definition, (_, flaws) in twins.items()) == {}


def test_every_rule_that_a_scenario_names_exists(facts):
    assert nonempty((d, each.named - all_rules().keys()) for d, each in facts.items()) == {}


def test_every_rule_that_a_scenario_expects_is_reached(facts):
    assert nonempty((definition, each.idle) for definition, each in facts.items()) == {}


def test_every_rule_is_expected_by_some_scenario(facts):
    """The rest are not in a validator's report, and test_planted_bugs.py accounts for them."""
    expected = (rules for each in facts.values() for rules in each.expected.values())
    reported = {rule for rule in all_rules() if can_be_ignored(rule) and not needs_inspect(rule)}
    assert set(filter(can_be_ignored, set().union(*expected))) == reported


def test_every_uri_that_can_be_fetched_is_on_a_port_of_the_harness(facts):
    ours = {*vars(ENDPOINTS).values(), ENDPOINTS.other_host, XML_NAMESPACE}
    assert all(each.origins & {ENDPOINTS.https, ENDPOINTS.rsync} for each in facts.values())
    assert nonempty((d, each.origins - ours) for d, each in facts.items()) == NEVER_FETCHED


def test_the_counts_in_the_docs_are_up_to_date(facts):
    assert census.PASSAGE.read() == census.render(facts), "run python -m proofs.census --update"
