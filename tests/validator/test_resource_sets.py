"""Range arithmetic, against Python's own sets."""

from hypothesis import given, settings
from hypothesis import strategies as st

from rpki_validator.resources import Claim, ResourceSet, merged

numbers = st.sets(st.integers(0, 24))


def as_ranges(members):
    return merged((each, each) for each in members)


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(numbers, numbers)
def test_operations_agree_with_sets(mine, theirs):
    a, b = ResourceSet(asn=as_ranges(mine)), ResourceSet(asn=as_ranges(theirs))
    assert a.intersection(b).asn == as_ranges(mine & theirs)
    assert a.difference(b).asn == as_ranges(mine - theirs)
    assert Claim(*a).lies_within(b) == (mine <= theirs)


def test_inherit_takes_the_issuers_family_alone():
    issuer = ResourceSet(((1, 2),), ((3, 4),), ((5, 6),))
    assert Claim(ipv6=None).resolve(issuer) == ResourceSet(ipv6=((3, 4),))


def test_sets_read_as_people_write_them():
    resources = ResourceSet(((0, 255), (257, 258)), ((0, 2**128 - 1),), ((1, 1), (4, 7)))
    assert str(resources) == "0.0.0.0/24, 0.0.1.1-0.0.1.2, ::/0, AS1, AS4-AS7"
