"""The shape of large trees."""

from collections import Counter
from itertools import pairwise
from random import Random

import pytest

from generator.decoding import NOW, publish
from rpki_generator import Tree
from rpki_generator.large.part import Part
from rpki_generator.large.plan import Size, plan
from rpki_generator.publishing.point import issue_point


def depth(member):
    return 1 + depth(member.parent) if member.parent else 0


@pytest.mark.parametrize(
    ("cas", "roas"), [(0, 0), (0, 5), (1, 0), (1, 1), (2, 1), (11, 10), (50, 50), (333, 9999)]
)
def test_counts_are_exact_and_resources_nest(cas, roas):
    points = plan(Size(cas, roas), seed=cas)
    assert len({point.member.name for point in points}) == cas + 1
    assert sum(len(point.children) for point in points) == cas
    assert sum(point.member.roas for point in points) == roas
    for member, children, _ in points:
        own = member.slots[: member.roas + 1]
        blocks = [own, *(child.slots for child in children)]
        assert all(one.stop == other.start for one, other in pairwise(blocks))
        assert blocks[-1].stop == member.slots.stop
        assert not (member.is_leaf and children)


def test_the_global_size_looks_real_and_fits_the_limits_of_validators():
    points = plan(Size(50_000, 350_000, steps=2), seed=0)
    roas = sorted(point.member.roas for point in points)
    assert roas[len(roas) // 2] <= 3
    assert roas[-1] > 5000
    assert set(Counter(depth(point.member) for point in points)) == set(range(6))
    assert 50 < len({point.member.repository for point in points}) < 100
    assert max(point.listed for point in points) < 30_000
    assert sum(point.changes == [2] for point in points) == 500


def test_a_part_has_the_bytes_of_the_whole_tree():
    points = plan(Size(40, 60), seed=1)

    def build(some):
        part = Part(Tree(time=NOW), points[0].member)
        for member, children, _ in some:
            for child in children:
                part.ca(child)
            part.add_roas(member, Random(member.name))
        return part

    whole = publish(build(points).tree).mirror
    for point in points:
        assert issue_point(build([point]).ca(point.member)).files.items() <= whole.items()
