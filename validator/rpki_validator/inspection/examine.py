"""Judging one file, with as much of its certification path as the user has at hand."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from typing import Any

from rpki_validator.errors import ValidatorError
from rpki_validator.findings import Finding, Findings, Policy, Severity
from rpki_validator.inspection.documents import read_rrdp, read_tal
from rpki_validator.inspection.fields import Fields, flatten
from rpki_validator.inspection.identify import (
    RRDP,
    TAL,
    File,
    announced_type,
    identify,
    unarmoured,
)
from rpki_validator.objects import (
    Ca,
    Context,
    Crl,
    Decoded,
    ObjectType,
    Overclaim,
    Summary,
    check_issued,
    check_trust_anchor,
    decode,
    judge,
)
from rpki_validator.report import Status


@dataclass(slots=True)
class Inspection:
    type: str
    findings: list[Finding] = field(default_factory=list)
    fields: Fields = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """How the file was read, and what could not be checked."""

    @property
    def status(self) -> Status:
        failed = any(finding.severity is Severity.ERROR for finding in self.findings)
        return Status.INVALID if failed else Status.VALID

    def to_json(self) -> dict[str, Any]:
        return {
            "type": str(self.type),
            "status": self.status.value,
            "findings": [asdict(finding) for finding in self.findings],
            "notes": self.notes,
            "fields": self.fields,
        }


def inspect(
    file: File,
    *,
    time: datetime,
    policy: Policy,
    overclaim: Overclaim = Overclaim.REJECT,
    issuers: Sequence[File] = (),
    crl: File | None = None,
) -> Inspection:
    """`issuers` is the chain, nearest first, and `crl` that of the nearest.

    An error in either makes the object invalid too, and its message names the file.
    """
    if crl is not None and not issuers:
        raise ValidatorError("a CRL can only be checked together with its issuer")
    first, *others = unarmoured(file)
    kind = identify(first)
    result = Inspection(kind or ObjectType.CERTIFICATE)
    if others:
        result.notes.append(f"The file holds {len(others) + 1} PEM objects; this is the first.")
    if kind is None:
        result.notes.append("Neither name nor content tells the type; read as a certificate.")
    elif announced_type(file.name) not in (kind, ObjectType.OTHER):
        result.notes.append(f"The file extension does not match the type found, {kind}.")

    findings = Findings(policy, result.findings)
    if kind == TAL:
        result.fields = read_tal(first.data, findings)
        result.notes.append("Only the syntax was checked; nothing was fetched.")
    elif kind == RRDP:
        result.type, result.fields = read_rrdp(first.data, findings)
        result.notes.append("Only this file was checked; nothing was fetched.")
    else:
        result.fields = flatten(first.data)
        chain = [each for issuer in issuers for each in unarmoured(issuer)]
        path = _Path(Context(time, policy, overclaim), result)
        path.check(first, [each for each in chain if each.data != first.data], crl)
    return result


@dataclass(slots=True)
class _Path:
    """Goes down from the farthest issuer to the object."""

    context: Context
    result: Inspection
    issuer: Ca | None = None

    def check(self, file: File, chain: Sequence[File], crl: File | None) -> None:
        notes = self.result.notes
        if self.result.type == ObjectType.OTHER:
            notes.append("Objects of this type are shown, but not checked.")
            return
        for certificate in reversed(chain):
            self._descend(certificate)
        if crl is not None:
            self._take_crl(unarmoured(crl)[0])
        summary = self._summarize(file, self.result.type)
        self.result.type = summary.type
        self.result.findings[:0] = judge(summary, self.context).findings.items
        if chain and summary.certificate and crl is None:
            notes.append("No CRL was given, so revocation was not checked.")
        if summary.type == ObjectType.MANIFEST:
            notes.append("The files that the manifest lists were not checked.")

    def _summarize(self, file: File, kind: str) -> Summary:
        decoded = decode(file.data, kind)
        if self.issuer is not None:
            return check_issued(decoded, self.issuer)
        if _is_self_signed(decoded):
            self.result.notes.append(f"{file.name} is self-signed, and checked as a trust anchor.")
            return check_trust_anchor(file.data)
        self.result.notes.append(
            f"No issuer was given for {file.name}: it was checked alone, without the issuer's "
            "signature, resources and CRL."
        )
        return decoded.summary

    def _descend(self, file: File) -> None:
        summary = self._summarize(file, ObjectType.CERTIFICATE)
        if not isinstance(summary.content, Ca):
            raise ValidatorError(f"the issuer {file.name} is not a CA certificate")
        verdict = judge(summary, self.context)
        self._blame(f"issuer {file.name}", verdict.findings)
        self.issuer = summary.content
        self.context = self.context._replace(resources=verdict.resources)

    def _take_crl(self, file: File) -> None:
        summary = self._summarize(file, ObjectType.CRL)
        if not isinstance(summary.content, Crl):
            raise ValidatorError(f"{file.name} is not a CRL")
        self._blame(f"CRL {file.name}", judge(summary, self.context).findings)
        self.context = self.context._replace(crl=summary.content)

    def _blame(self, what: str, findings: Findings) -> None:
        self.result.findings += (
            replace(finding, message=f"in the {what}: {finding.message}")
            for finding in findings.items
            if finding.severity is Severity.ERROR
        )


def _is_self_signed(decoded: Decoded) -> bool:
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
