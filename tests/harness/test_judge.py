"""Verdicts on made-up observations: who is blamed, and for what."""

from dataclasses import replace

import pytest

from rpki_generator import faults
from rpki_generator.payloads import Vrp
from rpki_harness.adapters import Ending, Features, Observation
from rpki_harness.judge import Judge
from rpki_scenarios import (
    MUST,
    OPEN,
    SHOULD,
    either,
    invalid,
    not_fetched,
    scenario,
    valid,
)

CONTROLS = ("ta/control.roa", "sibling/witness.roa")


class Bench:
    def __init__(self, function, level=MUST):
        definition = scenario(level, "RFC 6487")(function)
        self.case = definition.build(transport="rrdp")
        self.permitted = definition.expected(self.case, "current")
        self.expected = self.permitted[-1][0]

    def payloads(self, *labels):
        versions = [v for step in self.case.steps for v in step.record.issued]
        assert set(labels) <= {v.label for v in versions}
        return frozenset(p for v in versions if v.label in labels for p in v.payloads)

    def judge(self, *labels, more=(), urls=(), exact=False, **seen):
        features = Features(report="report" in seen, exact=exact)
        observation = Observation(Ending.FINISHED, self.payloads(*labels) | set(more), "", "", 0)
        judge = Judge(self.case, self.permitted, features, profile="current")
        return judge.step(self.case.steps[-1], replace(observation, **seen), urls)

    def report(self, changes=None, sources=()):
        """The correct report, with `changes` applied: (status, errors) by label."""
        entries = []
        for o in self.expected.objects:
            status, errors = (changes or {}).get(o.label, (o.outcome.status, o.outcome.errors))
            findings = [{"rule": rule, "severity": "error"} for rule in errors]
            findings += [{"rule": rule, "severity": "warning"} for rule in o.outcome.warnings]
            if status != "unreached":
                entries.append(
                    {"uri": o.uri, "sha256": o.sha256, "status": status, "findings": findings}
                )
        found = [{"rule": rule, "severity": "error"} for rule in sources]
        return {"objects": entries, "sources": [{"status": "valid", "findings": found}]}


def blamed(step):
    return [(departure.label, departure.kind.words) for departure in step.departures]


def observed(step, label):
    return next(o.observed for o in step.objects if o.label == label)


def stale_crl(s):
    ca = s.ta.ca("ca")
    ca.roa("a")
    ca.ca("child").roa("b")
    s.fault(ca.crl, faults.stale())
    s.expect(ca.crl, invalid("crl.stale"))


def expired_roa(s):
    ca = s.ta.ca("ca")
    ca.roa("good")
    bad = ca.roa("bad")
    s.fault(bad, faults.expired())
    s.expect(bad, invalid("cert.expired"))


def test_the_permitted_payloads_pass_and_are_marked_inferred():
    step = Bench(stale_crl).judge(*CONTROLS)
    assert (step.verdict, step.departures, step.unobserved) == ("pass", (), ())
    assert all(o.inferred for o in step.objects)
    assert (observed(step, "ca/ca.crl"), observed(step, "ta/control.roa")) == (
        "rejected",
        "accepted",
    )


def test_roas_below_a_bad_crl_blame_the_crl_once_with_its_log_lines():
    log = "repo/ca/ca.crl: looks fine\nrepo/ca/a.roa: too\n"
    step = Bench(stale_crl).judge(*CONTROLS, "ca/a.roa", "child/b.roa", log=log)
    assert (step.verdict, blamed(step)) == ("fail", [("ca/ca.crl", "wrongly accepted")])
    assert step.departures[0].log == ("repo/ca/ca.crl: looks fine",)


def test_no_output_is_no_rejection():
    step = Bench(stale_crl).judge()
    assert step.verdict == "fail"
    assert "control was lost" in step.notes[0]


def test_a_lost_sibling_is_named():
    step = Bench(stale_crl).judge("ta/control.roa")
    assert blamed(step) == [("sibling/witness.roa", "wrongly rejected")]
    assert "sibling" in step.notes[0]


def test_a_bad_roa_must_not_take_its_neighbour_along():
    assert blamed(Bench(expired_roa).judge(*CONTROLS)) == [("ca/good.roa", "wrongly rejected")]


def test_an_unknown_payload_is_traced_by_its_origin():
    bench = Bench(expired_roa)
    for label, kind in (("ca/bad.roa", "wrongly accepted"), ("ca/good.roa", "wrong payloads")):
        (vrp,) = bench.payloads(label)
        step = bench.judge(*CONTROLS, "ca/good.roa", more=[Vrp(vrp.asn, "192.0.2.0/24", 24)])
        assert blamed(step) == [(label, kind)]


def test_a_payload_from_nowhere_fails():
    step = Bench(stale_crl).judge(*CONTROLS, more=[Vrp(1, "192.0.2.0/24", 24)])
    assert blamed(step) == [("the output", "wrong payloads")]


def test_a_loss_is_blamed_on_the_legal_variation_above_it():
    def large_number(s):
        ca = s.ta.ca("ca")
        ca.ca("child")
        s.vary(ca.manifest, faults.numbered(2**100))

    bench = Bench(large_number)
    silent = bench.judge(*CONTROLS)
    assert blamed(silent) == [("ca/ca.mft", "wrongly rejected")]
    assert "payloads cannot tell that from a rejection of" in silent.departures[0].observed
    crl = next(o for o in bench.expected.objects if o.label == "ca/ca.crl")
    logged = bench.judge(*CONTROLS, log=f"{crl.uri}: bad")
    assert blamed(logged) == [("ca/ca.crl", "wrongly rejected")]


def test_a_repository_is_blamed_for_what_was_fetched_from_it_or_not():
    def cut_off(s):
        s.fault(s.repo.notification, faults.cut_off())
        s.expect(s.repo, not_fetched("fetch.failed"))

    def gzipped(s):
        s.vary(s.repo.notification, faults.gzipped())

    label = "notification of repo"
    assert blamed(Bench(cut_off).judge(*CONTROLS)) == [(label, "wrongly accepted")]
    assert blamed(Bench(gzipped).judge("ta/control.roa")) == [(label, "wrongly rejected")]


def test_a_withdrawn_roa_must_go():
    def withdrawn(s):
        ca = s.ta.ca("ca")
        ca.roa("stays")
        roa = ca.roa("goes")
        s.step()
        ca.withdraw(roa)

    step = Bench(withdrawn).judge(*CONTROLS, "ca/stays.roa", "ca/goes.roa")
    assert blamed(step) == [("ca/goes.roa", "wrongly accepted")]


def choice(s):
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.expired())
    s.expect(roa, either(invalid("cert.expired"), valid()))


@pytest.mark.parametrize(("level", "verdict"), [(OPEN, "pass"), (SHOULD, "advisory")])
def test_a_second_choice_depends_on_the_level_and_anything_else_fails(level, verdict):
    bench = Bench(choice, level)
    step = bench.judge(*CONTROLS, "ca/a.roa")
    assert step.verdict == verdict
    assert next(o.permitted for o in step.objects if o.under_test) == ("invalid", "valid")
    assert bench.judge("ca/a.roa").verdict == "fail"


@pytest.mark.parametrize(("level", "verdict"), [(MUST, "fail"), (SHOULD, "advisory")])
def test_an_unmet_request(level, verdict):
    def asks(s):
        s.expect_request("https://localhost:1/wanted")

    bench = Bench(asks, level)
    assert bench.judge(*CONTROLS).verdict == verdict
    assert bench.judge(*CONTROLS, urls=["https://localhost:1/wanted"]).verdict == "pass"


def ghostbusters(s):
    record = s.ta.ca("ca").ghostbusters("contact")
    s.fault(record, faults.expired())
    s.expect(record, either(invalid("cert.expired"), valid()))


def test_what_payloads_cannot_show_is_unobserved():
    step = Bench(ghostbusters, OPEN).judge(*CONTROLS, "ca/witness.roa")
    assert (step.verdict, step.unobserved) == ("pass", ("ca/contact.gbr",))
    assert observed(step, "ca/contact.gbr") == "unobserved"


def test_a_choice_that_changes_no_payload_is_open_to_all_but_the_reference():
    bench = Bench(ghostbusters, OPEN)
    report = bench.report({"ca/contact.gbr": ("valid", ())})
    labels = (*CONTROLS, "ca/witness.roa")
    assert bench.judge(*labels, report=report).verdict == "pass"
    assert bench.judge(*labels, report=report, exact=True).verdict == "fail"


@pytest.mark.parametrize(
    ("said", "ours", "theirs"),
    [
        (("invalid", ["cert.expired"]), [], []),
        (("invalid", ["cert.revoked"]), ["wrong rules"], []),
        (("invalid", ["cert.expired", "cert.revoked"]), ["wrong rules"], []),
        (("unreached", []), ["wrong status"], ["wrong status"]),
        (("valid", []), ["wrongly accepted"], ["wrongly accepted"]),
    ],
)
def test_only_the_reference_is_held_to_our_rules(said, ours, theirs):
    bench = Bench(expired_roa)
    for exact, kinds in ((True, ours), (False, theirs)):
        report = bench.report({"ca/bad.roa": said})
        step = bench.judge(*CONTROLS, "ca/good.roa", report=report, exact=exact)
        assert blamed(step) == [("ca/bad.roa", kind) for kind in kinds]
        assert not any(o.inferred for o in step.objects)


def test_a_right_report_does_not_excuse_wrong_payloads():
    bench = Bench(expired_roa)
    step = bench.judge(*CONTROLS, "ca/good.roa", "ca/bad.roa", report=bench.report(), exact=True)
    assert blamed(step) == [("ca/bad.roa", "wrongly accepted")]


def test_the_reference_must_meet_the_rules_of_fetching_and_no_others():
    def cut_off(s):
        s.fault(s.repo.notification, faults.cut_off())
        s.expect(s.repo, not_fetched("fetch.failed"))

    bench = Bench(cut_off)
    verdicts = [
        bench.judge("ta/control.roa", report=bench.report(sources=rules), exact=True).verdict
        for rules in (["fetch.failed"], [], ["fetch.failed", "rrdp.other"])
    ]
    assert verdicts == ["pass", "fail", "fail"]


@pytest.mark.parametrize(
    ("ending", "verdict"), [(Ending.CRASHED, "crash"), (Ending.TIMED_OUT, "timeout")]
)
def test_an_unfinished_run_is_never_a_pass(ending, verdict):
    assert Bench(stale_crl).judge(*CONTROLS, ending=ending).verdict == verdict


def test_a_permitted_choice_is_not_blamed_for_a_lost_roa():
    def open_manifest(s):
        ca = s.ta.ca("ca")
        ca.roa("a")
        ca.roa("b")
        s.expect(ca.manifest, either(invalid("manifest.several-crls"), valid()))

    step = Bench(open_manifest, OPEN).judge(*CONTROLS, "ca/b.roa")
    assert blamed(step) == [("ca/a.roa", "wrongly rejected")]


def test_a_log_line_that_gives_only_a_key_identifier_is_attached():
    bench = Bench(lambda s: s.ta.ca("ca").roa("a"))
    (roa,) = bench.case.tree.cas["ca"].objects
    line = f"revocation error for certificate ski:{roa.key.identifier.hex()}"
    step = bench.judge(*CONTROLS, log=f"{line}\nerror for certificate ski:{'0' * 40}\n")
    assert [departure.log for departure in step.departures] == [(line,)]
