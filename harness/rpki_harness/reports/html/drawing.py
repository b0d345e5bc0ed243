"""Where each box and line of a tree goes. It is drawn as an outline, which also suits a phone."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from rpki_harness.explain.outline import Node
from rpki_harness.text import printable

_WIDTH = 420
_INDENT = 22
_DEEPEST = 6
_HEIGHT = 42
_RULE_HEIGHT = 15
_GAP = 7
_LETTER = 7.9
"""The width of one letter of a name, in the style sheet's monospace font."""
_BESIDE_THE_NAME = 120
"""Room for the icon and the status."""


class Box(NamedTuple):
    node: Node
    name: str
    """Cut to fit."""
    x: int
    y: int
    width: int
    height: int
    edge: str
    """The path that leads to it from its parent."""


class Drawing(NamedTuple):
    width: int
    height: int
    boxes: tuple[Box, ...]


def draw(nodes: Sequence[Node]) -> Drawing:
    boxes: list[Box] = []
    y = 2
    for node in nodes:
        x = 2 + min(node.depth, _DEEPEST) * _INDENT
        width, height = _WIDTH - x - 2, _HEIGHT + _RULE_HEIGHT * len(node.rules)
        parent = next((box for box in reversed(boxes) if box.node.depth < node.depth), None)
        name = _fit(node, int((width - _BESIDE_THE_NAME) / _LETTER))
        boxes.append(Box(node, name, x, y, width, height, _edge(parent, x, y) if parent else ""))
        y += height + _GAP
    return Drawing(_WIDTH, y, tuple(boxes))


def _edge(parent: Box, x: int, y: int) -> str:
    start = f"M{parent.x + 10} {parent.y + parent.height}"
    return f"{start}V{y}" if parent.x == x else f"{start}V{y + 15}q0 6 6 6H{x}"


def _fit(node: Node, letters: int) -> str:
    name = printable(node.name)
    if len(name) <= letters:
        return name
    if node.folded:
        return textwrap.shorten(name, letters, placeholder=" …")
    return f"{name[: letters - 8]}…{name[-7:]}"
