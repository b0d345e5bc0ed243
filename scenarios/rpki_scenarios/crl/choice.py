"""Which CRL counts: the one that both the manifest and the certificate point to."""

from rpki_generator import faults, x509
from rpki_scenarios import (
    MUST,
    OPEN,
    Scenario,
    either,
    invalid,
    scenario,
    unlisted,
    unreached,
    valid,
)
from rpki_scenarios.crl._parts import entry, lists, rival


def _points_to(uri: str) -> faults.Fault:
    return faults.set_field("cRLDistributionPoints.uri", x509.uri(uri))


@scenario(MUST, "RFC 9286 §6", "RFC 9829 §3.2")
def not_on_manifest(s: Scenario) -> None:
    """A good CRL lies where the certificates say, but the manifest does not list it.

    Without a manifest entry, nothing shows that the CRL is the latest. It counts as missing, and
    the fetch has failed.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.unlisted())
    s.expect(ca.manifest, invalid("manifest.no-crl"))


@scenario(MUST, "RFC 9286 §6", "RFC 9286 §6.6")
def leaves_manifest(s: Scenario) -> None:
    """A new manifest lists one more ROA and no CRL, while the last CRL is still in the cache.

    The cached CRL belongs to the old manifest and cannot be used with the new one. The fetch has
    failed.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old")
    s.step("The next manifest lists no CRL")
    new = ca.roa("new")
    s.fault(ca.crl, faults.unlisted(), faults.old_copy())
    s.expect(ca.manifest, invalid("manifest.no-crl"))
    s.expect(old, valid())
    s.expect(new, unreached())


@scenario(OPEN, "RFC 9829 §1", "RFC 9829 §2", "RFC 6481 §2.2")
def two_on_manifest(s: Scenario) -> None:
    """A manifest lists a second CRL, which has a higher number and revokes a ROA.

    A well-formed manifest lists one CRL, so this manifest may be rejected. Otherwise the CRL that
    the certificates point to applies, and both of the CA's ROAs are valid.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    ca.roa("neighbour")
    rival(s, ca, lists(entry(roa.serial)))
    s.expect(ca.manifest, either(invalid("manifest.several-crls"), valid()))


@scenario(OPEN, "RFC 9829 §2", "RFC 9829 §3.2", "RFC 6481 §2.2")
def second_hides_revocation(s: Scenario) -> None:
    """A ROA is revoked on the CRL that it points to, but not on a second one on the manifest.

    The manifest may be rejected for listing two CRLs. If it is accepted, the second CRL is ignored
    despite its higher number, and the ROA stays revoked.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("revoked")
    ca.roa("neighbour")
    s.fault(ca.crl, lists(entry(roa.serial)))
    rival(s, ca)
    s.expect(ca.manifest, either(invalid("manifest.several-crls"), valid()))
    s.expect(roa, invalid("cert.revoked"))


@scenario(MUST, "RFC 9829 §3.2", "RFC 9286 §6")
def unlisted_with_higher_number(s: Scenario) -> None:
    """Beside the listed CRL lies an unlisted one, which has a higher number and revokes a ROA.

    Before RFC 9829 the highest number won. Now a CRL that is not on the manifest has no effect.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.expect(rival(s, ca, lists(entry(roa.serial)), faults.unlisted()), unlisted())
    s.expect(roa, valid())


@scenario(MUST, "RFC 9829 §3.2", "RFC 9829 §2", "RFC 6487 §4.8.6")
def roa_points_to_unlisted(s: Scenario) -> None:
    """A ROA's EE certificate points to a good CRL of its CA, but not to the listed one.

    The CRL that counts is the one that both the manifest and the certificate name. For this ROA
    there is none, although neither CRL revokes it.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(roa.ee, _points_to(rival(s, ca, faults.unlisted()).uri))
    s.expect(roa, invalid("cert.crldp-mismatch"))


@scenario(MUST, "RFC 9829 §3.2", "RFC 6487 §4.8.6")
def ca_points_to_wrong_issuer(s: Scenario) -> None:
    """A CA certificate points to its own CRL instead of its issuer's.

    That CRL exists and is good, but it would leave the CA to decide on its own revocation.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, _points_to(ca.crl.uri))
    s.expect(ca, invalid("cert.crldp-mismatch"))


@scenario(MUST, "RFC 9829 §3.2", "RFC 6487 §4.8.6")
def same_name_in_other_directory(s: Scenario) -> None:
    """A ROA's EE certificate points to the right CRL name in a directory that does not exist.

    A validator that compares only the URI's file name with the manifest entry sees a match.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.fault(roa.ee, _points_to(f"{s.repo.uri}elsewhere/{ca.crl.file_name}"))
    s.expect(roa, invalid("cert.crldp-mismatch"))


@scenario(MUST, "RFC 9829 §3.2", "RFC 9286 §6.2")
def manifest_points_to_absent(s: Scenario) -> None:
    """A manifest's EE certificate points to a CRL that does not exist, and not to the listed one.

    Validators find the CRL for a manifest in a separate step. There too the CRLDP must name the
    listed CRL, so the manifest is invalid.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.ee, _points_to(f"{ca.directory}absent.crl"))
    s.expect(ca.manifest, invalid("cert.crldp-mismatch"))


@scenario(MUST, "RFC 9829 §2", "RFC 6481 §2.2")
def renamed(s: Scenario) -> None:
    """A CA gives its CRL a new name, and reissues all its certificates to match.

    The CRL's name need not resemble the manifest's, nor stay the same. A ROA added at the same time
    shows whether the validator accepted the update.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old")
    s.step("The CRL has another name")
    s.vary(ca.crl, faults.file_name("Revocations_2.crl"))
    new = ca.roa("new")
    s.expect(old, valid())
    s.expect(new, valid())


@scenario(MUST, "RFC 9829 §3.2", "RFC 6487 §4.8.6", "RFC 9286 §6.2")
def manifest_points_to_no_own_crl(s: Scenario) -> None:
    """The EE certificates of three manifests name no CRL, the sibling's CRL, and a ROA.

    Each manifest lists its CA's good CRL. But its own CRLDP must name that CRL too, so each
    manifest is invalid.
    """
    none, sibling, roa = map(s.ta.ca, ("none", "foreign", "roa"))
    s.fault(none.manifest.ee, faults.remove_field("cRLDistributionPoints"))
    s.expect(none.manifest, invalid("cert.crldp-missing"))
    for ca, uri in (sibling, s.sibling.crl.uri), (roa, roa.roa("a").uri):
        s.fault(ca.manifest.ee, _points_to(uri))
        s.expect(ca.manifest, invalid("cert.crldp-mismatch"))
