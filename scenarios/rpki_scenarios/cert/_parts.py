"""Helpers for certificate fields and extensions that the generator never writes by default."""

from datetime import UTC, datetime

from rpki_generator import der, faults, oids, x509
from rpki_generator.der import Node
from rpki_generator.faults import Fault
from rpki_generator.keys import RsaKey
from rpki_generator.tree.objects.ca import Ca
from rpki_scenarios import Scenario, invalid

PRIVATE_OID = "1.3.6.1.4.1.32473.1"
"""An OID under the private enterprise number that is reserved for documentation."""
ANY_POLICY = "2.5.29.32.0"
CPS = "1.3.6.1.5.5.7.2.1"
USER_NOTICE = "1.3.6.1.5.5.7.2.2"
SERVER_AUTH = "1.3.6.1.5.5.7.3.1"
NO_EXPIRY = datetime(9999, 12, 31, 23, 59, 59, tzinfo=UTC)

DIGITAL_SIGNATURE, NON_REPUDIATION, KEY_CERT_SIGN, CRL_SIGN = 0, 1, 5, 6
DNS_NAME = Node(der.CONTEXT | 2, b"localhost")
ORGANIZATION = x509.name_attribute("2.5.4.10", der.printable("Example"))
UNIT = x509.name_attribute("2.5.4.11", der.printable("Routing"))
SERIAL_NUMBER = x509.name_attribute(oids.SERIAL_NUMBER, der.printable("0123ABCD"))

_WITH_RSA = {"sha1": "1.2.840.113549.1.1.5", "sha384": "1.2.840.113549.1.1.12"}


def critical(extension: str) -> Fault:
    return faults.set_field(f"{extension}.critical", der.TRUE)


def not_critical(extension: str) -> Fault:
    return faults.remove_field(f"{extension}.critical")


def instead(extension: x509.Extension) -> Fault:
    """Replace the certificate's extension of the same type with this one."""
    return faults.set_field(*extension)


def private_extension(*, is_critical: bool) -> Fault:
    extension = x509.extension("privateExtension", PRIVATE_OID, der.NULL, critical=is_critical)
    return faults.add_extension(extension)


def common_name(text: str) -> Node:
    return x509.name_attribute(oids.COMMON_NAME, der.printable(text))


def named(*attributes: Node) -> Fault:
    """A subject with one relative distinguished name for each attribute."""
    return faults.subject_name(der.sequence_of(der.set_of([each]) for each in attributes))


def with_rsa(digest: str) -> Node:
    return der.sequence(algorithm=der.oid(_WITH_RSA[digest]), parameters=der.NULL)


def signed_using(digest: str) -> tuple[Fault, ...]:
    """Sign correctly with another digest, and name that digest in both algorithm fields."""
    return (
        faults.set_field("signature", with_rsa(digest)),
        faults.set_field("signatureAlgorithm", with_rsa(digest)),
        faults.signed_with(digest),
    )


def rsa_key(bits: int = 2048, exponent: int = 65537) -> Fault:
    return faults.subject_key(RsaKey("subject", bits, exponent))


def key_identified_by(identifier: bytes) -> Fault:
    """Give the subject a key with this identifier, used in its SKI and in all that it signs."""
    key = RsaKey("subject")
    key.identifier = identifier
    return faults.subject_key(key)


def sia_entry(method: str, location: str, *, first: bool = False) -> Fault:
    entry = x509.access(method, location)
    return faults.add_field("subjectInfoAccess.value", f"entry for {method}", entry, first=first)


def located(entry: str, location: str) -> Fault:
    """Change the URI of an access description."""
    return faults.set_field(f"{entry}.accessLocation", x509.uri(location))


def over_https(s: Scenario, rsync_uri: str) -> str:
    """The same path on the scenario's web server."""
    return rsync_uri.replace(s.endpoints.rsync, s.endpoints.https)


def qualifier(kind: str, value: Node) -> Node:
    return der.sequence(policyQualifierId=der.oid(kind), qualifier=value)


def cps(s: Scenario, page: str = "cps") -> Node:
    return qualifier(CPS, der.ia5(f"{s.endpoints.https}/{page}.html"))


def qualified(*qualifiers: Node) -> Fault:
    return faults.set_field("policyQualifiers", der.sequence_of(qualifiers))


def chain(s: Scenario, length: int) -> Ca:
    """Add a chain of ``length`` CAs and return the last, which is the only one with a ROA."""
    ca = s.ta.ca("level1")
    for level in range(2, length + 1):
        s.no_witness(ca)
        ca = ca.ca(f"level{level}")
    return ca


def faulty_cas(s: Scenario, *rules: str, **variants: Fault) -> None:
    """Add a CA for each variant, named after it, whose certificate breaks these rules."""
    for name, fault in variants.items():
        ca = s.ta.ca(name)
        s.fault(ca, fault)
        s.expect(ca, invalid(*rules))


def faulty_ees(s: Scenario, *rules: str, **variants: Fault) -> None:
    """Likewise for the EE certificates of ROAs, each under a CA of its own."""
    for name, fault in variants.items():
        roa = s.ta.ca(name).roa("a")
        s.fault(roa.ee, fault)
        s.expect(roa, invalid(*rules))
