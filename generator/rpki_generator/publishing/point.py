"""Issuing one publication point: a CA's objects, then its CRL and manifest, then their files."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from rpki_generator.errors import TreeError
from rpki_generator.faults.base import OldCopy, Placement, Unlisting
from rpki_generator.tree.objects.base import Object
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.manifest import Entry

T = TypeVar("T")
Files = Mapping[str, bytes]
"""Contents by URI."""


class Issued(NamedTuple):
    """One object as it was issued, before any fault drops, moves or alters its file."""

    object: Object
    uri: str
    data: bytes
    hash: bytes

    @classmethod
    def of(cls, product: Object, data: bytes | None = None) -> "Issued":
        data = product.encode() if data is None else data
        return cls(product, product.uri, data, hashlib.sha256(data).digest())


@dataclass(frozen=True)
class Point:
    manifest: Issued
    products: list[Issued]
    """The CRL and every other object except the manifest, whether listed or not."""
    entries: list[Entry]
    files: Files


def issue_point(ca: Ca, earlier: Sequence[Files] = (), unchanged: Iterable[Issued] = ()) -> Point:
    """Sign a CA's objects, CRL and manifest. Objects in ``unchanged`` are not signed again.

    ``earlier`` has this point's files at each previous step, for ``old_copy`` faults.
    """
    kept = {issued.object: issued for issued in unchanged}
    products = [kept.get(product) or Issued.of(product) for product in (ca.crl, *ca.objects)]
    data, entries = ca.manifest.encode_listing(
        Entry(issued.object.file_name, issued.hash)
        for issued in products
        if not (issued.object.faults and issued.object.faults_of(Unlisting))
    )
    manifest = Issued.of(ca.manifest, data)
    files: dict[str, bytes] = {}
    for issued in (manifest, *products):
        files |= place(issued, earlier)
    for copy in ca.faults_of(OldCopy, "point"):
        files = dict(at_step(earlier, copy))
    return Point(manifest, products, entries, files)


def place(issued: Issued, earlier: Sequence[Files]) -> Files:
    """The files published for one object, after its ``OldCopy`` and ``Placement`` faults."""
    files = {issued.uri: issued.data}
    if not issued.object.faults:
        return files
    for copy in issued.object.faults_of(OldCopy, ""):
        if issued.uri not in at_step(earlier, copy):
            raise TreeError(f"{issued.object.label} was not published at step {copy.step}")
        files[issued.uri] = at_step(earlier, copy)[issued.uri]
    for placement in issued.object.faults_of(Placement):
        if issued.uri in files:
            files |= placement.apply(issued.uri, files.pop(issued.uri))
    return files


def at_step(earlier: Sequence[T], copy: OldCopy) -> T:
    if not 1 <= copy.step <= len(earlier):
        raise TreeError(f"there is no earlier step {copy.step} to take a copy from")
    return earlier[copy.step - 1]
