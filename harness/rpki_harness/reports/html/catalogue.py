"""The site of the catalogue: scenarios, clauses and rules to browse, with no validator run."""

import shlex
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from rpki_harness import __version__
from rpki_harness.explain.lesson import Check, lesson_of
from rpki_harness.folders.replacing import owning
from rpki_harness.reports.html import pages
from rpki_harness.reports.html.contents import Contents
from rpki_harness.reports.html.pages import page_name
from rpki_scenarios.model.definition import Definition, ScenarioError

_TIME = datetime(2027, 1, 1, 12, tzinfo=UTC)
"""Fixed, so that a hosted copy changes only when the catalogue does."""


def write_catalogue(definitions: Sequence[Definition], folder: Path, check: Check) -> None:
    """The folder must be new, empty, or an earlier site of this kind, which is then replaced."""
    with owning(folder, "list --html"):
        pages.write(folder, _pages(Contents(definitions), check), "catalogue.css")


def _pages(contents: Contents, check: Check) -> pages.Pages:
    templates = pages.templates(
        contents=contents, run=None, version=__version__, selecting=_selecting
    )

    def page(template: str, **values: object) -> Callable[[], str]:
        return partial(templates.get_template(f"catalogue/{template}.html").render, values)

    def with_lesson(template: str, definition: Definition) -> str:
        try:
            lesson, problem = lesson_of(definition, time=_TIME, check=check), ""
        except ScenarioError as error:
            lesson, problem = None, str(error)
        return page(template, d=definition, lesson=lesson, problem=problem)()

    scenarios = contents.scenarios
    first = contents.cases[0].scenario if contents.cases else next(iter(scenarios))
    return {
        "index.html": partial(with_lesson, "index", scenarios[first]),
        "search.html": page("search"),
        "rules.html": page("rules"),
        "glossary.html": templates.get_template("glossary.html").render,
        **{f"topics/{page_name(t.name)}": page("topic", topic=t) for t in contents.topics},
        **{f"clauses/{d.page}": page("document", document=d) for d in contents.documents},
        **{f"rules/{page_name(r.rule.id)}": page("rule", lesson=r) for r in contents.rules},
        **{
            f"scenarios/{page_name(name)}": partial(with_lesson, "scenario", definition)
            for name, definition in scenarios.items()
        },
    }


def _selecting(definition: Definition) -> str:
    """The arguments that select it. A user's file is named without its folder."""
    function = definition.function
    is_ours = function.__module__.startswith("rpki_scenarios.")
    own = [] if is_ours else ["--scenarios", Path(function.__code__.co_filename).name]
    return shlex.join([definition.id, *own])
