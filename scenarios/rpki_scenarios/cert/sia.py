"""Subject information access: where a CA publishes, and where a signed object is published."""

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
from rpki_scenarios.cert._parts import (
    DNS_NAME,
    PRIVATE_OID,
    critical,
    located,
    over_https,
    sia_entry,
)


@scenario(MUST, "RFC 6487 §4.8.8.1", "RFC 6487 §7.2")
def sia_missing(s: Scenario) -> None:
    """A CA certificate has no subject information access.

    Nothing says where the CA publishes. The certificate is invalid, and its sibling must not be
    affected.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("subjectInfoAccess"))
    s.expect(ca, invalid("cert.sia-missing"))


@scenario(MUST, "RFC 6487 §4.8.8.1", "RFC 6487 §7.2")
def sia_critical(s: Scenario) -> None:
    """The subject information access of a CA certificate is critical.

    Every validator understands the extension, but it must be marked non-critical.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, critical("subjectInfoAccess"))
    s.expect(ca, invalid("cert.sia-critical"))


@scenario(MUST, "RFC 6487 §4.8.8.1", "RFC 6487 §7.2")
def sia_without_repository(s: Scenario) -> None:
    """A CA certificate names its manifest, and no caRepository.

    The directory could be guessed from the manifest's URI, but both entries are required.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("caRepository"))
    s.expect(ca, invalid("cert.sia-no-repository"))


@scenario(MUST, "RFC 6487 §4.8.8.1", "RFC 6487 §7.2")
def sia_repository_without_rsync(s: Scenario) -> None:
    """The only caRepository of a CA certificate is an HTTPS URI.

    One must be an rsync URI, whichever transport the validator uses.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, located("caRepository", over_https(s, ca.directory)))
    s.expect(ca, invalid("cert.sia-no-repository"))


@scenario(MUST, "RFC 6487 §4.8.8.1", "RFC 6487 §7.2")
def sia_without_manifest(s: Scenario) -> None:
    """A CA certificate names its directory, and no manifest.

    The directory holds a good manifest, but a validator must not search for one.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("rpkiManifest"))
    s.expect(ca, invalid("cert.sia-no-manifest"))


@scenario(MUST, "RFC 6487 §4.8.8.1", "RFC 6487 §7.2")
def sia_manifest_without_rsync(s: Scenario) -> None:
    """The only rpkiManifest of a CA certificate is an HTTPS URI.

    Other schemes may be given beside an rsync URI, never in its place.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, located("rpkiManifest", over_https(s, ca.manifest.uri)))
    s.expect(ca, invalid("cert.sia-no-manifest"))


@scenario(MUST, "RFC 6487 §4.8.8.1")
def sia_with_https_repository_first(s: Scenario) -> None:
    """A CA certificate gives an HTTPS URI for its directory before the rsync URI.

    The order states the CA's preference. A validator that cannot use the first goes on to the next.
    """
    # Alone in its repository, so that the outcome cannot depend on which CA is met first.
    ca = s.ta.ca("ca", repository=s.tree.repository("own"))
    s.vary(ca, sia_entry(oids.CA_REPOSITORY, over_https(s, ca.directory), first=True))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §4.8.8.1")
def sia_with_https_manifest_last(s: Scenario) -> None:
    """A CA certificate gives an HTTPS URI for its manifest after the rsync URI.

    Further ways to reach the same manifest are allowed. The later entry must not displace the
    earlier.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, sia_entry(oids.RPKI_MANIFEST, over_https(s, ca.manifest.uri)))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §4.8.8.1")
def sia_in_reverse_order(s: Scenario) -> None:
    """A CA certificate names its manifest before its directory.

    Order matters only among entries with the same access method. A parser that checks the manifest
    URI as soon as it reads it does not yet know the directory.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, faults.reverse_fields("subjectInfoAccess.value"))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §4.8.8.1", "RFC 5781 §2")
def sia_repository_without_slash(s: Scenario) -> None:
    """The caRepository URI of a CA certificate does not end in a slash.

    It names the directory all the same. A validator that just appends file names to it looks in the
    wrong place.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, located("caRepository", ca.directory.removesuffix("/")))
    s.expect(ca, valid())


@scenario(MUST, "RFC 9286 §6.1", "RFC 9286 §6.4", "RFC 6487 §4.8.8.1")
def sia_manifest_outside_repository(s: Scenario) -> None:
    """The manifest of a CA is not in the directory that its certificate names.

    The manifest and its files must be in the caRepository directory, and here that is empty.
    Whether a validator rejects the certificate or fails the fetch, it must use nothing from this
    CA.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, located("caRepository", s.repo.uri + "elsewhere/"))
    s.expect(ca, invalid("cert.sia-manifest-outside-repository"))


@scenario(OPEN, "RFC 6481 §2.2", "RFC 6487 §4.8.8.1")
def sia_manifest_without_mft(s: Scenario) -> None:
    """A CA's manifest is called ca.bin, and its certificate says so.

    The issuer must end the name in .mft. A relying party is led to the file by the URI, and is not
    told to check the ending.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest, faults.file_name("ca.bin"))
    s.expect(ca, either(invalid("cert.sia-manifest-name"), valid()))


@scenario(OPEN, "RFC 8182 §3.2")
def sia_notify_over_http(s: Scenario) -> None:
    """The rpkiNotify URI of a CA certificate is plain HTTP.

    The CA must give an HTTPS URI. A relying party may reject the certificate, or ignore the entry
    and fetch the files in another way.
    """
    ca = s.ta.ca("ca")
    location = f"{s.endpoints.http}/{s.repo.name}/notification.xml"
    s.fault(ca, faults.set_field("rpkiNotify", x509.access(oids.RPKI_NOTIFY, location)))
    s.expect(ca, either(invalid("cert.sia-notify-not-https"), valid()))


@scenario(OPEN, "RFC 6487 §4.8.8.1", "RFC 6487 §4")
def sia_with_unknown_method(s: Scenario) -> None:
    """The subject information access of a CA certificate has an entry of an unknown method.

    Other access methods are explicitly forbidden only in EE certificates, and RRDP's rpkiNotify was
    itself added as a new method. But the profile also forbids whatever it does not list.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, sia_entry(PRIVATE_OID, over_https(s, ca.directory)))
    s.expect(ca, either(valid("cert.sia-unknown-method"), invalid("cert.sia-unknown-method")))


@scenario(OPEN, "RFC 6487 §4.8.8.1")
def sia_with_dns_name(s: Scenario) -> None:
    """A CA certificate has a second caRepository, which is a DNS name.

    The profile describes further entries as URIs, and does not mention other name forms. Code that
    reads every location as a URI must at least not crash.
    """
    ca = s.ta.ca("ca")
    entry = der.sequence(accessMethod=der.oid(oids.CA_REPOSITORY), accessLocation=DNS_NAME)
    s.fault(ca, faults.add_field("subjectInfoAccess.value", "dNSName", entry))
    s.expect(ca, either(valid("cert.location-not-uri"), invalid("cert.location-not-uri")))


@scenario(MUST, "RFC 6487 §4.8.8.1", "RFC 9286 §6.2")
def sia_moves(s: Scenario) -> None:
    """A CA keeps its key, and moves to another repository.

    Its parent reissues the certificate with new URIs. The validator must follow them, and so find
    the ROA that was added there.
    """
    ca = s.ta.ca("ca")
    ca.roa("a")
    s.step("The CA publishes in another repository")
    ca.repository = s.tree.repository("new")
    ca.directory = f"{ca.repository.uri}ca/"
    ca.reissue()
    ca.reissue_products()
    s.expect(ca.roa("b"), valid())


@scenario(MUST, "RFC 6487 §4.8.8.2", "RFC 6487 §7.2")
def ee_sia_missing(s: Scenario) -> None:
    """The EE certificate of a ROA has no subject information access.

    The validator already has the ROA and needs no pointer to it, but the extension must be present.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.remove_field("subjectInfoAccess"))
    s.expect(roa, invalid("cert.sia-missing"))


@scenario(MUST, "RFC 6487 §4.8.8.2", "RFC 6487 §7.2")
def ee_sia_critical(s: Scenario) -> None:
    """The subject information access of a ROA's EE certificate is critical.

    It must be marked non-critical, as in a CA certificate.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, critical("subjectInfoAccess"))
    s.expect(roa, invalid("cert.sia-critical"))


@scenario(MUST, "RFC 6487 §4.8.8.2", "RFC 6487 §7.2")
def ee_sia_without_rsync(s: Scenario) -> None:
    """The only signedObject of a ROA's EE certificate is an HTTPS URI.

    An rsync URI for the object must be among the entries.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, located("signedObject", over_https(s, roa.uri)))
    s.expect(roa, invalid("cert.sia-no-signed-object"))


@scenario(MUST, "RFC 6487 §4.8.8.2")
def ee_sia_with_https_first(s: Scenario) -> None:
    """The EE certificate of a ROA gives an HTTPS URI for the ROA before the rsync URI.

    Further signedObject entries for the same object are allowed, in the order that the issuer
    prefers.
    """
    roa = s.ta.ca("ca").roa("a")
    s.vary(roa.ee, sia_entry(oids.SIGNED_OBJECT, over_https(s, roa.uri), first=True))
    s.expect(roa, valid())


@scenario(MUST, "RFC 6487 §4.8.8.2", "RFC 6487 §7.2")
def ee_sia_with_repository(s: Scenario) -> None:
    """The EE certificate of a ROA has a caRepository beside its signedObject.

    An EE certificate must use no other access method than signedObject.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, sia_entry(oids.CA_REPOSITORY, roa.issuer.directory))
    s.expect(roa, invalid("cert.sia-forbidden-method"))


@scenario(OPEN, "RFC 6487 §4.8.8.2", "RFC 8182 §3.2")
def ee_sia_with_notify(s: Scenario) -> None:
    """The EE certificate of a ROA has an rpkiNotify beside its signedObject.

    RFC 6487 forbids other access methods here. RFC 8182 tells CAs to put rpkiNotify in the resource
    certificates that they produce, and real CAs have taken that to include EE certificates.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, sia_entry(oids.RPKI_NOTIFY, s.repo.notification.url))
    s.expect(roa, either(valid("cert.sia-notify-in-ee"), invalid("cert.sia-notify-in-ee")))


@scenario(OPEN, "RFC 6487 §4.8.8.2", "RFC 9981 §4")
def ee_sia_names_other_file(s: Scenario) -> None:
    """The EE certificate of a ROA points to another file than the ROA.

    The URI is meant to lead to the object. Relying parties are told to compare the two only for
    manifests.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, located("signedObject", roa.issuer.directory + "other.roa"))
    s.expect(roa, either(valid("cert.sia-object-mismatch"), invalid("cert.sia-object-mismatch")))


@scenario(MUST, "RFC 5280 §4.2.1.6", "RFC 6487 §4.8.8.2", "RFC 6487 §7.2")
def ee_sia_with_nul(s: Scenario) -> None:
    """The signedObject URI of a ROA's EE certificate goes on after a NUL character.

    No URI has such a character. Code that reads it as a C string sees only the ROA's true location.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, located("signedObject", roa.uri + "\0.roa"))
    s.expect(roa, invalid("cert.uri-syntax"))
