"""Entries, extensions and second CRLs for the CRL scenarios."""

from datetime import UTC, datetime

from rpki_generator import der, faults, x509
from rpki_generator.der import Node
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.crl import Crl
from rpki_scenarios import Scenario, invalid

LONG_AGO = der.time(datetime(2020, 1, 1, tzinfo=UTC))


def entry(serial: int, date: Node = LONG_AGO, extensions: Node | None = None) -> Node:
    return der.sequence(
        userCertificate=der.integer(serial), revocationDate=date, crlEntryExtensions=extensions
    )


def lists(*entries: Node) -> faults.Fault:
    """Make the CRL list exactly these entries, in this order."""
    return faults.set_field("revokedCertificates", der.sequence_of(entries))


def extended(name: str, oid: str, value: Node, *, critical: bool = False) -> faults.Fault:
    return faults.add_extension(x509.extension(name, oid, value, critical=critical))


def signature_algorithm(oid: str) -> list[faults.Fault]:
    """Name this algorithm both inside and outside the signed part."""
    paths = ("signature.algorithm", "signatureAlgorithm.algorithm")
    return [faults.set_field(path, der.oid(oid)) for path in paths]


def rival(s: Scenario, ca: Ca, *changes: faults.Fault) -> Crl:
    """Add a second, well-formed CRL with a higher CRL Number to this CA, outside the twin."""
    crl = s.extra(ca.add(Crl(ca, "rival")))
    s.fault(crl, faults.numbered(1000), *changes)
    return crl


def faulty_crls(s: Scenario, *rules: str, **variants: faults.Fault) -> None:
    """Add a CA for each variant, named after it, whose CRL breaks these rules."""
    for name, fault in variants.items():
        crl = s.ta.ca(name).crl
        s.fault(crl, fault)
        s.expect(crl, invalid(*rules))
