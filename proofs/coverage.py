"""Lists each section that binds a relying party with its scenarios, for docs/coverage.md."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

import click

from proofs.clauses import Document, documents
from proofs.pages import DOCS, Passage, names, table, update_option
from rpki_scenarios import catalogue
from rpki_scenarios.model.definition import Definition

PASSAGE = Passage(DOCS / "coverage.md", "coverage")

Citations = Mapping[str, Sequence[str]]
"""The names of the scenarios that cite each clause."""


def citations(definitions: Sequence[Definition]) -> Citations:
    cited = defaultdict(list)
    for definition in definitions:
        for clause in definition.spec:
            cited[clause].append(definition.id)
    return dict(cited)


def uncited(document: Document, cited: Citations) -> list[str]:
    return [section for section in document.binding if document.clause(section) not in cited]


def render(cited: Citations) -> str:
    every = documents()
    binding = [document for document in every if document.binding]
    parts = [_summary(binding, cited), "## Sections without a scenario", _gaps(binding, cited)]
    for document in binding:
        rows = _rows(document, document.binding, cited)
        parts += [f"## {document.name}", table(["Section", "Asks for", "Scenarios"], rows)]
    context = [
        [d.name, *row] for d in every for row in _rows(d, d.context, cited) if row[-1] != "none"
    ]
    parts += ["## Cited for context", table(["Document", "Section", "About", "Scenarios"], context)]
    return "\n\n".join(parts)


def _summary(binding: Sequence[Document], cited: Citations) -> str:
    counts = [(len(d.binding), len(d.binding) - len(uncited(d, cited))) for d in binding]
    rows = [
        [f"[{d.name}](#{d.name.lower().replace(' ', '-')})", d.title, *pair]
        for d, pair in zip(binding, counts, strict=True)
    ]
    total = ["**All**", "", *map(sum, zip(*counts, strict=True))]
    return table(["Document", "Subject", "Binding sections", "With scenarios"], [*rows, total])


def _gaps(binding: Sequence[Document], cited: Citations) -> str:
    rows = (
        [d.clause(section), d.binding[section], d.gaps.get(section, "")]
        for d in binding
        for section in uncited(d, cited)
    )
    return table(["Section", "Asks for", "Why there is none"], rows)


def _rows(document: Document, sections: Mapping[str, str], cited: Citations) -> Iterator[list[str]]:
    for section, words in sections.items():
        scenarios = sorted(cited.get(document.clause(section), ()))
        by_topic = (
            f"**{topic}/** {names(name.partition('/')[2] for name in group)}"
            for topic, group in groupby(scenarios, lambda name: name.partition("/")[0])
        )
        yield [f"§{section}", words, "<br>".join(by_topic) or "none"]


@click.command(help=__doc__)
@update_option
def main(update: bool) -> None:
    PASSAGE.settle(render(citations(catalogue.load())), update=update)


if __name__ == "__main__":
    main()
