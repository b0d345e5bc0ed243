"""What a run found: the payloads, and a status with findings for each object and each fetch."""

import base64
import socket
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from rpki_validator.findings import Finding
from rpki_validator.wording import timestamp

FORMAT = 1

Json = dict[str, Any]


class Status(StrEnum):
    VALID = "valid"
    INVALID = "invalid"
    MISSING = "missing"
    UNLISTED = "unlisted"


class SourceType(StrEnum):
    TAL = "tal"
    CERTIFICATE = "certificate"
    NOTIFICATION = "notification"
    SNAPSHOT = "snapshot"
    DELTA = "delta"
    RSYNC = "rsync"


class Vrp(NamedTuple):
    asn: int
    prefix: str
    max_length: int
    ta: str

    def to_json(self) -> Json:
        return {"asn": self.asn, "prefix": self.prefix, "maxLength": self.max_length, "ta": self.ta}


class Aspa(NamedTuple):
    customer: int
    providers: tuple[int, ...]
    ta: str

    def to_json(self) -> Json:
        return {"customer_asid": self.customer, "providers": list(self.providers), "ta": self.ta}


class RouterKey(NamedTuple):
    asn: int
    ski: bytes
    key: bytes
    ta: str

    def to_json(self) -> Json:
        key = base64.b64encode(self.key).decode()
        return {"asn": self.asn, "ski": self.ski.hex().upper(), "pubkey": key, "ta": self.ta}


class TrustAnchor(NamedTuple):
    name: str
    usable: bool

    def to_json(self) -> Json:
        return {"name": self.name, "usable": self.usable}


class ObjectResult(NamedTuple):
    uri: str
    sha256: bytes | None
    type: str
    status: Status
    findings: tuple[Finding, ...]

    def to_json(self) -> Json:
        return {
            "uri": self.uri,
            "type": self.type,
            "status": str(self.status),
            "sha256": self.sha256.hex() if self.sha256 else None,
            "findings": _findings_json(self.findings),
        }


@dataclass(slots=True)
class Source:
    """A TAL or one fetch. It is valid unless it failed or was rejected."""

    uri: str
    type: SourceType
    status: Status
    findings: list[Finding]

    def to_json(self) -> Json:
        return {
            "uri": self.uri,
            "type": self.type.value,
            "status": self.status.value,
            "findings": _findings_json(self.findings),
        }


@dataclass(frozen=True, slots=True)
class Report:
    profile: str
    time: datetime
    trust_anchors: Sequence[TrustAnchor]
    roas: Sequence[Vrp]
    aspas: Sequence[Aspa]
    bgpsec_keys: Sequence[RouterKey]
    objects: Sequence[ObjectResult]
    sources: Sequence[Source]
    _expires: Mapping[Vrp | Aspa | RouterKey, int | None] = field(default_factory=dict, repr=False)
    """Kept beside the payloads, so that a payload stays equal to itself when it is reissued."""

    @property
    def anchors_usable(self) -> bool:
        return all(anchor.usable for anchor in self.trust_anchors)

    def json_header(self) -> Json:
        time = timestamp(self.time)
        metadata = {"buildtime": time}  # StayRTR loads no file without it.
        return {"format": FORMAT, "profile": self.profile, "time": time, "metadata": metadata}

    def json_lists(self) -> Iterator[tuple[str, Iterator[Json]]]:
        """The rest of ``to_json``, an item at a time, for a report too large to hold twice."""
        yield "trust_anchors", (anchor.to_json() for anchor in self.trust_anchors)
        for name in ("roas", "aspas", "bgpsec_keys"):
            yield name, map(self._payload_json, getattr(self, name))
        for name in ("objects", "sources"):
            yield name, (item.to_json() for item in getattr(self, name))

    def _payload_json(self, payload: Vrp | Aspa | RouterKey) -> Json:
        expires = self._expires.get(payload)
        return payload.to_json() if expires is None else payload.to_json() | {"expires": expires}

    def to_json(self) -> Json:
        return self.json_header() | {name: list(items) for name, items in self.json_lists()}


def split_prefix(prefix: str) -> tuple[bytes, int]:
    """A VRP's address, in 4 or 16 octets, and its prefix length."""
    address, _, length = prefix.partition("/")
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    return socket.inet_pton(family, address), int(length)


def merged_providers(providers: set[int]) -> tuple[int, ...]:
    """The providers of several ASPAs of one customer, with AS 0 only where it stands alone."""
    return tuple(sorted(providers - {0} or providers))


def _findings_json(findings: Sequence[Finding]) -> list[Json]:
    return [
        {"rule": f.rule, "severity": f.severity.value, "spec": f.spec, "message": f.message}
        for f in findings
    ]
