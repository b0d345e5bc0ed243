"""Where a tree is published, and what is there to fetch at one step."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Literal

TOO_OFTEN = "/asked-too-often"
"""A path at which there is no file."""
OTHER_HOST = "127.0.0.1"
"""Another name for ``localhost``, and so another origin on the same port."""

ChunkForm = Literal["extended", "bad-size", "overrun"]
GzipFlaw = Literal["checksum", "unfinished", "trailing"]


@dataclass(frozen=True)
class Endpoints:
    """The origins that a tree's URIs may name. The server must bind all these ports.

    Every web origin serves the same files at the same paths. The defaults are for trees that are
    written to a folder, where the ports must be known before anything is signed.
    """

    https: str = "https://localhost:28443"
    rsync: str = "rsync://localhost:28873"
    other_https: str = "https://localhost:28444"
    """A second origin, as trustworthy as the first."""
    untrusted_https: str = "https://localhost:28445"
    """Its TLS certificate comes from a root that the validator is not given."""
    misnamed_https: str = "https://localhost:28446"
    """Its TLS certificate comes from the trusted root, but is for another host."""
    http: str = "http://localhost:28447"
    refusing_https: str = "https://localhost:28448"
    refusing_rsync: str = "rsync://localhost:28449"

    @property
    def other_host(self) -> str:
        """As trustworthy as ``https`` and on its port, so that only the host differs."""
        host = self.https.removeprefix("https://").partition(":")[0]
        other = OTHER_HOST if host == "localhost" else f"other.{host}"
        return self.https.replace(f"//{host}", f"//{other}")

    def ports(self) -> dict[str, int]:
        """The port of each origin, by field name."""
        return {f.name: int(getattr(self, f.name).rpartition(":")[2]) for f in fields(self)}


@dataclass(frozen=True)
class Reply:
    """How a server answers one URL, where that is not simply with the file, or with a 304."""

    status: int = 200
    """Anything but 200 is sent without the file, whatever the request's conditions."""
    location: str | None = None
    gzip: bool = False
    """Compress the body, if the request says that it accepts that."""
    chunked: bool = False
    cut_off: bool = False
    """Announce the whole body, send half of it, and close the connection."""
    stall: float = 0
    """Seconds of silence before the answer."""
    patience: int | None = None
    """How many times this reply is sent in one step. Later requests are redirected to
    ``TOO_OFTEN``, which stops a client that retries forever and shows in the request log."""
    headers: Mapping[str, str | None] = field(default_factory=dict)
    """Sent in addition to the usual headers, or instead of those of the same name. None removes a
    header. Without Content-Length and chunks, closing the connection ends the body."""
    chunk_form: ChunkForm | None = None
    gzip_flaw: GzipFlaw | None = None
    """Compress the body whatever the request accepts, and damage the stream."""
    interim: int | None = None
    """The status of a 1xx response that is sent first."""
    status_line: str | None = None
    """Sent in place of the right one."""
    needs_date: bool = False
    """Answer a request that has no If-Modified-Since with 428."""
    vanishes: bool = False
    """For an rsync URI: a file is there while rsync lists the module, and gone when it is sent."""


@dataclass(frozen=True)
class Publication:
    """Everything that a validator can get at one step."""

    tals: Mapping[str, bytes]
    """By the name of the trust anchor."""
    mirror: Mapping[str, bytes]
    """Every published object by its rsync URI, whether or not rsync is on offer."""
    modules: frozenset[str]
    """The rsync modules on offer. A module is the first segment of a URI's path."""
    web: Mapping[str, bytes]
    """RRDP documents and trust anchor certificates, by URL path with its leading slash."""
    replies: Mapping[str, Reply]
    """By whole URL, so that one origin can redirect to the same path on another."""
    not_in_deltas: frozenset[str] = frozenset()
    """The files of ``mirror`` that a snapshot has, and that a client who took the deltas lacks."""
    slurm: Mapping[str, bytes | None] = field(default_factory=dict)
    """The validator's own SLURM files, by name. None is a file that it is told of and lacks."""
