"""How much a repository may make the validator download, keep and follow."""

from dataclasses import dataclass, field

_MIB = 1024 * 1024


def _limit(default: int, unit: str, what: str) -> int:
    return field(default=default, metadata={"unit": unit, "what": what})


@dataclass(frozen=True, slots=True)
class Limits:
    """A rule reports each limit that a server can exceed. Sizes count after decompression."""

    object_size: int = _limit(32 * _MIB, "bytes", "one object")
    notification_size: int = _limit(16 * _MIB, "bytes", "one notification file")
    snapshot_size: int = _limit(4096 * _MIB, "bytes", "one snapshot, or the deltas of one update")
    markup_size: int = _limit(_MIB, "bytes", "one XML tag or comment")
    repository_size: int = _limit(4096 * _MIB, "bytes", "all objects of one repository")
    repository_objects: int = _limit(2_000_000, "objects", "the objects of one repository")
    unused_size: int = _limit(1024 * _MIB, "bytes", "one repository's objects that were never used")
    deltas: int = _limit(500, "files", "the deltas of one update")
    redirects: int = _limit(5, "redirects", "the redirects of one download")
    fetch_time: int = _limit(900, "seconds", "one download, chain of deltas or run of rsync")
    idle_time: int = _limit(30, "seconds", "a server's silence")
    nesting: int = _limit(32, "levels", "ASN.1 values inside one another")
    depth: int = _limit(32, "certificates", "the CAs between a trust anchor and an object")
    paths: int = _limit(32, "paths", "the certification paths that lead to one certificate")
    fetches: int = _limit(32, "fetches", "the repositories that are fetched at once")
    host_fetches: int = _limit(4, "fetches", "those of them that are on one host")
    retry_time: int = _limit(60, "seconds", "the wait that Retry-After asks of one download")
    run_time: int = _limit(3600, "seconds", "a run, after which it fetches nothing more")
