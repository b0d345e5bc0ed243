"""No verdict depends on the machine's speed: the pauses between steps, and the probe."""

import time
from dataclasses import replace

import pytest

from rpki_harness import Verdict, load_adapter, run_scenario, start_servers
from rpki_harness.adapters import Clock, Unknowns
from rpki_harness.adapters.builtin.reference import Reference
from rpki_harness.engine.probe import PROBE, learn
from rpki_harness.engine.runner import Runner
from rpki_harness.engine.suite import Candidate, Suite
from rpki_harness.engine.visits import Settings
from rpki_harness.payload_kinds import ASPAS, OPTIONAL_KINDS, ROAS, ROUTER_KEYS, kind_of
from rpki_harness.system import pausing
from rpki_scenarios import catalogue


@pytest.fixture(scope="module")
def servers():
    with start_servers() as running:
        yield running


def stand_in(monkeypatch, run, **features):
    """The reference validator, judged by its payloads. `run(job, real)` replaces its `run`."""
    adapter, real = load_adapter("reference"), Reference.run
    adapter.features = replace(adapter.features, report=False, exact=False, **features)
    monkeypatch.setattr(
        Reference, "run", lambda self, job: replace(run(job, real.__get__(self)), report=None)
    )
    return adapter


def test_a_step_starts_in_a_later_second_than_the_last_one_ended(servers, monkeypatch):
    seconds = []

    def timed(job, real):
        seconds.append(int(time.time()))
        seen = real(job)
        seconds.append(int(time.time()))
        return seen

    adapter = stand_in(monkeypatch, timed, needs_pause=True)
    assert run_scenario(PROBE, adapter, servers, twin=False).verdict is Verdict.PASS
    _, first_ended, second_began, _ = seconds
    assert second_began > first_ended


def test_a_pause_is_filled_with_other_work(monkeypatch):
    class FakeTime:
        now = 100.0

        def time(self):
            return self.now

        def sleep(self, seconds):
            self.now += seconds

    clock = FakeTime()
    monkeypatch.setattr(pausing, "time", clock)

    def work(*moments):
        yield from moments
        return clock.now

    tasks = pausing.Interleaver()
    assert tasks.advance([("slow", work(101, 102))]) == []
    assert tasks.advance([("quick", work())]) == [("quick", 100)]
    assert tasks.advance([]) == [("slow", 102)]


def test_the_probe_finds_only_the_payloads_that_a_validator_outputs(servers, monkeypatch):
    def without_aspas(job, real):
        seen = real(job)
        return replace(seen, payloads={p for p in seen.payloads if kind_of(p) is not ASPAS})

    adapter = stand_in(monkeypatch, without_aspas, payloads=frozenset({ROAS}))
    adapter.unknowns = Unknowns(frozenset(OPTIONAL_KINDS))
    learn(adapter, servers, Settings())
    assert adapter.features.payloads == {ROAS, ROUTER_KEYS}
    (definition,) = catalogue.load(["aspa/providers-unsorted"])
    assert run_scenario(definition, adapter, servers).outcome == "unobserved"


@pytest.mark.parametrize("obeys", [True, False])
def test_the_probe_believes_a_clock_only_if_it_works(servers, monkeypatch, obeys):
    adapter = stand_in(
        monkeypatch, lambda job, real: real(job if obeys else replace(job, time=None))
    )
    adapter.unknowns = Unknowns(clocks=(Clock.OPTION,))
    learn(adapter, servers, Settings())
    assert adapter.features.clock is (Clock.OPTION if obeys else None)


def test_a_validator_that_misses_updates_runs_only_scenarios_of_one_step(monkeypatch):
    first = {}
    adapter = stand_in(monkeypatch, lambda job, real: first.setdefault(job.scratch, real(job)))
    pairs = [(d, "rrdp") for d in catalogue.load(["crl/extra-extension", "rrdp/one-delta"])]
    run = Suite(pairs, [Candidate(adapter)]).run(jobs=1)
    assert [result.outcome for result in run.results] == ["pass", "not run"]
    assert "cannot follow an update" in run.results[1].trial.reason


@pytest.mark.parametrize("needs_pause", [True, False])
def test_a_run_does_not_end_with_the_scenarios_that_pause(monkeypatch, needs_pause):
    adapter = stand_in(monkeypatch, lambda job, real: real(job), needs_pause=needs_pause)
    names, started, start = ["crl/extra-extension", "rrdp/one-delta"], [], Runner.start

    def noted(self, definition, *, twin):
        started.append(definition.id)
        return start(self, definition, twin=twin)

    monkeypatch.setattr(Runner, "start", noted)
    monkeypatch.setattr(pausing, "sleep_until", lambda moment: None)
    pairs = [(definition, "rrdp") for definition in catalogue.load(names)]
    run = Suite(pairs, [Candidate(adapter)], twins=False).run(jobs=1)
    assert started == [PROBE.id, *(reversed(names) if needs_pause else names)]
    assert [result.scenario for result in run.results] == names
