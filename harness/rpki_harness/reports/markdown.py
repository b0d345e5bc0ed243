"""A summary that fits a pull request, and the bug report that `--keep` leaves."""

import re
from collections.abc import Sequence

from rpki_harness.explain import sequence
from rpki_harness.reports import overview, wording
from rpki_harness.results import Result, Run, StepResult
from rpki_harness.results.changes import Changes, between_builds
from rpki_harness.text import printable, timestamp

_ROOM = 60_000
"""In characters. A comment on GitHub may have 65,536."""
_EXCHANGE_WIDTH = 96


def render(run: Run) -> str:
    heading, *rows = wording.table(run)
    blocks = [f"## RPKI conformance\n\n**{wording.conclusion(run)}** Profile {_code(run.profile)}."]
    blocks += [overview.PRIVATELY] if overview.has_crash(run) else []
    for validator, own in overview.open_causes(run):
        cells = [
            [row.impact.value, str(row.results), _text(row.summary), _code(row.command)]
            for row in overview.rows(own, fold=True)
        ]
        blocks.append(f"### {_text(overview.heading(validator, own))}")
        blocks.append(_table(["impact", "results", "the validator", "simplest scenario"], cells))
    blocks += ["### Scorecards", _table(heading, [[_code(row[0]), *row[1:]] for row in rows])]
    blocks.append("\n".join(f"- {_text(note)}" for note in wording.notes(run)))
    blocks += [block for found in between_builds(run) for block in _changes(found)]
    findings, more = wording.shown(run)
    room = _ROOM - len(_document(blocks))
    for number, result in enumerate(findings):
        block = (
            f"### {wording.badge(result)} {_code(result.scenario)}, {_code(result.validator)} over "
            f"{result.transport}\n\n{_fenced(wording.plain(result, wording.title(run, result)))}"
        )
        room -= len(block) + 2
        if room < 0:
            more += len(findings) - number
            break
        blocks.append(block)
    return _document([*blocks, f"And {more} more, which the full report has." if more else ""])


def changes(every: Sequence[Changes]) -> str:
    return _document(["## RPKI conformance", *(b for found in every for b in _changes(found))])


def _changes(found: Changes) -> list[str]:
    blocks = [f"**{_text(overview.change_heading(found))}**"]
    for name, own in overview.change_lists(found):
        cells = [
            [c.impact.value, _text(c.summary), ", ".join(map(_code, overview.places(c)))]
            for c in own
        ]
        blocks += [f"### {name}", _table(["impact", "cause", "scenarios"], cells)]
    return blocks


def bug_report(result: Result, story: str, version: str) -> str:
    blocks = [
        f"# {wording.badge(result)} {_code(result.scenario)}",
        f"{_code(f'{result.validator} {version}')} over {result.transport}, judged by the profile "
        f"{_code(result.profile)}.",
        _fenced(wording.plain(result)),
        _text(" ".join(story.split())),
    ]
    for trial in result.trials:
        for step in trial.steps:
            if step.objects or step.exchange:
                blocks.append(f"## {'Twin, step' if trial.is_twin else 'Step'} {step.number}")
                blocks += [*_exchange(step), *_objects(step)]
    blocks.append(
        "## Files\n\n"
        "Each `step-N/` has the repository as it was served (`mirror/`, `rrdp/`), the validator's "
        "command and output (`validator.log`), what it fetched (`requests.log`) and what it gave "
        "(`payloads.txt`, against `expected.json`). Any SLURM files are in `slurm/`. `result.json` "
        "has this report as data.\n\n"
        "`rpki-harness serve .` in this folder serves the same bytes again, until they expire. The "
        "command above makes them anew."
    )
    return _document(blocks)


def _objects(step: StepResult) -> list[str]:
    if not step.objects:
        return []
    rows = [
        [_code(o.label), o.expected, o.observed, o.departure.words if o.departure else ""]
        for o in step.objects
    ]
    return [
        f"The tree is meant for {timestamp(step.time)}.",
        _table(["object", "expected", "observed", "departure"], rows),
    ]


def _exchange(step: StepResult) -> list[str]:
    if not step.exchange:
        return []
    lines = sequence.as_text(sequence.observed(step.exchange), _EXCHANGE_WIDTH)
    return [
        "The validator ran as a daemon. This is the exchange over RTR, with the first octets of "
        "what each router sent:",
        _fenced("\n".join(line for line, _ in lines)),
    ]


def _document(blocks: Sequence[str]) -> str:
    return "\n\n".join(filter(None, blocks)) + "\n"


def _table(heading: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = (heading, ["---"] * len(heading), *rows)
    return "\n".join(
        "| " + " | ".join(re.sub(r"\\?\|", r"\\|", c) for c in row) + " |" for row in lines
    )


def _text(text: str) -> str:
    """Escape text so that none of it becomes markup, a link or an @-mention."""
    return re.sub(r"[\\`*_\[\]<>&|~#@$!]|^[-+=]|:(?=//)", r"\\\g<0>", printable(text))


def _code(text: str) -> str:
    ticks = _ticks(text, 1)
    padding = " " if "`" in text else ""
    return f"{ticks}{padding}{printable(text)}{padding}{ticks}"


def _fenced(text: str) -> str:
    return f"{_ticks(text, 3)}text\n{text}\n{_ticks(text, 3)}"


def _ticks(text: str, least: int) -> str:
    """More backticks than any run of them in the text."""
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])
