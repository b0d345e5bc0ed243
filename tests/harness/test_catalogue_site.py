"""`list --html`: the files, and the pages in headless Chromium. Also the listing as text."""

import re
from importlib.resources import files
from pathlib import Path

import pytest
from click.testing import CliRunner
from selenium.webdriver import Keys
from selenium.webdriver.support.ui import WebDriverWait

from harness import browsing, hostile
from harness.browsing import find, visit
from rpki_harness import text
from rpki_harness.cli import main
from rpki_harness.reports.html import guide
from rpki_scenarios import catalogue
from rpki_validator.rules import all_rules

DOCS = Path(__file__).parents[2] / "docs"
CHOSEN = ("manifest/stale", "manifest/stale-successor", "cert/ee-expired", "tal/crlf")


def harness(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("catalogue") / "a b#"
    done = harness("list", *CHOSEN, "--html", folder)
    assert done.exit_code == 0, done.output
    assert str(folder / "index.html") in done.output
    return folder


def follow(browser, selector, title):
    find(browser, selector)[0].click()
    WebDriverWait(browser, 30).until(lambda _: browser.title.startswith(f"{title} ·"))


def shown(browser):
    return [link.text for link in find(browser, "[data-row]:not([hidden]) > a")]


def test_the_glossary_is_that_of_the_docs():
    ours, theirs = files(guide) / "glossary.md", DOCS / "glossary.md"
    assert ours.read_bytes() == theirs.read_bytes(), f"cp {theirs} {ours}"
    terms = guide.terms()
    assert len(terms) == theirs.read_text("utf-8").count("\n| **")
    assert not [term for term in terms if re.search(r"\]\(|\*\*", term.name + term.meaning)]


def test_the_cases_are_those_of_the_tutorial():
    tutorial = (DOCS / "tutorial.md").read_text("utf-8")
    sections = re.findall(r"^## (\d+)\. (.*)\n(?s:.*?)\$ rpki-harness \w+ (\S+)", tutorial, re.M)
    assert sections == [(str(c.number), c.heading, c.scenario) for c in guide.CASES]


def test_every_link_stays_in_the_site_or_leads_to_a_specification(site):
    assert len(list(site.glob("rules/*.html"))) == len(all_rules())
    assert browsing.broken_links(site) == []


def test_a_student_follows_the_tutorial_to_a_rule_and_its_clause(browser, site):
    visit(browser, site)
    parts = [part.get_attribute("id") for part in find(browser, ".part[id]")]
    assert parts == ["tutorial", "topics", "clauses"]
    assert [topic.text for topic in find(browser, ".topics b")] == ["tal", "cert", "manifest"]
    follow(browser, ".cases a", "cert/ee-expired")
    follow(browser, "[rel=next]", "manifest/stale")
    follow(browser, "p.rule a", "manifest.stale")
    assert shown(browser) == ["manifest/stale", "manifest/stale-successor"]
    follow(browser, ".facts small a", "RFC 9286")
    assert "manifest/stale-successor" in find(browser, ":target")[0].text


@pytest.mark.parametrize(
    ("words", "found"),
    [
        ("rfc9286 successor", ["manifest/stale-successor"]),
        ("cert.expired", ["cert/ee-expired", "cert.expired"]),
        ("witness", ["Witness"]),
        ("no such words anywhere", []),
    ],
)
def test_search_finds_scenarios_rules_and_terms(browser, site, words, found):
    visit(browser, site)
    find(browser, "[name=q]")[0].send_keys(words, Keys.ENTER)
    WebDriverWait(browser, 30).until(lambda _: find(browser, "#filters:not([hidden])"))
    assert shown(browser) == found
    assert len(find(browser, "[data-group]:not([hidden])")) == len(found)


def test_pages_fit_a_phone(browser, site):
    browsing.emulate(browser, 360, 740)
    for page in ("glossary", "topics/tal", "clauses/rfc9286", "rules/manifest.stale", "index"):
        visit(browser, site, f"{page}.html")
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
    assert browsing.on_the_first_screen(browser, ".cases a")


def test_a_users_scenario_stays_text_and_a_broken_one_gets_a_page(browser, tmp_path):
    broken = tmp_path / "mine.py"
    broken.write_text("from rpki_scenarios import *\n@scenario(MUST, 'RFC 1')\ndef odd(s): s.no\n")
    own = ("--scenarios", hostile.write(tmp_path), "--scenarios", broken)
    assert harness("list", *own, "--html", tmp_path / "site").exit_code == 0
    assert browsing.broken_links(tmp_path / "site") == []
    page = (tmp_path / "site/scenarios/mine_odd.html").read_text("utf-8")
    assert "cannot be built" in page
    assert "rpki-harness run mine/odd --scenarios mine.py" in page
    visit(browser, tmp_path / "site")
    assert not find(browser, "img, b[onclick]")
    find(browser, ".topics a")[0].click()
    assert not find(browser, "img, b[onclick]")
    find(browser, "[data-row] a")[0].click()
    assert find(browser, "h1")[0].text.startswith(hostile.MARKUP)


def test_a_folder_with_other_files_is_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    done = harness("list", "tal/crlf", "--html", tmp_path)
    assert done.exit_code == 2
    assert "`rpki-harness list --html` did not write" in done.output
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
    assert "either" in harness("list", "--html", tmp_path, "--format", "json").output


def test_a_piped_listing_has_one_line_for_each_entry(monkeypatch):
    monkeypatch.setenv("COLUMNS", "90")
    listed = [line.split()[0] for line in harness("list", "tal").output.splitlines()]
    assert listed == [definition.id for definition in catalogue.load(["tal"])]
    assert [line.split()[0] for line in harness("rules").output.splitlines()] == list(all_rules())


@pytest.mark.parametrize(("columns", "lines"), [(60, 3), (30, 2)])
def test_a_terminal_wraps_the_last_column_if_it_has_room(monkeypatch, columns, lines):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    listing = text.listing([("a/b", "MUST", "word " * 15), ("a/long", "OPEN", "short")])
    assert len(listing.splitlines()) == lines
    assert {re.search("word|short", line).start() for line in listing.splitlines()} == {14}
