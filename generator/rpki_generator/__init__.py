"""Builds RPKI repositories, healthy or with deliberate faults.

A :class:`Tree` describes CAs and their objects, and :mod:`~rpki_generator.faults` attach to any of
them. A :class:`Publisher` signs the tree as it stands, and gives a :class:`Publication`: TALs,
files by rsync URI, and RRDP documents by path::

    tree = Tree(seed=1)
    roa = tree.ta.ca("ca").roa("a", "192.0.2.0/24", asn=64496)
    roa.apply(faults.expired())
    publication = Publisher(tree).publish().publication
"""

from rpki_generator.errors import TreeError
from rpki_generator.publication import Endpoints, Publication
from rpki_generator.publishing.publisher import Publisher
from rpki_generator.tree import Tree

__all__ = ["Endpoints", "Publication", "Publisher", "Tree", "TreeError"]
