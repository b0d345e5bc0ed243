"""The third stage: a summary against the time, the CRL and the issuer's resources.

These are the conditions of RFC 6487 §7.2 that can change while the object stays the same.
"""

from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple

from rpki_validator.findings import Findings, Policy
from rpki_validator.objects.crl import Crl
from rpki_validator.objects.follow_on import without_follow_on
from rpki_validator.objects.model import Certificate, ObjectType, Summary
from rpki_validator.objects.times import check_interval
from rpki_validator.resources import EVERYTHING, NOTHING, ResourceSet
from rpki_validator.rules import all_rules, cert, manifest, resources
from rpki_validator.uri import canonical
from rpki_validator.wording import listing, number, quoted


class Overclaim(Enum):
    """What becomes of a certificate that claims more than its issuer holds."""

    REJECT = auto()
    """It is invalid (RFC 6487 §7.2), and so are the RFC 8360 OIDs, which that profile lacks."""
    TRIM_RFC8360 = auto()
    """It is trimmed if it has the RFC 8360 OIDs, and else invalid (RFC 8360 §4.2.4.4)."""
    TRIM = auto()
    """It is trimmed, under either set of OIDs (draft-ietf-sidrops-rpki-validation-update-00)."""
    TRIM_REJECT_RFC8360 = auto()
    """It is trimmed, and the RFC 8360 OIDs are invalid (the same draft, -03)."""


class Context(NamedTuple):
    """What a CA's objects are validated against. A field that is left out is not checked."""

    time: datetime
    policy: Policy
    overclaim: Overclaim = Overclaim.REJECT
    resources: ResourceSet = EVERYTHING
    """The issuer's verified resources."""
    crl: Crl | None = None
    crl_uri: str | None = None
    issuer_uris: tuple[str, ...] = ()
    """The rsync URIs at which the issuer's own certificate is published."""
    expires: int | None = None
    """The earliest end of validity on the way here, in seconds since 1970."""


class Verdict(NamedTuple):
    findings: Findings
    resources: ResourceSet
    """The verified resources of the certificate."""


def judge(summary: Summary, context: Context, uri: str | None = None) -> Verdict:
    """Stage 3, for the object that was found at `uri`. Gives the findings of all stages."""
    findings = Findings(context.policy)
    for earlier in summary.findings:
        findings.report(all_rules()[earlier.rule], earlier.message)
    verified = NOTHING
    if certificate := summary.certificate:
        _check_standing(certificate, context, findings)
        verified = _verify_resources(certificate, context, findings)
        if uri is not None and certificate.object_uris and uri not in certificate.object_uris:
            is_manifest = summary.type == ObjectType.MANIFEST
            rule = manifest.LOCATION_MISMATCH if is_manifest else cert.SIA_OBJECT_MISMATCH
            findings.report(rule, _differs("signedObject", certificate.object_uris, uri))
    if summary.content is not None:
        summary.content.check(context.time, verified, findings)
    if len(findings.items) > 1:
        findings.items = without_follow_on(findings.items)
    return Verdict(findings, verified)


def _check_standing(certificate: Certificate, context: Context, findings: Findings) -> None:
    start = ("notBefore", certificate.not_before, cert.NOT_YET_VALID)
    check_interval(findings, context.time, start, ("notAfter", certificate.not_after, cert.EXPIRED))
    if context.crl is not None and certificate.serial in context.crl.revoked:
        findings.report(cert.REVOKED, f"serial number {number(certificate.serial)} is on the CRL")
    stated = certificate.crl_uris
    if stated and context.crl_uri is not None and not _names(stated, context.crl_uri):
        findings.report(cert.CRLDP_MISMATCH, _differs("the CRLDP", stated, context.crl_uri))
    stated = certificate.issuer_uris
    if stated and context.issuer_uris and not _names(stated, *context.issuer_uris):
        findings.report(cert.AIA_MISMATCH, _differs("caIssuers", stated, context.issuer_uris[0]))


def _names(stated: tuple[str, ...], *actual: str) -> bool:
    """Whether a stated URI is an actual one. The host's case does not count (RFC 5280 §7.4)."""
    return actual[0] in stated or not set(map(canonical, stated)).isdisjoint(map(canonical, actual))


def _differs(field: str, stated: tuple[str, ...], actual: str) -> str:
    return f"{field} is {listing(map(quoted, stated))}, but the file is at {quoted(actual)}"


def _verify_resources(
    certificate: Certificate, context: Context, findings: Findings
) -> ResourceSet:
    """The Verified Resource Set. Where nothing is trimmed, that is all that is claimed."""
    mode, claim, held = context.overclaim, certificate.claim, context.resources
    if certificate.rfc8360 and mode in (Overclaim.REJECT, Overclaim.TRIM_REJECT_RFC8360):
        findings.report(resources.RFC8360_OIDS, "the policy is id-cp-ipAddr-asNumber-v2")
    claimed = claim.resolve(held)
    if claim.lies_within(held):
        return claimed
    found = f"the issuer does not hold {claim.listed.difference(held)}"
    if mode is Overclaim.REJECT or (mode is Overclaim.TRIM_RFC8360 and not certificate.rfc8360):
        findings.report(resources.OVERCLAIM, found)
        return claimed
    findings.report(resources.TRIMMED, found)
    return claimed.intersection(held)
