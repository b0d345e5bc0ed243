"""Judging one file, with as much of its certification path as the user has at hand."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any

from rpki_validator.errors import ValidatorError
from rpki_validator.findings import Finding, Findings, Policy, Severity
from rpki_validator.inspection.chain import Chain, Link
from rpki_validator.inspection.documents import read_rrdp, read_tal
from rpki_validator.inspection.fields import Fields, flatten
from rpki_validator.inspection.identify import (
    RRDP,
    TAL,
    UNKNOWN,
    File,
    announced_type,
    identify,
    stranger,
    unarmoured,
)
from rpki_validator.objects import AnchorCa, Context, ObjectType, Overclaim

Links = Callable[[File, str], Sequence[Link]]
"""Gives the chain of a file of some type, nearest first."""

_LIMITS = {
    TAL: "Only the syntax was checked; nothing was fetched.",
    RRDP: "Only this file was checked; nothing was fetched.",
    ObjectType.MANIFEST: "The files that the manifest lists were not checked.",
    "checklist": "The files that the checklist lists were not checked.",
    "tak": "Whether this is the only TAK on its manifest was not checked.",
    ObjectType.OTHER: "This type of signed object is unknown, so its content was not checked.",
}


class Standing(StrEnum):
    VALID = "valid"
    INVALID = "invalid"
    UNCHECKED = "unchecked"
    """No error was found, but the type is not one that can be validated."""


@dataclass(slots=True)
class Inspection:
    type: str
    findings: list[Finding] = field(default_factory=list)
    fields: Fields = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """How the file was read, and what could not be checked."""
    links: Sequence[Link] = ()
    lacks_chain: bool = False
    """Whether an issuer or a CRL between it and a trust anchor was not at hand."""

    @property
    def status(self) -> Standing:
        if any(finding.severity is Severity.ERROR for finding in self.findings):
            return Standing.INVALID
        return Standing.UNCHECKED if self.type in (UNKNOWN, ObjectType.OTHER) else Standing.VALID

    def to_json(self) -> dict[str, Any]:
        return {
            "type": str(self.type),
            "status": self.status.value,
            "findings": [asdict(finding) for finding in self.findings],
            "notes": self.notes,
            "chain": [{"issuer": ca.name, "crl": crl and crl.name} for ca, crl in self.links],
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

    def links(first: File, kind: str) -> list[Link]:
        given = (each for issuer in issuers for each in unarmoured(issuer))
        chain = [Link(each) for each in given if each.data != first.data]
        if chain and crl is not None:
            chain[0] = chain[0]._replace(crl=unarmoured(crl)[0])
        return chain

    return examine(file, Chain(Context(time, policy, overclaim)), links)


def examine(file: File, top: Chain, links: Links, *, with_fields: bool = True) -> Inspection:
    """`top` is an empty chain. Files that share it have their common issuers checked once."""
    first, *others = unarmoured(file)
    kind = identify(first)
    result = Inspection(kind)
    if others:
        result.notes.append(f"The file holds {len(others) + 1} PEM objects; this is the first.")
    if kind == UNKNOWN:
        what = stranger(first.data)
        result.notes.append(
            f"This is {what}, and no RPKI object."
            if what
            else "Neither the content nor the name is that of an RPKI object, TAL or RRDP file."
        )
        return result
    if announced_type(file.name) not in (kind, UNKNOWN):
        result.notes.append(f"The file extension does not match the type found, {kind}.")

    findings = Findings(top.context.policy, result.findings)
    fields: Fields = {}
    if kind == TAL:
        fields = read_tal(first.data, findings)
    elif kind == RRDP:
        result.type, fields = read_rrdp(first.data, findings)
    else:
        fields = flatten(first.data) if with_fields else {}
        result.links = links(first, kind)
        _check(first, top, result)
    if with_fields:
        result.fields = fields
    if kind in _LIMITS:
        result.notes.append(_LIMITS[kind])
    return result


def _check(file: File, chain: Chain, result: Inspection) -> None:
    for link in reversed(result.links):
        chain = chain.down(link)
    summary, verdict, gaps = chain.check(file, result.type)
    result.type = summary.type
    result.findings += (*verdict.findings.items, *chain.errors)
    result.lacks_chain = bool(chain.gaps or gaps)
    result.notes += (*chain.gaps, *gaps)
    if isinstance(summary.content, AnchorCa):
        result.notes.append("It is self-signed, and was checked as a trust anchor, without a TAL.")
