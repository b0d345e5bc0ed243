"""The kinds of fault. Each takes effect at one stage of signing, publishing or serving."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from datetime import datetime, timedelta

from rpki_generator.der import Node
from rpki_generator.keys import Key, RsaKey
from rpki_generator.publication import Reply
from rpki_generator.resources import Resources
from rpki_generator.xml import Element

When = datetime | timedelta
"""An absolute time, or an offset from the validator's clock at the step of issue."""


@dataclass(frozen=True)
class Fault:
    description: str


@dataclass(frozen=True)
class Intent(Fault):
    """Overrides the values that the issuer signs. None keeps the healthy value."""

    not_before: When | None = None
    not_after: When | None = None
    this_update: When | None = None
    next_update: When | None = None
    serial: int | None = None
    number: int | None = None
    resources: Resources | None = None
    extra_resources: Resources | None = None
    key: Key | None = None
    subject: Node | None = None
    reconsidered: bool | None = None
    file_name: str | None = None

    def __or__(self, later: "Intent") -> "Intent":
        values = {field.name: getattr(later, field.name) for field in fields(later)}
        return replace(self, **{name: v for name, v in values.items() if v is not None})


NO_INTENT = Intent("")


@dataclass(frozen=True)
class Revocation(Fault):
    """The issuer's CRL lists the certificate, which is itself unchanged."""


@dataclass(frozen=True)
class Signing(Fault):
    """Another key or digest makes the signature. No algorithm identifier changes."""

    key: RsaKey | None = None
    digest: str = "sha256"


@dataclass(frozen=True)
class FieldEdit(Fault):
    """Edits an ASN.1 field before signing, so that signatures and manifest hashes stay correct."""

    apply: Callable[[Node], Node]


@dataclass(frozen=True)
class ByteEdit(Fault):
    """Edits the bytes after signing, before they are hashed for a manifest or notification."""

    apply: Callable[[bytes], bytes]


@dataclass(frozen=True)
class Placement(Fault):
    """Drops, moves, copies or alters a file after it is hashed. ``apply`` maps its correct location
    and content to the files that are published instead."""

    apply: Callable[[str, bytes], dict[str, bytes]]


@dataclass(frozen=True)
class Unlisting(Fault):
    """The file is published, and left off the manifest."""


@dataclass(frozen=True)
class OldCopy(Fault):
    """What an earlier step served is served again."""

    step: int


@dataclass(frozen=True)
class XmlEdit(Fault):
    """Changes an RRDP document in place, before its hash is taken."""

    apply: Callable[[Element], object]


@dataclass(frozen=True)
class Omission(Fault):
    """A delta leaves out a new file, which the snapshot has."""

    uri: str


@dataclass(frozen=True)
class Vanishing(Fault):
    """One more file is in a repository's rsync module, and is deleted during each transfer."""

    uri: str


@dataclass(frozen=True)
class Serving(Fault):
    """How the web server answers."""

    reply: Reply


@dataclass(frozen=True)
class Location(Fault):
    """The file is referred to at another origin, which serves it as well."""

    origin: str


@dataclass(frozen=True)
class Session(Fault):
    """Changes a repository's RRDP session id, serial or deltas. None keeps the healthy value."""

    restart: bool = False
    session_id: str | None = None
    serial: int | None = None
    deltas: int | None = None
    always_advances: bool = False


@dataclass(frozen=True)
class Outage(Fault):
    """A repository cannot be fetched over these transports."""

    rrdp: bool
    rsync: bool


@dataclass(frozen=True)
class Locator(Fault):
    """What a TAL says. None leaves the healthy value."""

    uris: tuple[str, ...] | None = None
    key: Key | None = None
