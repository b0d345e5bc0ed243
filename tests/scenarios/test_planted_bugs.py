"""Every rule that cannot be switched off has a planted bug, and the proof by such bugs can fail."""

from dataclasses import replace
from unittest.mock import patch

import pytest
from click.testing import CliRunner
from proofs.bugs import all_bugs, bug
from proofs.trapping import trap

from rpki_harness import start_servers
from rpki_harness.cli import main
from rpki_scenarios import MUST, catalogue, scenario
from rpki_scenarios.rtr import error, reset_query
from rpki_validator.rtr import pdus
from rpki_validator.rules import all_rules, can_be_ignored


@pytest.fixture(scope="module")
def servers():
    with start_servers() as running:
        yield running


@bug("rtr.timers")
def hasty():
    """The Expire interval is one minute."""
    yield patch.object(pdus, "EXPIRE", 60)


def test_exactly_the_rules_that_cannot_be_switched_off_have_bugs():
    assert {each.rule for each in all_bugs()} == {r for r in all_rules() if not can_be_ignored(r)}


@pytest.mark.parametrize("each", all_bugs(), ids=lambda each: each.patches.__name__)
def test_a_bug_names_a_scenario_that_links_its_report(each):
    reports = {report for d in catalogue.load([each.scenarios]) for report in d.reports}
    assert each.report in {"", *reports}


def test_a_bug_is_caught_and_then_gone(servers):
    trapped = trap(
        hasty, catalogue.load(["rtr/serial-current", "rtr/timers-in-full-load"]), servers
    )
    assert (trapped.scenario, trapped.problems) == ("rtr/timers-in-full-load", ())
    assert pdus.EXPIRE == 7200


@pytest.mark.parametrize("change", [{"rule": "rtr.order"}, {"advisory": True}], ids=str)
def test_another_rule_or_verdict_catches_nothing(servers, change):
    trapped = trap(replace(hasty, **change), catalogue.load(["rtr/timers-in-full-load"]), servers)
    assert trapped.scenario is None
    assert trapped.problems[1:] == ("rtr/timers-in-full-load: fail on rtr.timers",)


def test_a_scenario_that_fails_without_the_bug_catches_nothing(servers):
    @scenario(MUST, "RFC 8210 §6")
    def wrong(s):
        router = s.router(1)
        router.send(reset_query())
        router.expect("rtr.timers", error(0))

    trapped = trap(hasty, [wrong], servers)
    assert trapped.scenario is None
    assert "without the bug: fail on rtr.timers" in trapped.problems[1]


def test_a_bug_that_fails_the_twin_too_is_not_caught(servers):
    @bug("rtr.unanswered")
    def endless():
        """Cache Reset stands in place of End of Data."""
        yield patch.object(pdus, "end_of_data", lambda v, *_: pdus.encode(v, pdus.Type.CACHE_RESET))

    trapped = trap(endless, catalogue.load(["rtr/serial-current"]), servers)
    assert trapped.scenario is None
    assert "in its twin: fail" in trapped.problems[1]


@pytest.mark.parametrize(
    "command", [["run", "rtr"], ["validate", "--tal", __file__], ["inspect", __file__]]
)
def test_such_a_rule_cannot_be_ignored(command):
    result = CliRunner().invoke(main, [*command, "--ignore", "rtr.order"])
    assert result.exit_code == 2
    assert "the rule rtr.order cannot be switched off" in result.output
