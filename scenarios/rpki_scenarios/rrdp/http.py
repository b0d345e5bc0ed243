"""What the web server does: errors, broken replies and bad certificates."""

from rpki_generator import faults
from rpki_generator.publication import TOO_OFTEN
from rpki_scenarios import MUST, OPEN, SHOULD, Scenario, fetched
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import may_refuse, over_rrdp, refused, updated

_FAILURES = "RFC 8182 §3.4.5"


@over_rrdp(MUST, "RFC 9286 §6.2", _FAILURES)
def notification_not_found(s: Scenario) -> None:
    """The notification file is answered with 404 at the first visit.

    No manifest can be retrieved, so the fetch fails for the CAs of this repository, and for no
    others.
    """
    s.fault(s.repo.notification, faults.dropped())
    s.expect(s.repo, refused("fetch.http-status"))


@over_rrdp(MUST, "RFC 9286 §6.2", _FAILURES)
def connection_refused(s: Scenario) -> None:
    """Nothing listens on the port of one repository.

    That is an everyday event in the RPKI. The run must finish, with the payloads of all the other
    repositories.
    """
    s.fault(s.repo.notification, faults.at_origin(s.endpoints.refusing_https))
    s.expect(s.repo, refused("fetch.unreachable"))


@over_rrdp(SHOULD, "RFC 9286 §6.6", _FAILURES)
def notification_disappears(s: Scenario) -> None:
    """After a good fetch, the notification file is answered with 404.

    An HTTP error does not withdraw signed objects. The cached ones should stay in use.
    """
    updated(s, "The notification file is gone")
    s.fault(s.repo.notification, faults.dropped())
    s.expect(s.repo, refused("fetch.http-status"))


@over_rrdp(SHOULD, "RFC 9286 §6.6", _FAILURES)
def server_error_passes(s: Scenario) -> None:
    """The notification file is answered with 500 for one visit.

    The validator should use its cached objects during the outage, and catch up at the next run.
    """
    ca = updated(s, "The server fails")
    s.fault(s.repo.notification, faults.http_status(500))
    s.expect(s.repo, refused("fetch.http-status"))
    s.step("The server is back")
    ca.roa("newer")
    s.expect(s.repo, fetched())


@over_rrdp(SHOULD, "RFC 9286 §6.6", "RFC 8182 §3.4.3")
def new_session_snapshot_fails(s: Scenario) -> None:
    """A new session is announced, and its snapshot is answered with 500 for one visit.

    A validator that clears its copy before it has the snapshot loses every payload. One that
    records the new serial too early never asks again.
    """
    updated(s, "A new session without its snapshot")
    s.vary(s.repo, faults.new_session())
    s.fault(s.repo.snapshot, faults.http_status(500))
    s.expect(s.repo, refused("fetch.http-status"))
    s.step("The snapshot is there, and the notification file unchanged")
    s.expect(s.repo, fetched())


@over_rrdp(OPEN, _FAILURES, "RFC 9286 §6.2")
def not_modified_unasked(s: Scenario) -> None:
    """The very first request for the notification file is answered with 304.

    The validator has no cached copy for the 304 to refer to, and has to continue without this
    repository. No RFC limits how often it tries again, but if it never stops, one server can keep
    it from finishing. More than 50 requests in one run count as never stopping.
    """
    s.fault(s.repo.notification, faults.http_status(304, patience=50))
    s.expect_request(s.endpoints.https + TOO_OFTEN, made=False)
    s.expect(s.repo, refused("fetch.http-status"))


@over_rrdp(MUST, "RFC 8182 §3.4.1", "RFC 8182 §3.4.4", *parts.BY_DELTAS)
def update_after_not_modified(s: Scenario) -> None:
    """A visit at which nothing has changed is followed by one with a delta.

    The 304 response carries no session id or serial, so the validator has to keep those from the
    run before.
    """
    ca = parts.stocked(s)
    s.step("Serial 1 again")
    s.step("Serial 2")
    ca.roa("new")
    parts.expect_deltas(s)


@over_rrdp(MUST, "RFC 8182 §3.4.1", "RFC 8182 §3.4.3")
def any_content_type(s: Scenario) -> None:
    """Notification and snapshot are served as `application/octet-stream`.

    RRDP names no media type, and object stores use this one by default.
    """
    octets = faults.http_headers({"Content-Type": "application/octet-stream"})
    s.vary(s.repo.notification, octets)
    s.vary(s.repo.snapshot, octets)
    s.expect(s.repo, fetched())


@over_rrdp(MUST, "RFC 8182 §3.4.1", "RFC 8182 §3.5.4")
def uri_with_query(s: Scenario) -> None:
    """The snapshot's URI ends with a query string, as signed links to a CDN do.

    Any URI of the same origin is allowed, even one that is awkward as the name of a cache file.
    """
    query = parts.each_attribute("uri", lambda uri: f"{uri}?a=1&b=2", "has a query in its URI")
    s.vary(s.repo.notification, query)
    s.expect(s.repo, fetched())


@over_rrdp(MUST, "RFC 8182 §3.4.3")
def snapshot_cut_off(s: Scenario) -> None:
    """The connection closes halfway through the snapshot.

    The first half holds all the files of one CA. None may be used, since half a snapshot cannot
    match the announced hash.
    """
    s.sibling.roa("a")
    ca = s.ta.ca("ca")
    for name in "abcd":
        ca.roa(name)
    s.fault(s.repo.snapshot, faults.cut_off())
    s.expect(s.repo, refused("fetch.truncated"))


@over_rrdp(MUST, "RFC 8182 §3.5.3.3", "RFC 8182 §3.4.1")
def delta_cut_off(s: Scenario) -> None:
    """The connection closes halfway through the delta.

    An incomplete delta must not be processed. The snapshot is good, and brings the new ROA.
    """
    updated(s, "The delta breaks off")
    s.fault(s.repo.delta, faults.cut_off())
    parts.expect_snapshot(s, "fetch.truncated")


@over_rrdp(
    OPEN, "RFC 8182 §4.3", reports=("https://github.com/RIPE-NCC/rpki-validator-3/issues/159",)
)
def tls_unknown_root(s: Scenario) -> None:
    """The server's TLS certificate comes from a root that the validator does not trust.

    The RFC says that a validator must fetch the signed data regardless, and at the end of the
    same section lets it deviate. In practice validators refuse.
    """
    parts.move_to(s, s.endpoints.untrusted_https)
    s.expect(s.repo, may_refuse("fetch.tls-certificate"))


@over_rrdp(OPEN, "RFC 8182 §4.3")
def tls_other_host(s: Scenario) -> None:
    """The server's TLS certificate comes from a trusted root, and is for another host.

    The name should be checked and the mismatch logged. As with an unknown root, the RFC can be
    read both ways on whether to go on.
    """
    parts.move_to(s, s.endpoints.misnamed_https)
    s.expect(s.repo, may_refuse("fetch.tls-certificate"))
