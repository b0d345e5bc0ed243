"""The random plan of a tree, which Hypothesis draws.

Each choice is a number taken modulo the number of options, so that any part of a plan can be
dropped and the rest still makes a tree.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from hypothesis import strategies as st

from rpki_harness.explore.defects import Defect, Feature


class Event(Enum):
    ADD = auto()
    WITHDRAW = auto()
    REISSUE = auto()
    MEND = auto()
    OUTAGE = auto()


@dataclass(frozen=True)
class CaPlan:
    parent: int
    holding: Feature
    elsewhere: bool
    """Whether it has a repository of its own."""
    products: list[Feature]


@dataclass(frozen=True)
class StepPlan:
    events: list[tuple[Event, int]]
    faults: list[tuple[Defect, int]]
    days: int = 0


@dataclass(frozen=True)
class Plan:
    cas: list[CaPlan]
    steps: list[StepPlan]


def plans(
    holdings: Sequence[Feature],
    products: Sequence[Feature],
    defects: Sequence[Defect],
    *,
    clock: bool,
) -> st.SearchStrategy[Plan]:
    """Plans shrink towards the first of each sequence."""
    choice = st.integers(0, 23)
    ca = st.builds(
        CaPlan,
        choice,
        st.sampled_from(holdings),
        st.booleans(),
        st.lists(st.sampled_from(products), max_size=3),
    )
    faults = st.lists(st.tuples(st.sampled_from(defects), choice), max_size=4)
    events = st.lists(st.tuples(st.sampled_from(Event), choice), max_size=3)
    # Manifests last a week and are renewed halfway. So 4 days bring a renewal, and 8 days also make
    # a cached manifest stale.
    days = st.sampled_from([0, 0, 4, 8] if clock else [0])
    first = st.builds(StepPlan, st.just([]), faults)
    later = st.lists(st.builds(StepPlan, events, faults, days), max_size=3)
    steps = st.builds(lambda head, tail: [head, *tail], first, later)
    return st.builds(Plan, st.lists(ca, min_size=1, max_size=6), steps)
