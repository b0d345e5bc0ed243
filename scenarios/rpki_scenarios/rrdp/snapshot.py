"""A snapshot that is malformed, or not the one announced, leaves RRDP unusable."""

import base64

from rpki_generator import faults
from rpki_generator.publishing import rrdp
from rpki_generator.xml import Element
from rpki_scenarios import MUST, OPEN, Scenario
from rpki_scenarios.rrdp import _parts as parts
from rpki_scenarios.rrdp._parts import may_refuse, over_rrdp, refused

_CLAUSES = "RFC 8182 §3.5.2.3", "RFC 8182 §3.4.3"
_SCHEMA = *_CLAUSES, "RFC 8182 §3.5.4"
_DUPLICATES = "https://github.com/NICMx/FORT-validator/issues/189", parts.RPKI_CLIENT_CHANGES


@over_rrdp(MUST, "RFC 8182 §3.4.3", "RFC 8182 §3.5.1.3")
def snapshot_wrong_hash(s: Scenario) -> None:
    """The snapshot has one line end more than the file whose hash was announced.

    All its objects are good. A validator that stores them as they arrive, and checks the hash last,
    must discard them again.
    """
    s.fault(s.repo.snapshot, parts.longer_than_hashed())
    s.expect(s.repo, refused("rrdp.hash-mismatch"))


@over_rrdp(MUST, *_CLAUSES)
def snapshot_unclosed(s: Scenario) -> None:
    """The snapshot lacks its closing tag, and the notification has the hash of what is there.

    Every object has arrived, but a file that is not well-formed is rejected as a whole.
    """
    s.fault(s.repo.snapshot, parts.unclosed())
    s.expect(s.repo, refused("rrdp.not-well-formed"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_is_delta(s: Scenario) -> None:
    """The file announced as the snapshot has the root element `delta`.

    It fits the schema of a delta, which says what changed, and not what there is.
    """
    rename = faults.edit_xml(lambda root: setattr(root, "tag", "delta"), "has the root of a delta")
    s.fault(s.repo.snapshot, rename)
    s.expect(s.repo, refused("rrdp.wrong-root"))


@over_rrdp(MUST, *_CLAUSES)
def snapshot_other_namespace(s: Scenario) -> None:
    """The snapshot is in another namespace than RRDP's.

    The notification file is in order, so the check has to be made on each file.
    """
    s.fault(s.repo.snapshot, faults.set_attribute("xmlns", parts.OTHER_NAMESPACE))
    s.expect(s.repo, refused("rrdp.namespace"))


@over_rrdp(MUST, *_CLAUSES)
def snapshot_not_ascii(s: Scenario) -> None:
    """A comment at the end of the snapshot has a letter outside ASCII.

    The whole file must be in US-ASCII, not only the parts that a validator uses.
    """
    s.fault(s.repo.snapshot, parts.not_ascii())
    s.expect(s.repo, refused("rrdp.encoding"))


@over_rrdp(MUST, *_CLAUSES)
def snapshot_version_2(s: Scenario) -> None:
    """A notification file of version 1 leads to a snapshot of version 2.

    Each file states its own version, and each must be 1.
    """
    s.fault(s.repo.snapshot, faults.set_attribute("version", "2"))
    s.expect(s.repo, refused("rrdp.version"))


@over_rrdp(MUST, *_CLAUSES)
def snapshot_other_session(s: Scenario) -> None:
    """The snapshot has another session id than the notification file.

    Later deltas of the announced session would be applied to the contents of a different session.
    """
    s.fault(s.repo.snapshot, faults.set_attribute("session_id", parts.OTHER_SESSION))
    s.expect(s.repo, refused("rrdp.session-mismatch"))


@over_rrdp(MUST, *_CLAUSES)
def snapshot_other_serial(s: Scenario) -> None:
    """The notification file announces serial 1, and the snapshot says 2.

    Whichever the validator recorded, it would later skip a delta or apply one twice.
    """
    s.fault(s.repo.snapshot, faults.set_attribute("serial", "2"))
    s.expect(s.repo, refused("rrdp.serial-mismatch"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_no_session(s: Scenario) -> None:
    """The snapshot has no session id.

    A validator that compares the session id only if the attribute is present accepts this snapshot.
    """
    s.fault(s.repo.snapshot, faults.set_attribute("session_id", None))
    s.expect(s.repo, refused("rrdp.missing-attribute"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_unknown_element(s: Scenario) -> None:
    """After its objects, the snapshot has an element that the schema lacks.

    The objects before it may not be kept: the file is rejected as a whole.
    """
    s.fault(s.repo.snapshot, parts.unknown_element())
    s.expect(s.repo, refused("rrdp.unexpected-element"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_with_withdraw(s: Scenario) -> None:
    """The snapshot has a withdraw element.

    Only deltas have those. One parser for both kinds of file easily forgets the difference.
    """
    withdrawal = rrdp.withdraw(f"{s.repo.uri}gone/gone.roa", bytes(32))
    s.fault(s.repo.snapshot, parts.adding(withdrawal, description="withdraws a file"))
    s.expect(s.repo, refused("rrdp.unexpected-element"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_publish_with_hash(s: Scenario) -> None:
    """A publish element of the snapshot has a hash attribute.

    In a delta that names the object to be replaced. A snapshot replaces everything, and its
    schema has no such attribute.
    """
    s.fault(s.repo.snapshot, faults.set_attribute("hash", "ab" * 32, of="witness.roa"))
    s.expect(s.repo, refused("rrdp.unexpected-attribute"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_publish_without_uri(s: Scenario) -> None:
    """One more publish element in the snapshot has no URI.

    No manifest lists the object, but skipping it is not enough: the file breaks the schema.
    """
    nameless = Element("publish", {}, base64.b64encode(parts.JUNK))
    s.fault(s.repo.snapshot, parts.adding(nameless, description="has an object without a URI"))
    s.expect(s.repo, refused("rrdp.missing-attribute"))


@over_rrdp(MUST, *_SCHEMA)
def snapshot_bad_base64(s: Scenario) -> None:
    """The text of each object in the snapshot has asterisks in it.

    Many base64 decoders skip what is not in their alphabet, and would recover every object.
    The schema allows only white space.
    """
    starred = parts.each_object(lambda text: text[:8] + b"****" + text[8:], "has * in its base64")
    s.fault(s.repo.snapshot, starred)
    s.expect(s.repo, refused("rrdp.bad-base64"))


@over_rrdp(OPEN, "RFC 8182 §4.1", "RFC 8182 §3.5.4")
def snapshot_https_object(s: Scenario) -> None:
    """The snapshot publishes one more object, under an HTTPS URI.

    Objects are known by their rsync URIs, though the schema takes any URI. A validator may
    reject the snapshot or pass over the object.
    """
    stray = rrdp.publish(f"{s.endpoints.https}/repo/stray.roa", parts.JUNK)
    s.fault(s.repo.snapshot, parts.adding(stray, description="has an object with an HTTPS URI"))
    s.expect(s.repo, may_refuse("rrdp.bad-object-uri"))


@over_rrdp(OPEN, "RFC 8182 §4.1", "RFC 8182 §5")
def snapshot_dot_segments(s: Scenario) -> None:
    """The snapshot ends with junk under a URI that leads, by way of `..`, to a good ROA.

    A validator that uses the URI as a file path overwrites the ROA. It may reject the whole
    snapshot or skip the junk, but must not accept the snapshot and lose the ROA's CA.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    junk = rrdp.publish(f"{s.sibling.directory}../ca/{roa.file_name}", parts.JUNK)
    s.fault(s.repo.snapshot, parts.adding(junk, description="has an object whose URI holds '..'"))
    s.expect(s.repo, may_refuse("rrdp.bad-object-uri"))


def _publish_twice(s: Scenario, *, junk_first: bool) -> None:
    """The snapshot may be refused, or either version of the ROA be kept."""
    roa = s.ta.ca("ca").roa("a")
    junk = rrdp.publish(roa.uri, parts.JUNK)

    def insert(root: Element) -> None:
        root.children.insert(0 if junk_first else len(root.children), junk)

    s.fault(s.repo.snapshot, faults.edit_xml(insert, "publishes one URI twice"))
    s.expect(s.repo, may_refuse("rrdp.duplicate-uri"))
    s.expect(roa, parts.may_be_lost("rrdp.duplicate-uri"))


@over_rrdp(OPEN, "RFC 8182 §3.5.2.1", "RFC 8182 §3.5.2.3", reports=_DUPLICATES)
def snapshot_duplicate_junk_first(s: Scenario) -> None:
    """The snapshot publishes one URI twice: first with junk, then with the listed ROA.

    The RFC does not forbid that, though a repository can have only one file at a URI. Rejecting the
    snapshot is the one answer that does not depend on the order.
    """
    _publish_twice(s, junk_first=True)


@over_rrdp(OPEN, "RFC 8182 §3.5.2.1", "RFC 8182 §3.5.2.3", reports=_DUPLICATES)
def snapshot_duplicate_junk_last(s: Scenario) -> None:
    """The snapshot publishes one URI twice: first with the listed ROA, then with junk.

    Where the last one wins, the ROA's hash no longer matches the manifest, and its CA is lost.
    """
    _publish_twice(s, junk_first=False)
