"""The CRLDP and AIA extensions, which point to the issuer's CRL and to its certificate."""

from rpki_generator import der, faults, oids, x509
from rpki_scenarios import (
    MUST,
    OPEN,
    Scenario,
    either,
    invalid,
    scenario,
    valid,
)
from rpki_scenarios.cert._parts import DNS_NAME, common_name, critical, instead, located, over_https


@scenario(MUST, "RFC 6487 §4.8.6", "RFC 6487 §7.2")
def crldp_missing(s: Scenario) -> None:
    """A CA certificate has no CRL distribution points.

    A validator can find the CRL through the manifest, but only a self-signed certificate may go
    without the extension.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("cRLDistributionPoints"))
    s.expect(ca, invalid("cert.crldp-missing"))


@scenario(MUST, "RFC 6487 §4.8.6", "RFC 6487 §7.2")
def ee_crldp_missing(s: Scenario) -> None:
    """The EE certificate of a ROA has no CRL distribution points.

    A validator that skips the revocation check when no CRL is named would have a ROA that cannot be
    revoked.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.remove_field("cRLDistributionPoints"))
    s.expect(roa, invalid("cert.crldp-missing"))


@scenario(MUST, "RFC 6487 §4.8.6", "RFC 6487 §7.2")
def crldp_critical(s: Scenario) -> None:
    """The CRL distribution points of a CA certificate are critical.

    RFC 5280 tolerates that. The RPKI profile requires the extension to be non-critical.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, critical("cRLDistributionPoints"))
    s.expect(ca, invalid("cert.crldp-critical"))


@scenario(MUST, "RFC 6487 §4.8.6")
def crldp_with_https_first(s: Scenario) -> None:
    """The distribution point of a CA certificate has an HTTPS URI before its rsync URI.

    Other ways to reach the same CRL may be given. The validator must pick out the rsync URI
    wherever it stands.
    """
    ca = s.ta.ca("ca")
    location = x509.uri(over_https(s, s.ta.crl.uri))
    s.vary(ca, faults.add_field("fullName", "https", location, first=True))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §4.8.6")
def ee_crldp_with_https_last(s: Scenario) -> None:
    """The distribution point of a ROA's EE certificate has an HTTPS URI after its rsync URI.

    There is one distribution point, as there must be. It may hold several URIs.
    """
    roa = s.ta.ca("ca").roa("a")
    s.vary(
        roa.ee, faults.add_field("fullName", "https", x509.uri(over_https(s, roa.issuer.crl.uri)))
    )
    s.expect(roa, valid())


@scenario(MUST, "RFC 6487 §4.8.6", "RFC 6487 §7.2")
def crldp_without_rsync(s: Scenario) -> None:
    """The distribution point of a CA certificate has only an HTTPS URI.

    An rsync URI must be there even when all is fetched over RRDP, since that is how RPKI objects
    are named.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, instead(x509.crl_distribution_points(over_https(s, s.ta.crl.uri))))
    s.expect(ca, invalid("cert.crldp-no-rsync"))


@scenario(MUST, "RFC 6487 §4.8.6", "RFC 6487 §7.2")
def two_distribution_points(s: Scenario) -> None:
    """A CA certificate has two distribution points for the same CRL.

    Alternatives go inside a single distribution point. A second one is forbidden.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.repeat_field("cRLDistributionPoints.point"))
    s.expect(ca, invalid("cert.crldp-form"))


@scenario(MUST, "RFC 6487 §4.8.6", "RFC 6487 §7.2")
def crldp_with_reasons(s: Scenario) -> None:
    """The distribution point of a CA certificate is limited to one reason for revocation.

    A CA has one CRL that covers everything, so the reasons field must be left out.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("reasons", der.implicit(1, der.named_bits(1))))
    s.expect(ca, invalid("cert.crldp-form"))


@scenario(MUST, "RFC 6487 §4.8.6", "RFC 6487 §7.2")
def ee_crldp_with_crl_issuer(s: Scenario) -> None:
    """The distribution point of a ROA's EE certificate names a cRLIssuer.

    The name is that of the CA itself. The field exists for indirect CRLs, which the RPKI does not
    have, and must be left out.
    """
    roa = s.ta.ca("ca").roa("a")
    names = der.sequence(directoryName=der.explicit(4, roa.issuer.subject))
    s.fault(roa.ee, faults.set_field("cRLIssuer", der.implicit(2, names)))
    s.expect(roa, invalid("cert.crldp-form"))


@scenario(MUST, "RFC 6487 §4.8.6", "RFC 6487 §7.2")
def crldp_with_relative_name(s: Scenario) -> None:
    """The distribution point of a CA certificate is a name relative to the CRL's issuer.

    That is the other alternative of the DistributionPointName CHOICE, and holds no URI. Code that
    assumes a fullName reads the wrong type.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("fullName", der.implicit(1, der.set_of([common_name("crl")]))))
    s.expect(ca, invalid("cert.crldp-form"))


@scenario(MUST, "RFC 6487 §4.8.6", "RFC 6487 §7.2")
def crldp_with_dns_name(s: Scenario) -> None:
    """The distribution point of a CA certificate has a DNS name after its rsync URI.

    Every name there must be a URI. A validator that stops at the first rsync URI does not see this
    one.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.add_field("fullName", "dNSName", DNS_NAME))
    s.expect(ca, invalid("cert.crldp-form"))


@scenario(MUST, "RFC 9829 §3.2", "RFC 6487 §4.8.6")
def crldp_names_crl_of_sibling(s: Scenario) -> None:
    """The distribution point of a CA certificate names the CRL of its sibling.

    That CRL is valid, but is not the issuer's. The CRLDP and the issuer's manifest must lead to the
    same CRL.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, instead(x509.crl_distribution_points(s.sibling.crl.uri)))
    s.expect(ca, invalid("cert.crldp-mismatch"))


@scenario(MUST, "RFC 5280 §7.4", "RFC 6487 §4.8.6")
def ee_crldp_in_upper_case(s: Scenario) -> None:
    """The scheme and host of the CRL's URI are in upper case in a ROA's EE certificate.

    Those two parts are put in lower case before URIs are compared, so it names the right CRL.
    """
    roa = s.ta.ca("ca").roa("a")
    location = roa.issuer.crl.uri.replace(s.endpoints.rsync, s.endpoints.rsync.upper())
    s.vary(roa.ee, instead(x509.crl_distribution_points(location)))
    s.expect(roa, valid())


@scenario(MUST, "RFC 6487 §4.8.7", "RFC 6487 §7.2")
def aia_missing(s: Scenario) -> None:
    """A CA certificate has no authority information access.

    A validator that walks down the tree knows the issuer already. The extension is required all the
    same.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("authorityInfoAccess"))
    s.expect(ca, invalid("cert.aia-missing"))


@scenario(MUST, "RFC 6487 §4.8.7", "RFC 6487 §7.2")
def ee_aia_missing(s: Scenario) -> None:
    """The EE certificate of a ROA has no authority information access.

    Whoever holds only the ROA needs this pointer to build its path. Without it the certificate is
    invalid.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.remove_field("authorityInfoAccess"))
    s.expect(roa, invalid("cert.aia-missing"))


@scenario(MUST, "RFC 6487 §4.8.7", "RFC 6487 §7.2")
def aia_critical(s: Scenario) -> None:
    """The authority information access of a CA certificate is critical.

    Both RFC 5280 and the RPKI profile require this extension to be non-critical.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, critical("authorityInfoAccess"))
    s.expect(ca, invalid("cert.aia-critical"))


@scenario(MUST, "RFC 6487 §4.8.7", "RFC 6487 §7.2")
def aia_without_rsync(s: Scenario) -> None:
    """A CA certificate points to its issuer's certificate only over HTTPS.

    The HTTPS URI does serve the trust anchor's certificate, but an rsync URI must be given.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, located("caIssuers", s.ta.url))
    s.expect(ca, invalid("cert.aia-no-rsync"))


@scenario(MUST, "RFC 6487 §4.8.7", "RFC 6487 §7.2")
def ee_aia_with_other_method(s: Scenario) -> None:
    """The authority information access of a ROA's EE certificate has the method OCSP.

    The URI is the right one, but only caIssuers says that the issuer's certificate is there.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.set_field("caIssuers.accessMethod", der.oid("1.3.6.1.5.5.7.48.1")))
    s.expect(roa, invalid("cert.aia-no-rsync"))


@scenario(MUST, "RFC 6487 §4.8.7")
def aia_with_https_first(s: Scenario) -> None:
    """A CA certificate points to its issuer's certificate over HTTPS, and then over rsync.

    Further URIs for the same certificate are allowed, in any order.
    """
    ca = s.ta.ca("ca")
    entry = x509.access(oids.CA_ISSUERS, s.ta.url)
    s.vary(ca, faults.add_field("authorityInfoAccess.value", "https", entry, first=True))
    s.expect(ca, valid())


@scenario(OPEN, "RFC 6487 §4.8.7", "RFC 6487 §7.2")
def aia_points_elsewhere(s: Scenario) -> None:
    """A CA certificate points to a file that is not its issuer's certificate.

    The issuer must give the right URI. But path validation does not use the URI, and it goes out of
    date whenever a certificate higher up moves.
    """
    ca = s.ta.ca("parent").ca("ca")
    s.fault(ca, located("caIssuers", s.sibling.uri))
    s.expect(ca, either(valid("cert.aia-mismatch"), invalid("cert.aia-mismatch")))


@scenario(MUST, "RFC 5280 §4.2.1.6", "RFC 6487 §4.8.7", "RFC 6487 §7.2")
def aia_not_ascii(s: Scenario) -> None:
    """The issuer's URI in a CA certificate has a letter that is not ASCII.

    A URI is an IA5String, in which such letters must be percent-encoded. The certificate has no
    well-formed rsync URI for its issuer.
    """
    ca = s.ta.ca("ca")
    s.fault(
        ca,
        located(
            "caIssuers", s.ta.uri.replace("ta.cer", "t\N{LATIN SMALL LETTER A WITH GRAVE}.cer")
        ),
    )
    s.expect(ca, invalid("cert.uri-syntax"))
