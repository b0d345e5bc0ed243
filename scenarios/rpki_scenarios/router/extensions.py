"""The extensions that a router certificate has, and those that it may not have."""

from rpki_generator import der, faults, oids, x509
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.resources._parts import AS_BOUNDARIES, lists
from rpki_scenarios.router._parts import ASN, keys, specimen

_ANY_PURPOSE = "2.5.29.37.0"
_SERVER_AUTH = "1.3.6.1.5.5.7.3.1"


@scenario(
    MUST,
    "RFC 8209 §3.3",
    "RFC 9286 §6",
    reports=("https://github.com/NLnetLabs/routinator/issues/398",),
)
def beside_roa(s: Scenario) -> None:
    """A manifest lists a ROA and a good router certificate.

    The router certificate ends in .cer, but is not a CA certificate. A validator may check it under
    its own profile or, if it does not implement BGPsec, ignore it. The ROA counts either way.
    """
    ca = s.ta.ca("ca")
    s.extra(ca.router("r"))
    s.expect(ca.roa("a"), valid())


@scenario(MUST, "RFC 8209 §3.3", "RFC 8209 §3.1.3.2")
def eku_absent(s: Scenario) -> None:
    """A router certificate has no extended key usage.

    That extension is the CA's statement that the key is for BGPsec. Without it there is no
    router key, whatever else the certificate looks like.
    """
    router = specimen(s)
    s.fault(router, faults.remove_field("extKeyUsage"))
    s.expect(router, invalid("router.eku-missing"))


@scenario(MUST, "RFC 8209 §3.3", "RFC 8209 §3.1.3.2")
def eku_empty(s: Scenario) -> None:
    """A router certificate's extended key usage lists no purpose.

    The extension is there, but the purpose for BGPsec has to be in it.
    """
    router = specimen(s)
    s.fault(router, faults.empty_field("extKeyUsage.extnValue.value"))
    s.expect(router, invalid("router.eku-missing"))


@scenario(MUST, "RFC 8209 §3.3", "RFC 8209 §3.1.3.2")
def eku_any_purpose(s: Scenario) -> None:
    """A router certificate's only purpose is anyExtendedKeyUsage.

    Elsewhere in X.509 that stands for every purpose. Here it is expressly not enough.
    """
    router = specimen(s)
    s.fault(router, faults.set_field("extKeyUsage", x509.ext_key_usage(_ANY_PURPOSE).node))
    s.expect(router, invalid("router.eku-missing"))


@scenario(MUST, "RFC 8209 §3.1.3.2")
def eku_second_purpose(s: Scenario) -> None:
    """A router certificate lists another purpose before the one for BGPsec.

    Others may be there and need not be recognized, as long as the required one is too.
    """
    router = specimen(s)
    purposes = x509.ext_key_usage(_SERVER_AUTH, oids.BGPSEC_ROUTER)
    s.vary(router, faults.set_field("extKeyUsage", purposes.node))
    s.expect(router, valid())


@scenario(MUST, "RFC 6487 §4.8.5", "RFC 8209 §3.1.3.2", "RFC 8209 §3.3")
def eku_critical(s: Scenario) -> None:
    """A router certificate's extended key usage is marked critical.

    The profile forbids the flag, even though a validator of router keys knows the extension.
    """
    router = specimen(s)
    s.fault(router, faults.set_field("extKeyUsage.critical", der.TRUE))
    s.expect(router, invalid("router.eku-critical"))


@scenario(MUST, "RFC 8209 §3.3", "RFC 8209 §3.1.3.3")
def has_sia(s: Scenario) -> None:
    """A router certificate has a subject information access, as other EE certificates must.

    A router publishes nothing for it to point to, and the extension has to be left out.
    """
    router = specimen(s)
    access = {"signedObject": x509.access(oids.SIGNED_OBJECT, router.uri)}
    s.fault(router, faults.add_extension(x509.subject_info_access(access)))
    s.expect(router, invalid("router.has-sia"))


@scenario(MUST, "RFC 6487 §4.8.1", "RFC 8209 §3.1.3.1", "RFC 8209 §3.3")
def has_basic_constraints(s: Scenario) -> None:
    """A router certificate has basic constraints, with cA left false.

    The extension correctly says that the router is not a CA, but an EE certificate must not have it
    at all.
    """
    router = specimen(s)
    s.fault(router, faults.add_extension(x509.BASIC_CONSTRAINTS), faults.remove_field("cA"))
    s.expect(router, invalid("cert.basic-constraints-forbidden"))


@scenario(MUST, "RFC 6487 §4.8.4", "RFC 8209 §3.3")
def may_sign_certificates(s: Scenario) -> None:
    """A router certificate's key usage is that of a CA.

    It shares the suffix .cer with CA certificates, but it is an EE certificate, for digital
    signatures only.
    """
    router = specimen(s)
    s.fault(router, faults.set_field("keyUsage", x509.CA_KEY_USAGE.node))
    s.expect(router, invalid("cert.key-usage"))


@scenario(MUST, "RFC 8209 §3.3", "RFC 8209 §3.1.3.4")
def has_addresses(s: Scenario) -> None:
    """Beside its AS number, a router certificate lists addresses that the CA holds.

    A router signs for an AS, and the IP extension has to be left out.
    """
    router = specimen(s)
    s.fault(router, faults.also_claims("192.0.2.0/24"))
    s.expect(router, invalid("router.has-ip-resources"))


@scenario(MUST, "RFC 8209 §3.3", "RFC 8209 §3.1.3.4")
def inherits_addresses(s: Scenario) -> None:
    """A router certificate has an IP extension that says ``inherit``.

    It lists no address, but it is the extension itself that is forbidden.
    """
    router = specimen(s)
    s.fault(router, faults.also_claims("ipv4=inherit"))
    s.expect(router, invalid("router.has-ip-resources"))


@scenario(MUST, "RFC 8209 §3.3", "RFC 8209 §3.1.3.5")
def addresses_instead_of_as(s: Scenario) -> None:
    """A router certificate lists addresses, and has no AS extension.

    The AS number in its subject name is only a label, and does not bind the key to any AS.
    """
    router = specimen(s)
    s.fault(router, faults.claims("192.0.2.0/24"))
    s.expect(router, invalid("router.no-as-resources", "router.has-ip-resources"))


@scenario(MUST, "RFC 8209 §3.1.3.5", "RFC 8209 §3.3")
def inherits_as(s: Scenario) -> None:
    """A router certificate inherits its AS numbers from a CA that holds just one.

    The meaning is clear, but ``inherit`` is forbidden: the key would become valid for each AS that
    the CA later gains.
    """
    router = s.ta.ca("ca", f"192.0.2.0/24, AS{ASN}").router("r")
    s.fault(router, faults.claims("asn=inherit"))
    s.expect(router, invalid("router.inherits"))


@scenario(MUST, "RFC 8209 §3.3", "RFC 8209 §3.1.3.5")
def no_as_number(s: Scenario) -> None:
    """One router certificate has an empty list of AS numbers, and another no resources at all.

    Each needs at least one AS number. A validator must not fall back on AS0, on the subject name
    or on the CA's AS numbers.
    """
    empty, bare = s.ta.ca("empty").router("r"), s.ta.ca("bare").router("r")
    s.fault(empty, lists("asn"))
    s.fault(bare, faults.remove_field("autonomousSysIds"))
    s.expect(empty, invalid("resources.as-empty"))
    s.expect(bare, invalid("resources.missing"))


@scenario(MUST, "RFC 8209 §3.1.3.5", "RFC 8209 §3.3")
def as_numbers_at_boundaries(s: Scenario) -> None:
    """Five router certificates each name one AS, on either side of 2^16 and 2^31, and at 2^32-1.

    AS65536 does not fit in 16 bits, and AS2147483648 is negative in a signed 32-bit integer. A loop
    that counts up to AS4294967295 in 32 bits never ends.
    """
    ca = specimen(s).issuer
    for asn in (*AS_BOUNDARIES, 2**32 - 1):
        s.expect(s.extra(ca.router(f"as{asn}", asn)), valid())


@scenario(MUST, "RFC 8209 §3.1.3.5", "RFC 8209 §3.3")
def several_as_numbers(s: Scenario) -> None:
    """A router certificate lists three separate AS numbers.

    The profile asks for "one or more", and no step of validation sets a limit. The key is good for
    each, and not only for the one in its subject name.
    """
    router, asns = specimen(s), (ASN, ASN + 2, ASN + 4)
    s.vary(router, faults.claims(", ".join(f"AS{asn}" for asn in asns)))
    s.expect(router, valid(payloads=keys(router, asns)))


@scenario(MUST, "RFC 8209 §3.1.3.5", "RFC 8209 §3.3", "RFC 3779 §3.2.3.4")
def as_range(s: Scenario) -> None:
    """A router certificate lists a range of three AS numbers.

    Consecutive numbers have to be written as a range. Routers get the key once for each of them,
    both ends included.
    """
    router = specimen(s)
    s.vary(router, faults.claims(f"AS{ASN}-AS{ASN + 2}"))
    s.expect(router, valid(payloads=keys(router, range(ASN, ASN + 3))))


@scenario(OPEN, "RFC 8209 §3.1.3.5")
def huge_as_range(s: Scenario) -> None:
    """A router certificate lists a range of 10,001 AS numbers.

    No RFC sets a limit, yet a few octets could expand to four billion payloads. A validator may
    reject the certificate, but must not output only part of the range.
    """
    router, asns = specimen(s), range(65536, 65536 + 10_001)
    s.vary(router, faults.claims(f"AS{asns[0]}-AS{asns[-1]}"))
    s.expect(router, either(invalid("router.too-many-asns"), valid(payloads=keys(router, asns))))
