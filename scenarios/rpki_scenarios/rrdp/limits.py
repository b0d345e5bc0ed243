"""Limits on a validator's work. RFC 8182 asks for some, and lets each validator set the values.

Where real limits are too high to reach in a test, the reference validator's is lowered, and other
validators skip the scenario.
"""

from rpki_generator import faults
from rpki_generator.publishing import rrdp
from rpki_scenarios import OPEN, Scenario, fetched
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import may_refuse, over_rrdp, refused

_BOUNDS = "RFC 8182 §5"


@over_rrdp(OPEN, _BOUNDS)
def large_notification(s: Scenario) -> None:
    """The notification file ends with 17 MB of white space.

    It is harmless, but a server could send white space for ever. A validator may set a limit.
    """
    s.vary(s.repo.notification, faults.append_bytes(b" " * 17_000_000))
    s.expect(s.repo, may_refuse("rrdp.file-too-large"))


@over_rrdp(OPEN, _BOUNDS)
def snapshot_inflates(s: Scenario) -> None:
    """A few kilobytes of gzip unpack to a snapshot of a megabyte, mostly white space.

    A limit on size protects a validator only if it counts what comes out of the decompressor.
    """
    s.limit(snapshot_size=500_000)
    s.vary(s.repo.snapshot, faults.append_bytes(b"\n" * 1_000_000), faults.gzipped())
    s.expect(s.repo, may_refuse("rrdp.file-too-large"))


@over_rrdp(OPEN, _BOUNDS)
def long_comment(s: Scenario) -> None:
    """The snapshot opens with a comment of 1.5 MB.

    A streaming parser holds one piece of markup in memory until it ends, and may limit its length.
    """
    s.vary(s.repo.snapshot, parts.prologue(b"<!--%b-->" % (b"." * 1_500_000), "has a long comment"))
    s.expect(s.repo, may_refuse("rrdp.markup-too-large"))


@over_rrdp(OPEN, _BOUNDS)
def large_object(s: Scenario) -> None:
    """The snapshot holds a file of 9 MB that no manifest lists.

    A validator that limits the size of objects may refuse the snapshot. It does less harm by
    leaving out that one file, since other CAs share the repository.
    """
    large = rrdp.publish(f"{s.repo.uri}elsewhere/large.roa", bytes(9_000_000))
    s.vary(s.repo.snapshot, parts.adding(large, description="has a large object"))
    s.expect(s.repo, parts.may_accept())


@over_rrdp(OPEN, _BOUNDS)
def repository_outgrows_limit(s: Scenario) -> None:
    """A small delta takes a repository past a limit on its number of objects.

    Limits on single files do not stop growth in small steps. A validator that refuses the update
    should still keep what it had.
    """
    s.limit(repository_objects=17)
    parts.updated(s, "The eighteenth object")
    s.expect(s.repo, may_refuse("fetch.repository-too-large"))


@over_rrdp(OPEN, _BOUNDS, "RFC 8182 §3.4.1")
def many_deltas(s: Scenario) -> None:
    """The validator is eight deltas behind.

    Beyond some number of deltas, fetching one snapshot is less work than fetching each delta.
    Either way the validator gets all eight ROAs.
    """
    s.limit(deltas=5)
    ca = parts.stocked(s)
    s.step("Serial 9")
    parts.add_serials(s, ca, *"abcdefgh")
    s.expect(s.repo, fetched("rrdp.too-many-deltas"))


@over_rrdp(OPEN, _BOUNDS, "RFC 8182 §3.5.1.3")
def long_delta_list(s: Scenario) -> None:
    """At the first visit, the notification file lists a thousand deltas.

    The validator needs only the snapshot, and the deltas are not there. It may limit how many it
    remembers, or refuse so long a list.
    """
    path = parts.paths(s)
    deltas = [
        rrdp.reference("delta", serial, s.endpoints.https + path(serial, "delta"), bytes(32))
        for serial in range(2, 1002)
    ]
    s.vary(s.repo, faults.at_serial(1001))
    s.fault(s.repo.notification, parts.adding(*deltas, description="lists a thousand deltas"))
    s.expect(s.repo, parts.may_accept())


@over_rrdp(OPEN, _BOUNDS, "RFC 8182 §3.4.5")
def redirect_loop(s: Scenario) -> None:
    """The notification file redirects to itself.

    The origin never changes, so only a limit on the number of redirects ends the loop. Where to
    stop is the validator's choice, as long as it finishes with the other repositories' payloads.
    """
    s.fault(s.repo.notification, faults.redirected(s.repo.notification.url))
    s.expect(s.repo, refused("fetch.too-many-redirects"))


@over_rrdp(OPEN, _BOUNDS, "RFC 8182 §3.4.5")
def slow_server(s: Scenario) -> None:
    """The server is silent for a little over a second before it sends the notification file.

    How long to wait is the validator's choice. One that gives up loses this repository alone.
    """
    s.limit(idle_time=1)
    s.vary(s.repo.notification, faults.stalled(1.4))
    s.expect(s.repo, may_refuse("fetch.timeout"))
