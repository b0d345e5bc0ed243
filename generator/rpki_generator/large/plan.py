"""The shape of a large tree, modelled on the global RPKI.

Up to five regional CAs lie below the trust anchor, each with a repository of its own. Most other
CAs are their direct children, and a few go deeper or run their own repository. ROAs are shared out
by Zipf's law, so a few CAs have thousands and most have one or two.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from random import Random
from typing import NamedTuple

_REGION_WEIGHTS = (30, 25, 20, 15, 10)
_CAS_PER_REGION = 10
_DEEPER = 0.12
"""The share of CAs that are not direct children of a regional one."""
_CHILDREN_PER_PROVIDER = 6
_MAX_DEPTH = 5
_CAS_PER_DELEGATION = 50
_MAX_DELEGATIONS = 60


@dataclass(frozen=True)
class Size:
    cas: int
    """Below the trust anchor."""
    roas: int
    """The total, which is the same at every step."""
    steps: int = 1
    churn: float = 0.01
    """The share of CAs that change at each later step."""


class Member(NamedTuple):
    """One CA of the plan.

    Resources are allocated in slots, each an IPv4 prefix, an IPv6 prefix and an AS number. A CA has
    one slot for each of its ROAs, one spare, and then the slots of the CAs below it.
    """

    name: str
    parent: "Member | None"
    repository: str
    roas: int
    slots: range
    is_leaf: bool


class PlannedPoint(NamedTuple):
    member: Member
    children: list[Member]
    changes: list[int]
    """The steps at which it changes."""

    @property
    def listed(self) -> int:
        """How many files its manifest lists."""
        return self.member.roas + len(self.children) + 1


def plan(size: Size, seed: int) -> list[PlannedPoint]:
    """Every publication point, each after its parent's. The first is the trust anchor's."""
    random = Random(f"{seed} plan")
    regions = min(len(_REGION_WEIGHTS), -(-size.cas // _CAS_PER_REGION))
    parents = list(_parents(size.cas, regions, random))
    roas = _share_roas(size, random)
    delegations = min(size.cas // _CAS_PER_DELEGATION, _MAX_DELEGATIONS)
    delegated = set(random.sample(range(regions + 1, size.cas + 1), delegations))

    extents = [count + 1 for count in roas]
    for index in range(size.cas, 0, -1):
        extents[parents[index]] += extents[index]
    free = [roas[0] + 1]
    anchor = Member("ta", None, "ta", roas[0], range(extents[0]), is_leaf=False)
    points = [PlannedPoint(anchor, [], [])]
    for index in range(1, size.cas + 1):
        above = points[parents[index]]
        slots = range(free[parents[index]], free[parents[index]] + extents[index])
        free[parents[index]] = slots.stop
        free.append(slots.start + roas[index] + 1)
        own = index <= regions or index in delegated
        repository = f"repo-{index}" if own else above.member.repository
        is_leaf = index > regions and free[index] == slots.stop
        member = Member(f"ca-{index}", above.member, repository, roas[index], slots, is_leaf)
        above.children.append(member)
        points.append(PlannedPoint(member, [], []))
    _schedule_churn(points, size, random)
    return points


def _parents(cas: int, regions: int, random: Random) -> Iterator[int]:
    """The parent of each CA, by index. The trust anchor is 0, and its own parent."""
    yield from [0] * (regions + 1)
    providers: list[tuple[int, int]] = []
    for index in range(regions + 1, cas + 1):
        if providers and random.random() < _DEEPER:
            parent, depth = random.choice(providers)
        else:
            parent, depth = random.choices(range(1, regions + 1), _REGION_WEIGHTS[:regions])[0], 1
        if depth + 1 < _MAX_DEPTH and (
            not providers or random.random() < _DEEPER / _CHILDREN_PER_PROVIDER * depth**2
        ):
            providers.append((index, depth + 1))
        yield parent


def _share_roas(size: Size, random: Random) -> list[int]:
    """How many ROAs each CA has. If there are enough, all but the trust anchor get at least one."""
    if not size.cas:
        return [size.roas]
    each = int(size.roas >= size.cas)
    rest = size.roas - each * size.cas
    totals = [0, *accumulate((1 << 40) // (rank + 3) for rank in range(size.cas))]
    bounds = [rest * total // totals[-1] for total in totals]
    shares = [each + high - low for low, high in pairwise(bounds)]
    random.shuffle(shares)
    return [0, *shares]


def _schedule_churn(points: list[PlannedPoint], size: Size, random: Random) -> None:
    candidates = points[1:] or points
    count = max(round(size.churn * len(candidates)), 1) if size.churn else 0
    for step in range(2, size.steps + 1):
        for point in random.sample(candidates, count):
            point.changes.append(step)
