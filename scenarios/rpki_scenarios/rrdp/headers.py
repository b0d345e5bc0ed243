"""HTTP replies whose status line or headers are absent, unusual or malformed."""

from datetime import timedelta
from email.utils import format_datetime

from rpki_generator import faults
from rpki_scenarios import MUST, OPEN, SHOULD, Scenario, either, fetched, valid
from rpki_scenarios.model.outcomes import NOTHING_NEW
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import (
    expect_snapshot,
    may_accept,
    may_refuse,
    over_rrdp,
    refused,
    stocked,
    updated,
)

_FAILURES = "RFC 8182 §3.4.5"
_DOWNLOADS = "RFC 8182 §3.4.1", "RFC 8182 §3.4.3"


@over_rrdp(MUST, "RFC 9110 §15.2", *_DOWNLOADS)
def early_hints(s: Scenario) -> None:
    """Notification and snapshot each come after an interim response, 103 Early Hints.

    A CDN may send one unasked. A client must be able to parse any 1xx response and go on to the
    final one.
    """
    s.vary(s.repo.notification, faults.interim(103))
    s.vary(s.repo.snapshot, faults.interim(103))
    s.expect(s.repo, fetched())


@over_rrdp(MUST, *_DOWNLOADS)
def fewest_headers(s: Scenario) -> None:
    """Every RRDP file is sent without Content-Type, Date, Last-Modified and ETag.

    RRDP depends on none of them. The validator has no date from the server for its next request,
    and must still see the update.
    """
    bare = faults.http_headers(dict.fromkeys(("Content-Type", "Date", "Last-Modified", "ETag")))
    ca = stocked(s)
    s.vary(s.repo.notification, bare)
    s.vary(s.repo.snapshot, bare)
    s.step("Serial 2")
    s.expect(ca.roa("new"), valid())
    s.vary(s.repo.notification, bare)
    s.vary(s.repo.delta, bare)


@over_rrdp(OPEN, *_DOWNLOADS, "RFC 9110 §13.1.3")
def malformed_dates(s: Scenario) -> None:
    """The notification file is sent with a Last-Modified, a Date and an ETag that are malformed.

    They only serve to save a later download, and a server ignores a malformed date that comes back
    to it. No RFC says that the file must be used all the same, so it may be refused at either
    visit.
    """
    odd = faults.http_headers({"Last-Modified": "yesterday", "Date": "today", "ETag": "no quotes"})
    ca = stocked(s)
    s.fault(s.repo.notification, odd)
    s.expect(s.repo, may_accept())
    s.step("Serial 2")
    ca.roa("new")
    s.fault(s.repo.notification, odd)
    s.expect(s.repo, may_accept())


@over_rrdp(
    SHOULD,
    "RFC 8182 §3.4.4",
    "RFC 9110 §13.1.3",
    reports=(parts.RPKI_CLIENT_COMMIT + "fe654aecbe92b9648645e4113c53d71173370ac2",),
)
def date_of_another_reply(s: Scenario) -> None:
    """The notification file has no Last-Modified, and the reply before it had one a day ahead.

    That reply was another repository's snapshot, from the same server. A validator that carries its
    date over asks for changes since tomorrow, and misses today's update.
    """
    first = s.ta.ca("first", repository=s.tree.repository("first"))
    ca = first.ca("ca", repository=s.tree.repository("undated"))
    tomorrow = format_datetime(s.now + timedelta(days=1), usegmt=True)
    s.fault(first.repository.snapshot, faults.http_headers({"Last-Modified": tomorrow}))
    undated = faults.http_headers({"Last-Modified": None, "ETag": None})
    s.vary(ca.repository.notification, undated)
    s.step("Serial 2 of the undated repository")
    ca.roa("new")
    s.vary(ca.repository.notification, undated)
    s.expect(ca.repository, either(fetched(), NOTHING_NEW))


@over_rrdp(MUST, "RFC 8182 §3.4.4")
def if_modified_since(s: Scenario) -> None:
    """At the second visit, the server answers only a request that has If-Modified-Since.

    A validator must send that header when it polls; If-None-Match alone does not do. Any other
    request gets 428 Precondition Required here, so that the payloads show it.
    """
    updated(s, "The server insists on If-Modified-Since")
    s.vary(s.repo.notification, faults.needs_if_modified_since())
    s.expect(s.repo, fetched())


@over_rrdp(
    OPEN,
    "RFC 9110 §5.4",
    _FAILURES,
    reports=(parts.RPKI_CLIENT_COMMIT + "783dc05e2633a811719be0075cd1ba287348d48f",),
)
def long_header(s: Scenario) -> None:
    """The reply for the notification file has a header line of 40 kB.

    HTTP sets no limit, and lets a client have its own. The validator may take the file or refuse
    it, and has to finish its run.
    """
    s.vary(s.repo.notification, faults.http_headers({"X-Padding": "a" * 40_000}))
    s.expect(s.repo, may_accept())


@over_rrdp(OPEN, "RFC 9110 §5.5", _FAILURES)
def header_with_odd_octets(s: Scenario) -> None:
    """A header of the notification file's reply has a control octet and octets outside ASCII.

    The control octet makes the field invalid, but a client may put up with it. The validator may
    take the file or refuse it.
    """
    s.fault(s.repo.notification, faults.http_headers({"Server": "z\xfc\x01rich\xff"}))
    s.expect(s.repo, may_accept())


@over_rrdp(OPEN, "RFC 9110 §8.6", _FAILURES)
def no_content_length(s: Scenario) -> None:
    """The snapshot is sent with neither Content-Length nor chunks, and the connection then closes.

    HTTP allows that, though a server should give the length. A client cannot tell such a body from
    one that was cut off, but here the hash shows that it is whole.
    """
    s.vary(s.repo.snapshot, faults.http_headers({"Content-Length": None}))
    s.expect(s.repo, may_accept())


@over_rrdp(OPEN, "RFC 9110 §8.6", _FAILURES)
def content_length_no_number(s: Scenario) -> None:
    """The snapshot is sent with a Content-Length of -1.

    A validator may refuse the reply, or read until the connection closes and go by the hash.
    """
    s.fault(s.repo.snapshot, faults.http_headers({"Content-Length": "-1"}))
    s.expect(s.repo, may_accept())


@over_rrdp(OPEN, "RFC 9110 §8.6", "RFC 8182 §3.4.3")
def content_length_too_short(s: Scenario) -> None:
    """The snapshot is sent whole, with a Content-Length of 1000.

    The rest is not part of the reply, and what is cannot match the hash. A client that reads on
    finds the right hash.
    """
    s.fault(s.repo.snapshot, faults.http_headers({"Content-Length": "1000"}))
    s.expect(s.repo, may_refuse("rrdp.hash-mismatch"))


@over_rrdp(OPEN, _FAILURES)
def status_line_malformed(s: Scenario) -> None:
    """The reply for the notification file has a status line without a status code.

    No RFC on the RPKI says what to make of a reply that is not HTTP. The run has to finish, with
    the payloads of the other repositories.
    """
    s.fault(s.repo.notification, faults.status_line("HTTP/1.1 OK"))
    s.expect(s.repo, may_refuse("fetch.unreachable"))


@over_rrdp(MUST, "RFC 9286 §6.2", _FAILURES)
def redirect_without_location(s: Scenario) -> None:
    """The notification file is answered with 302, and no Location.

    There is nowhere to go, so the fetch fails for this repository and for no other.
    """
    s.fault(s.repo.notification, faults.http_status(302))
    s.expect(s.repo, refused("fetch.http-status"))


@over_rrdp(MUST, "RFC 9286 §6.2", _FAILURES)
def no_content(s: Scenario) -> None:
    """The notification file is answered with 204 No Content.

    The status means success, but no file comes with it. The fetch fails for this repository and for
    no other.
    """
    s.fault(s.repo.notification, faults.http_status(204))
    s.expect(s.repo, refused("fetch.http-status"))


@over_rrdp(MUST, "RFC 8182 §3.4.1", "RFC 8182 §3.4.3")
def delta_not_modified(s: Scenario) -> None:
    """The request for the delta is answered with 304, though it had no condition.

    The validator has no copy of the delta, so it has to take the snapshot. One that reads 304 as
    "up to date" misses the new ROA.
    """
    updated(s, "The delta is said to be unchanged")
    s.fault(s.repo.delta, faults.http_status(304))
    expect_snapshot(s, "fetch.http-status")
