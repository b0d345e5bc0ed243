"""Checking an object below the certificates and CRLs that the user has at hand."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rpki_validator.errors import ValidatorError
from rpki_validator.findings import Finding, Severity
from rpki_validator.inspection.identify import File, content_type_of
from rpki_validator.objects import (
    MAX_NESTING,
    AnchorCa,
    Ca,
    Context,
    Crl,
    Decoded,
    ObjectType,
    Summary,
    Tak,
    Verdict,
    ber,
    check_issued,
    check_trust_anchor,
    decode,
    decode_template,
    judge,
    oids,
)


class Link(NamedTuple):
    """A CA's certificate, and the CRL that this CA issued."""

    certificate: File
    crl: File | None = None


class Checked(NamedTuple):
    summary: Summary
    verdict: Verdict
    gaps: list[str]
    """What could not be checked for want of an issuer or a CRL."""


@dataclass(slots=True)
class Chain:
    """The CAs from the farthest down to some issuer. Each is checked once, for all below it."""

    context: Context
    issuer: Ca | None = None
    errors: tuple[Finding, ...] = ()
    gaps: tuple[str, ...] = ()
    _below: dict[Link, "Chain"] = field(default_factory=dict)

    def down(self, link: Link) -> "Chain":
        if link not in self._below:
            self._below[link] = self._extended(link)
        return self._below[link]

    def check(self, file: File, kind: str) -> Checked:
        """Check an object of the last issuer. The verdict leaves out the chain's own errors."""
        decoded, gaps = decode_any(file.data, kind), []
        summary = decoded.summary
        if self.issuer is not None:
            summary = check_issued(decoded, self.issuer)
            if summary.certificate and self.context.crl is None:
                gaps.append(f"No CRL was given for {file.name}: its revocation was not checked.")
        elif is_self_signed(decoded):
            summary = check_trust_anchor(file.data)
        elif isinstance(summary.content, Tak):
            key = summary.content.current
            anchor = AnchorCa(None, key.ski, key.public_key, True, None, (), None)
            summary = check_issued(decoded, anchor)
            gaps.append(
                f"No issuer was given for {file.name}: it was checked against its own current "
                "key, which anyone could have made, and without a CRL."
            )
        else:
            gaps.append(
                f"No issuer was given for {file.name}: it was checked alone, without the issuer's "
                "signature, resources and CRL."
            )
        return Checked(summary, judge(summary, self.context), gaps)

    def _extended(self, link: Link) -> "Chain":
        certificate, crl = link
        summary, verdict, gaps = self.check(certificate, ObjectType.CERTIFICATE)
        if not isinstance(summary.content, Ca):
            raise ValidatorError(f"the issuer {certificate.name} is not a CA certificate")
        below = Chain(
            self.context._replace(resources=verdict.resources, crl=None),
            summary.content,
            (*self.errors, *_errors(f"issuer {certificate.name}", verdict)),
            (*self.gaps, *gaps),
        )
        if crl is not None:
            summary, verdict, _ = below.check(crl, ObjectType.CRL)
            if not isinstance(summary.content, Crl):
                raise ValidatorError(f"{crl.name} is not a CRL")
            below.context = below.context._replace(crl=summary.content)
            below.errors += _errors(f"CRL {crl.name}", verdict)
        return below


def decode_any(data: bytes, kind: str) -> Decoded:
    """Unlike `decode`, this checks the wrapper of a signed object whose type is unknown."""
    if kind != ObjectType.OTHER:
        return decode(data, kind)
    content_type = content_type_of(ber.parse(data, MAX_NESTING).root)
    return decode_template(data, content_type or oids.SIGNED_DATA)


def is_self_signed(decoded: Decoded) -> bool:
    """True if two of three signs of self-signing hold, since the third may be the defect."""
    (_, _, aki, certificate, ca), issuance = decoded
    if not isinstance(ca, Ca) or certificate is None or issuance is None:
        return False
    signs = (
        issuance.issuer == ca.subject,
        aki in (None, ca.ski),
        not (certificate.crl_uris or certificate.issuer_uris),
    )
    return sum(signs) >= 2


def _errors(what: str, verdict: Verdict) -> tuple[Finding, ...]:
    return tuple(
        replace(finding, message=f"in the {what}: {finding.message}")
        for finding in verdict.findings.items
        if finding.severity is Severity.ERROR
    )
