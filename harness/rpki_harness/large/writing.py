"""Dealing out the work on a large tree, and writing the few files that belong to no batch."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import as_completed
from itertools import groupby
from urllib.parse import urlsplit

from rpki_generator.folder import write_files, write_mirror
from rpki_generator.large.part import Part
from rpki_generator.large.plan import Member, PlannedPoint
from rpki_generator.objects.anchor import MODULE
from rpki_generator.point import Issued
from rpki_harness.generated.expected import object_entry, rows
from rpki_harness.generated.layout import Index, Serving, write_index, write_tals
from rpki_harness.large.batch import Batch, write_batch
from rpki_harness.large.flaws import VALID
from rpki_harness.large.joining import join_expected, join_repository
from rpki_harness.large.order import Order
from rpki_harness.large.workers import workers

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
    with workers(min(jobs, len(batches))) as pool:
        for signed in as_completed([pool.submit(write_batch, order, batch) for batch in batches]):
            advance(signed.result())
        joins = [
            pool.submit(join_expected, order, n, len(batches), anchor_row) for n in order.steps
        ]
        if order.transport != "rsync":
            joins += [pool.submit(join_repository, order, *item) for item in repositories.items()]
        for joined in as_completed(joins):
            joined.result()
    order.pieces.rmdir()

    modules = frozenset(() if order.transport == "rrdp" else (MODULE, *repositories))
    steps = [Serving("", order.time, modules, {}) for _ in order.steps]
    title = f"{order.size.cas:,} CAs and {order.size.roas:,} ROAs"
    write_index(order.folder, Index(title, order.endpoints, steps))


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
    """Write the TAL and the certificate that it locates, and give the latter's expected row."""
    anchor = Part(order.new_tree(), member).tree.ta
    issued = Issued.of(anchor)
    uris = [issued.uri, anchor.url] if order.transport == "rrdp" else [issued.uri]
    for step in order.steps:
        folder = order.step_folder(step)
        write_tals(folder, {anchor.name: anchor.tal.encode()})
        write_mirror(dict.fromkeys(uris, issued.data), folder.mirror, step)
        write_files({urlsplit(anchor.url).path: issued.data}, folder.web)
    return rows([object_entry(issued.uri, anchor.type, issued.hash.hex(), VALID)])
