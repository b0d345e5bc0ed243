"""Dividing up the work on a large tree, and writing the few files that belong to no batch."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from itertools import groupby
from typing import TypeVar
from urllib.parse import urlsplit

from rpki_generator.large.part import Part
from rpki_generator.large.plan import Member, PlannedPoint
from rpki_generator.publishing.folder import write_files, write_mirror
from rpki_generator.publishing.point import Issued
from rpki_generator.tree.objects.anchor import MODULE
from rpki_harness.folders.bulk.batch import Batch, write_batch
from rpki_harness.folders.bulk.flaws import VALID
from rpki_harness.folders.bulk.joining import join_expected, join_repository
from rpki_harness.folders.bulk.order import Order
from rpki_harness.folders.expected import object_entry, rows
from rpki_harness.folders.layout import Index, Serving, write_index, write_tals
from rpki_harness.system.workers import workers

T = TypeVar("T")

_BATCH_OBJECTS = 500


def write_large_tree(
    order: Order, points: Sequence[PlannedPoint], jobs: int, advance: Callable[[int], object]
) -> None:
    """Fill the order's folder. ``advance`` is told how many more objects have been signed."""
    anchor = points[0].member
    # The largest go first, so that no worker is left with one at the end.
    groups = sorted(_deal(points), key=lambda group: -sum(point.listed for point in group))
    batches = [Batch(number, anchor, group) for number, group in enumerate(groups)]
    repositories: dict[str, list[int]] = {}
    for batch in batches:
        repositories.setdefault(batch.repository, []).append(batch.number)

    anchor_row = _write_anchor(order, anchor)
    advance(1)
    order.pieces.mkdir()
    signing = {f"batch {batch.number}": partial(write_batch, order, batch) for batch in batches}
    _do_all(signing, jobs, advance)
    joins = {
        f"expected.json of step {n}": partial(join_expected, order, n, len(batches), anchor_row)
        for n in order.steps
    }
    if order.transport != "rsync":
        for name, numbers in repositories.items():
            joins[f"the RRDP files of {name}"] = partial(join_repository, order, name, numbers)
    _do_all(joins, min(jobs, len(batches)), lambda _: None)
    order.pieces.rmdir()

    modules = frozenset(() if order.transport == "rrdp" else (MODULE, *repositories))
    steps = [Serving("", order.time, modules, {}) for _ in order.steps]
    title = f"{order.size.cas:,} CAs and {order.size.roas:,} ROAs"
    write_index(order.folder, Index(title, order.endpoints, steps))


def _do_all(tasks: Mapping[str, Callable[[], T]], jobs: int, done: Callable[[T], object]) -> None:
    """Run the tasks. All workers end before this returns, so their files are safe to remove."""
    with workers(lambda: nullcontext(lambda name: tasks[name]()), min(jobs, len(tasks))) as run_all:
        for _, result in run_all(list(tasks)):
            done(result)


def _deal(points: Sequence[PlannedPoint]) -> Iterator[list[PlannedPoint]]:
    """Groups of points that share a repository. Each keeps the order of the plan."""

    def repository(point: PlannedPoint) -> str:
        return point.member.repository

    for _, together in groupby(sorted(points, key=repository), repository):
        group, objects = [], 0
        for point in together:
            group.append(point)
            objects += point.listed + 1
            if objects >= _BATCH_OBJECTS:
                yield group
                group, objects = [], 0
        if group:
            yield group


def _write_anchor(order: Order, member: Member) -> bytes:
    """Write the TAL and the TA certificate, and return the certificate's expected row."""
    anchor = Part(order.new_tree(), member).tree.ta
    issued = Issued.of(anchor)
    uris = [issued.uri, anchor.url] if order.transport == "rrdp" else [issued.uri]
    for step in order.steps:
        folder = order.step_folder(step)
        write_tals(folder, {anchor.name: anchor.tal.encode()})
        write_mirror(dict.fromkeys(uris, issued.data), folder.mirror, step)
        write_files({urlsplit(anchor.url).path: issued.data}, folder.web)
    return rows([object_entry(issued.uri, anchor.type, issued.hash.hex(), VALID)])
