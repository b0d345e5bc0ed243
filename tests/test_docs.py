"""The teaching pages' examples work, and no page has a broken link.

A `console` block is run, and a `sh` block is not. Each line that is shown after a command must be
in its output, in order; spacing is free, and `...` stands for anything.
"""

import inspect
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest

import rpki_scenarios
from rpki_generator import Publisher, Tree, der, faults
from rpki_harness import Verdict, load_adapter, run_scenario, start_servers
from rpki_scenarios import catalogue
from rpki_scenarios.model.profiles import PROFILES

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
TUTORIAL, WRITING = ROOT / "docs/tutorial.md", ROOT / "docs/writing-scenarios.md"
EXAMPLES = sorted((ROOT / "examples/scenarios").glob("*.py"))
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:[^$\n].*\n)*)", re.MULTILINE)


def read(file):
    return file.read_text(encoding="utf-8")


def blocks(page, language):
    return [text for marked, text in FENCE.findall(read(page)) if marked == language]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", read(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def shows(shown, line):
    pieces = (re.escape(" ".join(piece.split())) for piece in shown.split("..."))
    return re.search(".*".join(pieces), " ".join(line.split()))


@pytest.mark.parametrize(
    "block",
    [*blocks(TUTORIAL, "console"), *blocks(WRITING, "console")],
    ids=lambda block: block.splitlines()[0].removeprefix("$ rpki-harness "),
)
def test_commands_print_what_the_page_shows(block, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "COLUMNS": "100", "PYTHONUTF8": "1"}
    commands = COMMAND.findall(block)
    assert commands
    for command, shown in commands:
        done = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == int(command.endswith("# exits with 1")), done.stderr
        lines = iter((done.stdout + done.stderr).splitlines())
        for wanted in shown.splitlines():
            assert any(shows(wanted, line) for line in lines), f"{wanted}\n{command}\n{done.stdout}"


def test_the_python_on_the_page_is_that_of_the_examples():
    source, shown = "".join(map(read, EXAMPLES)), blocks(WRITING, "python")
    assert shown
    assert [block for block in shown if block not in source] == []


@pytest.mark.parametrize("profile", PROFILES)
def test_the_example_scenarios_pass(profile):
    reference = load_adapter("reference")
    with start_servers() as servers:
        for definition in catalogue.load(files=EXAMPLES):
            result = run_scenario(definition, reference, servers, profile=profile)
            assert result.verdict is Verdict.PASS, (definition.id, result.departures)


def test_the_page_names_all_of_the_api():
    methods = inspect.getmembers(rpki_scenarios.Scenario, inspect.isfunction)
    public = {*rpki_scenarios.__all__, *faults.__all__, *(n for n, _ in methods if n[0] != "_")}
    assert public - set(re.findall(r"\w+", read(WRITING))) <= {"Fault", "finish"}


@pytest.mark.parametrize(
    ("row", "target"),
    {
        "A CA, or `.ee`": lambda roa: roa.issuer,
        "A CRL": lambda roa: roa.issuer.crl,
        "A signed object": lambda roa: roa,
        "A ROA's `.content`": lambda roa: roa.content,
        "A manifest's `.content`": lambda roa: roa.issuer.manifest.content,
    }.items(),
)
def test_the_field_paths_on_the_page_exist(row, target):
    (cell,) = re.findall(rf"^\| {re.escape(row)} \| (.*) \|$", read(WRITING), re.MULTILINE)
    for path in cell.split(", "):
        tree = Tree()
        roa = tree.ta.ca("ca").roa("a")
        healthy = Publisher(tree).publish().publication.mirror
        target(roa).apply(faults.set_field(path.strip("`"), der.NULL))
        assert Publisher(tree).publish().publication.mirror != healthy


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_resolve(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", read(page)))
    links = re.findall(r"""(?:\]\(|\b(?:src|href)=")([^)"\s]+)""", prose)
    for link in (link for link in links if not re.match(r"[a-z]+:", link)):
        name, _, anchor = unquote(link).partition("#")
        file = page.parent / name if name else page
        assert file.exists(), link
        assert not anchor or file.suffix != ".md" or anchor in anchors(file), link
