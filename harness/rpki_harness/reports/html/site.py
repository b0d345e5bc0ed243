"""The site of a run: the first page, and a page for each scenario."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from rpki_harness.explain import sequence
from rpki_harness.folders.replacing import owning
from rpki_harness.reports import wording
from rpki_harness.reports.html import observed, pages
from rpki_harness.reports.html.matrix import FAILING_IMPACTS, GRADES, Row, matrix_of
from rpki_harness.reports.html.subject import subject_of
from rpki_harness.results import PROBE_ID, Run
from rpki_harness.results.impacts import Impact
from rpki_scenarios.model.definition import Definition
from rpki_validator.rules import all_rules


def write_site(run: Run, definitions: Sequence[Definition], folder: Path) -> None:
    """Each scenario of the run gets a page. Its tree is drawn if it is among `definitions`.

    The folder must be new, empty, or an earlier site, which is then replaced.
    """
    templates = pages.templates(
        run=run,
        wording=wording,
        observed=observed,
        as_observed=sequence.observed,
        grades=GRADES,
        failing_impacts=FAILING_IMPACTS,
        meanings={impact.value: impact.meaning for impact in Impact},
        rules=all_rules(),
        probe_id=PROBE_ID,
    )
    known = {definition.id: definition for definition in definitions}
    matrix = matrix_of(run)

    def scenario_page(row: Row) -> str:
        d = subject_of(run, row, known.get(row.first.scenario))
        page = templates.get_template("run/scenario.html")
        return page.render(row=row, d=d, lesson=d.lesson, problem=d.problem)

    site: pages.Pages = {
        "index.html": partial(templates.get_template("run/index.html").render, matrix=matrix),
        "glossary.html": templates.get_template("glossary.html").render,
        **{f"scenarios/{row.page}": partial(scenario_page, row) for row in matrix.rows},
    }
    with owning(folder, "run --html"):
        pages.write(folder, site, "run.css")
