"""Writing a report as text, JSON or CSV, a line at a time.

Repositories choose the names and values in a report. So characters that a terminal could take for
a command are escaped, and no CSV cell can start a spreadsheet formula.
"""

import csv
import json
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import islice
from typing import TextIO

from rpki_validator.report import Json, ObjectResult, Report, Source, Status
from rpki_validator.wording import printable, timestamp


def write_json(report: Report, out: TextIO) -> None:
    out.write(json.dumps(report.json_header()).removesuffix("}"))
    for name, items in report.json_lists():
        out.write(f',\n"{name}": [')
        separator = "\n"
        while some := list(islice(items, 1000)):
            out.write(separator + _one_on_each_line(some))
            separator = ",\n"
        out.write("]")
    out.write("}\n")


def _one_on_each_line(items: list[Json]) -> str:
    """One call is much faster than one for each. A bare quotation mark cannot be within a string,
    and no nested object starts with the same key."""
    start = f'{{"{next(iter(items[0]))}": '
    return json.dumps(items, check_circular=False)[1:-1].replace(f", {start}", f",\n{start}")


def write_csv(report: Report, out: TextIO) -> None:
    """The VRPs, in the columns that other validators export."""
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["ASN", "IP Prefix", "Max Length", "Trust Anchor"])
    names = {name: _cell(name) for name in {vrp.ta for vrp in report.roas}}
    writer.writerows((f"AS{v.asn}", v.prefix, v.max_length, names[v.ta]) for v in report.roas)


def write_text(report: Report, out: TextIO) -> None:
    """The payloads, then whatever has a finding, then the totals."""
    for section in (_payloads(report), _problems(report)):
        line = ""
        for line in section:
            out.write(printable(line) + "\n")
        if line:
            out.write("\n")
    out.writelines(printable(line) + "\n" for line in _totals(report))


WRITERS: dict[str, Callable[[Report, TextIO], None]] = {
    "text": write_text,
    "json": write_json,
    "csv": write_csv,
}


def _cell(text: str) -> str:
    text = printable(text)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _payloads(report: Report) -> Iterable[str]:
    for vrp in report.roas:
        yield f"ROA     AS{vrp.asn:<10} {vrp.prefix} up to /{vrp.max_length}  ({vrp.ta})"
    for aspa in report.aspas:
        providers = " ".join(f"AS{asn}" for asn in aspa.providers)
        yield f"ASPA    AS{aspa.customer:<10} providers {providers}  ({aspa.ta})"
    for key in report.bgpsec_keys:
        yield f"router  AS{key.asn:<10} key {key.ski.hex().upper()}  ({key.ta})"


def _problems(report: Report) -> Iterable[str]:
    items: tuple[Source | ObjectResult, ...] = (*report.sources, *report.objects)
    for item in items:
        if item.findings or item.status is not Status.VALID:
            yield f"{item.status:<8} {item.uri}"
            for finding in item.findings:
                yield f"  {finding.severity} {finding.rule}: {finding.message} ({finding.spec})"


def _totals(report: Report) -> list[str]:
    counts = Counter(item.status for item in report.objects)
    objects = ", ".join(f"{counts[status]} {status}" for status in Status)
    return [
        *(f"Trust anchor {ta.name} is unusable." for ta in report.trust_anchors if not ta.usable),
        f"Profile {report.profile}, at {timestamp(report.time)}",
        f"Objects: {objects}",
        f"VRPs: {len(report.roas)}  ASPAs: {len(report.aspas)}"
        f"  Router keys: {len(report.bgpsec_keys)}",
    ]
