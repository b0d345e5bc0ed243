"""Trees and edits that several manifest scenarios share."""

from typing import NamedTuple

from rpki_generator import der, faults, oids, x509
from rpki_generator.faults import Fault
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.roa import Roa
from rpki_scenarios import Scenario

STALE = "manifest.stale"
NO_MANIFEST = "manifest.missing"
MISMATCH = "manifest.hash-mismatch"
LOW_NUMBER = "manifest.number-not-increasing"
EARLY_UPDATE = "manifest.this-update-not-later"

LARGEST_NUMBER = 2**159 - 1
TEXT = faults.edit_bytes(lambda _: b"This file was left here by mistake.\n" * 20, "is plain text")


class Update(NamedTuple):
    """A CA that has published an update. The payloads show which of its manifests is in use."""

    ca: Ca
    old: Roa
    """On both manifests."""
    new: Roa
    """On the second only."""


def update(s: Scenario, title: str, *first: Fault) -> Update:
    """Run the validator on a CA with one ROA, then start a step that adds another ROA.

    The variations in ``first`` apply to the first manifest, and to later ones unless overridden.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old")
    s.vary(ca.manifest, *first)
    s.step(title)
    return Update(ca, old, ca.roa("new"))


def crowd_and_retry(s: Scenario, ca: Ca, *, retries: int = 1) -> None:
    """Add thirty ROAs to an update whose fetch fails, and run the validator on it again.

    Some validators read files in random order and keep those read before the bad one. With this
    many files and two runs, their verdict is the same in all but one run in a thousand. It takes
    a third run where using all of the update is permitted too.
    """
    for number in range(30):
        ca.roa(f"more-{number}")
    for _ in range(retries):
        s.step("The fetch is tried again")


def lists_too(name: str, digest: bytes, *, first: bool = False) -> Fault:
    """A fault for ``manifest.content`` that adds one entry to the fileList."""
    entry = der.sequence(file=der.ia5(name), hash=der.bits(digest))
    return faults.add_field("fileList", "entry", entry, first=first)


def signed_object_at(uri: str) -> der.Node:
    """An access description for the SIA of an EE certificate."""
    return x509.access(oids.SIGNED_OBJECT, uri)


def relocate(ca: Ca, directory: str) -> None:
    """Move a CA to another publication point, and reissue its certificate and its products."""
    ca.directory = directory
    ca.reissue()
    ca.reissue_products()
