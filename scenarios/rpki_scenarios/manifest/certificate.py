"""What RFC 9286 and RFC 9981 require of a manifest's EE certificate, and what they tolerate."""

from datetime import timedelta

from rpki_generator import faults
from rpki_scenarios import MUST, Scenario, invalid, scenario, unreached, valid
from rpki_scenarios.manifest._parts import signed_object_at

_EXPLICIT_REPORTS = ("https://github.com/RIPE-NCC/rpki-commons/pull/83",)
_OVERRUN_REPORTS = (
    "https://github.com/dragonresearch/rpki.net/issues/674",
    "https://github.com/dragonresearch/rpki.net/issues/663",
)


@scenario(MUST, "RFC 9286 §5.1", reports=_EXPLICIT_REPORTS)
def ee_lists_resources(s: Scenario) -> None:
    """A manifest's EE certificate spells out its CA's resources instead of inheriting them.

    Nothing is overclaimed. But the certificate has to inherit, and the RFC adds that relying
    parties are required to verify this.
    """
    ca = s.ta.ca("ca", "192.0.2.0/24, AS64500")
    s.fault(ca.manifest, faults.claims("192.0.2.0/24, AS64500"))
    s.expect(ca.manifest, invalid("manifest.ee-not-inherit"))


@scenario(MUST, "RFC 9286 §5.1")
def ee_lists_only_as_numbers(s: Scenario) -> None:
    """A manifest's EE certificate inherits its addresses, and spells out an AS number.

    Every kind of resource has to be inherited. It is not enough that one is.
    """
    ca = s.ta.ca("ca", "192.0.2.0/24, AS64500")
    s.fault(ca.manifest, faults.claims("ipv4=inherit, AS64500"))
    s.expect(ca.manifest, invalid("manifest.ee-not-inherit"))


@scenario(MUST, "RFC 6487 §4.8.10", "RFC 6487 §4.8.11", "RFC 9286 §5.1", "RFC 6488 §3")
def ee_with_one_extension(s: Scenario) -> None:
    """One manifest's EE certificate has only the IP extension, and another's only the AS extension.

    Both say ``inherit``, as they must. A resource certificate needs either extension or both, and
    RFC 9286 does not ask for more. Published manifests usually have both, so a validator may have
    come to rely on that.
    """
    for name, inherited in (("addresses", "ipv4=inherit, ipv6=inherit"), ("as", "asn=inherit")):
        ca = s.ta.ca(name)
        s.vary(ca.manifest, faults.claims(inherited))
        s.expect(ca.manifest, valid())


@scenario(MUST, "RFC 9286 §5.1", reports=_OVERRUN_REPORTS)
def ee_ends_before_next_update(s: Scenario) -> None:
    """A manifest's EE certificate ends tomorrow, six days before its nextUpdate.

    The issuer should have made the two periods match. A relying party must not count the
    difference as an error, and today lies within both.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.manifest, faults.validity(not_after=timedelta(days=1)))
    s.expect(ca.manifest, valid())


@scenario(MUST, "RFC 9286 §5.1")
def ee_starts_after_this_update(s: Scenario) -> None:
    """A manifest's thisUpdate lies before the start of its EE certificate.

    The manifest seems to be older than the key that signed it. That is only a mismatch between the
    two validity periods, which a relying party must not count as an error.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.manifest, faults.validity(not_before=timedelta(minutes=-30)))
    s.expect(ca.manifest, valid())


@scenario(MUST, "RFC 9286 §5.1")
def ee_outlasts_manifest(s: Scenario) -> None:
    """A manifest for one week has an EE certificate that runs from last week to next month.

    CAs have long left such a margin on both sides. Relying parties must accept it.
    """
    ca = s.ta.ca("ca")
    s.vary(
        ca.manifest, faults.validity(not_before=timedelta(days=-7), not_after=timedelta(days=40))
    )
    s.expect(ca.manifest, valid())


@scenario(MUST, "RFC 9286 §4.4", "RFC 6488 §3")
def ee_expires_before_next_update(s: Scenario) -> None:
    """Two days pass, and the EE certificate of a manifest that is still current has expired.

    A mismatch between the two validity periods is tolerated only while the certificate is valid.
    The cached manifest is the same file, so there is nothing to fall back on, and the ROA is lost.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.vary(ca.manifest, faults.validity(not_after=timedelta(days=1)))
    s.step("Two days later", after=timedelta(days=2))
    s.expect(roa, unreached())


@scenario(MUST, "RFC 9981 §4")
def ee_names_another_file(s: Scenario) -> None:
    """A manifest's EE certificate gives another file name than the one that it was fetched under.

    A new name resets the manifest number, so an old manifest could otherwise be replayed under the
    new name. The tree-validation and local-cache profiles, which find a manifest by key identifier
    whatever its URI, only warn.
    """
    ca = s.ta.ca("ca")
    former = signed_object_at(f"{ca.directory}former.mft")
    s.fault(ca.manifest.ee, faults.set_field("subjectInfoAccess.signedObject", former))
    s.expect(ca.manifest, invalid("manifest.location-mismatch"))


@scenario(MUST, "RFC 9981 §4")
def ee_names_another_directory(s: Scenario) -> None:
    """A manifest's EE certificate gives the right file name in another directory.

    The whole URI has to match, and not only its last segment.
    """
    ca = s.ta.ca("ca")
    former = signed_object_at(f"{s.repo.uri}former/{ca.manifest.file_name}")
    s.fault(ca.manifest.ee, faults.set_field("subjectInfoAccess.signedObject", former))
    s.expect(ca.manifest, invalid("manifest.location-mismatch"))


@scenario(MUST, "RFC 9981 §4", "RFC 6487 §4.8.8.2")
def ee_names_two_places(s: Scenario) -> None:
    """A manifest's EE certificate gives an HTTPS URI first, and then the right rsync URI.

    Other ways to reach the same object may be listed, in the issuer's order of preference. It is
    enough that one of them is where the manifest was found.
    """
    ca = s.ta.ca("ca")
    web = signed_object_at(f"{s.endpoints.https}/copies/{ca.manifest.file_name}")
    add = faults.add_field("subjectInfoAccess.extnValue.value", "web", web, first=True)
    s.vary(ca.manifest.ee, add)
    s.expect(ca.manifest, valid())
