"""No fault passes unmet: what a validator must have requested for a pass to count."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from rpki_generator import faults
from rpki_harness import load_adapter, run_scenario, start_servers
from rpki_harness.results import Verdict
from rpki_scenarios import MUST, catalogue, scenario
from rpki_scenarios.model.definition import ScenarioError
from rpki_validator.fetch.rrdp import RrdpUpdate

NOW = datetime(2030, 6, 1, tzinfo=UTC)
VISIT = "anything from repository repo"


def last_step(name):
    (definition,) = catalogue.load([name])
    return definition.build(time=NOW).steps[-1]


@pytest.mark.parametrize(
    ("name", "documents"),
    [
        ("rrdp/notification-unclosed", []),
        ("rrdp/snapshot-unclosed", ["the snapshot of repo"]),
        ("rrdp/delta-not-found", ["delta 2 of repo"]),
        ("rrdp/delta-omits-listed-file", ["delta 2 of repo"]),
        ("rrdp/delta-bad-in-mid-chain", ["delta 3 of repo"]),
        # Its fault is in a serial that comes and goes between two visits.
        ("rrdp/delta-empty", ["delta 2 of repo"]),
        # The notification file shows these, and a right validator then fetches no delta.
        ("rrdp/delta-at-other-origin", []),
        ("rrdp/delta-rewritten", []),
    ],
)
def test_a_faulty_document_has_to_be_requested(name, documents):
    assert [fetch.what for fetch in last_step(name).must_fetch] == [VISIT, *documents]


def test_another_delta_of_the_chain_does_not_stand_in():
    step = last_step("rrdp/delta-empty")
    urls = ["https://localhost:28443" + path for path in step.publication.web]
    assert [url.split("/")[-2:] for url in urls if step.must_fetch[-1].is_met([url])] == [
        ["2", "delta.xml"]
    ]


def grown(finish):
    """The last step of a repository that gains a ROA in each of eight serials."""

    def function(s):
        ca = s.ta.ca("ca")
        for number in range(8):
            s.publish()
            ca.roa(f"a{number}")
        finish(s)

    return scenario(MUST, "RFC 8182 §3.4.2")(function).build(time=NOW).steps[-1]


def sizes(step, kind):
    files = step.publication.web.items()
    return [len(data) for at, data in files if at.startswith("/repo/") and at.endswith(kind)]


def test_the_deltas_on_offer_just_fit_in_the_size_of_the_snapshot():
    step, every = grown(lambda s: None), grown(lambda s: s.vary(s.repo, faults.keeps_deltas(8)))
    (snapshot,), deltas = sizes(step, "snapshot.xml"), sizes(step, "delta.xml")
    assert sum(deltas) <= snapshot < sum(deltas) + min(deltas)
    assert len(sizes(every, "delta.xml")) == 8


def test_a_fault_on_a_delta_that_is_not_offered_is_a_mistake():
    with pytest.raises(ScenarioError, match="offers no delta 2 at serial 9"):
        grown(lambda s: s.fault(s.repo.delta_at(2), faults.dropped()))


def test_an_omitted_file_permits_the_cached_payloads_and_those_of_the_snapshot():
    (definition,) = catalogue.load(["rrdp/delta-omits-listed-file"])
    before, after = definition.build(time=NOW).expected()
    cached, from_snapshot = (result.payloads for result in after if not result.advisory)
    assert cached == before[0].payloads
    assert len(from_snapshot - cached) == 1


@pytest.fixture(scope="module")
def servers():
    with start_servers() as running:
        yield running


@pytest.mark.parametrize(
    ("name", "verdict", "reason"),
    [
        ("rrdp/delta-empty", Verdict.SKIPPED, "never requested delta 2 of repo"),
        ("rrdp/one-delta", Verdict.ADVISORY, ""),
        ("rrdp/no-deltas", Verdict.PASS, ""),
    ],
)
def test_a_validator_that_never_takes_deltas(servers, monkeypatch, name, verdict, reason):
    monkeypatch.setattr(RrdpUpdate, "_plan", lambda *_: None)
    adapter = load_adapter("reference")
    adapter.features = replace(adapter.features, exact=False)  # Judge it as any other validator.
    (definition,) = catalogue.load([name])
    trial = run_scenario(definition, adapter, servers, twin=False).trial
    assert trial.verdict is verdict
    assert reason in trial.reason
