"""A router's key and name, and the validity of its certificate."""

from rpki_generator import der, faults, oids, x509
from rpki_generator.keys import EcKey, Key, RsaKey
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.router._parts import ASN, specimen


@scenario(MUST, "RFC 8608 §3.1.1", "RFC 8209 §3.3", "RFC 8209 §3.1.2")
def rsa_key(s: Scenario) -> None:
    """A router certificate has a 2048-bit RSA key.

    Every other certificate in the RPKI has one, but BGPsec signs with ECDSA.
    """
    router = specimen(s)
    s.fault(router, faults.subject_key(RsaKey("router")))
    s.expect(router, invalid("router.key"))


@scenario(MUST, "RFC 8608 §3.1.1", "RFC 8209 §3.3")
def p384_key(s: Scenario) -> None:
    """A router's key is on the curve P-384.

    The algorithm is right, and its parameter is not. Routers can only verify with P-256.
    """
    router = specimen(s)
    s.fault(router, faults.subject_key(EcKey("router", "P-384")))
    s.expect(router, invalid("router.key"))


@scenario(MUST, "RFC 8608 §3.1", "RFC 8209 §3.3")
def compressed_key(s: Scenario) -> None:
    """A router's P-256 key is a compressed point.

    The key must be uncompressed, and validating a router certificate includes its key. Validators
    commonly differ, because their libraries read both forms. Routers expect the uncompressed one.
    """
    router = specimen(s)
    s.fault(router, faults.subject_key(EcKey("router", compressed=True)))
    s.expect(router, invalid("router.key"))


@scenario(MUST, "RFC 8608 §3.1.1", "RFC 8209 §3.3")
def curve_not_named(s: Scenario) -> None:
    """A router's key is a good P-256 point, with NULL where the curve should be named.

    The length of the point does not tell the curve, and the parameter is required.
    """
    router = specimen(s)
    algorithm = der.sequence(algorithm=der.oid(oids.EC_PUBLIC_KEY), parameters=der.NULL)
    s.fault(router, faults.subject_key(Key(algorithm, router.key.public_key)))
    s.expect(router, invalid("router.key"))


@scenario(MUST, "RFC 8608 §3.1.1", "RFC 8209 §3.3")
def key_empty_or_overlong(s: Scenario) -> None:
    """One router's P-256 key has no octets, and another's has 300 more after the point.

    An uncompressed point has exactly 65. A validator that passes the key on unread sends routers
    something that they cannot use, and one that copies it may overrun its buffer.
    """
    for name in ("empty", "overlong"):
        router = s.ta.ca(name).router("r")
        point = b"" if name == "empty" else router.key.public_key + bytes(300)
        s.fault(router, faults.subject_key(Key(router.key.info["algorithm"], point)))
        s.expect(router, invalid("router.key"))


@scenario(OPEN, "RFC 8608 §3.1.1")
def point_off_curve(s: Scenario) -> None:
    """A router's key has the right form, and is no point on P-256.

    It can verify nothing. The RFCs do not say whether the validator or the router has to find
    that out.
    """
    router = specimen(s)
    point = b"\4" + bytes(range(1, 65))
    s.fault(router, faults.subject_key(Key(router.key.info["algorithm"], point)))
    s.expect(router, either(invalid("router.key"), valid()))


@scenario(MUST, "RFC 8209 §3.1.1")
def utf8_name(s: Scenario) -> None:
    """A router's common name is a UTF8String.

    Other resource certificates have to use PrintableString. For routers both are supported.
    """
    router = specimen(s)
    s.vary(router, faults.retag("subject.commonName.value", der.UTF8_STRING))
    s.expect(router, valid())


@scenario(MUST, "RFC 8209 §3.1.1", "RFC 8209 §3.3")
def name_not_ascii(s: Scenario) -> None:
    """A router's common name is the UTF8String "Zürich-東京".

    Routers may have such names, though no other subject in the RPKI may. A validator must not apply
    the character set of PrintableString to them.
    """
    router = specimen(s)
    s.vary(router, faults.set_field("subject.commonName.value", der.utf8("Zürich-東京")))
    s.expect(router, valid())


@scenario(OPEN, "RFC 8209 §3.1.1")
def name_with_control_characters(s: Scenario) -> None:
    """A router's common name is a UTF8String with a NUL, a line feed and an escape in it.

    No RFC forbids them, and a validator may distrust such a name. Whichever it does, its output
    must stay readable, and the CA's other objects stay.
    """
    router = specimen(s)
    s.vary(router, faults.set_field("subject.commonName.value", der.utf8('a\0"\n\x1b[2Jb')))
    s.expect(router, either(valid(), invalid("cert.subject-name")))


@scenario(MUST, "RFC 8209 §3.1.1")
def free_form_name(s: Scenario) -> None:
    """A router's subject is a common name of the CA's choosing, with no router ID.

    The form ROUTER- and an AS number is only recommended.
    """
    router = specimen(s)
    s.vary(router, faults.subject_name(x509.name("edge-1")))
    s.expect(router, valid())


@scenario(MUST, "RFC 8209 §3.1.1", "RFC 8209 §3.1.3.5")
def name_of_another_as(s: Scenario) -> None:
    """A router's common name spells one AS number, and its AS extension lists another.

    The key belongs to the AS in the extension, which is the only one checked against the CA.
    """
    router = specimen(s)
    s.vary(router, faults.set_field("subject.commonName.value", der.printable("ROUTER-00010000")))
    s.expect(router, valid())


@scenario(MUST, "RFC 8360 §4.2.6", "RFC 8209 §3.3")
def one_key_two_certificates(s: Scenario) -> None:
    """One router key has two certificates, each for another AS.

    That way, losing one AS number does not invalidate the key for the other. A validator that tells
    certificates apart by key identifier drops one of them.
    """
    first = specimen(s)
    second = first.issuer.router("second", ASN + 2)
    s.vary(second, faults.subject_key(first.key))
    s.expect(first, valid())
    s.expect(second, valid())


@scenario(MUST, "RFC 8209 §3.3", "RFC 6487 §7.2")
def bad_signature(s: Scenario) -> None:
    """A router certificate is not signed by its CA.

    It is neither a CA certificate nor part of a signed object, so validators check it in separate
    code. Being on the manifest is no substitute for the signature.
    """
    router = specimen(s)
    s.fault(router, faults.bad_signature())
    s.expect(router, invalid("cert.bad-signature"))


@scenario(MUST, "RFC 8209 §3.3", "RFC 6487 §7.2")
def expired(s: Scenario) -> None:
    """A router certificate has expired.

    Routers get bare keys without dates, so only the validator can take this one out of use.
    """
    router = specimen(s)
    s.fault(router, faults.expired())
    s.expect(router, invalid("cert.expired"))


@scenario(MUST, "RFC 8209 §3.3", "RFC 6487 §7.2")
def key_rollover(s: Scenario) -> None:
    """An AS publishes a second router key, and later revokes the first.

    In between both are valid, since routes signed with either are in flight. At the end the old
    certificate is still on the manifest, and its key has to go.
    """
    old = specimen(s)
    s.step("The new key is published")
    new = old.issuer.router("new", ASN)
    s.expect(old, valid())
    s.expect(new, valid())
    s.step("The old key is revoked")
    s.fault(old, faults.revoked())
    s.expect(old, invalid("cert.revoked"))
