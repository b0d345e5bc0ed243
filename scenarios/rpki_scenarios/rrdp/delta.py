"""If a delta is malformed or not the one announced, the validator falls back to the snapshot."""

from rpki_generator import faults
from rpki_generator.publishing import rrdp
from rpki_generator.xml import Element
from rpki_scenarios import MUST, OPEN, Scenario, fetched
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import expect_snapshot, over_rrdp, refused, updated

_CLAUSES = "RFC 8182 §3.4.2", "RFC 8182 §3.5.3.3"
_SCHEMA = *_CLAUSES, "RFC 8182 §3.5.4"
_LOST_ANCHOR = ("https://github.com/cloudflare/cfrpki/issues/146",)


@over_rrdp(MUST, "RFC 8182 §3.4.1", "RFC 8182 §3.4.3", reports=_LOST_ANCHOR)
def delta_not_found(s: Scenario) -> None:
    """The next delta is answered with 404, and the snapshot is good.

    If the deltas cannot be used, the validator must use the snapshot. One that gives up instead
    stays out of date for as long as the delta is listed.
    """
    updated(s, "The delta is gone")
    s.fault(s.repo.delta, faults.dropped())
    expect_snapshot(s, "fetch.http-status")


@over_rrdp(MUST, "RFC 8182 §3.4.2", reports=_LOST_ANCHOR)
def delta_wrong_hash(s: Scenario) -> None:
    """The delta has one line end more than the file whose hash was announced.

    It would apply cleanly, but is rejected, and the new ROA comes from the snapshot.
    """
    updated(s, "The delta has another hash")
    s.fault(s.repo.delta, parts.longer_than_hashed())
    expect_snapshot(s, "rrdp.hash-mismatch")


@over_rrdp(MUST, *_CLAUSES)
def delta_unclosed(s: Scenario) -> None:
    """The delta lacks its closing tag, and the notification has the hash of what is there.

    Nothing tells the validator how much more there should have been. It takes the snapshot.
    """
    updated(s, "The delta is not well-formed")
    s.fault(s.repo.delta, parts.unclosed())
    expect_snapshot(s, "rrdp.not-well-formed")


@over_rrdp(MUST, "RFC 8182 §3.5.3.3", "RFC 8182 §3.4.2")
def delta_not_half_applied(s: Scenario) -> None:
    """The delta breaks off after its last object, and the snapshot is missing too.

    An incomplete delta must not be processed, so the new ROA may not appear, though it has arrived
    with its manifest. The ROA appears once the server has recovered.
    """
    ca = updated(s, "Neither delta nor snapshot can be used")
    s.fault(s.repo.delta, parts.unclosed())
    s.fault(s.repo.snapshot, faults.dropped())
    s.expect(s.repo, refused("rrdp.not-well-formed", "fetch.http-status"))
    s.step("The server offers a good snapshot")
    ca.roa("newer")
    s.vary(s.repo, faults.keeps_deltas(0))
    expect_snapshot(s)


@over_rrdp(MUST, *_SCHEMA)
def delta_is_snapshot(s: Scenario) -> None:
    """The file announced as the delta has the root element `snapshot`.

    Processed as a snapshot, the file would delete every object that it does not contain.
    """
    updated(s, "The delta has the wrong root")
    rename = faults.edit_xml(lambda root: setattr(root, "tag", "snapshot"), "has a snapshot's root")
    s.fault(s.repo.delta, rename)
    expect_snapshot(s, "rrdp.wrong-root")


@over_rrdp(MUST, *_CLAUSES)
def delta_other_namespace(s: Scenario) -> None:
    """The delta is in another namespace than RRDP's.

    It is rejected, and the new ROA comes from the snapshot.
    """
    updated(s, "The delta is in another namespace")
    s.fault(s.repo.delta, faults.set_attribute("xmlns", parts.OTHER_NAMESPACE))
    expect_snapshot(s, "rrdp.namespace")


@over_rrdp(MUST, *_CLAUSES)
def delta_not_ascii(s: Scenario) -> None:
    """A comment at the end of the delta has a letter outside ASCII.

    Deltas too are in US-ASCII. The new ROA comes from the snapshot.
    """
    updated(s, "The delta is in UTF-8")
    s.fault(s.repo.delta, parts.not_ascii())
    expect_snapshot(s, "rrdp.encoding")


@over_rrdp(MUST, *_CLAUSES)
def delta_version_2(s: Scenario) -> None:
    """A notification file of version 1 leads to a delta of version 2.

    The delta is rejected, and the snapshot, which is of version 1, is used.
    """
    updated(s, "The delta has version 2")
    s.fault(s.repo.delta, faults.set_attribute("version", "2"))
    expect_snapshot(s, "rrdp.version")


@over_rrdp(MUST, *_CLAUSES)
def delta_other_session(s: Scenario) -> None:
    """The delta has another session id than the notification file.

    Changes from another session do not apply to this one, even if they happen to apply cleanly.
    """
    updated(s, "The delta is of another session")
    s.fault(s.repo.delta, faults.set_attribute("session_id", parts.OTHER_SESSION))
    expect_snapshot(s, "rrdp.session-mismatch")


@over_rrdp(MUST, *_CLAUSES)
def delta_other_serial(s: Scenario) -> None:
    """The delta that is listed as serial 2 says 3.

    A delta's serial must be exactly one above the last that was processed.
    """
    updated(s, "The delta skips a serial")
    s.fault(s.repo.delta, faults.set_attribute("serial", "3"))
    expect_snapshot(s, "rrdp.serial-mismatch")


@over_rrdp(MUST, *_SCHEMA)
def delta_unknown_element(s: Scenario) -> None:
    """After its changes, the delta has an element that the schema lacks.

    It might be a change of a kind that the validator does not know, so the snapshot is used.
    """
    updated(s, "The delta has an unknown element")
    s.fault(s.repo.delta, parts.unknown_element())
    expect_snapshot(s, "rrdp.unexpected-element")


@over_rrdp(MUST, *_SCHEMA)
def delta_publish_with_tag(s: Scenario) -> None:
    """A publish element of the delta has a tag attribute.

    The publication protocol has that attribute, and a server might copy it through. RRDP's
    schema leaves it out on purpose.
    """
    updated(s, "The delta has a tag")
    s.fault(s.repo.delta, faults.set_attribute("tag", "new", of="new.roa"))
    expect_snapshot(s, "rrdp.unexpected-attribute")


@over_rrdp(MUST, *_SCHEMA)
def delta_bad_base64(s: Scenario) -> None:
    """The objects of the delta are in the base64 alphabet for URLs.

    The schema's type has `+` and `/`, not `-` and `_`. The new ROA comes from the snapshot.
    """
    updated(s, "The delta is in base64url")
    alphabet = bytes.maketrans(b"+/", b"-_")
    s.fault(s.repo.delta, parts.each_object(lambda text: text.translate(alphabet), "is base64url"))
    expect_snapshot(s, "rrdp.bad-base64")


@over_rrdp(MUST, *_SCHEMA)
def delta_withdraw_without_hash(s: Scenario) -> None:
    """A withdraw element has no hash.

    The schema requires it, so that a delta removes only the very object that it means.
    """
    ca = parts.stocked(s)
    gone = ca.roa("gone")
    s.step("A ROA is withdrawn without its hash")
    ca.withdraw(gone)
    s.fault(s.repo.delta, faults.set_attribute("hash", None, of="gone.roa"))
    expect_snapshot(s, "rrdp.missing-attribute")


@over_rrdp(MUST, *_SCHEMA)
def delta_withdraw_with_content(s: Scenario) -> None:
    """A withdraw element holds base64 text, as a publish element does.

    The schema gives it two attributes and no content.
    """

    def fill(root: Element) -> None:
        root.find("withdraw").text = b"c3RyYXk="

    ca = parts.stocked(s)
    gone = ca.roa("gone")
    s.step("A withdraw element has content")
    ca.withdraw(gone)
    s.fault(s.repo.delta, faults.edit_xml(fill, "has text in its withdraw element"))
    expect_snapshot(s, "rrdp.unexpected-text")


@over_rrdp(
    MUST,
    *_SCHEMA,
    reports=("https://github.com/NLnetLabs/krill/issues/1180", parts.RPKI_CLIENT_CHANGES),
)
def delta_empty(s: Scenario) -> None:
    """Delta 2 has no element at all, and delta 3 adds a ROA.

    The schema asks for at least one change. The payloads are the same either way: only the
    request for the snapshot shows that the empty delta was rejected.
    """
    ca = parts.stocked(s)
    s.step("An empty delta comes before a good one")
    s.fault(s.repo, faults.empty_serial())
    s.publish()
    ca.roa("new")
    expect_snapshot(s, "rrdp.empty-delta")


@over_rrdp(MUST, "RFC 8182 §3.4.2")
def delta_bad_in_mid_chain(s: Scenario) -> None:
    """Of three deltas, the second has the wrong hash.

    The first delta may already have been applied. The third must not be: the snapshot supplies all
    three ROAs.
    """
    ca = parts.stocked(s)
    s.step("The second of three deltas is damaged")
    parts.add_serials(s, ca, "a", "b", "c")
    s.fault(s.repo.delta_at(3), parts.longer_than_hashed())
    expect_snapshot(s, "rrdp.hash-mismatch")


@over_rrdp(OPEN, "RFC 8182 §3.4.2", "RFC 8182 §3.5.3.3")
def delta_replaces_without_hash(s: Scenario) -> None:
    """The delta publishes a new manifest without the hash of the one that it replaces.

    The RFC does not say what a validator does then. It may overwrite the file or take the
    snapshot, and arrives at the new ROA both ways.
    """
    updated(s, "The delta publishes over an existing file")
    s.fault(s.repo.delta, faults.set_attribute("hash", None, of="ca.mft"))
    s.expect(s.repo, fetched("rrdp.publish-existing"))


@over_rrdp(OPEN, "RFC 8182 §3.4.2", "RFC 8182 §3.5.3.3")
def delta_replaces_other_hash(s: Scenario) -> None:
    """The delta replaces the manifest, and gives a hash that the old one does not have.

    That suggests that the validator's copy is out of sync, and it is safest to fetch the snapshot.
    The RFC does not require that, but skipping this one change would leave the CA's manifest out of
    date.
    """
    updated(s, "The delta names another old manifest")
    s.fault(s.repo.delta, faults.set_attribute("hash", "ab" * 32, of="ca.mft"))
    s.expect(s.repo, fetched("rrdp.object-hash-mismatch"))


@over_rrdp(OPEN, "RFC 8182 §3.4.2")
def delta_withdraws_other_hash(s: Scenario) -> None:
    """The delta withdraws a ROA that is still listed, under a hash that it does not have.

    The hash shows that the element refers to another object. A validator may ignore the element or
    fetch the snapshot. One that goes by the URI alone deletes a file that the CA's new manifest
    lists.
    """
    ca = updated(s, "The delta withdraws a file that is not the one there")
    withdrawal = rrdp.withdraw(f"{ca.directory}old.roa", bytes(32))
    s.fault(s.repo.delta, parts.adding(withdrawal, description="withdraws another old.roa"))
    s.expect(s.repo, fetched("rrdp.object-hash-mismatch"))


@over_rrdp(OPEN, "RFC 8182 §3.4.2")
def delta_withdraws_unknown(s: Scenario) -> None:
    """The delta withdraws a file that was never published.

    A validator may pass over the element or take the snapshot. The new ROA arrives both ways.
    """
    ca = updated(s, "The delta withdraws what is not there")
    withdrawal = rrdp.withdraw(f"{ca.directory}never.roa", bytes(32))
    s.fault(s.repo.delta, parts.adding(withdrawal, description="withdraws an unknown file"))
    s.expect(s.repo, fetched("rrdp.unknown-object"))
