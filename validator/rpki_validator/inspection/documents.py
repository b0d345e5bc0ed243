"""The fields and findings of the files that are not ASN.1: TALs and RRDP files."""

from collections import Counter
from contextlib import suppress
from hashlib import sha1, sha256
from io import BytesIO

from rpki_validator.fetch.log import Rejected
from rpki_validator.fetch.rrdp_files import Notification, Publish, RrdpFile, Withdraw
from rpki_validator.findings import Findings
from rpki_validator.inspection.fields import Fields
from rpki_validator.inspection.identify import RRDP
from rpki_validator.inspection.values import binary
from rpki_validator.limits import Limits
from rpki_validator.objects import schemas
from rpki_validator.objects.algorithms import describe
from rpki_validator.rules import rrdp as rules
from rpki_validator.tal import parse_tal
from rpki_validator.wording import escaped

_SHOWN = 1000
"""The most elements to show. The rest of a snapshot or delta is still checked."""


def read_tal(data: bytes, findings: Findings) -> Fields:
    tal = parse_tal(data, findings)
    if tal is None:
        return as_lines(data)
    lists = {"comment": tal.comments, "uri": tal.uris, "prefetch": tal.prefetch}
    fields = {
        f"{name}[{position}]": escaped(str(item))
        for name, items in lists.items()
        for position, item in enumerate(items)
    }
    with suppress(ValueError):
        key = schemas.decode_der(schemas.SubjectPublicKeyInfo, tal.key)
        bits = key.subjectPublicKey.as_bytes()
        fields["subjectPublicKeyInfo.algorithm"] = describe(schemas.encode_der(key.algorithm))
        fields["subjectPublicKeyInfo.subjectPublicKey"] = binary(bits)
        fields["subjectKeyIdentifier"] = binary(sha1(bits, usedforsecurity=False).digest())
    return fields


def as_lines(data: bytes) -> Fields:
    """The start of a text in which no fields can be made out."""
    lines = data[:8192].decode(errors="backslashreplace").splitlines()
    return {f"line {number}": escaped(line) for number, line in enumerate(lines[:50], 1)}


def read_rrdp(data: bytes, findings: Findings) -> tuple[str, Fields]:
    """The kind of RRDP file, and its fields as far as they can be read."""
    try:
        file = RrdpFile(BytesIO(data), findings, Limits())
    except Rejected:
        return RRDP, as_lines(data)
    kind, session_id, serial = file.header
    fields = {"session_id": session_id or "(unreadable)", "serial": str(serial or "(unreadable)")}
    try:
        if kind == "notification":
            fields |= _references(file.notification())
        else:
            _add_changes(file, findings, fields)
    except Rejected:
        if len(fields) == 2:
            fields |= as_lines(data)
    return kind, fields


def _references(notification: Notification) -> Fields:
    fields = {}
    deltas = [(f"delta[{delta.serial}]", delta) for delta in notification.deltas]
    for path, reference in [("snapshot", notification.snapshot), *deltas]:
        fields[f"{path}.uri"] = escaped(reference.uri)
        fields[f"{path}.hash"] = binary(reference.sha256)
    return fields


def _add_changes(file: RrdpFile, findings: Findings, fields: Fields) -> None:
    seen: Counter[str] = Counter()
    for position, change in enumerate(file.changes()):
        seen[change.uri] += 1
        if position < _SHOWN:
            fields |= _change(position, change)
        else:
            fields["(not shown)"] = f"{position + 1 - _SHOWN} more elements"
    repeated = next((uri for uri, times in seen.items() if times > 1), None)
    if repeated and file.header.kind == "snapshot":
        findings.report(rules.DUPLICATE_URI, f"{repeated} appears twice")


def _change(position: int, change: Publish | Withdraw) -> Fields:
    if isinstance(change, Withdraw):
        path = f"withdraw[{position}]"
        return {f"{path}.uri": escaped(change.uri), f"{path}.hash": binary(change.sha256)}
    path, content = f"publish[{position}]", change.content
    fields = {f"{path}.uri": escaped(change.uri)}
    if change.replaces is not None:
        fields[f"{path}.hash"] = binary(change.replaces)
    fields[f"{path}.content"] = (
        "(too large)"
        if content is None
        else f"{len(content)} octets, SHA-256 {binary(sha256(content).digest())}"
    )
    return fields
