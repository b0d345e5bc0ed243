"""A mistake in describing a tree raises an error that names it, and is never ignored."""

import pytest

from generator.decoding import NOW, full_tree, publish
from rpki_generator import Tree, TreeError, der, faults
from rpki_generator.keys import RsaKey

MISTAKES = {
    "there is already a ca/a.roa": lambda o: o["ca"].roa("a"),
    "there is already a CA called 'ca'": lambda o: o["heir"].ca("ca"),
    "cannot read the ROA prefix '10.0.0.1/8'": lambda o: o["ca"].roa("x", "10.0.0.1/8"),
    "cannot read the resource 'asx'": lambda o: o["ca"].ca("x", "ASx"),
    "has no address for a ROA": lambda o: o["ca"].ca("x", "AS1").roa("x"),
    "has no AS number": lambda o: o["ca"].ca("x", "10.0.0.0/8").aspa("x"),
    "does not publish ca/a.roa": lambda o: o["anchor"].withdraw(o["roa"]),
    "'is revoked' cannot be applied to ca/ca.crl": lambda o: o["crl"].apply(faults.revoked()),
    "cannot be applied to ca/a.roa": lambda o: o["roa"].apply(faults.expired),
    "names no field; try nextUpdate": lambda o: o["crl"].apply(faults.remove_field("nextUpdat")),
    "'extnID' could be": lambda o: o["crl"].apply(faults.set_field("extnID", der.NULL)),
    "is absent from the healthy": lambda o: o["ca"].apply(faults.remove_field("issuerUniqueID")),
    "there is no b'nowhere'": lambda o: o["roa"].apply(faults.replace_bytes(b"nowhere", b"")),
    "no earlier step 1": lambda o: o["roa"].apply(faults.old_copy(1)),
    "has no delta yet": lambda o: o["ca"].repository.delta.apply(faults.truncated()),
    "the digest must be one of": lambda o: o["roa"].apply(faults.signed_with("md4")),
    "a multiple of 128 bits": lambda _: RsaKey("k", 2000),
    "needs a time zone": lambda _: Tree(time=NOW.replace(tzinfo=None)),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_the_error_names_the_mistake(message):
    tree, objects = full_tree()
    with pytest.raises(TreeError, match=message):
        MISTAKES[message](objects)
        publish(tree)


def test_a_withdrawn_name_is_free_again():
    tree, objects = full_tree()
    objects["ca"].withdraw(objects["roa"])
    tree.advance()
    again = objects["ca"].roa("a")
    assert publish(tree).mirror[objects["roa"].uri] == again.encode()
