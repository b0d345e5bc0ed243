"""The tree of one step as an outline, with healthy, unrelated objects collapsed into groups."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from typing import Literal

from rpki_generator.faults.target import Target
from rpki_generator.tree.repository import Document, Repository
from rpki_harness.explain.glossary import some, type_name
from rpki_harness.explain.versions import Versions
from rpki_harness.text import count
from rpki_scenarios.model.expected import Expected, ExpectedObject
from rpki_scenarios.model.outcomes import HASH_MISMATCH, Outcome, Status
from rpki_scenarios.model.step import ChangeKind, Step

Mark = Literal["fault", "variation", ""]

_MOST_ALIKE = 5
_MOST_NODES = 36
_END = 12


@dataclass(frozen=True)
class Node:
    """One line of the outline. Its parent is the last one before it that is less deep."""

    depth: int
    name: str
    type: str
    note: str
    """What it is, in a few words."""
    status: str
    """An object's status, "fetched" or "not fetched". Empty for a gap in a long outline."""
    rules: tuple[str, ...] = ()
    mark: Mark = ""
    folded: bool = False


def marks(steps: Sequence[Step]) -> dict[str, Mark]:
    """What carries a fault or a variation at the last of these steps, by label."""
    found: dict[Target, Mark] = {}
    for step in steps:
        # The faults of a repository last for one step.
        found = {t: mark for t, mark in found.items() if not isinstance(t, Repository)}
        for change in step.changes:
            target = change.target
            drawn = target.repository if isinstance(target, Document) else target
            if change.kind is ChangeKind.MEND:
                found.pop(drawn, None)
            elif found.get(drawn) != "fault":
                found[drawn] = "fault" if change.is_fault else "variation"
    return {target.label: mark for target, mark in found.items()}


def outline(
    step: Step,
    expected: Expected,
    versions: Versions,
    marked: Mapping[str, Mark],
    wanted: Set[str] | None,
) -> tuple[Node, ...]:
    """`wanted` are the labels that stay in view even if healthy. With None, nothing is folded."""
    nodes = [
        *_sources(step, versions, marked),
        *_Outline(expected, versions, marked, wanted).nodes(),
    ]
    return tuple(nodes if wanted is None or len(nodes) <= _MOST_NODES else _shortened(nodes))


def _sources(step: Step, versions: Versions, marked: Mapping[str, Mark]) -> Iterator[Node]:
    for label, name, kind, outcome in versions.sources:
        if label in marked or label in step.subjects:
            status = "fetched" if outcome.is_valid else "not fetched"
            mark = marked.get(label, "")
            yield Node(0, name, kind, type_name(kind), status, _rules(outcome), mark)


def _rules(outcome: Outcome) -> tuple[str, ...]:
    return (*sorted(outcome.errors), *sorted(outcome.warnings))


def _shortened(nodes: list[Node]) -> list[Node]:
    """The start and end of a long outline. The end is indented less if it is very deep."""
    head, tail = nodes[:_END], nodes[-_END:]
    gap = Node(head[-1].depth, "…", "", f"{len(nodes) - 2 * _END} more lines", "", folded=True)
    depths = sorted({node.depth for node in tail if node.depth > gap.depth})
    lifted = {depth: gap.depth + 1 + rank for rank, depth in enumerate(depths)}
    return [*head, gap, *(replace(n, depth=lifted.get(n.depth, n.depth)) for n in tail)]


class _Outline:
    def __init__(
        self,
        expected: Expected,
        versions: Versions,
        marked: Mapping[str, Mark],
        wanted: Set[str] | None,
    ) -> None:
        self._versions, self._marked = versions, marked
        self._fold, self._wanted = wanted is not None, wanted or set()
        objects = versions.worth_telling(expected)
        self._left_behind = versions.left_behind(expected)
        self._fresh = {o.label for o in objects if not versions.is_cached(o)}
        self._children: dict[ExpectedObject | None, list[ExpectedObject]] = defaultdict(list)
        # If a CA certificate has two versions, list the CA's files under the valid one.
        ordered = sorted(objects, key=lambda o: o.outcome.is_valid)
        cas = {o.label: o for o in ordered if o.type == "certificate"}
        homes = {o.uri.rpartition("/")[0]: o.issuer for o in ordered if o.issuer}
        for o in objects:
            issuer = o.issuer or homes.get(o.uri.rpartition("/")[0])
            self._children[cas.get(issuer or "") if issuer != o.label else None].append(o)

    def nodes(self) -> Iterator[Node]:
        waiting = self._level(None, 0)[::-1]
        while waiting:
            node, below = waiting.pop()
            if below in self._left_behind:
                yield replace(node, status=Status.INVALID.value, rules=(HASH_MISMATCH,))
                node = replace(node, note=f"{node.note}, cached", mark="")
            yield node
            waiting += self._level(below, node.depth + 1)[::-1] if below else []

    def _level(
        self, parent: ExpectedObject | None, depth: int
    ) -> list[tuple[Node, ExpectedObject | None]]:
        """The lines for the files of one CA, each with the object to unfold below it."""
        children = sorted(self._children[parent], key=lambda o: o.type == "certificate")
        if not self._fold:
            return [(self._node(o, depth), o) for o in children]
        healthy = [o for o in children if parent and all(map(self._is_plain, self._subtree(o)))]
        files = [o for o in healthy if not self._children[o]]
        cas = [o for o in healthy if self._children[o]]
        lines: list[tuple[Node, ExpectedObject | None]] = [
            (self._group(group, depth), None) for group in (files, cas) if group
        ]
        alike: dict[tuple[object, ...], list[ExpectedObject]] = defaultdict(list)
        aside = set(healthy)
        for o in (o for o in children if o not in aside):
            group = alike[o.outcome, o.type, self._marked.get(o.label)]
            group.append(o)
            if len(group) <= _MOST_ALIKE:
                lines.append((self._node(o, depth), o))
        rest = (group[_MOST_ALIKE:] for group in alike.values())
        return lines + [(self._group(group, depth), None) for group in rest if group]

    def _subtree(self, top: ExpectedObject) -> Iterator[ExpectedObject]:
        waiting = [top]
        while waiting:
            yield (o := waiting.pop())
            waiting += self._children[o]

    def _is_plain(self, o: ExpectedObject) -> bool:
        quiet = o.outcome.is_valid and not o.outcome.warnings and not self._versions.is_cached(o)
        return quiet and o.label not in self._wanted and o not in self._left_behind

    def _node(self, o: ExpectedObject, depth: int) -> Node:
        is_anchor = o.type == "certificate" and o.issuer is None
        note = "trust anchor" if is_anchor else type_name(o.type)
        cached = self._versions.is_cached(o)
        note += ", cached" if cached else ", not served" if self._versions.is_withheld(o) else ""
        mark = "" if cached and o.label in self._fresh else self._marked.get(o.label, "")
        return Node(depth, _name(o), o.type, note, o.outcome.status.value, _rules(o.outcome), mark)

    def _group(self, group: list[ExpectedObject], depth: int) -> Node:
        first = self._node(group[0], depth)
        below = sum(len(list(self._subtree(o))) - 1 for o in group)
        note = first.note if len(group) == 1 else count(len(group), "file")
        if below:
            note = f"{'CA' if len(group) == 1 else f'{len(group)} CAs'} and {count(below, 'file')}"
        return replace(first, name=some([_name(o) for o in group], 2), note=note, folded=True)


def _name(o: ExpectedObject) -> str:
    return o.uri.rpartition("/")[2] or o.label
