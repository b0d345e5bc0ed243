"""The shape of the tree: depth, loops, and several certificates for one key."""

from rpki_generator import faults
from rpki_scenarios import (
    MUST,
    OPEN,
    Scenario,
    either,
    invalid,
    scenario,
    valid,
)
from rpki_scenarios.cert._parts import chain, located
from rpki_scenarios.model.profiles import TREE_VALIDATION

_LOOP = either(invalid("walk.loop"), valid())
_RESOURCES = "10.200.0.0/16, 2001:db8:200::/48, AS4200200000"
"""Given explicitly, so that every CA in a loop holds exactly the same resources."""


@scenario(OPEN, "RFC 6487 §7.2", "RFC 6481 §5")
def chain_of_ten(s: Scenario) -> None:
    """A ROA lies below ten CAs in a row.

    The chain is legal, and about twice as long as real ones. A relying party may stop at a length
    of its own choosing.
    """
    last = chain(s, 10)
    s.expect(last, either(valid(), invalid("walk.too-deep")))


@scenario(OPEN, "RFC 6487 §7.2", "RFC 6481 §5")
def chain_too_long(s: Scenario) -> None:
    """A ROA lies below 33 CAs in a row.

    A relying party should limit the depth, so that a CA cannot lead it down an endless chain. The
    value is a local matter, and the reference validator's is 32. Wherever a validator stops, it
    must finish and keep the rest of the tree.
    """
    last = chain(s, 1 if s.is_twin else 33)
    s.expect(last, either(invalid("walk.too-deep"), valid()))


@scenario(OPEN, "RFC 6487 §7.2", "RFC 6481 §5")
def loop(s: Scenario) -> None:
    """A CA certifies the key and publication point of its own parent.

    Every signature in the loop is good, and the resources never shrink. However a validator breaks
    the loop, it must finish, and keep all that is valid by the loop-free path.
    """
    parent = s.ta.ca("parent", _RESOURCES)
    child = parent.ca("child")
    back = s.extra(child.certify(parent, "back"))
    s.expect(back, _LOOP, under={TREE_VALIDATION: valid("walk.repeated-key")})


@scenario(OPEN, "RFC 6487 §7.2", "RFC 6481 §5")
def loop_to_itself(s: Scenario) -> None:
    """A CA publishes a certificate for its own key and publication point.

    This is the shortest loop: the manifest lists a certificate that leads to the same manifest. The
    validator must finish, and keep the CA's ROA.
    """
    ca = s.ta.ca("ca", _RESOURCES)
    again = s.extra(ca.certify(ca, "again"))
    s.expect(again, _LOOP, under={TREE_VALIDATION: valid("walk.repeated-key")})


@scenario(OPEN, "RFC 6487 §7.2", "RFC 6481 §5")
def loop_to_trust_anchor(s: Scenario) -> None:
    """A CA certifies the key and publication point of the trust anchor.

    Any CA can do this, since the key is public. The certificate holds few resources, and must not
    take the place of the real trust anchor certificate.
    """
    ca = s.ta.ca("ca", _RESOURCES)
    back = s.extra(ca.certify(s.ta, "back"))
    s.fault(back, faults.claims(_RESOURCES))
    s.expect(back, _LOOP, under={TREE_VALIDATION: valid("walk.repeated-key")})


@scenario(MUST, "RFC 6481 §2.2", "RFC 6487 §7.2")
def certified_twice_by_one_parent(s: Scenario) -> None:
    """A parent publishes two current certificates for one CA, under two file names.

    Reusing the same file name is only recommended. Either certificate gives the CA's ROA a valid
    path.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    second = s.extra(s.ta.certify(ca, "second"))
    s.expect(second, valid(), under={TREE_VALIDATION: valid("walk.repeated-key")})
    s.expect(roa, valid())


@scenario(MUST, "RFC 6487 §7.2", "RFC 6488 §3")
def certified_by_two_parents(s: Scenario) -> None:
    """Two parents certify the same key and publication point, with the same resources.

    The hierarchy is then no longer a tree, but it has no loop. The ROA has two valid paths, and
    needs only one.
    """
    ca = s.ta.ca("one").ca("ca")
    roa = ca.roa("a")
    s.extra(s.ta.ca("other").certify(ca, "second"))
    s.expect(roa, valid())


@scenario(MUST, "RFC 6487 §7.2", "RFC 6488 §3")
def revoked_certificate_before_good_one(s: Scenario) -> None:
    """A CA has two certificates, and the one that is listed first is revoked.

    One valid path is enough. A validator that marks the key as seen, or as bad, on meeting the
    first loses the CA.
    """
    ca = s.ta.ca("ca")
    before = s.extra(s.ta.certify(ca, "before"))
    s.ta.objects.reverse()
    s.fault(before, faults.revoked())
    s.expect(before, invalid("cert.revoked"))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6488 §3", "RFC 6487 §7.2")
def key_certified_by_stranger(s: Scenario) -> None:
    """An unrelated CA, nearer the trust anchor, certifies another CA's key with its own resources.

    On the path through the unrelated CA the victim's ROA overclaims, but its real path is still
    valid. A validator that follows only the first certificate for a key, as the tree-validation
    draft does, lets any CA invalidate another's objects.
    """
    victim = s.ta.ca("registry").ca("provider").ca("victim")
    roa = victim.roa("a")
    forged = s.extra(s.ta.ca("stranger", _RESOURCES).certify(victim, "forged"))
    s.fault(forged, faults.claims(_RESOURCES))
    s.expect(roa, valid(), under={TREE_VALIDATION: invalid("resources.overclaim")})


@scenario(MUST, "RFC 6487 §7.2", "RFC 6488 §3")
def moves_to_other_parent(s: Scenario) -> None:
    """A CA keeps its key and publication point, and moves to another parent.

    It has one certificate at each step, and so a valid path. Data cached under the first parent
    must not tie the CA's key to that parent.
    """
    old, new = s.ta.ca("old"), s.ta.ca("new")
    ca = old.ca("ca")
    roa = ca.roa("a")
    s.step("The old parent withdraws its certificate, and the new one issues another")
    second = s.extra(new.certify(ca, "second"))
    if not s.is_twin:
        old.withdraw(ca)
    for signed in (ca.manifest, roa):
        s.vary(signed.ee, located("caIssuers", second.uri))
    s.expect(roa, valid())


@scenario(OPEN, "RFC 6487 §7.2")
def too_many_paths(s: Scenario) -> None:
    """More paths lead to a CA certificate than the validator will follow.

    With two certificates at each level, the number of paths doubles at each level, so a relying
    party may set a limit. Here the reference validator's limit is one path, and there are two.
    """
    ca = s.ta.ca("ca")
    child = ca.ca("child")
    s.extra(s.ta.certify(ca, "second"))
    s.limit(paths=1)
    s.expect(child, valid("walk.too-many-paths"), under={TREE_VALIDATION: valid()})
