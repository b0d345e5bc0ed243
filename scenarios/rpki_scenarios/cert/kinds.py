"""A certificate of one kind (trust anchor, CA, EE or router) in the place of another."""

from rpki_generator import faults, oids, x509
from rpki_generator.faults import Fault
from rpki_generator.keys import EcKey, RsaKey
from rpki_generator.tree.objects.ca import Ca
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.cert._parts import common_name, instead, named, rsa_key, sia_entry

_POINTERS = ("authorityKeyIdentifier", "cRLDistributionPoints", "authorityInfoAccess")
_NO_POINTERS = ("cert.aki-missing", "cert.crldp-missing", "cert.aia-missing")
_NOT_EE = ("cert.basic-constraints-forbidden", "cert.key-usage")
_CA_SIA_IN_EE = ("cert.sia-forbidden-method", "cert.sia-no-signed-object")
_NOT_CA = ("cert.basic-constraints-missing", "cert.key-usage")
_FOR_ROUTERS = faults.add_extension(x509.ext_key_usage(oids.BGPSEC_ROUTER))
_END_ENTITY = faults.remove_field("basicConstraints"), instead(x509.EE_KEY_USAGE)


def _like(ca: Ca) -> tuple[Fault, ...]:
    """Give an EE certificate the basic constraints, key usage and SIA of this CA."""
    constraints, usage, access = ca.ca_extensions()
    return faults.add_extension(constraints), instead(usage), instead(access)


def _as_root(name: str) -> tuple[Fault, ...]:
    """Make a certificate its own issuer in name, without pointers to any other."""
    own = x509.name(name)
    pointers = map(faults.remove_field, _POINTERS)
    return faults.subject_name(own), faults.set_field("issuer", own), *pointers


def _signing(uri: str) -> Fault:
    return instead(x509.subject_info_access({"signedObject": x509.access(oids.SIGNED_OBJECT, uri)}))


@scenario(OPEN, "RFC 6487 §3", "RFC 6487 §4.8.8.1")
def standalone_ee(s: Scenario) -> None:
    """A manifest lists a .cer file that holds an ordinary EE certificate.

    A CA may publish EE certificates, but this one yields no payload. Whether a validator ignores or
    rejects it, everything else at the publication point must stay valid.
    """
    ca = s.ta.ca("ca")
    certificate = s.extra(ca.certify(ca, "ee"))
    subject = rsa_key(), named(common_name("ee"))
    s.vary(certificate, *subject, *_END_ENTITY, _signing(ca.directory + "ee.roa"))
    s.expect(certificate, either(valid("cert.standalone-ee"), invalid("cert.standalone-ee")))


@scenario(MUST, "RFC 6488 §3", "RFC 6487 §4.8.1", "RFC 6487 §4.8.8.2")
def ca_certificate_in_roa(s: Scenario) -> None:
    """The certificate in a ROA is a complete CA certificate, down to its SIA.

    It would be valid in a file of its own. A validator that picks the profile by what a certificate
    says, and not by where it stands, lets a CA's key sign a ROA directly.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(roa.ee, *_like(ca))
    s.expect(roa, invalid(*_NOT_EE, *_CA_SIA_IN_EE))


@scenario(MUST, "RFC 6488 §3", "RFC 6487 §7.2")
def trust_anchor_certificate_in_roa(s: Scenario) -> None:
    """The certificate in a ROA is a self-signed CA certificate.

    Every signature verifies without the help of any other file. Anyone can make such a ROA, and no
    TAL names the key.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    key = RsaKey("subject")
    s.fault(roa.ee, *_like(ca), *_as_root("root"), faults.subject_key(key), faults.signed_by(key))
    unbound = "cert.issuer-mismatch", "cert.bad-signature"
    s.expect(roa, invalid(*_NOT_EE, *_CA_SIA_IN_EE, *_NO_POINTERS, *unbound))


@scenario(MUST, "RFC 6488 §3", "RFC 6487 §4.8.5", "RFC 7935 §3")
def router_certificate_in_roa(s: Scenario) -> None:
    """The certificate in a ROA has the P-256 key and the key purpose of a router, and no SIA.

    A router certificate is an EE certificate too, but not one for signed objects. Code that expects
    an RSA key and a signedObject URI finds neither.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(
        roa.ee,
        faults.subject_key(EcKey("subject")),
        faults.remove_field("subjectInfoAccess"),
        _FOR_ROUTERS,
    )
    s.expect(roa, invalid("cert.key-algorithm", "cert.eku-forbidden", "cert.sia-missing"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 8630 §2.3")
def trust_anchor_certificate_on_manifest(s: Scenario) -> None:
    """A manifest lists a self-signed CA certificate, with a sound publication point of its own.

    It would do as a trust anchor, but no TAL names it. A validator that needs no issuer for a
    self-signed certificate lets any CA add a trust anchor.
    """
    ca = s.ta.ca("parent").ca("ca")
    s.fault(ca, *_as_root("root"), faults.signed_by(ca.signing_key))
    s.expect(ca, invalid(*_NO_POINTERS, "cert.issuer-mismatch", "cert.bad-signature"))


@scenario(MUST, "RFC 6487 §4.8.1", "RFC 8209 §3.1.3.3", "RFC 6487 §7.2")
def router_acts_as_ca(s: Scenario) -> None:
    """A certificate with a router's key usage and key purpose has a publication point.

    Its key has signed a manifest, a CRL and a ROA. Routers and CAs both have .cer files, but only a
    CA's SIA may be followed.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, *_END_ENTITY, _FOR_ROUTERS)
    s.expect(ca, invalid(*_NOT_CA, "cert.eku-forbidden"))


@scenario(MUST, "RFC 8209 §3.1.3.1", "RFC 8209 §3.3", "RFC 6487 §4.8.5")
def router_is_a_ca(s: Scenario) -> None:
    """A router certificate has the basic constraints and key usage of a CA.

    It is valid as neither kind, and yields no router key. A validator that takes it for a CA finds
    no SIA to follow, and must keep the ROA beside it.
    """
    router = s.ta.ca("ca").router("a")
    s.fault(router, faults.add_extension(x509.BASIC_CONSTRAINTS), instead(x509.CA_KEY_USAGE))
    s.expect(router, invalid(*_NOT_EE))


@scenario(MUST, "RFC 6487 §9", "RFC 8630 §2.3")
def router_certificate_as_trust_anchor(s: Scenario) -> None:
    """A TAL leads to a self-signed certificate with a router's key purpose, and no SIA.

    A trust anchor's certificate is a CA certificate. The validator must give up this trust anchor,
    and carry on with the other.
    """
    s.fault(s.ta, *_END_ENTITY, _FOR_ROUTERS, faults.remove_field("subjectInfoAccess"))
    s.expect(s.ta, invalid(*_NOT_CA, "cert.eku-forbidden", "cert.sia-missing"))


@scenario(OPEN, "RFC 6487 §4.8.8.1", "RFC 6487 §4")
def sia_with_signed_object(s: Scenario) -> None:
    """A CA certificate has a signedObject entry, as an EE certificate does, beside its own entries.

    The profile lists that method only for EE certificates. It expressly forbids other methods in
    those, and not in a CA's.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, sia_entry(oids.SIGNED_OBJECT, ca.manifest.uri))
    s.expect(ca, either(valid("cert.sia-unknown-method"), invalid("cert.sia-unknown-method")))


@scenario(MUST, "RFC 6487 §4.8.8.2", "RFC 6487 §7.2")
def ee_sia_with_manifest(s: Scenario) -> None:
    """The EE certificate of a ROA has an rpkiManifest entry, as a CA certificate does.

    It names the manifest that lists the ROA, but an EE certificate may have only signedObject.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, sia_entry(oids.RPKI_MANIFEST, roa.issuer.manifest.uri))
    s.expect(roa, invalid("cert.sia-forbidden-method"))
