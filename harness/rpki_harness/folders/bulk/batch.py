"""Signing some publication points of one repository, for every step."""

from collections.abc import Iterable
from random import Random
from typing import NamedTuple

from rpki_generator.large.part import Part
from rpki_generator.large.plan import Member, PlannedPoint
from rpki_generator.publishing import rrdp
from rpki_generator.publishing.folder import link_mirror, write_mirror
from rpki_generator.publishing.point import Files, Issued, issue_point
from rpki_generator.tree.objects.base import Object
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.roa import Roa
from rpki_generator.xml import Element
from rpki_harness.folders.bulk.flaws import CA_FLAWS, ROA_FLAWS, UNREACHED, VALID, Flaw, draw
from rpki_harness.folders.bulk.order import Order
from rpki_harness.folders.expected import object_entry, rows
from rpki_harness.payload_kinds import ROAS, Json, Sourced
from rpki_scenarios.model.outcomes import Outcome, Status


class Batch(NamedTuple):
    number: int
    anchor: Member
    points: list[PlannedPoint]

    @property
    def repository(self) -> str:
        return self.points[0].member.repository


def write_batch(order: Order, batch: Batch) -> int:
    """Write the batch's files and pieces, and say how many objects it has at each step."""
    part = Part(order.new_tree(), batch.anchor)
    points = [_Point(order, part, planned) for planned in batch.points]
    before: Files = {}
    for step in order.steps:
        if step > 1:
            part.tree.advance()
        for point in points:
            point.move_to(step)
        files = {uri: data for point in points for uri, data in point.files.items()}
        _mirror(order, step, before, files)
        pieces = {
            "roas": [point.roa_rows for point in points],
            "objects": [point.object_rows for point in points],
        }
        for kind, content in pieces.items():
            _leave(order, kind, step, batch, content)
        if order.transport != "rsync":
            snapshot: Iterable[Element] = (rrdp.publish(uri, data) for uri, data in files.items())
            _leave(order, "snapshot", step, batch, map(bytes, snapshot))
            if step > 1 and files != before:
                _leave(order, "delta", step, batch, map(bytes, rrdp.changes(before, files)))
        before = files
    return sum(planned.listed + 1 for planned in batch.points)


def _mirror(order: Order, step: int, before: Files, files: Files) -> None:
    mirror = order.step_folder(step).mirror
    same = {uri for uri, data in before.items() if files.get(uri) == data}
    write_mirror({uri: data for uri, data in files.items() if uri not in same}, mirror, step)
    link_mirror(same, order.step_folder(step - 1).mirror, mirror)


def _leave(order: Order, kind: str, step: int, batch: Batch, content: Iterable[bytes]) -> None:
    with order.piece(kind, step, batch.number).open("wb", buffering=1 << 18) as piece:
        piece.writelines(content)


class _Point:
    """One CA from step to step: its files, and its rows of ``expected.json``."""

    def __init__(self, order: Order, part: Part, planned: PlannedPoint) -> None:
        self._order, self._part, self._changes = order, part, planned.changes
        self._random = Random(f"{order.seed} {planned.member.name}")
        self._ca = part.ca(planned.member)
        self._outcomes: dict[Object, Outcome] = {}
        self._issued: list[Issued] = []
        if flaw := self._flaw_of(planned.member):
            flaw.apply(self._ca)
            self._outcomes = {self._ca.manifest: flaw.manifest, self._ca.crl: flaw.crl}
        self._is_usable = flaw is None
        for member in planned.children:
            child = part.ca(member)
            if flaw := self._flaw_of(member):
                flaw.apply(child)
                self._outcomes[child] = flaw.outcome
        self._roas = part.add_roas(planned.member, self._random)
        for roa in self._roas:
            self._maybe_spoil(roa)

    def move_to(self, step: int) -> None:
        if step in self._changes:
            if new := self._part.change(self._ca, self._roas, self._random):
                self._maybe_spoil(new)
        elif step > 1:
            return
        edition = self._part.tree.edition
        unchanged = [issued for issued in self._issued if issued.object.edition < edition]
        point = issue_point(self._ca, unchanged=unchanged)
        self.files = point.files
        self._issued = [point.manifest, *point.products]
        self.roa_rows = rows(self._roa_entries())
        self.object_rows = rows(map(self._object_entry, self._issued))

    def _flaw_of(self, member: Member) -> Flaw[Ca] | None:
        """A CA's flaw. Seeded by its name, since its certificate may be in another batch."""
        if not (self._order.fault_rate and member.is_leaf):
            return None
        random = Random(f"{self._order.seed} {member.name} flaw")
        return draw(CA_FLAWS, self._order.fault_rate, random)

    def _maybe_spoil(self, roa: Roa) -> None:
        if self._is_usable and (flaw := draw(ROA_FLAWS, self._order.fault_rate, self._random)):
            flaw.apply(roa)
            self._outcomes[roa] = flaw.outcome

    def _outcome(self, product: Object) -> Outcome:
        return self._outcomes.get(product, VALID if self._is_usable else UNREACHED)

    def _roa_entries(self) -> list[Json]:
        valid = (roa for roa in self._roas if self._outcome(roa).is_valid)
        ta = self._part.tree.ta.name
        return ROAS.write(Sourced(vrp, ta) for roa in valid for vrp in roa.payloads())

    def _object_entry(self, issued: Issued) -> Json:
        outcome = self._outcome(issued.object)
        sha256 = None if outcome.status is Status.MISSING else issued.hash.hex()
        return object_entry(issued.uri, issued.object.type, sha256, outcome)
