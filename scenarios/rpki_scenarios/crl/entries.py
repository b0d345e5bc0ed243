"""The list of revoked certificates, and how a serial number is found in it."""

from datetime import timedelta

from rpki_generator import der, faults, x509
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.crl._parts import entry, lists


@scenario(MUST, "RFC 6487 §5", "RFC 8897 §3.3", "RFC 6487 §9")
def entry_with_reason(s: Scenario) -> None:
    """A CRL entry has a reason code.

    Other PKIs recommend one. In the RPKI an entry is a serial number and a date and nothing
    else, so the CRL is invalid even though the entry concerns nothing that is published.
    """
    ca = s.ta.ca("ca")
    superseded = x509.extension("reasonCode", "2.5.29.21", der.Node(0x0A, b"\x04"))
    s.fault(ca.crl, lists(entry(5, extensions=der.sequence_of([superseded.node]))))
    s.expect(ca.crl, invalid("crl.entry-extension"))


@scenario(MUST, "RFC 5280 §5.3", "RFC 6487 §5")
def entry_with_critical_extension(s: Scenario) -> None:
    """The last entry of a CRL has an unknown critical extension.

    The CRL must then not be used for any certificate, not only for the one in that entry.
    """
    ca = s.ta.ca("ca")
    unknown = x509.extension("unknown", "2.999.1", der.NULL, critical=True)
    s.fault(ca.crl, lists(entry(5), entry(6, extensions=der.sequence_of([unknown.node]))))
    s.expect(ca.crl, invalid("crl.entry-extension"))


@scenario(MUST, "RFC 6487 §5", "RFC 5280 §5.1", "RFC 6487 §9")
def entry_without_date(s: Scenario) -> None:
    """A CRL entry has no revocationDate.

    Validation has no use for the date, but the syntax requires it.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, lists(der.sequence(userCertificate=der.integer(5))))
    s.expect(ca.crl, invalid("crl.malformed"))


@scenario(OPEN, "RFC 5280 §5.1.2.6", "RFC 5280 §5.1.2.4")
def revocation_date_generalized(s: Scenario) -> None:
    """A revocationDate before 2050 is written as GeneralizedTime.

    It follows the rule for thisUpdate: the CA must use UTCTime, while applications must be able
    to process either type.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, lists(entry(5, der.generalized_time(ca.crl.this_update))))
    s.expect(ca.crl, either(invalid("crl.time-encoding"), valid()))


@scenario(OPEN, "RFC 5280 §5.1.2.6")
def empty_list(s: Scenario) -> None:
    """A CRL that revokes nothing has an empty list instead of none.

    The CA must leave the field out. But the ASN.1 allows an empty list, and its meaning is clear.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, lists())
    s.expect(ca.crl, either(valid("crl.empty-list"), invalid("crl.empty-list")))


@scenario(OPEN, "RFC 5280 §5.1.2.6", "RFC 9829 §3.2")
def duplicate_entry(s: Scenario) -> None:
    """A CRL lists a ROA's serial number twice.

    No RFC says how to treat a duplicate entry. The ROA is invalid whether or not the CRL is
    accepted.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("revoked")
    ca.roa("a")
    s.fault(ca.crl, lists(entry(roa.serial), entry(roa.serial)))
    s.expect(ca.crl, either(valid("crl.duplicate-entry"), invalid("crl.duplicate-entry")))
    s.expect(roa, invalid("cert.revoked"))


@scenario(OPEN, "RFC 5280 §4.1.2.2", "RFC 5280 §5.1.2.6")
def negative_serial(s: Scenario) -> None:
    """A CRL lists the negative of a ROA's serial number.

    No certificate may have a negative serial number, though certificate users are asked to handle
    one gracefully. If the CRL is accepted, it does not revoke the ROA.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(ca.crl, lists(entry(-roa.serial)))
    s.expect(ca.crl, either(valid("crl.entry-serial"), invalid("crl.entry-serial")))


@scenario(MUST, "RFC 9829 §3.2", "RFC 5280 §5.1.2.6")
def unsorted_entries(s: Scenario) -> None:
    """A CRL's entries are in no order, and the first revokes a ROA.

    No order is prescribed. A binary search of the list as it stands misses the ROA.
    """
    ca = s.ta.ca("ca")
    roa, other = ca.roa("revoked"), ca.roa("a")
    s.vary(ca.crl, lists(*map(entry, (roa.serial, 3, 9, 4, 8, 5, 7))))
    s.expect(ca.crl, valid())
    s.expect(roa, invalid("cert.revoked"))
    s.expect(other, valid())


@scenario(MUST, "RFC 9829 §3.2", "RFC 6487 §5")
def long_list(s: Scenario) -> None:
    """A CRL has 5,000 entries, and the last revokes a ROA.

    Busy CAs have such lists. This one is over 65,535 octets, so its DER lengths take three octets
    each.
    """
    ca = s.ta.ca("ca")
    roa, other = ca.roa("revoked"), ca.roa("a")
    s.vary(ca.crl, lists(*map(entry, (*range(1, 5000), roa.serial))))
    s.expect(ca.crl, valid())
    s.expect(roa, invalid("cert.revoked"))
    s.expect(other, valid())


@scenario(MUST, "RFC 5280 §4.1.2.2", "RFC 9829 §3.2")
def long_serials(s: Scenario) -> None:
    """A CRL lists a serial number of 20 octets, and two other ROAs differ from it at either end.

    Serial numbers are compared in full. Cutting them to a machine word, or rounding them to a
    float, revokes a ROA that is not listed.
    """
    ca = s.ta.ca("ca")
    listed = 2**158 + 2**32
    roa, high, low = ca.roa("revoked"), ca.roa("high"), ca.roa("low")
    s.vary(roa, faults.serial(listed))
    s.vary(high, faults.serial(listed + 2**157))
    s.vary(low, faults.serial(listed + 1))
    s.fault(roa, faults.revoked())
    s.expect(roa, invalid("cert.revoked"))
    s.expect(high, valid())
    s.expect(low, valid())


@scenario(MUST, "RFC 9829 §3.2", "RFC 5280 §5.1.2.6")
def serial_of_another_issuer(s: Scenario) -> None:
    """A CA's CRL lists the serial numbers of its own certificate and of its child's ROA.

    Serial numbers are unique only for one issuer, and this CA issued neither. A validator that
    pools the CRLs along a path revokes them both.
    """
    ca = s.ta.ca("ca")
    roa = ca.ca("child").roa("a")
    s.vary(ca.crl, lists(*map(entry, sorted((ca.serial, roa.serial)))))
    s.expect(ca, valid())
    s.expect(roa, valid())


@scenario(MUST, "RFC 9829 §3.2", "RFC 5280 §6.3.3")
def revocation_date_tomorrow(s: Scenario) -> None:
    """A CRL says that a ROA will have been revoked tomorrow.

    A certificate is revoked by being listed, and validation never reads the date. Rejecting the CRL
    because of the date would needlessly invalidate the CA's other ROA.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("revoked")
    ca.roa("a")
    s.fault(ca.crl, lists(entry(roa.serial, der.time(s.now + timedelta(days=1)))))
    s.expect(roa, invalid("cert.revoked"))
