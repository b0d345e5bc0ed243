"""A CRL has exactly two extensions: AKI and CRL Number."""

from rpki_generator import der, faults, x509
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.crl._parts import extended


@scenario(MUST, "RFC 9829 §3.1", "RFC 6487 §5", "RFC 8897 §3.3", "RFC 6487 §9")
def extra_extension(s: Scenario) -> None:
    """A CRL carries a third extension.

    Only AKI and CRL Number are allowed. Without a usable CRL the manifest cannot be
    validated, so the CA loses all that it publishes.
    """
    ca = s.ta.ca("ca")
    ca.roa("a")
    names = der.sequence(name=x509.uri("https://ca.example/"))
    s.fault(ca.crl, faults.add_extension(x509.extension("issuerAltName", "2.5.29.18", names)))
    s.expect(ca.crl, invalid("crl.extra-extension"))


@scenario(MUST, "RFC 5280 §5.2", "RFC 9829 §3.1")
def unknown_critical_extension(s: Scenario) -> None:
    """A CRL has a critical extension that nobody knows.

    Even outside the RPKI such a CRL must not be used, since the extension may change its meaning.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, extended("unknown", "2.999.1", der.NULL, critical=True))
    s.expect(ca.crl, invalid("crl.extra-extension"))


@scenario(MUST, "RFC 6487 §5", "RFC 9829 §3.1", "RFC 8897 §3.3", "RFC 6487 §9")
def delta(s: Scenario) -> None:
    """A CA's only CRL is a delta CRL.

    It lists only what changed since another CRL. Treating it as complete would make all
    certificates that were revoked earlier valid again.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, extended("deltaCRLIndicator", "2.5.29.27", der.integer(0), critical=True))
    s.expect(ca.crl, invalid("crl.extra-extension"))


@scenario(MUST, "RFC 6487 §5", "RFC 9829 §3.1", "RFC 8897 §3.3", "RFC 6487 §9")
def indirect(s: Scenario) -> None:
    """A CRL declares itself indirect.

    An indirect CRL may revoke certificates of other issuers. General X.509 libraries know the
    extension, but in the RPKI a CA's CRL covers only what that CA issued.
    """
    ca = s.ta.ca("ca")
    point = der.sequence(indirectCRL=der.implicit(4, der.TRUE))
    s.fault(ca.crl, extended("issuingDistributionPoint", "2.5.29.28", point, critical=True))
    s.expect(ca.crl, invalid("crl.extra-extension"))


@scenario(MUST, "RFC 6487 §5", "RFC 9829 §3.1", "RFC 8897 §3.3", "RFC 6487 §9")
def partial_scope(s: Scenario) -> None:
    """A CRL declares that it covers only end-entity certificates.

    This CA has issued no other kind, so plain X.509 validation succeeds. But an RPKI CRL covers all
    that its CA issues, and has no extension to limit its scope.
    """
    ca = s.ta.ca("ca")
    point = der.sequence(onlyContainsUserCerts=der.implicit(1, der.TRUE))
    s.fault(ca.crl, extended("issuingDistributionPoint", "2.5.29.28", point, critical=True))
    s.expect(ca.crl, invalid("crl.extra-extension"))


@scenario(MUST, "RFC 9829 §3.1", "RFC 8897 §3.3", "RFC 6487 §9")
def no_extensions(s: Scenario) -> None:
    """A version 2 CRL has no crlExtensions field.

    The ASN.1 makes the field optional, and a validator that only checks each extension it finds
    then checks nothing.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.remove_field("extensions"))
    s.expect(ca.crl, invalid("crl.aki-missing", "crl.number-missing"))


@scenario(MUST, "RFC 9829 §3.1", "RFC 5280 §5.2")
def extensions_reversed(s: Scenario) -> None:
    """A CRL has its CRL Number before its AKI.

    Most CAs write them the other way round, but no order is prescribed.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.crl, faults.reverse_fields("extensions.value"))
    s.expect(ca.crl, valid())


@scenario(MUST, "RFC 9829 §3.1", "RFC 8897 §3.3")
def aki_absent(s: Scenario) -> None:
    """A CRL has no authority key identifier.

    The manifest already says whose CRL this is, yet a relying party must process the AKI.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.remove_field("authorityKeyIdentifier"))
    s.expect(ca.crl, invalid("crl.aki-missing"))


@scenario(MUST, "RFC 9829 §3.1", "RFC 6487 §9")
def aki_twice(s: Scenario) -> None:
    """A CRL has its authority key identifier twice.

    Only the two allowed kinds of extension are present, but the CRL has three extensions and must
    have exactly two.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.repeat_field("authorityKeyIdentifier"))
    s.expect(ca.crl, invalid("crl.duplicate-extension"))


@scenario(MUST, "RFC 9829 §3.1", "RFC 5280 §5.2.1")
def aki_mismatch(s: Scenario) -> None:
    """A CRL's AKI names the sibling CA's key, though its own CA signed it.

    The signature verifies, so only a validator that processes the AKI, as it must, sees this.
    """
    ca = s.ta.ca("ca")
    other = der.implicit(0, der.octets(s.sibling.key.identifier))
    s.fault(ca.crl, faults.set_field("keyIdentifier", other))
    s.expect(ca.crl, invalid("crl.aki-mismatch"))


@scenario(MUST, "RFC 5280 §5.2.1", "RFC 9829 §3.1")
def aki_without_key_identifier(s: Scenario) -> None:
    """A CRL's AKI is an empty SEQUENCE.

    All its fields are optional to a parser. A CRL must name its issuer's key by identifier.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.remove_field("keyIdentifier"))
    s.expect(ca.crl, invalid("crl.aki-form"))


@scenario(OPEN, "RFC 5280 §5.2.1", "RFC 6487 §4.8.3", "RFC 8897 §3.3")
def aki_with_issuer_and_serial(s: Scenario) -> None:
    """A CRL's AKI gives the issuer and serial number of the CA's certificate as well as its key.

    RFC 6487 forbids these fields in certificates. It does not repeat that for CRLs, although
    RFC 8897 reads it so.
    """
    ca = s.ta.ca("ca")
    names = der.implicit(1, der.sequence(directoryName=der.explicit(4, s.ta.subject)))
    s.fault(
        ca.crl,
        faults.set_field("authorityCertIssuer", names),
        faults.set_field("authorityCertSerialNumber", der.implicit(2, der.integer(ca.serial))),
    )
    s.expect(ca.crl, either(invalid("crl.aki-form"), valid()))


@scenario(OPEN, "RFC 5280 §4.2.1.1", "RFC 9829 §3.1")
def aki_critical(s: Scenario) -> None:
    """A CRL's AKI is marked critical.

    The CA must not do that. But a relying party is told to check criticality only on the CRL
    Number, and the AKI is an extension that it understands.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.set_field("authorityKeyIdentifier.critical", der.TRUE))
    s.expect(ca.crl, either(invalid("crl.aki-critical"), valid()))
