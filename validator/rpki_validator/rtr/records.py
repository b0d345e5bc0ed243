"""Payload PDUs, and their order (the draft, §11.2), which is used in every version.

A record is the PDU that announces a payload, less its first octet, the version. So equal payloads
are equal records, and all routers are served from the same ones.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from struct import Struct

from rpki_validator.report import Report, RouterKey, Vrp, merged_providers, split_prefix
from rpki_validator.resources import MAX_ASN
from rpki_validator.rtr import pdus
from rpki_validator.rtr.pdus import Type

Body = dict[Type, list[bytes]]
"""What stands between Cache Response and End of Data, in order, and without the versions."""

_PREFIXES = {
    4: (Type.IPV4_PREFIX, Struct("!BxxIBBBx4sI")),
    16: (Type.IPV6_PREFIX, Struct("!BxxIBBBx16sI")),
}
_ANNOUNCE = 1
_CUSTOMER = slice(7, 11)


def records_of(report: Report, unfit: Callable[[str], None]) -> set[bytes]:
    """``unfit`` is told of each payload that no PDU can hold, as when a rule is switched off."""
    customers: defaultdict[int, set[int]] = defaultdict(set)
    for aspa in report.aspas:
        customers[aspa.customer].update(aspa.providers)
    records = set()
    for vrp in report.roas:
        if record := _prefix(vrp):
            records.add(record)
        else:
            unfit(f"the VRP for {vrp.prefix} and AS{vrp.asn}")
    for key in report.bgpsec_keys:
        if record := _router_key(key):
            records.add(record)
        else:
            unfit(f"a router key of AS{key.asn}")
    for customer, providers in customers.items():
        if record := _aspa(customer, merged_providers(providers)):
            records.add(record)
        else:
            unfit(f"the ASPA of AS{customer}")
    return records


def body_of(announced: Iterable[bytes], withdrawn: Iterable[bytes] = ()) -> Body:
    new, old = _by_type(announced), _by_type(withdrawn)
    body = {}
    for kind in (Type.IPV4_PREFIX, Type.IPV6_PREFIX):
        body[kind] = sorted(new[kind], key=_prefix_order, reverse=True)
        body[kind] += (r[:7] + b"\0" + r[8:] for r in sorted(old[kind], key=_prefix_order))

    kind = Type.ROUTER_KEY
    body[kind] = sorted(new[kind], key=_key_order)
    body[kind] += (r[:1] + b"\0" + r[2:] for r in sorted(old[kind], key=_key_order))

    # An announcement replaces its customer's ASPA, and a withdrawal names no providers (§5.12).
    kind = Type.ASPA
    gone = {r[_CUSTOMER] for r in old[kind]} - {r[_CUSTOMER] for r in new[kind]}
    body[kind] = sorted(new[kind], key=lambda record: record[_CUSTOMER])
    body[kind] += (pdus.encode(0, kind, 0, customer)[1:] for customer in sorted(gone))
    return body


def pieces(body: Body, version: int) -> Iterator[bytes]:
    """The PDUs that a version has, about 64 KiB at a time."""
    first = bytes([version])
    for kind, records in body.items():
        if records and pdus.exists(kind, version):
            longest = 32 if kind <= Type.IPV6_PREFIX else max(map(len, records))
            step = pdus.MAX_LENGTH // longest
            for start in range(0, len(records), step):
                yield first + first.join(records[start : start + step])


def _prefix(vrp: Vrp) -> bytes | None:
    address, length = split_prefix(vrp.prefix)
    if not length <= vrp.max_length <= 8 * len(address):
        return None
    kind, layout = _PREFIXES[len(address)]
    return layout.pack(kind, layout.size + 1, _ANNOUNCE, length, vrp.max_length, address, vrp.asn)


def _router_key(key: RouterKey) -> bytes | None:
    if len(key.ski) != 20 or not 0 <= key.asn <= MAX_ASN:
        return None
    return _announcement(Type.ROUTER_KEY, key.ski + key.asn.to_bytes(4) + key.key)


def _aspa(customer: int, providers: tuple[int, ...]) -> bytes | None:
    asns = (customer, *providers)
    if not providers or min(asns) < 0 or max(asns) > MAX_ASN:
        return None
    return _announcement(Type.ASPA, b"".join(asn.to_bytes(4) for asn in asns))


def _announcement(kind: Type, content: bytes) -> bytes | None:
    pdu = pdus.encode(0, kind, _ANNOUNCE << 8, content)
    return pdu[1:] if len(pdu) <= pdus.MAX_LENGTH else None


def _by_type(records: Iterable[bytes]) -> dict[int, list[bytes]]:
    groups: defaultdict[int, list[bytes]] = defaultdict(list)
    for record in records:
        groups[record[0]].append(record)
    return groups


def _prefix_order(record: bytes) -> bytes:
    """Address, maximum length, length, AS."""
    return record[11:-4] + record[9:7:-1] + record[-4:]


def _key_order(record: bytes) -> tuple[bytes, int, bytes, bytes]:
    """SKI, length of the key, key, AS."""
    return record[7:27], len(record), record[31:], record[27:31]
