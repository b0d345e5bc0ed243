"""What the model expects of SLURM files, and the verdicts on made-up output."""

import json
from dataclasses import replace

import pytest

from rpki_generator.payloads import Vrp
from rpki_harness.adapters import Ending, Features, Observation
from rpki_harness.judge import Judge
from rpki_harness.results import Kind, Verdict
from rpki_scenarios import MUST, catalogue, scenario
from rpki_scenarios.model.case import Slurm
from rpki_scenarios.model.definition import ScenarioError
from rpki_scenarios.slurm import PrefixFilter, drop_member

WITNESS = Vrp(65551, "100.64.0.0/24", 24)
FILTERED = Vrp(65003, "203.0.113.0/24", 24)
OTHER = Vrp(65001, "192.0.2.0/24", 24)
ASSERTED = Vrp(65002, "198.51.100.0/24", 24)


def build(name, **options):
    return catalogue.load([f"slurm/{name}"])[0].build(**options)


class Bench:
    """Judges one step on its validated payloads, with some added and some removed."""

    def __init__(self, name, step=1, **features):
        case = build(name)
        permitted = case.expected()
        self.step, self.validated = case.steps[step - 1], permitted[step - 1][0].validated
        self.judge = Judge(case, permitted, Features(**features), profile="current")

    def seen(self, toggled):
        return Observation(Ending.FINISHED, self.validated ^ set(toggled), "", "", 0)

    def gives(self, *toggled):
        result = self.judge.step(self.step, self.seen(toggled), [])
        assert (result.verdict is Verdict.PASS) == (not result.departures)
        return [(d.label, d.kind, *d.rules) for d in result.departures]

    def exits(self, rule=""):
        seen = replace(self.seen(self.validated), refused=True, refused_for=rule)
        return [d.kind for d in self.judge.step(self.step, seen, []).departures]


def test_filters_apply_before_assertions():
    (expected,) = build("assertion-within-filter").expected()[0]
    assert expected.validated - expected.payloads == {OTHER}
    added = {WITNESS, Vrp(65002, "192.0.2.0/25", 25), Vrp(65003, "198.51.100.0/24", 24)}
    assert expected.payloads - expected.validated == added


def test_the_twin_of_a_malformed_file_is_that_file_well_formed():
    bad, good = (build("asn-as-string", twin=t).steps[0].publication.slurm for t in (False, True))
    assert bad["local"].replace(b'"AS65002"', b"65002") == good["local"] != bad["local"]


def test_the_twin_of_a_legal_file_has_only_the_witness():
    document = json.loads(build("filter-asn", twin=True).steps[0].publication.slurm["local"])
    assert document["validationOutputFilters"]["prefixFilters"] == []
    assert len(document["locallyAddedAssertions"]["prefixAssertions"]) == 1


def test_twins_that_differ_only_in_their_files_are_not_shared():
    both = catalogue.load(["slurm/asn-as-string", "slurm/version-unknown"])
    assert len({each.twin_likeness("rrdp", 0) for each in both}) == 2


def test_a_scenario_needs_the_features_that_its_files_use():
    assert build("filter-asn").needs.slurm == {Slurm.FILE}
    assert build("overlap-aspas").needs.slurm == set(Slurm)
    assert "router" in build("assert-key-url-safe").needs.object_types


@pytest.mark.parametrize(
    ("describe", "problem"),
    [
        (lambda s: s.slurm(PrefixFilter("192.0.2.1/24")), "cannot read the SLURM prefix"),
        (lambda s: s.slurm(PrefixFilter()), "needs something to match"),
        (lambda s: (s.slurm(), s.slurm()), "name of its own"),
        (lambda s: s.slurm().fault("slurm.bad-asn", drop_member("asn")), "no member 'asn'"),
    ],
)
def test_a_mistake_in_a_scenario_is_named(describe, problem):
    with pytest.raises(ScenarioError, match=problem):
        scenario(MUST, "RFC 8416 §3.1")(describe).build()


def test_a_departure_names_the_entry_and_its_rule():
    bench, beside = Bench("filter-as0"), OTHER._replace(asn=0)
    label = "prefixFilters[0] of local.slurm"
    assert bench.gives(WITNESS, beside) == []
    assert bench.gives(WITNESS) == [(label, Kind.WRONG_PAYLOADS, "slurm.prefix-filter")]
    too_wide = bench.gives(WITNESS, beside, OTHER)
    assert too_wide == [(label, Kind.WRONG_PAYLOADS, "slurm.filter-too-wide")]


def test_a_good_file_must_be_used():
    bench = Bench("filter-as0")
    assert bench.gives() == [("local.slurm", Kind.WRONGLY_REJECTED)]
    assert bench.exits() == [Kind.WRONGLY_REJECTED]


def test_a_malformed_file_may_be_refused_or_unused_but_not_applied():
    bench, label = Bench("asn-as-string"), "prefixAssertions[0] of local.slurm"
    assert bench.exits() == bench.gives() == []
    assert bench.gives(FILTERED, WITNESS) == [(label, Kind.WRONGLY_ACCEPTED, "slurm.bad-asn")]
    assert bench.gives(FILTERED) == [(label, Kind.WRONGLY_ACCEPTED, "slurm.partly-applied")]


@pytest.mark.parametrize("name", ["array-twice", "byte-order-mark"])
def test_a_disputed_file_may_also_apply_whole(name):
    bench = Bench(name)
    assert bench.exits() == bench.gives() == bench.gives(FILTERED, WITNESS) == []
    assert bench.gives(FILTERED) != [] != bench.gives(WITNESS)


def test_the_reference_validator_must_name_the_rule():
    bench = Bench("asn-as-string", exact=True)
    assert bench.exits("slurm.bad-asn") == []
    assert bench.exits("slurm.wrong-type") == [Kind.WRONG_RULES]


def test_a_file_that_turns_bad_permits_the_last_good_one_or_none():
    bench = Bench("file-turns-bad", 2, daemon=True)
    assert bench.exits() == bench.gives() == bench.gives(FILTERED, WITNESS) == []
    assert bench.gives(FILTERED, OTHER, WITNESS) != [] != bench.gives(FILTERED)


def test_a_daemon_that_never_reads_its_file_again_is_not_judged():
    bench = Bench("file-turns-bad", 3, daemon=True)
    assert "does not read" in bench.judge.untested(bench.step, bench.seen([FILTERED, WITNESS]))
    assert not bench.judge.untested(bench.step, bench.seen([FILTERED, OTHER, WITNESS, ASSERTED]))
    assert not bench.judge.untested(bench.step, bench.seen([FILTERED, WITNESS, ASSERTED]))
