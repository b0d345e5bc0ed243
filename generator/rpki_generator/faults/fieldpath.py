"""Finding and replacing a field of a :class:`~rpki_generator.der.Node` by name.

A path is field names joined by dots. Levels may be left out: each name stands for the nearest
field of that name below the one before, so ``keyUsage.critical`` is enough for
``tbsCertificate.extensions.value.keyUsage.critical``. The empty path is the whole value.
"""

from collections.abc import Callable, Iterator
from difflib import get_close_matches

from rpki_generator.der import Members, Node
from rpki_generator.errors import TreeError

Route = tuple[str, ...]


def _below(node: Node | None) -> Iterator[tuple[Route, Node | None]]:
    """Every field below a node, the nearest first."""
    level: list[tuple[Route, Node | None]] = [((), node)]
    while level:
        level = [
            ((*route, name), member)
            for route, parent in level
            if parent is not None and parent.members
            for name, member in parent.members.items()
        ]
        yield from level


def resolve(root: Node, path: str) -> Route:
    """Spell a path out in full."""
    route: Route = ()
    node: Node | None = root
    rest = path
    while rest:
        # A manifest's entries are named after their files, so a name may itself hold a dot.
        fits = [(r, n) for r, n in _below(node) if f"{rest}.".startswith(f"{r[-1]}.")]
        nearest = [(r, n) for r, n in fits if len(r) == len(fits[0][0])]
        if not nearest:
            names = sorted({r[-1] for r, _ in _below(node)})
            hints = get_close_matches(rest.partition(".")[0], names) or names
            raise TreeError(f"{path!r} names no field; try {', '.join(hints) or 'a shorter path'}")
        if len(nearest) > 1:
            choices = " or ".join(".".join(route + r) for r, _ in nearest)
            raise TreeError(f"{path!r} could be {choices}")
        step, node = nearest[0]
        route += step
        rest = rest[len(step[-1]) + 1 :]
    return route


def get(root: Node, path: str) -> Node | None:
    """The field at a path, or None where it is absent."""
    *parents, name = resolve(root, path)
    for parent in parents:
        root = root[parent]
    return (root.members or {})[name]


def splice(root: Node, path: str, change: Callable[[str, Node | None], Members]) -> Node:
    """Replace the field at a path with the members that ``change(name, value)`` returns."""
    return _splice(Node(0, {"": root}), ("", *resolve(root, path)), change)[""]


def _splice(node: Node, route: Route, change: Callable[[str, Node | None], Members]) -> Node:
    members: dict[str, Node | None] = {}
    for name, member in (node.members or {}).items():
        if name != route[0]:
            members[name] = member
        elif len(route) == 1:
            members |= change(name, member)
        else:
            members[name] = _splice(node[name], route[1:], change)
    return node.holding(members)
