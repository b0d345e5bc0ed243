"""Joining the pieces that batches leave into RRDP files and ``expected.json``, block by block."""

import hashlib
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from rpki_generator.publishing import rrdp
from rpki_generator.publishing.folder import link_files, write_files
from rpki_generator.tree.repository import Repository
from rpki_generator.xml import Element
from rpki_harness.folders.bulk.order import Order
from rpki_harness.folders.expected import Header, write_expected
from rpki_scenarios.model.profiles import CURRENT

_BLOCK = 1 << 18


class _Written(NamedTuple):
    """A snapshot or delta."""

    path: str
    size: int
    reference: Element


def join_expected(order: Order, step: int, batches: int, anchor_row: bytes) -> None:
    def listed(kind: str) -> Iterator[bytes]:
        return _consume([order.piece(kind, step, batch) for batch in range(batches)])

    write_expected(
        order.step_folder(step).expected,
        Header(None, step, CURRENT, order.time),
        {"roas": listed("roas"), "objects": chain([anchor_row], listed("objects"))},
    )


def join_repository(order: Order, name: str, batches: Sequence[int]) -> None:
    """Write a repository's RRDP files for every step. Its serial rises where it has changed."""
    repository = order.new_tree().repository(name)
    session_id, serial = rrdp.derive_session_id(repository), 1
    deltas: list[_Written] = []
    for step in order.steps:
        web = order.step_folder(step).web
        older = deltas
        pieces = [order.piece("delta", step, batch) for batch in batches]
        if pieces := [piece for piece in pieces if piece.exists()]:
            serial += 1
            deltas = [_join(web, repository, "delta", session_id, serial, pieces), *deltas]
        pieces = [order.piece("snapshot", step, batch) for batch in batches]
        snapshot = _join(web, repository, "snapshot", session_id, serial, pieces)
        deltas = deltas[: rrdp.worth_offering((delta.size for delta in deltas), snapshot.size)]
        kept = [delta.path for delta in older if delta in deltas]
        link_files(kept, order.step_folder(step - 1).web, web)
        references = [written.reference for written in (snapshot, *deltas)]
        notification = rrdp.root("notification", session_id, serial, references)
        write_files({rrdp.notification_path(repository): bytes(notification)}, web)


def _join(
    web: Path, repository: Repository, kind: str, session_id: str, serial: int, pieces: list[Path]
) -> _Written:
    root = rrdp.root(kind, session_id, serial)
    path = rrdp.path(repository, session_id, serial, kind)
    file, digest = web / path.lstrip("/"), hashlib.sha256()
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.open("wb") as out:
        for block in chain([root.opening() + b"\n"], _consume(pieces), [root.closing()]):
            digest.update(block)
            out.write(block)
        url = repository.https_origin + path
        return _Written(path, out.tell(), rrdp.reference(kind, serial, url, digest.digest()))


def _consume(pieces: list[Path]) -> Iterator[bytes]:
    """Read the pieces, deleting each in turn so that little data is on disk twice."""
    for piece in pieces:
        with piece.open("rb") as stream:
            while block := stream.read(_BLOCK):
                yield block
        piece.unlink()
