"""The data of one serial, with the shortest way to it from each recent serial.

A snapshot never changes, so a slow router finishes the one that it began while others get the next.
Every answer is worked out in advance: no query makes the cache compute while other routers wait.
"""

from collections.abc import Mapping, Set
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from rpki_validator.rtr.records import Body, body_of

KEPT_SERIALS = 64
KEPT_CHANGES = 500_000
"""Over all deltas together. The delta from the previous serial is kept whatever its size."""


class Delta(NamedTuple):
    added: Set[bytes]
    removed: Set[bytes]
    body: Body


@dataclass(frozen=True, slots=True)
class Snapshot:
    serial: int
    everything: Body
    deltas: Mapping[int, Delta]
    """By the serial that a router has, newest first. The first is this serial's, and empty."""

    @classmethod
    def first(cls, serial: int, records: Set[bytes]) -> "Snapshot":
        return cls(serial, body_of(records), {serial: _NO_CHANGE})

    def followed_by(self, records: Set[bytes]) -> "Snapshot":
        """The next serial's snapshot, or this one if nothing has changed."""
        held = set(chain.from_iterable(self.everything.values()))
        added, removed = records - held, held - records
        if not added and not removed:
            return self
        serial = (self.serial + 1) % 2**32  # RFC 1982 §3.1
        deltas, changes = {serial: _NO_CHANGE}, 0
        for since, old in list(self.deltas.items())[:KEPT_SERIALS]:
            # Changes that cancel are left out (RFC 8210 §5.3).
            plus = (old.added - removed) | (added - old.removed)
            minus = (old.removed - added) | (removed - old.added)
            changes += len(plus) + len(minus)
            if changes > KEPT_CHANGES and since != self.serial:
                break
            deltas[since] = Delta(plus, minus, body_of(plus, minus))
        # Built from the old records, so that a stalled router keeps no second copy of them alive.
        held -= removed
        return Snapshot(serial, body_of(chain(held, added)), deltas)


_NO_CHANGE = Delta(frozenset(), frozenset(), {})
