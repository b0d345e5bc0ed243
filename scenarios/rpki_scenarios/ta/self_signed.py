"""What sets a trust anchor's certificate apart from those below it."""

from rpki_generator import faults, x509
from rpki_scenarios import (
    MUST,
    SHOULD,
    Scenario,
    either,
    invalid,
    scenario,
    valid,
)


@scenario(SHOULD, "RFC 8630 §3", "RFC 8630 §2.3")
def bad_signature(s: Scenario) -> None:
    """A trust anchor's certificate has the TAL's key, and is signed with another.

    Only the signature ties the resources and URIs to that key. Without the check, whoever serves
    the file can rewrite them.
    """
    s.fault(s.ta, faults.bad_signature())
    s.expect(s.ta, either(invalid("ta.bad-signature"), valid()))


@scenario(SHOULD, "RFC 8630 §3", "RFC 8630 §2.3")
def not_self_issued(s: Scenario) -> None:
    """The issuer name of a trust anchor's certificate is not its subject name.

    Its own key verifies it, but a self-signed certificate also names itself as its issuer.
    """
    s.fault(s.ta, faults.set_field("issuer", x509.name("stranger")))
    s.expect(s.ta, either(invalid("ta.not-self-issued"), valid()))


@scenario(MUST, "RFC 6487 §4.8.3")
def with_aki(s: Scenario) -> None:
    """A trust anchor's certificate has an authority key identifier equal to its SKI.

    A self-signed certificate may have the extension or go without.
    """
    s.vary(s.ta, faults.add_extension(x509.authority_key_identifier(s.ta.key.identifier)))
    s.expect(s.ta, valid())


@scenario(SHOULD, "RFC 8630 §3", "RFC 6487 §4.8.3")
def aki_names_other_key(s: Scenario) -> None:
    """The authority key identifier of a trust anchor's certificate is not its SKI.

    The extension is optional here, but if present it must name the certificate's own key.
    """
    s.fault(s.ta, faults.add_extension(x509.authority_key_identifier(bytes(range(20)))))
    s.expect(s.ta, either(invalid("ta.aki-mismatch"), valid()))


@scenario(SHOULD, "RFC 8630 §3", "RFC 6487 §4.8.6")
def with_crldp(s: Scenario) -> None:
    """A trust anchor's certificate names its own CRL as a distribution point.

    No CRL can revoke a trust anchor, and a self-signed certificate must omit the extension.
    """
    s.fault(s.ta, faults.add_extension(x509.crl_distribution_points(s.ta.crl.uri)))
    s.expect(s.ta, either(invalid("ta.has-crldp"), valid()))


@scenario(SHOULD, "RFC 8630 §3", "RFC 6487 §4.8.7")
def with_aia(s: Scenario) -> None:
    """A trust anchor's certificate points to itself as its issuer's certificate.

    The URI is correct, but a self-signed certificate must omit the AIA extension.
    """
    s.fault(s.ta, faults.add_extension(x509.authority_info_access(s.ta.uri)))
    s.expect(s.ta, either(invalid("ta.has-aia"), valid()))


@scenario(MUST, "RFC 8630 §2.3")
def serial_on_own_crl(s: Scenario) -> None:
    """A trust anchor's CRL lists the serial number of the anchor's own certificate.

    There is no CRL that can revoke a trust anchor. It is withdrawn by taking its certificate away.
    """
    s.ta.crl.retire(77)
    s.vary(s.ta, faults.serial(77))
    s.expect(s.ta, valid())


@scenario(SHOULD, "RFC 8630 §3", "RFC 8630 §2.3")
def inherits_as_numbers(s: Scenario) -> None:
    """A trust anchor lists its addresses, and inherits its AS numbers.

    A trust anchor has no issuer to inherit from. The certificate is invalid even though its ROA
    needs only the addresses.
    """
    anchor = s.tree.anchor("other", "192.0.2.0/24, AS64496")
    s.fault(anchor, faults.claims("192.0.2.0/24, asn=inherit"))
    s.expect(anchor, either(invalid("ta.inherits"), valid()))


@scenario(SHOULD, "RFC 8630 §3", "RFC 8630 §2.3")
def inherits_addresses(s: Scenario) -> None:
    """A trust anchor inherits its IPv4 addresses.

    A validator that reads this as "unrestricted" gives the anchor the whole address space, and
    accepts its ROA.
    """
    anchor = s.tree.anchor("other", "192.0.2.0/24, AS64496")
    s.fault(anchor, faults.claims("ipv4=inherit, AS64496"))
    s.expect(anchor, either(invalid("ta.inherits"), valid()))


@scenario(SHOULD, "RFC 8630 §3", "RFC 8630 §2.3")
def inherits_ipv6(s: Scenario) -> None:
    """A trust anchor lists its IPv4 addresses, and inherits its IPv6 addresses.

    Both families are in one extension, so a check of only its first entry misses this.
    """
    anchor = s.tree.anchor("other", "192.0.2.0/24, 2001:db8:ffff::/48, AS64496")
    s.fault(anchor, faults.claims("192.0.2.0/24, ipv6=inherit, AS64496"))
    s.expect(anchor, either(invalid("ta.inherits"), valid()))


@scenario(MUST, "RFC 8630 §2.3")
def holds_everything(s: Scenario) -> None:
    """A trust anchor holds all addresses and all AS numbers.

    So do the trust anchors of the five RIRs. Each prefix is an empty BIT STRING, and the resources
    overlap those of the scenario's other trust anchor.
    """
    s.vary(s.ta, faults.claims("0.0.0.0/0, ::/0, AS0-AS4294967295"))
    s.expect(s.ta, valid())


@scenario(MUST, "RFC 8630 §2.3", "RFC 6487 §4.8.10")
def holds_no_ipv4(s: Scenario) -> None:
    """A trust anchor holds an IPv6 prefix and an AS number, and no IPv4 addresses.

    Its resources must not be empty, but need not be of every kind.
    """
    anchor = s.tree.anchor("other", "192.0.2.0/24, 2001:db8:ffff::/48, AS64496")
    anchor.roa("a", "2001:db8:ffff::/48")
    s.vary(anchor, faults.claims("2001:db8:ffff::/48, AS64496"))
    s.expect(anchor, valid())


@scenario(SHOULD, "RFC 8630 §3", "RFC 8630 §2.3")
def without_resources(s: Scenario) -> None:
    """A trust anchor's certificate has neither resource extension.

    A trust anchor must hold some resources. A validator that reads the missing extensions as "no
    limit" accepts everything below it.
    """
    s.fault(s.ta, faults.remove_field("ipAddrBlocks"), faults.remove_field("autonomousSysIds"))
    s.expect(s.ta, either(invalid("resources.missing"), valid()))
