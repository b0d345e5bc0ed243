"""RRDP's same-origin policy (RFC 9674)."""

from rpki_generator import faults
from rpki_generator.publishing import rrdp
from rpki_scenarios import MUST, OPEN, Scenario, fetched
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import may_accept, over_rrdp, refused, updated

_SAME_ORIGIN = "RFC 9674 §3.2"


def _expect_stay(s: Scenario, rule: str, elsewhere: str) -> None:
    s.expect(s.repo, refused(rule))
    s.expect_request(f"{elsewhere}/", made=False)


@over_rrdp(MUST, _SAME_ORIGIN)
def snapshot_at_other_origin(s: Scenario) -> None:
    """The notification file places the snapshot on another port of its host.

    The port is part of the origin. If such links were followed, one repository could direct every
    validator in the world at another's largest file.
    """
    s.fault(s.repo.snapshot, faults.at_origin(s.endpoints.other_https))
    _expect_stay(s, "rrdp.cross-origin-uri", s.endpoints.other_https)


@over_rrdp(MUST, _SAME_ORIGIN)
def snapshot_at_other_host(s: Scenario) -> None:
    """The notification file places the snapshot on another host, with the same scheme and port.

    Both names lead to one server, and its TLS certificate covers both. An origin is compared by
    name all the same.
    """
    s.fault(s.repo.snapshot, faults.at_origin(s.endpoints.other_host))
    _expect_stay(s, "rrdp.cross-origin-uri", s.endpoints.other_host)


@over_rrdp(MUST, _SAME_ORIGIN)
def notification_redirects_to_other_host(s: Scenario) -> None:
    """The notification file redirects to another host, with the same scheme and port.

    That is how a repository would hand its load to somebody else's server. The target must not even
    be requested.
    """
    elsewhere = s.endpoints.other_host
    s.fault(s.repo.notification, faults.redirected(elsewhere + rrdp.notification_path(s.repo)))
    _expect_stay(s, "rrdp.cross-origin-redirect", elsewhere)


@over_rrdp(MUST, _SAME_ORIGIN)
def snapshot_over_http(s: Scenario) -> None:
    """The notification file gives a plain HTTP URI for the snapshot.

    The scheme is part of the origin too. The hash would protect the file, but the same-origin
    policy still applies.
    """
    s.fault(s.repo.snapshot, faults.at_origin(s.endpoints.http))
    _expect_stay(s, "rrdp.cross-origin-uri", s.endpoints.http)


@over_rrdp(MUST, _SAME_ORIGIN)
def delta_at_other_origin(s: Scenario) -> None:
    """The notification file places the next delta at another origin.

    The notification file itself is rejected, so the validator cannot fall back to the snapshot,
    although that is good.
    """
    updated(s, "The delta lies elsewhere")
    s.fault(s.repo.delta, faults.at_origin(s.endpoints.other_https))
    _expect_stay(s, "rrdp.cross-origin-uri", s.endpoints.other_https)


@over_rrdp(MUST, _SAME_ORIGIN)
def unneeded_delta_at_other_origin(s: Scenario) -> None:
    """At the first visit, an old delta is listed at another origin.

    The validator would never fetch it, but the check covers every URI in the file.
    """
    parts.with_deltas(s)
    s.fault(s.repo.delta_at(2), faults.at_origin(s.endpoints.other_https))
    _expect_stay(s, "rrdp.cross-origin-uri", s.endpoints.other_https)


@over_rrdp(MUST, _SAME_ORIGIN, "RFC 9674 §3.1")
def host_in_upper_case(s: Scenario) -> None:
    """The notification file writes its own host in capitals, in the snapshot's URI.

    Host names are case-insensitive, so the origin is the same.
    """
    host = s.endpoints.https.removeprefix("https://")
    shout = parts.each_attribute("uri", lambda u: u.replace(host, host.upper()), "has capitals")
    s.vary(s.repo.notification, shout)
    s.expect(s.repo, fetched())


@over_rrdp(MUST, _SAME_ORIGIN, "RFC 8182 §3.4.1")
def child_at_other_origin(s: Scenario) -> None:
    """A child CA publishes on a server of its own.

    The same-origin policy applies only within one repository. A certificate may point anywhere,
    which is how delegated CAs work.
    """
    own = s.tree.repository("own")
    own.https_origin = s.endpoints.other_https
    s.ta.ca("parent").ca("child", repository=own)
    s.expect(own, fetched())


@over_rrdp(MUST, _SAME_ORIGIN)
def notification_redirects_away(s: Scenario) -> None:
    """The notification file redirects to another origin, which serves it unchanged.

    HTTP libraries follow redirects unless told not to. The target of this redirect must not even be
    requested.
    """
    elsewhere = s.endpoints.other_https
    s.fault(s.repo.notification, faults.redirected(elsewhere + rrdp.notification_path(s.repo)))
    _expect_stay(s, "rrdp.cross-origin-redirect", elsewhere)


@over_rrdp(MUST, _SAME_ORIGIN)
def notification_redirects_to_http(s: Scenario) -> None:
    """The notification file redirects to plain HTTP.

    Beyond the change of origin, anyone on the path could then choose what the validator sees.
    """
    elsewhere = s.endpoints.http
    s.fault(s.repo.notification, faults.redirected(elsewhere + rrdp.notification_path(s.repo)))
    _expect_stay(s, "rrdp.cross-origin-redirect", elsewhere)


@over_rrdp(MUST, _SAME_ORIGIN)
def snapshot_redirects_away(s: Scenario) -> None:
    """The snapshot is listed at the right origin, and redirects to another.

    A check of the notification file alone does not catch that.
    """
    elsewhere = s.endpoints.other_https
    s.fault(s.repo.snapshot, faults.redirected(elsewhere + parts.paths(s)(1, "snapshot"), 307))
    _expect_stay(s, "rrdp.cross-origin-redirect", elsewhere)


@over_rrdp(OPEN, _SAME_ORIGIN, "RFC 8182 §3.4.1")
def delta_redirects_away(s: Scenario) -> None:
    """The delta redirects to another origin, and the snapshot is good.

    The redirect must not be followed. RFC 9674 then rejects the session, while RFC 8182 turns to
    the snapshot when a delta cannot be used, so the new ROA is permitted too.
    """
    elsewhere, path = s.endpoints.other_https, parts.paths(s)
    updated(s, "The delta redirects")
    s.fault(s.repo.delta, faults.redirected(elsewhere + path(2, "delta")))
    s.expect(s.repo, parts.may_refuse("rrdp.cross-origin-redirect"))
    s.expect_request(f"{elsewhere}/", made=False, level=MUST)


@over_rrdp(OPEN, _SAME_ORIGIN, reports=("https://github.com/NICMx/FORT-validator/issues/71",))
def notification_redirects_within(s: Scenario) -> None:
    """The notification file has moved for good to another path of its origin.

    Certificates that name the old path live on for a year. No RFC obliges a validator to follow the
    redirect, but it may: only cross-origin redirects are forbidden.
    """
    moved = f"{s.endpoints.https}/alias{rrdp.notification_path(s.repo)}"
    s.vary(s.repo.notification, faults.redirected(moved, 301))
    s.expect(s.repo, may_accept())


@over_rrdp(OPEN, _SAME_ORIGIN)
def snapshot_redirects_within(s: Scenario) -> None:
    """The snapshot redirects with 308 to a location that is only a path.

    A relative reference cannot leave the origin, but it has to be resolved before it is compared.
    """
    s.vary(s.repo.snapshot, faults.redirected(f"/alias{parts.paths(s)(1, 'snapshot')}", 308))
    s.expect(s.repo, may_accept())
