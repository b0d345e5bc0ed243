"""The options for baselines and reports, which `run` and `report` share, and what they write."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rpki_harness.cli.options.choices import baseline_option
from rpki_harness.cli.options.common import PATH, F, together
from rpki_harness.errors import HarnessError
from rpki_harness.reports import terminal
from rpki_harness.results import Run
from rpki_harness.system.files import check_writable, claim_folder, write_atomically
from rpki_scenarios.model.definition import Definition

if TYPE_CHECKING:
    from rpki_harness.baseline import Baseline

STANDARD_OUTPUT = Path("-")
_RENDERERS = {"json": "results.json", "junit": "reports.junit", "markdown": "reports.markdown"}


def output_options(function: F) -> F:
    """Adds the fields of `Outputs`."""
    return together(
        click.option("--strict", is_flag=True, help="Advisories fail the run too."),
        baseline_option,
        click.option("--update-baseline", is_flag=True, help="Write the findings to the baseline."),
        click.option("--show-all", is_flag=True, help="Print every result and every cause."),
        click.option(
            "--json", type=PATH, metavar="FILE", help="All results; - is standard output."
        ),
        click.option("--junit", type=PATH, metavar="FILE", help="JUnit XML."),
        click.option("--markdown", type=PATH, metavar="FILE", help="A summary for a pull request."),
        click.option("--html", type=PATH, metavar="DIR", help="A static HTML report."),
    )(function)


@dataclass(frozen=True)
class Outputs:
    strict: bool
    baselines: Sequence[Path]
    update_baseline: bool
    show_all: bool
    json: Path | None
    junit: Path | None
    markdown: Path | None
    html: Path | None

    @property
    def _reports(self) -> dict[str, Path]:
        """The report files, keyed by the module that renders each."""
        return {
            module: file for form, module in _RENDERERS.items() if (file := getattr(self, form))
        }

    def load_baselines(self, validators: Sequence[str], profile: str) -> list["Baseline"]:
        if not self.baselines:
            if self.update_baseline:
                raise click.UsageError("--update-baseline needs --baseline FILE")
            return []
        from rpki_harness.baseline import load_baselines

        return load_baselines(self.baselines, validators, profile, create=self.update_baseline)

    def prepare(self, inputs: Sequence[Path]) -> None:
        """Refuse paths that cannot be written, or whose writing would destroy an input."""
        reports = list(self._reports.values())
        for file in (*reports, *(self.baselines if self.update_baseline else ())):
            if file != STANDARD_OUTPUT:
                check_writable(file)
        read = [*inputs, *self.baselines]
        for file in reports:
            if sum(file.resolve() == other.resolve() for other in (*reports, *read)) > 1:
                raise HarnessError(f"{file} is named for two purposes")
        if self.html:
            for file in read:
                if file.exists() and self.html.resolve() in file.resolve().parents:
                    raise HarnessError(f"{file} lies in the folder of --html, which is emptied")
            claim_folder(self.html, "run --html")

    def judged(self, run: Run, baselines: Sequence["Baseline"]) -> Run:
        """The run, compared with the baselines, after any update of them."""
        run = replace(run, strict=run.strict or self.strict)
        for baseline in baselines:
            if self.update_baseline:
                note = f"Left the baseline {baseline.file} as it was, since the run is partial."
                if not run.partial:
                    baseline, note = baseline.update(run), f"Wrote the baseline {baseline.file}."
                run = run if note in run.notes else replace(run, notes=(*run.notes, note))
            run = baseline.apply(run)
        return run

    def write(self, run: Run, definitions: Sequence[Definition]) -> None:
        """`definitions` has at least the run's scenarios, if there is to be a site."""
        say(terminal.render(run, everything=self.show_all), self._reports.values())
        texts = {
            file: import_module(f"rpki_harness.{module}").render(run)
            for module, file in self._reports.items()
        }
        try:
            if self.html:  # First, since it empties a folder that the other reports may go in.
                ran = {result.scenario for result in run.results}
                pages = list({d.id: d for d in definitions if d.id in ran}.values())
                import_module("rpki_harness.reports.html").write_site(run, pages, self.html)
        finally:  # The site takes long, and Ctrl-C there must not lose the results.
            for file, text in texts.items():
                write_report(file, text)


def say(text: str, reports: Iterable[Path | None]) -> None:
    """Print for people. If a reader such as `head` closes the pipe, the command goes on."""
    with suppress(BrokenPipeError):
        click.echo(text, err=STANDARD_OUTPUT in reports)


def write_report(file: Path, text: str) -> None:
    if file == STANDARD_OUTPUT:
        click.echo(text, nl=False)
    else:
        write_atomically(file, text)
