"""Causes, impacts and scorecards, the log lines behind them, and how the reports show them."""

import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import click
import pytest

from harness.made_up import accepts, crashes, rejects, result, run_of, step
from rpki_harness.judge.clues import log_patterns, with_clues
from rpki_harness.reports import junit, markdown, terminal
from rpki_harness.results import Trial, Verdict, impacts
from rpki_harness.results import json as saved
from rpki_harness.results.causes import causes, diagnose
from rpki_harness.results.loglines import message_of
from rpki_harness.results.scorecards import scorecards
from rpki_validator.rules import all_rules

EVERY_ROA = ("ca/a.roa", "ca/b.roa", "sibling/witness.roa", "ta/control.roa")
MIXED = run_of(
    result("t/advised", accepts("der.not-der", advisory=True)),
    result("t/ber-with-a-long-name", accepts("der.not-der")),
    result("t/ber", accepts("der.not-der")),
    result("t/revoked", accepts("cert.revoked", "cert.aia-missing")),
    result("t/small", rejects("v: https://localhost:1/a.xml: too small")),
    result("t/empty", rejects("v: https://localhost:22/b.xml: too small", lost=EVERY_ROA[:3])),
    result("t/crash", crashes("v: a.c:60: Assertion `x' failed.")),
    result("t/twin", twin=rejects("v: ca/a.roa: already visited")),
    result("t/hidden", step("pass", unobserved=("ca/contact.gbr",))),
    result("t/fine"),
)


def printed(run, **options):
    return click.unstyle(terminal.render(run, **options))


def test_causes_come_worst_first_each_with_its_simplest_scenario():
    found = [(c.impact, len(c.results), c.summary, c.simplest.scenario) for c in causes(MIXED)]
    assert found == [
        ("stops", 1, "crashes: a.c:…: Assertion `x' failed", "t/crash"),
        ("spreads", 2, "rejects: too small", "t/empty"),
        ("forged", 1, "does not enforce cert.revoked", "t/revoked"),
        ("drops", 1, "rejects: already visited", "t/twin"),
        ("lenient", 2, "does not enforce der.not-der", "t/ber"),
        ("advisory", 1, "does not enforce der.not-der", "t/advised"),
    ]


def test_one_log_line_is_one_cause_however_the_run_ends():
    line = "v: ca/ca.mft: already visited"
    (cause,) = causes(run_of(result("t/a", rejects(line)), result("t/b", crashes(line))))
    assert (cause.key, cause.impact) == ("fails: already visited", "stops")
    assert cause.summary == "crashes or rejects: already visited"


def test_a_result_has_the_same_key_in_a_shard_of_its_own():
    whole = {each.scenario: cause.key for cause in causes(MIXED) for each in cause.results}
    assert whole == {r.scenario: c.key for r in MIXED.results for c in causes(run_of(r))}


@pytest.mark.parametrize(
    ("tested", "lost", "impact"),
    [
        ("ca/a.roa", EVERY_ROA[:2], "drops"),
        ("ca/a.roa", EVERY_ROA[:3], "spreads"),
        ("ta/ca.cer", EVERY_ROA[:2], "drops"),
        ("ta/ca.cer", ("ta/control.roa",), "spreads"),
        ("ca/a.roa", EVERY_ROA, "stops"),
        ("ta.cer", EVERY_ROA, "drops"),
        ("a repository", EVERY_ROA[:3], "drops"),
        ("a repository", ("ta/control.roa",), "spreads"),
    ],
)
def test_the_impact_of_a_rejection_is_what_was_lost(tested, lost, impact):
    assert diagnose(result("t/a", rejects(tested=tested, lost=lost))).impact == impact


def test_the_table_of_impacts_names_real_rules_and_a_future_rule_gets_one():
    assert {*impacts.BY_RULE, *impacts.CONSEQUENCES} - set(all_rules()) == set()
    assert set(impacts.BY_TOPIC) <= set(map(impacts.topic_of, all_rules()))
    assert [impacts.of_rule(rule) for rule in ("new.rule", "fetch.new")] == ["lenient", "protocol"]


def test_a_rule_that_only_follows_from_another_does_not_name_the_cause():
    found = diagnose(result("t/a", accepts("rrdp.encoding", "rsync.failed")))
    assert found[:3] == ("does not enforce rrdp.encoding", "lenient", ("rrdp.encoding",))


def test_not_falling_back_on_the_cache_is_one_cause_whatever_is_logged():
    def forgets(line):
        lost = rejects(line)
        cached = replace(lost.objects[2], expected_rules=("manifest.cached",))
        advice = (replace(lost.departures[0], advisory=True),)
        return replace(lost, verdict=Verdict.ADVISORY, objects=(cached,), departures=advice)

    (cause,) = causes(run_of(result("t/a", forgets("stale")), result("t/b", forgets("no CRL"))))
    assert cause.rules == ("manifest.cached",)


@pytest.mark.parametrize("lines", [(), ("[INFO] https://localhost:1/n.xml: malformed XML",)])
def test_rejections_without_a_specific_message_stay_apart(lines):
    assert len(causes(run_of(*(result(name, rejects(*lines)) for name in ("t/a", "t/b"))))) == 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            "client: .rrdp/9FA8AECE42/localhost:42527/repo/ca/ca.mft: RFC 3779 extension is wrong",
            "RFC 3779 extension is wrong",
        ),
        (
            "Dec  1 03:38:39 ERR [Validation]: rsync://localhost:41145/a.mft: Cannot open "
            "'/tmp/rpki-harness-nq_b/a.roa': stale (since: Nov 30 01:02:03 2031)",
            "Cannot open …: stale (since: …)",
        ),
        ("[WARN] RRDP https://localhost:3/n.xml: serial 17 is too low.", "serial … is too low"),
        ('time="2031-05-06T00:00:00Z" level=error msg="bad key ab12cd34ef56"', "bad key …"),
        ("thread 'main' panicked at src/ber.rs:12:5:", "thread 'main' panicked at ber.rs:…:"),
    ],
)
def test_a_message_has_nothing_that_differs_between_runs(line, message):
    assert message_of(line) == message


def log(port, digest, *unusual):
    lines = (f"v: https://localhost:{port}/n.xml: pulling from network", *unusual)
    closing = (f"Certificates: {port} (0 invalid)", f"State hash: {digest * 43}=", f"done {port}")
    return "\n".join((*lines, *closing))


@pytest.mark.parametrize(
    ("ending", "unusual", "first"),
    [
        (rejects(), ["v: repo: downloading 1 deltas", "v: bad publish elem", "v: gave up"], 1),
        (crashes(), ["v: a warning", "v: a.c:1: Assertion `x' failed.", "  v(f+0x1) [0x5f]"], 1),
        (crashes(), ["ERR: no resources", *(f"  v({n}+0x1) [0x5f]" for n in "ghijklmnopqrs")], 0),
    ],
)
def test_the_deciding_line_comes_first_and_statistics_stay_out(ending, unusual, first):
    usual = log_patterns([log(1234, "k")])
    own = log(56, "z", *unusual, "Repositories: 2")
    (explained,) = with_clues(Trial(ending.verdict, (ending,)), [own], usual).steps
    assert explained.clues[0] == unusual[first]
    assert set(explained.clues) <= set(unusual)


def test_without_a_twin_to_compare_with_the_complaint_is_still_what_is_shown():
    failing = replace(rejects(), clues=None, log=log(1, "k", "v: ca/a.roa: already visited"))
    text = printed(run_of(result("t/a", twin=failing)))
    assert "log      v: ca/a.roa: already visited" in text
    assert not re.search("Certificates|State hash|pulling", text)


COUNTS = {"pass": 1, "unobserved": 1, "stops": 1, "spreads": 2, "forged": 1, "lenient": 2}
COUNTS |= {"advisory": 1, "inconclusive": 1}


def test_a_scorecard_counts_each_result_once():
    (card,) = scorecards(MIXED)
    assert {column: number for column, number in card.counts.items() if number} == COUNTS
    assert card.total == len(MIXED.results)


@pytest.mark.parametrize("render", [printed, markdown.render])
def test_inconclusive_and_unobserved_are_shown_and_counted_as_such(render):
    text = render(MIXED)
    rows = [re.findall(r"\w+", line) for line in text.splitlines() if "---" not in line]
    heading = rows.index(["validator", "transport", *COUNTS, "total"])
    assert rows[heading + 1][3:] == [*map(str, COUNTS.values()), "10"]
    assert re.search("INCONCLUSIVE `?t/twin", text)
    assert "(1 inconclusive) rejects: already visited" in text
    assert "Unobserved: the payloads are right" in text
    assert "report it privately" in text


def test_junit_has_the_scorecard_and_only_attributes_that_jenkins_allows():
    root = ElementTree.fromstring(junit.render(MIXED))
    (suite,) = root
    assert set(root.attrib) == {"name", "time", "tests", "failures", "errors"}
    assert (suite.get("time"), suite.get("failures")) == ("2.500", "7")
    properties = {each.get("name"): each.get("value") for each in suite.iter("property")}
    assert {name: int(properties[name]) for name in COUNTS} == COUNTS
    assert suite.find("testcase[@name='t/twin']/failure").get("type") == "inconclusive"
    assert suite.find("testcase[@name='t/hidden']/system-out").text.startswith("Unobserved")


def test_markdown_and_json_lead_with_the_causes():
    text, document = markdown.render(MIXED), json.loads(saved.render(MIXED))
    assert text.index("| stops | 1 |") < text.index("Scorecards") < text.index("### CRASH")
    assert list(document).index("causes") < list(document).index("results")
    assert document["causes"][4]["rules"] == ["der.not-der"]
    assert document["causes"][4]["scenarios"] == ["t/ber-with-a-long-name", "t/ber"]


def test_of_many_results_one_is_printed_for_each_cause_unless_all_are_asked_for():
    run = run_of(*(result(f"t/{number}", accepts("der.not-der")) for number in range(12)))
    text = printed(run)
    assert (text.count("FAIL "), printed(run, everything=True).count("FAIL ")) == (1, 12)
    line = "lenient  12  does not enforce der.not-der  rpki-harness run t/0 --validator v"
    assert text.splitlines()[-3] == line


def test_small_lenient_causes_are_folded_to_fit_a_screen_and_no_result_is_lost():
    run = run_of(*(result(f"t/{rule}", accepts(rule)) for rule in all_rules() if rule < "cs"))
    forged = sum(cause.impact == "forged" for cause in causes(run))
    for everything, fits in ((False, True), (True, False)):
        rows = re.findall(r"(?m)^(forged|lenient) +(\d+)", printed(run, everything=everything))
        assert (len(rows) <= 40) == fits
        assert sum(int(number) for _, number in rows) == len(run.results)
        assert rows[:forged] == [("forged", "1")] * forged
