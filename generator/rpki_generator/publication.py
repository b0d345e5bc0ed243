"""Where a tree is published, and what is there to fetch at one step."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields

TOO_OFTEN = "/asked-too-often"
"""A path at which there is no file."""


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

    def ports(self) -> dict[str, int]:
        """The port of each origin, by field name."""
        return {f.name: int(getattr(self, f.name).rpartition(":")[2]) for f in fields(self)}


@dataclass(frozen=True)
class Reply:
    """How the web server answers one URL, where that is not a plain 200 or 304."""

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
    headers: Mapping[str, str] = field(default_factory=dict)
    """Sent in addition to the usual headers, or instead of those of the same name."""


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
