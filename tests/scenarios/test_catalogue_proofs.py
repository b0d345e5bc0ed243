"""The proofs can fail: each is given an input that it must reject."""

import click
import pytest
from proofs.pages import Passage
from proofs.rules import Attempt, hunt
from proofs.survey import survey

from rpki_generator import faults
from rpki_harness import start_servers
from rpki_scenarios import MUST, catalogue, either, invalid, scenario, valid


@pytest.fixture(scope="module")
def servers():
    with start_servers() as running:
        yield running


def attempt(name):
    return Attempt(catalogue.load([name])[0], "current")


def with_a_roa(describe):
    @scenario(MUST, "RFC 6487 §7.2")
    def sample(s):
        describe(s, s.ta.ca("ca").roa("a"))

    return sample


@pytest.mark.parametrize(
    ("rule", "name", "caught", "in_payloads"),
    [
        ("cert.expired", "cert/ee-expired", True, True),
        ("manifest.unlisted-file", "manifest/unlisted-roa", True, False),
        ("cert.revoked", "cert/ee-expired", False, False),
    ],
)
def test_a_rule_is_caught_only_where_it_matters(servers, rule, name, caught, in_payloads):
    catch = hunt(rule, [attempt(name)], servers)
    assert (bool(catch.caught_by), catch.in_payloads, catch.problems) == (caught, in_payloads, ())


def test_a_scenario_that_always_fails_catches_nothing(servers):
    wrong = with_a_roa(lambda s, roa: s.expect(roa, invalid("cert.expired")))
    catch = hunt("cert.expired", [Attempt(wrong, "current")], servers)
    assert catch.caught_by is None
    assert "with every rule on: fail" in catch.problems[0]


def test_a_crash_catches_nothing(servers, monkeypatch):
    monkeypatch.setattr("rpki_validator.run.run_once", lambda *_, **__: 1 / 0)
    catch = hunt("cert.expired", [attempt("cert/ee-expired")], servers)
    assert catch.caught_by is None
    assert "crash ZeroDivisionError" in catch.problems[0]


def test_a_tree_is_legal_only_without_fault_or_choice():
    assert survey(with_a_roa(lambda s, roa: s.vary(roa, faults.serial(1)))).is_legal
    assert not survey(with_a_roa(lambda s, roa: s.fault(roa, faults.serial(1)))).is_legal
    optional = either(valid(), invalid("cert.expired"))
    assert not survey(with_a_roa(lambda s, roa: s.expect(roa, optional))).is_legal


def test_a_rule_behind_an_invalid_ca_is_idle():
    def describe(s, roa):
        s.expect(roa.issuer, invalid("cert.revoked"))
        s.expect(roa, invalid("cert.expired"))

    assert survey(with_a_roa(describe)).idle == {"cert.expired"}


def test_a_page_that_is_out_of_date_fails_until_it_is_updated(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("Above\n<!-- python -m proofs.rules --update -->\n\nold\n\n<!-- end -->\nBelow")
    before, passage = page.read_text(), Passage(page, "rules")
    with pytest.raises(click.ClickException, match="out of date"):
        passage.settle("new", update=False)
    assert page.read_text() == before
    passage.settle("new", update=True)
    assert page.read_text() == before.replace("old", "new")
