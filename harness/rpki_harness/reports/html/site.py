"""The site of a run: the first page, and a page for each scenario."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from jinja2 import Environment

from rpki_harness.explain.lesson import lesson_of
from rpki_harness.folders.replacing import owning
from rpki_harness.reports import wording
from rpki_harness.reports.html import observed, pages
from rpki_harness.reports.html.matrix import GRADES, Row, matrix_of
from rpki_harness.results import Run
from rpki_scenarios.model.definition import Definition, ScenarioError


def write_site(run: Run, definitions: Sequence[Definition], folder: Path) -> None:
    """The folder must be new, empty, or an earlier site, which is then replaced."""
    templates = pages.templates(run=run, wording=wording, observed=observed, grades=GRADES)
    matrix = matrix_of(run, definitions)
    site: pages.Pages = {
        "index.html": partial(templates.get_template("run/index.html").render, matrix=matrix),
        "glossary.html": templates.get_template("glossary.html").render,
        **{
            f"scenarios/{row.page}": partial(_scenario_page, templates, run, row)
            for row in matrix.rows
        },
    }
    with owning(folder, "run --html"):
        pages.write(folder, site, "run.css")


def _scenario_page(templates: Environment, run: Run, row: Row) -> str:
    lesson, problem = None, ""
    try:
        lesson = lesson_of(row.definition, profile=run.profile, seed=run.seed, time=run.started)
    except ScenarioError as error:
        problem = str(error)
    page = templates.get_template("run/scenario.html")
    return page.render(row=row, d=row.definition, lesson=lesson, problem=problem)
