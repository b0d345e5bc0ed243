"""Counts the scenarios of each topic, for docs/catalogue.md."""

from collections.abc import Mapping, Sequence

import click

from proofs.pages import DOCS, Passage, table, update_option
from proofs.survey import Facts, survey
from rpki_scenarios import catalogue
from rpki_scenarios.model.definition import Definition
from rpki_scenarios.model.expected import Level

PASSAGE = Passage(DOCS / "catalogue.md", "census")

_SUBJECTS = {
    "tal": "The TAL's form and URIs; fetching and reissuing a trust anchor",
    "ta": "The trust anchor's certificate",
    "tak": "Trust anchor key objects: content, issuer, successors",
    "cert": "Each field and extension of CA and EE certificates; revocation; loops and depth",
    "resources": "Canonical form, inherit, overclaim, transfers, the OIDs of RFC 8360",
    "cms": "Each field and signed attribute of the wrapper of signed objects",
    "der": "BER forms, trailing bytes, files that are no object",
    "crl": "Fields, entries, times and numbers; which CRL counts",
    "manifest": "Stale, missing and altered files; names, numbers, replay; the cache; key rollover",
    "roa": "Families, prefixes, maxLength, origins, order",
    "aspa": "Customer and providers",
    "router": "BGPsec router certificates",
    "ghostbusters": "The record and its vCard",
    "rrdp": "The three documents, sessions and deltas, origins, HTTP and TLS, fall-back to rsync",
    "rsync": "Layouts of modules, updates, outages",
    "slurm": "Local filters and assertions; malformed, overlapping and changing files",
    "rtr": "Versions, full loads and deltas, sessions and serials, bad PDUs, several routers",
}


def render(facts: Mapping[Definition, Facts]) -> str:
    def counts(group: Sequence[Definition]) -> list[int]:
        return [
            len(group),
            *(sum(definition.level is level for definition in group) for level in Level),
            sum(facts[definition].is_legal for definition in group),
            sum(facts[definition].steps > 1 for definition in group),
        ]

    if strangers := {definition.topic for definition in facts} - _SUBJECTS.keys():
        raise click.ClickException(f"say in {__file__} what {min(strangers)} is about")
    rows = [
        [f"`{topic}`", subject, *counts([d for d in facts if d.topic == topic])]
        for topic, subject in _SUBJECTS.items()
    ]
    heads = ["Topic", "About", "Scenarios", *Level, "Legal", "Several steps"]
    return table(heads, [*rows, ["**All**", "", *counts(list(facts))]])


@click.command(help=__doc__)
@update_option
def main(update: bool) -> None:
    text = render({definition: survey(definition) for definition in catalogue.load()})
    click.echo(text)
    PASSAGE.settle(text, update=update)


if __name__ == "__main__":
    main()
