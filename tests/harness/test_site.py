"""`run --html`: the files, and the pages in headless Chromium."""

import re
import shutil
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

from harness import browsing, hostile
from harness.browsing import find, visit
from rpki_harness.engine.runner import result_of
from rpki_harness.errors import HarnessError
from rpki_harness.explain.lesson import lesson_of
from rpki_harness.reports.html import write_site
from rpki_harness.reports.html.pages import page_name
from rpki_harness.results import (
    Departure,
    Kind,
    Pending,
    Run,
    StepResult,
    Trial,
    Validator,
    Verdict,
)
from rpki_harness.results.json import read_run
from rpki_scenarios import catalogue

NOW = datetime(2026, 3, 16, 8, tzinfo=UTC)
STALE, OVERCLAIM, REVOKED, CRLF = NAMES = (
    "manifest/stale",
    "resources/ca-overclaim",
    "cert/revoked",
    "tal/crlf",
)
FAILURES_FIRST = [STALE, CRLF, OVERCLAIM, REVOKED]
SUCCESSOR = "manifest/stale-successor"
ODD_NAME = f"odd{hostile.MARKUP}"


def result(definition, validator, kind=None, payloads=()):
    verdict = Verdict.FAIL if kind else Verdict.PASS
    text = hostile.MARKUP + hostile.CONTROLS + "\udcff"
    rules = ("manifest.stale",) if kind is Kind.WRONGLY_ACCEPTED else ()
    departure = Departure(kind, "ca/ca.mft", "invalid", text, log=(text,), rules=rules)
    departures = (departure,) if kind else ()
    step = StepResult(1, "", NOW, verdict, text, 0, departures, payloads=payloads, log=text)
    made = result_of(definition, validator, "rrdp", "current", Trial(verdict, (step,)))
    return replace(made, repeat=f"rpki-harness run {definition.id}")


@pytest.fixture(scope="module")
def staged():
    """A run in which one validator passes all, and an odd one departs in each direction."""
    definitions = [catalogue.load([name])[0] for name in NAMES]
    stale, overclaim, revoked, crlf = definitions
    by_hash = lesson_of(stale, profile="local-cache").chapters[0].profiles[0].payloads
    results = (
        *(result(definition, "good") for definition in definitions),
        result(stale, ODD_NAME, Kind.WRONGLY_ACCEPTED, tuple(by_hash)),
        result(overclaim, ODD_NAME),
        result(revoked, ODD_NAME, payloads=("another choice",)),
        result(crlf, ODD_NAME, Kind.WRONGLY_REJECTED, ("the control",)),
    )
    validators = (Validator("good", "1", False), Validator(ODD_NAME, hostile.MARKUP, False))
    return Run(hostile.MARKUP, NOW, 1, "current", 0, False, validators, (), results), definitions


@pytest.fixture(scope="module")
def site(staged, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site") / "a b#"
    write_site(*staged, folder)
    return folder


def shown(browser):
    return [link.text for link in find(browser, ".matrix tbody th a") if link.is_displayed()]


def run(*arguments):
    command = [sys.executable, "-m", "rpki_harness", "run", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_the_first_page_has_the_causes_and_scorecards_by_impact(browser, site):
    visit(browser, site)
    assert find(browser, "h1")[0].text.endswith("2 results depart from the RFCs, with 2 causes")
    assert [badge.text for badge in find(browser, ".causes .impact")] == ["forged", "drops"]
    assert [link.text for link in find(browser, ".causes a")] == [STALE, CRLF]
    good, odd = (" ".join(card.text.split()) for card in find(browser, ".scorecards .card"))
    assert good.endswith("4 of 4 pass")
    assert odd.endswith("2 of 4 pass forged 1 drops 1")
    visit(browser, site, query=find(browser, "li.drops a")[0].get_property("search"))
    assert shown(browser) == [CRLF]


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        ("q=NEXTUPDATE+manifest", [STALE]),
        ("topic=cert", [REVOKED]),
        ("clause=RFC+9286", [STALE]),
        ("clause=RFC+9286+§6.3", [STALE]),
        ("level=OPEN", []),
        ("verdict=fail", [STALE, CRLF]),
        ("verdict=wrongly-accepted", [STALE]),
        ("verdict=fail&validator=0", []),
        ("disagree=1", [STALE, CRLF, REVOKED]),
        ("topic=nonsense&validator=9", FAILURES_FIRST),
    ],
)
def test_the_url_sets_the_filters(browser, site, query, rows):
    visit(browser, site, query=f"?{query}")
    assert shown(browser) == rows
    assert find(browser, "#nothing")[0].is_displayed() == (not rows)


def test_filters_survive_a_visit_to_a_scenario_and_can_be_cleared(browser, site):
    visit(browser, site)
    Select(find(browser, "[name=verdict]")[0]).select_by_value("fail")
    find(browser, "[name=q]")[0].send_keys("stale")
    assert browser.current_url.endswith("?q=stale&verdict=fail")
    find(browser, ".matrix tbody th a")[0].click()
    browser.back()
    assert shown(browser) == [STALE]
    find(browser, "[type=reset]")[0].click()
    WebDriverWait(browser, 30).until(lambda _: shown(browser) == FAILURES_FIRST)


def test_the_keyboard_reaches_a_scenario(browser, site):
    visit(browser, site)
    ActionChains(browser).send_keys("/", "crlf", *[Keys.TAB] * 8, Keys.ENTER).perform()
    WebDriverWait(browser, 30).until(lambda _: browser.title.startswith(CRLF))


def test_a_page_draws_the_tree_and_says_why_validators_disagree(browser, site):
    visit(browser, site, f"scenarios/{page_name(STALE)}")
    (fault,) = find(browser, "svg .marked")
    assert fault.text.split() == ["ca.mft", "manifest", "invalid", "◀", "fault", "manifest.stale"]
    text = find(browser, "main")[0].text
    assert "Its payloads match the profile tree-validation or local-cache." in text
    assert "eContent.nextUpdate" in text
    assert "rpki-harness run manifest/stale" in text
    assert f"{hostile.MARKUP}\\x1b[2J" in text
    assert find(browser, "a[href$='rfc9286.html#section-6.3']")


@pytest.mark.parametrize("page", ["index.html", f"scenarios/{page_name(OVERCLAIM)}"])
def test_pages_fit_a_phone_in_light_and_dark(browser, site, page):
    backgrounds = set()
    for scheme in ("light", "dark"):
        browsing.emulate(browser, 360, 740, scheme)
        visit(browser, site, page)
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
        assert browsing.on_the_first_screen(browser, ".causes li, .verdicts li")
        backgrounds.add(find(browser, "body")[0].value_of_css_property("background-color"))
    assert len(backgrounds) == 2


def test_a_users_scenario_stays_text(browser, tmp_path):
    file = hostile.write(tmp_path)
    done = run("--scenarios", file, "--html", tmp_path / "site")
    assert done.returncode == 1, done.stderr
    (page,) = (tmp_path / "site/scenarios").iterdir()
    assert re.fullmatch(r"[a-z0-9_-]+\.html", page.name)
    assert not hostile.steers_a_terminal(page.read_text("utf-8"))
    visit(browser, tmp_path / "site")
    assert not find(browser, "img, b[onclick]")
    find(browser, ".matrix tbody th a")[0].click()
    assert find(browser, "h1")[0].text.startswith(hostile.MARKUP)
    assert "{{ 7 * 7 }}" in find(browser, ".change")[0].text
    assert (
        find(browser, ".intro p a")[0].get_attribute("href") == "https://example.org/%22%3E%3Cb%3E"
    )


def test_page_names_differ_where_ids_do():
    ids = ["a/b", "A/b", "a/B", "a_b", "../../a/b", "é/b", "è/b", "a/" + "b" * 500]
    names = {page_name(name) for name in ids}
    assert len(names) == len(ids)
    assert all(re.fullmatch(r"[a-z0-9_-]{1,150}\.html", name) for name in names)


def test_a_broken_scenario_still_gets_its_page(tmp_path):
    file = tmp_path / "mine.py"
    file.write_text(
        "from rpki_scenarios import *\n@scenario(MUST, 'RFC 9286')\ndef broken(s): s.nothing\n"
    )
    assert run("--scenarios", file, "--html", tmp_path / "site").returncode == 2
    assert "cannot be built" in (tmp_path / "site/scenarios/mine_broken.html").read_text("utf-8")


def test_only_an_earlier_site_is_replaced(staged, site, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(HarnessError, match="did not write"):
        write_site(*staged, tmp_path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]

    earlier = shutil.copytree(site, tmp_path / "earlier")
    write_site(replace(staged[0], results=staged[0].results[:1]), staged[1], earlier)
    assert [page.name for page in (earlier / "scenarios").iterdir()] == [page_name(STALE)]


def test_no_link_is_broken(site):
    assert browsing.broken_links(site) == []


def test_inconclusive_and_unobserved_results_are_counted_apart(browser, staged, tmp_path):
    whole, (stale, overclaim, revoked, crlf) = staged
    passed = result(overclaim, "good")
    blind = replace(passed.trial.steps[0], unobserved=("ca/a.gbr",))
    rejection = result(crlf, "good", Kind.WRONGLY_REJECTED).trial
    unquoted = (replace(rejection.steps[0].departures[0], log=()),)
    last = replace(rejection.steps[0], departures=unquoted, log="cannot read the TAL")
    failed = result(revoked, "good", Kind.WRONGLY_REJECTED, ("the control",))
    explained = replace(failed.trial.steps[0], clues=("serial is on no list",))
    results = (
        result(stale, "good"),
        replace(passed, trial=replace(passed.trial, steps=(blind,))),
        replace(result(crlf, "good"), twin=replace(rejection, steps=(last,), is_twin=True)),
        replace(failed, trial=replace(failed.trial, steps=(explained,))),
    )
    write_site(replace(whole, results=results), [], tmp_path)
    visit(browser, tmp_path)
    card = " ".join(find(browser, ".scorecards .card")[0].text.split())
    assert card.endswith("1 of 4 pass drops 1 unobserved 1 inconclusive 1")
    assert shown(browser) == [REVOKED, CRLF, STALE, OVERCLAIM]
    grades = [grade.text.split()[-1] for grade in find(browser, ".matrix .grade")]
    assert grades == ["rejected", "inconclusive", "pass", "unobserved"]
    visit(browser, tmp_path, f"scenarios/{page_name(REVOKED)}")
    assert find(browser, ".clues")[0].text == "serial is on no list"
    visit(browser, tmp_path, f"scenarios/{page_name(CRLF)}")
    assert find(browser, ".clues")[0].text == "cannot read the TAL"


def test_a_run_that_was_interrupted_at_once_says_so(staged, tmp_path):
    pending = (Pending(STALE, "good", "rrdp"),)
    write_site(replace(staged[0], results=(), pending=pending), staged[1], tmp_path)
    assert "Partial: interrupted after 0 of 1" in (tmp_path / "index.html").read_text("utf-8")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """A real run whose second step fails, as read from its JSON, and the site that it wrote."""
    folder = tmp_path_factory.mktemp("saved")
    outputs = ("--json", folder / "run.json", "--html", folder / "site")
    assert run(SUCCESSOR, "--ignore", "manifest.stale", *outputs).returncode == 1
    return read_run(folder / "run.json"), folder / "site"


def test_a_page_opens_at_the_step_with_the_fault(browser, saved):
    visit(browser, saved[1], f"scenarios/{page_name(SUCCESSOR)}")
    assert [step.get_property("open") for step in find(browser, ".step")] == [False, True]
    assert browsing.on_the_first_screen(browser, "#step-2 .change")


def test_a_saved_run_gives_the_same_bytes(saved, tmp_path):
    def contents(folder):
        return {f.relative_to(folder): f.read_bytes() for f in folder.rglob("*") if f.is_file()}

    write_site(saved[0], catalogue.load(["manifest"]), tmp_path)
    assert contents(tmp_path) == contents(saved[1])


@pytest.mark.parametrize(
    ("now", "notice"),
    [
        (None, "is not in the installed catalogue"),
        (STALE, "has changed since the run"),
        ("manifest/premature-successor", "has changed since the run"),
    ],
)
def test_a_scenario_that_is_gone_or_changed_keeps_its_results(saved, tmp_path, now, notice):
    definitions = [replace(catalogue.load([now])[0], id=SUCCESSOR)] if now else []
    write_site(saved[0], definitions, tmp_path)
    page = (tmp_path / "scenarios" / page_name(SUCCESSOR)).read_text("utf-8")
    assert notice in page
    assert "<svg" not in page
    assert "already stale" in page
    assert "<code>ca/ca.mft</code> wrongly accepted" in page
    assert re.findall(r'id="step-\d"( open)?', page) == ["", " open"]
