"""Dropping findings that are only a consequence of another finding.

A certificate that names the wrong signature algorithm will usually fail signature verification too,
and reporting both would hide the cause. The second finding is dropped only while the first is an
error, so ignoring one rule never switches off another.
"""

from collections.abc import Iterable

from rpki_validator.findings import Finding, Rule, Severity
from rpki_validator.rules import aspa, cert, cms, crl, manifest, resources, roa, router, ta

_NO_RESOURCES = (resources.MISSING, cert.NO_EXTENSIONS)
_UNREADABLE_RESOURCES = (*_NO_RESOURCES, cert.MALFORMED_EXTENSION)

_CAUSES: dict[Rule, tuple[Rule, ...]] = {
    cert.ISSUER_MISMATCH: (cert.ISSUER_NAME,),
    cert.AKI_MISMATCH: (cert.AKI_FORM,),
    cert.BAD_SIGNATURE: (cert.SIGNATURE_ALGORITHM,),
    cert.NO_EXTENSIONS: (cert.VERSION,),
    cert.EXPIRED: (cert.VALIDITY_REVERSED,),
    cert.NOT_YET_VALID: (cert.VALIDITY_REVERSED,),
    cert.CRLDP_MISMATCH: (cert.URI_SYNTAX,),
    cert.SIA_MANIFEST_NAME: (cert.URI_SYNTAX,),
    cert.SIA_MANIFEST_OUTSIDE_REPOSITORY: (cert.URI_SYNTAX,),
    ta.NOT_SELF_ISSUED: (cert.ISSUER_NAME, cert.SUBJECT_NAME),
    ta.AKI_MISMATCH: (cert.AKI_FORM, cert.SKI_MISMATCH),
    ta.BAD_SIGNATURE: (
        cert.SIGNATURE_ALGORITHM,
        cert.KEY_ALGORITHM,
        cert.KEY_SIZE,
        cert.KEY_EXPONENT,
    ),
    resources.RFC8360_OIDS: (resources.MIXED_OIDS,),
    cms.SIGNER_ID: (cert.SKI_MISMATCH,),
    cms.MESSAGE_DIGEST_MISMATCH: (cms.SIGNER_DIGEST_ALGORITHM,),
    cms.BAD_SIGNATURE: (
        cms.SIGNER_COUNT,
        cms.SIGNER_DIGEST_ALGORITHM,
        cms.SIGNATURE_ALGORITHM,
        cms.SIGNED_ATTRIBUTES_MISSING,
        cert.KEY_ALGORITHM,
        cert.KEY_SIZE,
        cert.KEY_EXPONENT,
    ),
    crl.ISSUER_MISMATCH: (crl.ISSUER_NAME,),
    crl.AKI_MISMATCH: (crl.AKI_FORM,),
    crl.BAD_SIGNATURE: (crl.SIGNATURE_ALGORITHM,),
    crl.STALE: (crl.TIMES_REVERSED,),
    crl.PREMATURE: (crl.TIMES_REVERSED,),
    manifest.HASH_LENGTH: (manifest.HASH_ALGORITHM,),
    manifest.LOCATION_MISMATCH: (cert.URI_SYNTAX,),
    manifest.STALE: (manifest.TIMES_REVERSED,),
    manifest.PREMATURE: (manifest.TIMES_REVERSED,),
    roa.EE_NO_IP_RESOURCES: _NO_RESOURCES,
    roa.PREFIX_NOT_HELD: (
        *_UNREADABLE_RESOURCES,
        roa.EE_NO_IP_RESOURCES,
        roa.IPV4_MAPPED,
        resources.IP_EMPTY,
        resources.ADDRESS_FAMILY,
        resources.DUPLICATE_FAMILY,
        resources.ADDRESS_TOO_LONG,
        resources.IP_RANGE_REVERSED,
    ),
    aspa.EE_NO_AS_RESOURCES: _NO_RESOURCES,
    aspa.CUSTOMER_NOT_HELD: (
        *_UNREADABLE_RESOURCES,
        aspa.EE_NO_AS_RESOURCES,
        resources.AS_EMPTY,
        resources.RDI,
        resources.AS_OUT_OF_RANGE,
        resources.AS_RANGE_REVERSED,
    ),
    router.NO_AS_RESOURCES: _NO_RESOURCES,
}
_CAUSE_IDS = {rule.id: {cause.id for cause in causes} for rule, causes in _CAUSES.items()}


def without_follow_on(findings: Iterable[Finding]) -> list[Finding]:
    found = list(findings)
    errors = {finding.rule for finding in found if finding.severity is Severity.ERROR}
    return [each for each in found if errors.isdisjoint(_CAUSE_IDS.get(each.rule, ()))]
