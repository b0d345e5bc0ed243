"""The origins that a tree's URIs name, and what it takes to serve them."""

import re
from dataclasses import astuple
from typing import NamedTuple

from rpki_scenarios.model.case import Case
from rpki_scenarios.model.step import Step

_LABEL = r"[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?"
_ORIGIN = re.compile(
    rf"(https?|rsync)://({_LABEL}(?:\.{_LABEL})*|\[[0-9a-f:.]{{2,45}}\])(?::([1-9][0-9]{{0,4}}))?"
)
_USUAL_PORTS = {"http": 80, "https": 443, "rsync": 873}
_LONGEST_HOST = 240
"""With its port, a host is the name of a folder in the mirror."""


class Origin(NamedTuple):
    scheme: str
    host: str
    """An IPv6 address has its brackets."""
    port: int


def parse_origin(text: str) -> Origin | None:
    found = _ORIGIN.fullmatch(text)
    if not found or len(found[2]) > _LONGEST_HOST or int(found[3] or 0) >= 1 << 16:
        return None
    return Origin(found[1], found[2], int(found[3] or _USUAL_PORTS[found[1]]))


def is_on_localhost(origin: str) -> bool:
    """Whether our own servers can take this origin."""
    return re.fullmatch(r"\w+://localhost:[0-9]+", origin) is not None


def needs_own_servers(case: Case) -> bool:
    """Whether a plain web server and rsync daemon, at the two main origins, are not enough."""
    main = case.tree.endpoints.https, case.tree.endpoints.rsync
    others = [f"{o}/".encode() for o in astuple(case.tree.endpoints) if o not in main]

    def names_another(step: Step) -> bool:
        files = step.publication.tals, step.publication.mirror, step.publication.web
        return any(other in data for kind in files for data in kind.values() for other in others)

    return any(step.publication.replies or names_another(step) for step in case.steps)
