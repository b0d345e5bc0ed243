"""Certificates on their issuer's CRL, and when that takes effect."""

from rpki_generator import faults
from rpki_scenarios import (
    MUST,
    OPEN,
    Scenario,
    either,
    invalid,
    scenario,
    unreached,
    valid,
)


@scenario(MUST, "RFC 6487 §7.2", "RFC 9829 §3.2")
def revoked(s: Scenario) -> None:
    """A CA certificate is on its parent's CRL, and still on its manifest.

    Being on the manifest shows only that the file is published. The CA and everything below it are
    invalid, and its sibling stays valid.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.revoked())
    s.expect(ca, invalid("cert.revoked"))


@scenario(
    MUST,
    "RFC 6487 §7.2",
    "RFC 9286 §6.4",
    reports=(
        "https://github.com/NICMx/FORT-validator/issues/11",
        "https://github.com/lolepezy/rpki-prover/issues/24",
        "https://github.com/NLnetLabs/routinator/pull/438",
    ),
)
def ee_revoked(s: Scenario) -> None:
    """The EE certificate of one of a CA's two ROAs is revoked.

    Both files are present with the right hashes, so the fetch is good. Only the revoked ROA is
    lost.
    """
    ca = s.ta.ca("ca")
    revoked, other = ca.roa("a"), ca.roa("b")
    s.fault(revoked, faults.revoked())
    s.expect(revoked, invalid("cert.revoked"))
    s.expect(other, valid())


@scenario(MUST, "RFC 6487 §7.2", "RFC 5280 §4.1.2.2")
def ee_revoked_with_long_serial(s: Scenario) -> None:
    """A revoked EE certificate has a serial number of 20 octets.

    Such numbers must be handled in the CRL as well as in the certificate, or the revocation is
    missed.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.serial(2**159 - 1), faults.revoked())
    s.expect(roa, invalid("cert.revoked"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 5280 §4.1.2.2")
def serial_ends_like_revoked_one(s: Scenario) -> None:
    """A good EE certificate shares the low 64 bits of its serial number with a revoked one.

    Serial numbers are compared in full. A validator that cuts them down to a machine integer
    revokes both ROAs.
    """
    ca = s.ta.ca("ca")
    revoked, good = ca.roa("a"), ca.roa("b")
    s.fault(revoked, faults.serial(2**64 + 7), faults.revoked())
    s.vary(good, faults.serial(2**65 + 7))
    s.expect(revoked, invalid("cert.revoked"))
    s.expect(good, valid())


@scenario(MUST, "RFC 6487 §7.2", "RFC 6487 §4.2")
def serial_on_crl_of_other_ca(s: Scenario) -> None:
    """The serial number of a ROA's EE certificate is on the CRLs of its CA's parent and sibling.

    A CRL covers only the certificates that its own CA issued, so the ROA is valid.
    """
    roa = s.ta.ca("ca").roa("a")
    s.ta.crl.retire(77)
    s.sibling.crl.retire(77)
    s.vary(roa.ee, faults.serial(77))
    s.expect(roa, valid())


@scenario(MUST, "RFC 6487 §7.2", "RFC 6487 §4.8.6")
def serial_on_own_crl(s: Scenario) -> None:
    """A CA's own CRL lists the serial number of the CA's certificate.

    That entry concerns some certificate that the CA issued. Only the parent can revoke the CA.
    """
    ca = s.ta.ca("ca")
    ca.crl.retire(77)
    s.vary(ca, faults.serial(77))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §7.2", "RFC 9829 §3.2")
def revoked_later(s: Scenario) -> None:
    """A CA that was valid, with a CA below it, is revoked.

    Only the parent's CRL and manifest change. The validator has the whole branch in its cache, and
    must drop all of it.
    """
    ca = s.ta.ca("ca")
    child = ca.ca("child")
    s.step("The parent revokes the CA")
    s.fault(ca, faults.revoked())
    s.expect(ca, invalid("cert.revoked"))
    s.expect(child, unreached())


@scenario(MUST, "RFC 6487 §7.2", "RFC 6488 §3")
def ee_revoked_later(s: Scenario) -> None:
    """A ROA that was valid is revoked, and its file stays as it is.

    A verdict that is cached by the file's hash is now wrong. Revocation must be checked against
    each new CRL.
    """
    roa = s.ta.ca("ca").roa("a")
    s.step("The CA revokes the ROA")
    s.fault(roa, faults.revoked())
    s.expect(roa, invalid("cert.revoked"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 9286 §6.6")
def revoked_while_its_repository_is_down(s: Scenario) -> None:
    """A CA is revoked at the moment that its own manifest disappears.

    After a failed fetch, a validator may fall back on cached objects only if the CA's certificate
    is valid. A CA must not escape revocation by making its publication point unavailable.
    """
    ca = s.ta.ca("ca")
    s.step("The parent revokes the CA, whose manifest is gone")
    s.fault(ca, faults.revoked())
    s.fault(ca.manifest, faults.dropped())
    s.expect(ca, invalid("cert.revoked"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 6487 §4.2")
def revoked_then_reissued(s: Scenario) -> None:
    """A CA is revoked, and then gets a new certificate for the same key.

    Revocation applies to a serial number, not to a key or a file name. With the new certificate the
    CA's unchanged objects are valid again.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.revoked())
    s.expect(ca, invalid("cert.revoked"))
    s.step("The parent issues a new certificate")
    s.mend(ca)
    ca.reissue()
    s.expect(ca, valid())


@scenario(OPEN, "RFC 6487 §7.2", "RFC 5280 §3.3")
def revocation_taken_back(s: Scenario) -> None:
    """The next CRL no longer lists a revoked EE certificate that has yet to expire.

    The issuer must keep the entry. A relying party uses the current CRL, under which the ROA is
    valid, but is not forbidden to remember the earlier revocation.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.revoked())
    s.expect(roa, invalid("cert.revoked"))
    s.step("The entry is dropped from the CRL")
    s.mend(roa)
    s.expect(roa, either(valid(), invalid("cert.revoked")))


@scenario(MUST, "RFC 6487 §4.8.7", "RFC 6481 §2.2")
def reissued(s: Scenario) -> None:
    """A CA certificate is overwritten by a new one, and the old one is revoked.

    This is routine renewal. Key and file name stay, so nothing below needs reissuing, and no
    payload may be lost.
    """
    ca = s.ta.ca("ca")
    ca.ca("child")
    s.step("The parent reissues the certificate")
    ca.reissue()
    s.expect(ca, valid())
