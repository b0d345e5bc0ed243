"""What a router holds, and the checks that need to know it."""

from collections.abc import Hashable, Iterator, Sequence, Set
from itertools import pairwise

from rpki_harness.rtr.exchange import Flaw
from rpki_harness.rtr.records import FIRST_VERSION, Aspa, Change, Prefix, Record

Table = frozenset[Record]


def applied(table: Table, changes: Sequence[Change]) -> tuple[Table, list[Flaw]]:
    """The table after one response. An ASPA replaces any other of its customer."""
    before = {_identity(record): record for record in table}
    held, flaws = dict(before), []
    for change in changes:
        identity = _identity(change.record)
        if not change.announces:
            if held.pop(identity, None) is None:
                flaws.append(Flaw("rtr.unknown-withdrawal", "only what it holds", f"it {change}"))
            continue
        present = held.get(identity)
        if present is not None and (present == change.record or present != before.get(identity)):
            flaws.append(
                Flaw("rtr.duplicate-announcement", "each record once", f"it {change} again")
            )
        held[identity] = change.record
    idle = (c for c in changes if held.get(i := _identity(c.record)) == before.get(i))
    if not flaws and (first := next(idle, None)):
        flaws.append(Flaw("rtr.delta-not-minimal", "no changes that cancel", f"it {first} in vain"))
    return frozenset(held.values()), flaws


def sync_flaws(table: Table, everything: Set[Record], version: int) -> Iterator[Flaw]:
    """`everything` is a fresh full load in the cache's highest version."""
    wanted = {record for record in everything if FIRST_VERSION[record.type] <= version}
    for words, records in (("lacks", wanted - table), ("still has", table - everything)):
        if records:
            more = f" and {len(records) - 1} more" if len(records) > 1 else ""
            observed = f"the router {words} {min(map(str, records))}{more}"
            yield Flaw("rtr.out-of-sync", "what a fresh full load gives", observed)


def order_flaws(changes: Sequence[Change], version: int) -> Iterator[Flaw]:
    """draft-ietf-sidrops-8210bis-27 §11.2, which only recommends the order for earlier versions."""
    for first, second in pairwise(changes):
        if not _in_order(first, second):
            observed = f"it {first}, and then {second}"
            yield Flaw("rtr.order", "the opposite order", observed, advisory=version < 2)
            return


def is_later(serial: int, than: int) -> bool:
    """RFC 1982 §3.2."""
    return 0 < (serial - than) % 2**32 < 2**31


def _in_order(first: Change, second: Change) -> bool:
    one, other = ((change.record.type, not change.announces) for change in (first, second))
    if one != other:
        return one < other
    earlier, later = tuple(first.record), tuple(second.record)
    descends = first.announces and isinstance(first.record, Prefix)
    return earlier >= later if descends else earlier <= later


def _identity(record: Record) -> Hashable:
    return record.customer if isinstance(record, Aspa) else record
