"""Files that are sent compressed or in chunks, rightly and wrongly."""

from rpki_generator import faults
from rpki_scenarios import MUST, OPEN, Scenario, fetched
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import may_refuse, over_rrdp, refused

_FAILURES = "RFC 8182 §3.4.5"


@over_rrdp(MUST, "RFC 8182 §3.4.1", *parts.BY_DELTAS)
def gzip(s: Scenario) -> None:
    """Each file is compressed for a validator that says that it accepts gzip.

    The hashes in the notification file are those of the files, not of what went over the wire.
    """
    ca = parts.stocked(s)
    s.vary(s.repo.notification, faults.gzipped())
    s.vary(s.repo.snapshot, faults.gzipped())
    s.step("Serial 2")
    ca.roa("new")
    s.vary(s.repo.delta, faults.gzipped())
    parts.expect_deltas(s)


@over_rrdp(OPEN, _FAILURES)
def gzip_in_name_only(s: Scenario) -> None:
    """The snapshot is sent as it is, with a header that calls it compressed.

    A client that decompresses finds no gzip stream. One that never asked for compression may
    overlook the header, and then finds the right hash.
    """
    s.fault(s.repo.snapshot, faults.http_headers({"Content-Encoding": "gzip"}))
    s.expect(s.repo, may_refuse("fetch.content-encoding"))


@over_rrdp(MUST, "RFC 8182 §3.4.1", "RFC 8182 §3.4.3")
def chunked(s: Scenario) -> None:
    """Notification and snapshot are sent in chunks, with no Content-Length.

    Every HTTP/1.1 client has to read that. The chunks end in the middle of tags and objects.
    """
    s.vary(s.repo.notification, faults.chunked())
    s.vary(s.repo.snapshot, faults.chunked())
    s.expect(s.repo, fetched())


@over_rrdp(MUST, "RFC 8182 §3.4.1", "RFC 8182 §3.4.3")
def chunks_with_extensions(s: Scenario) -> None:
    """Notification and snapshot are sent in chunks that have extensions, and end with a trailer.

    Both belong to the chunked coding of HTTP/1.1, and a client ignores those that it does not know.
    """
    s.vary(s.repo.notification, faults.chunked("extended"))
    s.vary(s.repo.snapshot, faults.chunked("extended"))
    s.expect(s.repo, fetched())


@over_rrdp(MUST, "RFC 8182 §3.4.3", _FAILURES)
def chunk_size_no_number(s: Scenario) -> None:
    """The snapshot is sent in chunks, and the size of the first is no hexadecimal number.

    The validator cannot tell the file from its framing. The run has to finish without this
    repository.
    """
    s.fault(s.repo.snapshot, faults.chunked("bad-size"))
    s.expect(s.repo, refused("fetch.truncated"))


@over_rrdp(MUST, "RFC 8182 §3.4.3", _FAILURES)
def chunk_longer_than_stated(s: Scenario) -> None:
    """The snapshot is sent in chunks, and the first is twice as long as it says.

    What a validator reads by the stated size cannot match the hash. The run has to finish without
    this repository.
    """
    s.fault(s.repo.snapshot, faults.chunked("overrun"))
    s.expect(s.repo, refused("fetch.truncated"))


@over_rrdp(MUST, "RFC 8182 §3.4.3", _FAILURES)
def gzip_unfinished(s: Scenario) -> None:
    """The snapshot is sent as half a gzip stream, in an HTTP reply that is complete.

    Only the decompressor can tell that something is missing. Half a snapshot cannot match the hash,
    and none of it may be used.
    """
    s.fault(s.repo.snapshot, faults.bad_gzip("unfinished"))
    s.expect(s.repo, refused("fetch.content-encoding"))


@over_rrdp(OPEN, _FAILURES)
def gzip_wrong_checksum(s: Scenario) -> None:
    """The snapshot is sent in a gzip stream whose checksum is wrong.

    The stream is damaged, but what comes out of it has the announced hash. A validator may go by
    either.
    """
    s.fault(s.repo.snapshot, faults.bad_gzip("checksum"))
    s.expect(s.repo, may_refuse("fetch.content-encoding"))


@over_rrdp(OPEN, _FAILURES)
def gzip_trailing_bytes(s: Scenario) -> None:
    """The snapshot is sent in a gzip stream that is followed by other bytes.

    A validator may stop at the end of the stream, where it has the whole file, or refuse the reply.
    """
    s.fault(s.repo.snapshot, faults.bad_gzip("trailing"))
    s.expect(s.repo, may_refuse("fetch.content-encoding"))
