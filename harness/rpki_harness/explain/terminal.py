"""Lessons as coloured text. All text goes through `printable`, which escapes control codes."""

import re
import shlex
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import click

from rpki_harness.explain import glossary, sequence
from rpki_harness.explain.consequences import Reading
from rpki_harness.explain.differences import Difference, Differences
from rpki_harness.explain.exceptions import Local
from rpki_harness.explain.lesson import Chapter, Lesson
from rpki_harness.explain.outline import Node
from rpki_harness.explain.routing import Data
from rpki_harness.explain.rules import RuleLesson
from rpki_harness.text import count, printable, timestamp
from rpki_scenarios.model.definition import Definition
from rpki_validator import PROFILES
from rpki_validator.rules import needs_inspect

Lines = Iterator[str]

_SIGNS = {
    "valid": ("✓", "green"),
    "fetched": ("✓", "green"),
    "invalid": ("✗", "red"),
    "not fetched": ("✗", "red"),
    "missing": ("?", "red"),
    "unreached": ("○", "yellow"),
    "unlisted": ("-", "yellow"),
    "": (" ", None),
}
_TONES = {"advisory": "yellow", "evasive": "cyan"}
_MARGIN = 10
_FEW = 6
_WIDEST_NAME = 58


def _styled(text: str, **style: Any) -> str:
    return click.style(printable(text), **style)


class Page:
    """Lays lessons out in a given width. With `full`, nothing is folded."""

    def __init__(self, width: int, *, full: bool = False) -> None:
        self._width, self._full = width, full

    def scenario(self, definition: Definition, lesson: Lesson) -> Lines:
        yield _styled(definition.id, bold=True, fg="cyan")
        yield from self._wrap(definition.title, bold=True)
        for paragraph in glossary.paragraphs(definition.story):
            yield ""
            lines = map(printable, paragraph.text.split("\n"))
            yield from lines if paragraph.verbatim else self._wrap(paragraph.text)
        yield ""
        level = f"{definition.level}: {glossary.LEVELS[definition.level]}"
        yield from self._section("Clause", self._item(f"{', '.join(definition.spec)} ({level})"))
        yield from self._section("Context", *(self._item(p, dim=True) for p in lesson.primers))
        yield from self._section("Setting", self._item(" ".join(lesson.conditions)))
        for chapter in lesson.chapters:
            yield from self._heading(chapter, len(lesson.chapters))
            yield from self._chapter(chapter)
        yield ""
        links = dict.fromkeys(glossary.clause_link(clause).url for clause in definition.spec)
        yield from self._section("Read", (_styled(url, dim=True) for url in links if url))
        yield from self._section("Reports", (printable(str(r)) for r in definition.reports))

    def rule(self, lesson: RuleLesson) -> Lines:
        rule = lesson.rule
        yield _styled(rule.id, bold=True, fg="cyan")
        yield from self._wrap(f"Required: {rule.summary}", bold=True)
        yield ""
        link = glossary.clause_link(rule.spec)
        yield from self._section("Clause", iter([f"{link.text}  {link.url or ''}".rstrip()]))
        severities = (
            f"{severity} under {_profiles(names)}" for severity, names in lesson.severities.items()
        )
        yield from self._section("Severity", *map(self._item, severities))
        yield from self._section("Checked", self._item(lesson.scope))
        if lesson.is_universal and not lesson.scenarios:
            return
        yield ""
        if not lesson.scenarios:
            yield "No scenario shows this rule."
            if needs_inspect(lesson.rule.id):
                yield "No repository holds such an object. `rpki-harness inspect` checks one."
            return
        heading = "It follows from other faults, as in" if lesson.incidental else "Scenarios"
        yield _styled(heading, bold=True)
        for d in lesson.scenarios:
            yield f"  {_styled(d.id, fg='cyan')}  {_styled(d.level, dim=True)}"
            yield from self._wrap(d.title, indent=4)
        yield ""
        yield printable(f"Next: {shlex.join(['rpki-harness', 'explain', lesson.scenarios[0].id])}")

    def _heading(self, chapter: Chapter, steps: int) -> Lines:
        yield ""
        if steps > 1:
            when = f", {chapter.later}" if chapter.later else ""
            title = f": {chapter.title}" if chapter.title else ""
            heading = f"── Step {chapter.number} of {steps}{when}{title} "
            yield _styled(heading.ljust(self._width, "─"), bold=True)

    def _chapter(self, chapter: Chapter) -> Lines:
        for key, is_fault in (("Fault", True), ("Change", False)):
            changes = [str(c) for c in chapter.changes if c.is_fault == is_fault]
            yield from self._section(key, *(self._item(c, bold=True) for c in self._few(changes)))
        if chapter.slurm:
            yield from self._slurm(chapter.slurm)
        if chapter.data:
            yield from self._section("Data", self._data(chapter.data))
        yield from self._section("Exchange", self._exchange(chapter.exchange))
        shows_tree = self._full or not chapter.sets_tree_aside
        if shows_tree:
            yield from self._section("Tree", _tree(chapter.tree, self._width - _MARGIN))
        rules = (f"{r.id} ({r.spec}). Required: {r.summary}" for r in chapter.rules)
        yield from self._section("Rule", *map(self._item, rules))
        yield from self._section("Fields", self._differences(chapter))
        yield from self._section("Claims", self._holdings(chapter))
        yield from self._section("Requests", *map(self._item, chapter.requests))
        if shows_tree:
            yield from self._section("Payloads", self._payloads(chapter))
        yield from self._section("Or else", *map(self._alternative, chapter.alternatives))
        if shows_tree:
            yield from self._section("Profiles", self._profiles(chapter.profiles))

    def _slurm(self, local: Local) -> Lines:
        yield from self._section("Fault", self._item(local.fault, bold=True))
        yield from self._section("Change", *(self._item(v, bold=True) for v in local.variations))
        for file in local.files:
            name = self._item(f"{file.name} {file.note}", fg="cyan")
            yield from self._section("SLURM", name, *map(self._verbatim, file.lines))
        effects = (self._hanging(f"{effect.entry} {effect.text}") for effect in local.effects)
        yield from self._section("Effect", self._item(local.outcome), *effects)

    def _verbatim(self, line: str) -> Lines:
        return self._hanging(line, min(len(line) - len(line.lstrip(" ")), _MARGIN))

    def _hanging(self, text: str, indent: int = 0) -> Lines:
        room, below = max(self._width - _MARGIN, 20), " " * (indent + 2)
        yield from textwrap.wrap(
            printable(text), room, subsequent_indent=below, break_on_hyphens=False
        )

    def _data(self, data: Data) -> Lines:
        for sign, colour, payloads in (("+", "green", data.added), ("-", "red", data.removed)):
            for payload in self._few(payloads):
                yield from self._item(f"{sign} {payload}", fg=colour)
        if data.unchanged:
            yield _styled(f"{count(data.unchanged, 'payload')} as before", dim=True)

    def _exchange(self, events: Sequence[sequence.Event]) -> Lines:
        for line, tone in sequence.as_text(events, self._width - _MARGIN) if events else ():
            yield click.style(line, fg=_TONES.get(tone))

    def _differences(self, chapter: Chapter) -> Lines:
        found = chapter.differences
        for file in found.files if self._full else found.telling:
            for difference in (*file.shown, *(file.folded if self._full else ())):
                yield from self._difference(file.label, difference)
            if self._full and file.omitted:
                yield _styled(f"and {file.omitted} more in {file.label}", dim=True)
        if found.telling or (self._full and found.files):
            yield from self._item(self._footnote(found, chapter), dim=True)

    def _footnote(self, found: Differences, chapter: Chapter) -> str:
        note = f"The clock reads {timestamp(chapter.time)}."
        if found.folded and not self._full:
            note += f" --full shows {count(found.folded, 'more field')}."
        return note + (f" {count(found.omitted, 'more file')} not compared." * bool(found.omitted))

    def _difference(self, label: str, difference: Difference) -> Lines:
        yield f"{_styled(label, dim=True)}  {printable(difference.field)}"
        yield from self._pair("healthy twin", difference.healthy or "(absent)", fg="green")
        yield from self._pair("here", difference.here or "(absent)", fg="red")

    def _holdings(self, chapter: Chapter) -> Lines:
        for holding in chapter.holdings:
            yield f"{printable(holding.label)}  {_status(holding.status)}"
            if holding.claimed == holding.verified:
                yield from self._pair("all verified", holding.claimed)
                continue
            yield from self._pair("claims", holding.claimed)
            if holding.excess:
                yield from self._pair("issuer lacks", holding.excess, fg="red")
            yield from self._pair("verified", holding.verified, fg="green")
        if chapter.holdings:
            note = '"Verified" is what remains under a profile that trims overclaims.'
            yield from self._item(note, dim=True)

    def _payloads(self, chapter: Chapter) -> Lines:
        for loss in chapter.lost:
            yield from (_styled(f"lost {p}", fg="red", bold=True) for p in self._few(loss.payloads))
            yield from self._item(loss.reason, indent=2)
        for payload in self._few(chapter.gained):
            yield _styled(f"extra {payload}", fg="yellow", bold=True)
        kept = f"{chapter.kept} kept" if chapter.lost else f"none lost, {chapter.kept} kept"
        yield _styled(kept, dim=bool(chapter.lost))

    def _alternative(self, reading: Reading) -> Lines:
        standing = "advisory" if reading.advisory else "also permitted"
        yield from self._item(f"{standing}: {reading.effect}")
        yield from self._item(f"But {reading.advisory}." if reading.advisory else "", indent=2)
        yield from self._outcomes(reading)

    def _profiles(self, readings: Sequence[Reading]) -> Lines:
        yield from self._item(f"{_profiles(readings[0].profiles)}: as above")
        for reading in readings[1:]:
            yield from self._item(f"{_profiles(reading.profiles)}: {reading.effect}")
            yield from self._item(reading.why, indent=2)
            yield from self._outcomes(reading)

    def _outcomes(self, reading: Reading) -> Lines:
        for outcome in self._few(reading.outcomes):
            yield from self._item(outcome, indent=2, dim=True)

    def _few(self, items: Sequence[str]) -> Sequence[str]:
        if self._full or len(items) <= _FEW:
            return items
        return [*items[: _FEW - 1], f"… and {len(items) - _FEW + 1} more"]

    def _section(self, key: str, *parts: Lines) -> Lines:
        for number, line in enumerate(line for part in parts for line in part):
            yield _styled(("" if number else key).ljust(_MARGIN), bold=True) + line

    def _pair(self, key: str, value: str, **style: Any) -> Lines:
        lines = self._wrap(value, width=self._width - _MARGIN - 17, **style)
        for number, line in enumerate(lines):
            yield f"  {'' if number else key:<15}{line}"

    def _item(self, text: str, indent: int = 0, **style: Any) -> Lines:
        return self._wrap(text, indent=indent, width=self._width - _MARGIN, **style)

    def _wrap(self, text: str, indent: int = 0, width: int = 0, **style: Any) -> Lines:
        room = max((width or self._width) - indent, 20)
        for line in textwrap.wrap(
            printable(text), room, break_on_hyphens=False, break_long_words=False
        ):
            yield " " * indent + click.style(line, **style)


def _profiles(names: Sequence[str]) -> str:
    return "every profile" if len(names) == len(PROFILES) else ", ".join(names)


def _status(status: str) -> str:
    sign, colour = _SIGNS[status]
    return click.style(f"{sign} {status}", fg=colour)


def _tree(nodes: Sequence[Node], width: int) -> Lines:
    """Rules go on lines of their own where they do not fit beside the status."""
    branches = list(_branches(nodes))
    starts = [
        click.style(branch, dim=True)
        + _styled(node.name, bold=bool(node.mark), dim=node.folded)
        + _styled(f" ({node.note})", dim=True)
        for branch, node in zip(branches, nodes, strict=True)
    ]
    column = min(max(map(_length, starts)), _WIDEST_NAME)
    for start, following, node in zip(starts, [*branches[1:], ""], nodes, strict=True):
        line = f"{start}{' ' * (column - _length(start))}  {_status(node.status)}"
        mark = click.style(f"  ◀ {node.mark}", fg="magenta", bold=True) if node.mark else ""
        lead = ", warning" if node.status == "valid" else ""
        rules = printable(f"{lead}: {', '.join(node.rules)}") if node.rules else ""
        if _length(line + rules + mark) <= width:
            yield line + rules + mark
            continue
        yield line + mark
        trunk = click.style(re.sub("[├└]─", "│ ", following).ljust(column + 4), dim=True)
        yield from (trunk + printable(rule) for rule in node.rules)


def _length(text: str) -> int:
    return len(click.unstyle(text))


def _branches(nodes: Sequence[Node]) -> Lines:
    """The tree lines before each name. They depend on later nodes, so are built in reverse."""
    branches, going_on = [], set[int]()
    for node in reversed(nodes):
        trunk = "".join("│  " if depth in going_on else "   " for depth in range(1, node.depth))
        fork = "├─ " if node.depth in going_on else "└─ "
        branches.append(trunk + fork if node.depth else "")
        going_on = {depth for depth in going_on if depth < node.depth} | {node.depth}
    return reversed(branches)
