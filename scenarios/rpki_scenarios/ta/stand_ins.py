"""Other things than a trust anchor's certificate, at the URI that a TAL gives for it."""

from rpki_generator import faults, oids, x509
from rpki_scenarios import MUST, SHOULD, Scenario, either, invalid, scenario, valid
from rpki_scenarios.cert._parts import instead
from rpki_scenarios.tal._parts import WEB_PAGE


@scenario(SHOULD, "RFC 8630 §3", "RFC 8630 §2.3")
def issued_by_another_ca(s: Scenario) -> None:
    """A TAL's URI and key are those of an ordinary CA certificate, which another CA issued.

    It has that CA's name, key identifier, CRL and signature. A trust anchor must be self-signed,
    since nothing else ties its resources to the key in the TAL.
    """
    parent = s.tree.anchor("control")
    issued = faults.set_field("issuer", parent.subject), faults.signed_by(parent.signing_key)
    s.fault(s.ta, *issued, *map(faults.add_extension, parent.pointers))
    rules = ("ta.aki-mismatch", "ta.bad-signature", "ta.has-aia", "ta.has-crldp")
    s.expect(s.ta, either(invalid("ta.not-self-issued", *rules), valid()))


@scenario(MUST, "RFC 8630 §2.3", "RFC 6487 §9")
def ee_certificate(s: Scenario) -> None:
    """A TAL's URI and key are those of a self-signed EE certificate.

    It is no CA and names no publication point, so it has no tree. The validator must still finish
    validating its other trust anchor.
    """
    signed_object = {"signedObject": x509.access(oids.SIGNED_OBJECT, s.control.uri)}
    extensions = x509.EE_KEY_USAGE, x509.subject_info_access(signed_object)
    s.fault(s.ta, faults.remove_field("basicConstraints"), *map(instead, extensions))
    no_point = "cert.sia-no-manifest", "cert.sia-no-repository"
    s.expect(s.ta, invalid("cert.basic-constraints-missing", "cert.key-usage", *no_point))


@scenario(MUST, "RFC 6487 §7.2", "RFC 8630 §2.3", "RFC 8630 §3")
def web_page(s: Scenario) -> None:
    """A TAL's URI serves a maintenance page in HTML, and nothing is cached.

    The download succeeds, but gives no certificate. The validator must still finish validating its
    other trust anchor.
    """
    s.fault(s.ta, WEB_PAGE)
    s.expect(s.ta, invalid("cert.malformed"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 8630 §2.3", "RFC 8630 §3")
def empty_file(s: Scenario) -> None:
    """The file at a TAL's URI is empty, and nothing is cached.

    A full disk on the server leaves such a file. The validator must still finish validating its
    other trust anchor.
    """
    s.fault(s.ta, faults.edit_bytes(lambda _: b"", "is empty"))
    s.expect(s.ta, invalid("cert.malformed"))
