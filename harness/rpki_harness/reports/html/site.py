"""Writing the site: the first page, a page for each scenario, a style sheet and a script."""

from collections.abc import Sequence
from contextlib import nullcontext
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from rpki_harness.explain import glossary
from rpki_harness.explain.lesson import lesson_of
from rpki_harness.folders.replacing import owning, replacing
from rpki_harness.reports import wording
from rpki_harness.reports.html import observed
from rpki_harness.reports.html.drawing import draw
from rpki_harness.reports.html.matrix import GRADES, Row, matrix_of
from rpki_harness.results import Run
from rpki_harness.system.workers import cores, workers
from rpki_harness.text import count, printable, timestamp
from rpki_scenarios.model.definition import Definition, ScenarioError
from rpki_validator import PROFILES

_PAGES_FOR_A_WORKER = 40
_PACKAGE = "rpki_harness.reports.html"
_STATIC = ("style.css", "filter.js")


def write_site(run: Run, definitions: Sequence[Definition], folder: Path) -> None:
    """The folder must be new, empty, or an earlier site, which is then replaced."""
    templates = _templates(run)
    matrix = matrix_of(run, definitions)
    pages = {name: (files(_PACKAGE) / "static" / name).read_text("utf-8") for name in _STATIC}
    pages["index.html"] = templates.get_template("index.html").render(matrix=matrix)
    rows = matrix.rows

    def render(number: int) -> str:
        return _scenario_page(templates, run, rows[number])

    # Each page signs two trees, which is most of the work.
    jobs = min(cores(), len(rows) // _PAGES_FOR_A_WORKER)
    with workers(lambda: nullcontext(render), jobs) as render_all:
        pages |= {f"scenarios/{rows[n].page}": text for n, text in render_all(range(len(rows)))}

    with owning(folder, "run --html"), replacing(folder) as draft:
        (draft / "scenarios").mkdir()
        for name, text in pages.items():
            (draft / name).write_text(text, "utf-8")


def _scenario_page(templates: Environment, run: Run, row: Row) -> str:
    lesson, problem = None, ""
    try:
        lesson = lesson_of(row.definition, profile=run.profile, seed=run.seed, time=run.started)
    except ScenarioError as error:
        problem = str(error)
    return templates.get_template("scenario.html").render(row=row, lesson=lesson, problem=problem)


def _templates(run: Run) -> Environment:
    templates = Environment(
        loader=PackageLoader(_PACKAGE),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_visible,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.globals.update(
        run=run,
        glossary=glossary,
        wording=wording,
        count=count,
        timestamp=timestamp,
        observed=observed,
        draw=draw,
        grades=GRADES,
        profiles=PROFILES,
    )
    return templates


def _visible(value: object) -> object:
    """Spell out the characters that escaping leaves alone: controls, overrides, surrogates."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return "\n".join(map(printable, value.split("\n")))
    return value
