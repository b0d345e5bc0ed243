"""Exchanges over RTR in `explain`, the reports and the sites."""

import json
from dataclasses import replace
from importlib.resources import files
from xml.etree import ElementTree

import jsonschema
import pytest
from click.testing import CliRunner

from harness import made_up
from rpki_harness.cli import main
from rpki_harness.explain import sequence
from rpki_harness.explain.rules import candidates, rule_lesson
from rpki_harness.reports import junit, markdown, terminal, wording
from rpki_harness.reports.html import write_site
from rpki_harness.reports.html.matrix import matrix_of
from rpki_harness.results import Departure, Kind, Message, Trial, Verdict
from rpki_harness.results import json as saved
from rpki_scenarios import catalogue
from rpki_validator.rules import all_rules, can_be_ignored

OWN = """
from rpki_scenarios import MUST, scenario
from rpki_scenarios.rtr import closed, error, reset_query, silence


@scenario(MUST, "RFC 8210 §8.4")
def talk(s):
    '''Routers come early, in a crowd, and after a restart.'''
    with s.before_data():
        early = s.router(1)
        early.send(reset_query())
        early.expect("rtr.no-data", error(2), discouraged=[closed()], evasive=[silence()])
    for router in [s.router(2) for _ in range(4)]:
        router.load()
    s.step(restart=True)
    s.ta.ca("ca").roa("a", "192.0.2.0/24", asn=65001)
    early.reconnect()
    early.load(ordered=True)


@scenario(MUST, "RFC 8210 §8.4")
def misspelt(s):
    s.router(1).expect("rtr.no-date", error(2))
"""
HOSTILE = "<img src=x> ``` \x1b[2J\n\u202e"


def harness(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), env={"COLUMNS": "80"})


@pytest.fixture
def own(tmp_path):
    (tmp_path / "mine.py").write_text(OWN, "utf-8")
    return "--scenarios", tmp_path / "mine.py"


def wrong_answer(earlier=0):
    said = [Message("router 1", "cache", f"line {number}") for number in range(earlier)]
    said += [
        Message("router 1", "router", "Serial Query", "01010000"),
        Message("router 1", "cache", f"Error Report {HOSTILE}", wrong=True),
        Message("router 1", "cache", "closes the connection"),
    ]
    departure = Departure(Kind.WRONG_ANSWER, "router 1", "data", "an error", rules=("rtr.order",))
    return made_up.result("rtr/x", made_up.step("fail", departure, exchange=tuple(said)))


def skipped(scenario, reason):
    return replace(made_up.result(scenario), trial=Trial(Verdict.SKIPPED, reason=reason), twin=None)


def test_explain_draws_the_script_in_order_within_80_columns(own):
    text = harness("explain", "mine/talk", *own).output
    assert max(map(len, text.splitlines())) <= 80
    rest = " ".join(text.split())
    for said in (
        "RTR versions 1 and 2",
        "revision 27",
        "has no data yet",
        "├── Reset Query",
        "│◀─ Error Report 2",
        "│◀╌ or a closed connection, with no PDU (an advisory)",
        "or no answer (legal",
        "breaks rtr.no-data",
        "has loaded",
        "routers 2-5",
        "+ 192.0.2.0/24-24 from AS65001",
        "is killed",
        "rtr.order",
    ):
        _, found, rest = rest.partition(said)
        assert found, said


def test_a_healthy_tree_shows_only_in_full(own):
    assert "ta.cer" not in harness("explain", "mine/talk", *own).output
    assert "ta.cer" in harness("explain", "mine/talk", "--full", *own).output


def test_a_misspelt_rule_is_named_by_explain_and_on_the_site(own, tmp_path):
    done = harness("explain", "mine/misspelt", *own)
    assert done.exit_code == 2
    assert "did you mean rtr.no-data" in done.output
    assert harness("list", *own, "--html", tmp_path / "site").exit_code == 0

    def page(name):
        return (tmp_path / "site" / f"{name}.html").read_text("utf-8")

    assert "did you mean rtr.no-data" in page("scenarios/mine_misspelt")
    assert 'class="reply advisory"' in page("scenarios/mine_talk")
    assert "healthy twin</h3>" not in page("scenarios/mine_talk")
    assert "mine/talk" in page("rules/rtr.no-data")
    assert "Every PDU from the cache" in page("rules/rtr.wrong-length")


def test_a_rule_lists_its_scenarios_or_says_that_all_are_held_to_it(own):
    assert "mine/talk" in harness("explain", "rtr.order", *own).output
    text = " ".join(harness("explain", "rtr.wrong-length").output.split())
    assert "Every PDU from the cache is held to it" in text
    assert "cannot be switched off" in text
    assert "No scenario" not in text
    listed = harness("rules", "rtr.session-mismatch", "--with-scenarios", "--format", "json")
    assert "rtr/other-session-id" in json.loads(listed.output)[0]["scenarios"]


def test_no_rule_of_rtr_or_slurm_is_left_without_a_word():
    rules = [rule for rule in all_rules().values() if not can_be_ignored(rule.id)]
    definitions = candidates(rules)
    lessons = [rule_lesson(rule, definitions) for rule in rules]
    assert [each.rule.id for each in lessons if not (each.scenarios or each.is_universal)] == []


def test_the_listing_has_the_versions_that_a_scenario_needs(own):
    (entry,) = json.loads(harness("list", "mine/talk", *own, "--format", "json").output)
    assert entry["needs"] == ["daemon", "rtr-1", "rtr-2"]


def test_routers_that_are_answered_differently_are_not_drawn_as_one():
    said = [Message(f"router {n}", "cache", "Cache Reset", wrong=n == 5) for n in range(1, 6)]
    assert [event.router for event in sequence.observed(said)] == ["routers 1-4", "router 5"]


def test_every_report_marks_the_place_and_escapes_the_cache(tmp_path):
    result = wrong_answer()
    run = made_up.run_of(result, daemon=True)
    suite = ElementTree.fromstring(junit.render(run))
    assert suite.find(".//property[@name='daemon']").get("value") == "true"
    texts = terminal.finding(run, result), markdown.render(run), suite.find(".//failure").text
    for text in (*texts, markdown.bug_report(result, "", "1")):
        assert "Error Report <img" in next(line for line in text.split("\n") if "✗ here" in line)
        assert "\x1b[2J" not in text
        assert "\u202e" not in text
    assert "````text" in markdown.render(run)
    write_site(run, [], tmp_path)
    page = (tmp_path / "scenarios/rtr_x.html").read_text("utf-8")
    assert 'class="reply wrong"' in page
    assert "Error Report &lt;img" in page
    index = (tmp_path / "index.html").read_text("utf-8")
    assert 'data-verdict="wrong-answer ' in index
    assert all("--daemon" in text for text in (terminal.render(run), markdown.render(run), index))
    assert "daemon" not in terminal.render(made_up.run_of(result))


def test_a_long_exchange_is_cut_in_the_terminal_and_whole_in_the_bug_report():
    result = wrong_answer(earlier=30)
    assert "19 earlier lines left out" in wording.plain(result)
    assert "line 0 " not in wording.plain(result)
    assert "line 0 " in markdown.bug_report(result, "", "1")


def test_the_schema_describes_an_exchange():
    schema = json.loads((files("rpki_harness") / "schemas/results.schema.json").read_bytes())
    document = json.loads(saved.render(made_up.run_of(wrong_answer(), daemon=True)))
    jsonschema.validate(document, schema)
    document["results"][0]["steps"][0]["exchange"][0]["sender"] = "nobody"
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(document, schema)


def test_skips_fold_by_reason_come_last_and_are_not_drawn(tmp_path):
    many = [skipped(f"{topic}/n{n}", "it is a cache") for topic in "ab" for n in range(3)]
    run = made_up.run_of(skipped("crl/stale", "no clock"), *many, made_up.result("rtr/x"))
    assert wording.skips(run) == [
        "Skipped 6: it is a cache. They are in a/ and b/.",
        "Skipped 1: no clock. That is crl/stale.",
    ]
    assert matrix_of(run).rows[0].first.scenario == "rtr/x"
    write_site(run, catalogue.load(["crl/stale"]), tmp_path)
    page = (tmp_path / "scenarios/crl_stale.html").read_text("utf-8")
    assert "No validator ran this scenario" in page
    assert "no clock" in page
