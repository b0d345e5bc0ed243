"""A mistake in a user's scenario gets a message that names its line and says how to mend it."""

from dataclasses import replace

import pytest

from rpki_harness import Verdict, load_adapter, run_scenario, start_servers
from rpki_scenarios import catalogue

FILE = """\
from rpki_generator import faults
from rpki_scenarios import MUST, invalid, scenario, valid

@scenario(MUST, "RFC 6487 §7.2")
def mine(s):
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    {}
    ca.roa("last")
"""


@pytest.fixture(scope="module")
def servers():
    with start_servers() as running:
        yield running


def run(line, servers, tmp_path):
    """With a validator that, like a real one, is not held to our rule ids."""
    (tmp_path / "own.py").write_text(FILE.format(line), encoding="utf-8")
    (definition,) = catalogue.load(files=[tmp_path / "own.py"])
    adapter = load_adapter("reference")
    adapter.features = replace(adapter.features, exact=False)
    return run_scenario(definition, adapter, servers).trial


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            's.fault(roa, faults.expired()); s.expect(roa, invalid("cert.expird"))',
            "no rule 'cert.expird'; did you mean cert.expired",
        ),
        ('s.ignore("zzzz")', "no rule 'zzzz'; see `rpki-harness rules`"),
        ("s.limit(dept=3)", "no limit 'dept'; did you mean depth"),
        ('ca.roa("b", asn="AS64500")', "in roa(), asn must be a number, not 'AS64500'"),
        ('ca.roa("b", ["10.0.0.0/8"])', "prefixes must be text"),
        ('ca.aspa("b", providers=["AS1"])', "a list in which each item is a number"),
        ('s.vary(ca, faults.serial("1"))', "must be a number, not '1'"),
        ('s.vary(roa.content, faults.set_field("asID", 5))', "such as der.integer(1)"),
        ("s.step(after=3)", "after must be of type timedelta"),
        ("s.fault(roa, faults.expired)", "without its brackets: write expired()"),
        ("s.expect(roa, valid)", "without its brackets: write valid()"),
        ("s.fault(roa, faults.expired())", "ca/a.roa has a fault but no s.expect()"),
    ],
)
def test_a_mistake_is_an_error_at_its_line(line, message, servers, tmp_path):
    trial = run(line, servers, tmp_path)
    assert trial.verdict is Verdict.ERROR
    assert "own.py, line 8: own/mine: " in trial.reason
    assert message in trial.reason


@pytest.mark.parametrize(("fault", "is_warned"), [("serial(999)", True), ("dropped()", False)])
def test_a_fault_without_an_outcome_may_pass(fault, is_warned, servers, tmp_path, caplog):
    assert run(f"s.fault(roa, faults.{fault})", servers, tmp_path).verdict is Verdict.PASS
    assert ("no s.expect()" in caplog.text) == is_warned
