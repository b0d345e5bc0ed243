"""Progress while a run lasts, and its findings, scorecards and causes when it is over."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import click

from rpki_harness.reports import overview, wording
from rpki_harness.results import Result, Run
from rpki_harness.results.changes import Changes, between_builds
from rpki_harness.results.impacts import Impact
from rpki_harness.text import count, printable, table

_COLOURS = {
    "pass": "green",
    "advisory": "yellow",
    "lenient": "yellow",
    "stale": "yellow",
    "error": "magenta",
    "inconclusive": "magenta",
}
_QUIET = ("unobserved", "skipped", "total", wording.KNOWN)
_SUMMARY_WIDTH = 72
_PLAIN_UPDATES = 10
_FEW = 50


@contextmanager
def progress(total: int, *, judged: bool = True) -> Iterator[Callable[[Result], None]]:
    """Show progress: a bar on a terminal, and otherwise an occasional line in a long run."""
    results: list[Result] = []

    def tally() -> str:
        return f"{sum(r.verdict.fails() for r in results)} failing" if judged else "done"

    if not sys.stderr.isatty():

        def log(result: Result) -> None:
            results.append(result)
            if total >= _FEW and len(results) % -(-total // _PLAIN_UPDATES) == 0:
                click.echo(f"{len(results)} of {total}, {tally()}", err=True)

        yield log
        return

    from rich import progress as bars
    from rich.console import Console

    columns = (bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeElapsedColumn())
    # No thread refreshes it, because workers are forked while it shows.
    with bars.Progress(
        *columns,
        bars.TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as bar:
        task = bar.add_task("", total=total)

        def advance(result: Result) -> None:
            results.append(result)
            words = f"{tally()}  {printable(result.scenario)}"
            bar.update(task, advance=1, description=words, refresh=True)

        yield advance


def render(run: Run, *, everything: bool = False) -> str:
    """The report, with colours that `click.echo` strips if the output is not a terminal."""
    results, more = wording.shown(run, everything=everything)
    paragraphs = [finding(run, result) for result in results]
    if more:
        paragraphs.append(f"These causes have {count(more, 'more result')}: see --show-all.")
    paragraphs += [_table(wording.table(run)), "\n".join(wording.notes(run))]
    paragraphs += map(changes, between_builds(run))
    for validator, own in overview.open_causes(run):
        heading = click.style(overview.heading(validator, own), bold=True)
        rows = overview.rows(own, fold=not everything)
        paragraphs.append(f"{heading}\n{_causes(rows, in_full=everything)}")
    warning = f"{overview.PRIVATELY}\n" if overview.has_crash(run) else ""
    colour = "red" if run.exit_status else "green"
    end = click.style(wording.conclusion(run), fg=colour, bold=True)
    paragraphs.append(f"{warning}{end} Profile {run.profile}, {run.seconds:.1f} s.")
    return "\n\n".join(filter(None, paragraphs))


def changes(found: Changes) -> str:
    lines = [click.style(overview.change_heading(found), bold=True)]
    for name, own in overview.change_lists(found):
        lines.append(f"{name}:")
        for cause in own:
            lines.append(f"  {_impact(cause.impact)}  {printable(cause.summary)}")
            lines += [f"      {place}" for place in overview.places(cause)]
    return "\n".join(lines)


def _causes(rows: Sequence[overview.Row], *, in_full: bool) -> str:
    def cut(text: str) -> str:
        return text if in_full or len(text) <= _SUMMARY_WIDTH else text[: _SUMMARY_WIDTH - 1] + "…"

    cells = [[_impact(r.impact), str(r.results), cut(r.summary), r.command] for r in rows]
    return table(cells, right_aligned=[1])


def _impact(impact: Impact) -> str:
    return click.style(impact.value, fg=_COLOURS.get(impact, "red"))


def finding(run: Run, result: Result) -> str:
    badge = wording.badge(result)
    lines = [
        f"{click.style(badge, fg=_COLOURS.get(badge.lower(), 'red'), bold=True)} "
        f"{click.style(printable(result.scenario), bold=True)} "
        f"({printable(wording.subject(result))})",
        f"  {wording.title(run, result)}",
    ]
    return "\n".join([*lines, *details(result)])


def details(result: Result) -> list[str]:
    lines = []
    for key, text in wording.details(result):
        label = click.style(f"{key:<9}", dim=True)
        lines.append(f"    {label}{text}" if key else f"  {click.style(text, bold=True)}")
    return lines


def _table(rows: Sequence[Sequence[str]]) -> str:
    """The first two columns name the validator and transport, and the others are counts."""
    heading, *body = rows

    def counted(name: str, text: str) -> str:
        quiet = name in _QUIET or text == "0"
        return click.style(text, dim=quiet, fg=None if quiet else _COLOURS.get(name, "red"))

    styled = [[click.style(name, bold=True) for name in heading]]
    styled += [[*row[:2], *map(counted, heading[2:], row[2:])] for row in body]
    return table(styled, right_aligned=range(2, len(heading)))
