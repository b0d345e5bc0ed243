"""A CRL has exactly two extensions: AKI and CRL Number."""

from rpki_generator import der, faults, x509
from rpki_scenarios import MUST, Scenario, invalid, scenario


@scenario(MUST, "RFC 9829 §3.1", "RFC 6487 §5")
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
