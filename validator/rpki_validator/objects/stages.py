"""The first two stages: an object alone, and an object against its issuer's name and key."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, NamedTuple, TypeVar, cast

from cryptography.x509 import ObjectIdentifier

from rpki_validator.findings import Findings, Rule
from rpki_validator.objects import algorithms
from rpki_validator.objects.certificate import ParsedCertificate, read_certificate
from rpki_validator.objects.checklist import CHECKLIST, read_checklist
from rpki_validator.objects.cms import SignedType, read_signed_object
from rpki_validator.objects.crl import read_crl
from rpki_validator.objects.extensions import Role
from rpki_validator.objects.model import Ca, Content, Decoded, ObjectType, Summary
from rpki_validator.objects.reader import MAX_NESTING, Reader
from rpki_validator.objects.registry import SIGNED_TYPES
from rpki_validator.objects.tak import Tak
from rpki_validator.rules import cert, crl, ta
from rpki_validator.wording import octets

_SMALL = 4096

Stage = TypeVar("Stage", bound=Callable[..., Any])


class AnchorCa(Ca):
    """A CA that was checked as a trust anchor."""

    __slots__ = ()

    @property
    def identity(self) -> bytes:
        return b"trust anchor " + super().identity


class _Binding(NamedTuple):
    """The rules that tie an object to its issuer."""

    name: Rule
    aki: Rule
    signature: Rule


_CERTIFICATE = _Binding(cert.ISSUER_MISMATCH, cert.AKI_MISMATCH, cert.BAD_SIGNATURE)
_CRL = _Binding(crl.ISSUER_MISMATCH, crl.AKI_MISMATCH, crl.BAD_SIGNATURE)
_TRUST_ANCHOR = _Binding(ta.NOT_SELF_ISSUED, ta.AKI_MISMATCH, ta.BAD_SIGNATURE)


def _remembered(stage: Stage) -> Stage:
    """A stage depends on its arguments alone, so small objects that recur are read only once."""
    recent = lru_cache(maxsize=128)(stage)

    @wraps(stage)
    def call(data: bytes, *more: Any, **named: Any) -> Any:
        return (recent if len(data) <= _SMALL else stage)(data, *more, **named)

    return cast(Stage, call)


@_remembered
def decode(data: bytes, kind: str, max_nesting: int = MAX_NESTING) -> Decoded:
    """Stage 1: read an object as the given type, and run the checks that need no issuer."""
    reader = Reader(max_nesting)
    if kind == CHECKLIST.name:
        return _decoded(reader, kind, *read_checklist(reader, data))
    if kind in SIGNED_TYPES:
        return _decoded(reader, kind, *read_signed_object(reader, data, SIGNED_TYPES[kind]))
    if kind == ObjectType.CRL:
        content, issuance = read_crl(reader, data) or (None, None)
        aki = issuance.aki if issuance else None
        return Decoded(Summary(kind, tuple(reader.findings.items), aki, None, content), issuance)
    if kind == ObjectType.OTHER:
        return Decoded(Summary(kind, ()))
    parsed = read_certificate(reader, data, Role.ROUTER if kind == ObjectType.ROUTER else None)
    if parsed and parsed.role is Role.ROUTER:
        kind = ObjectType.ROUTER
    elif parsed and parsed.role is Role.EE:
        reader.report(cert.STANDALONE_EE, "this is the certificate of neither a CA nor a router")
    return _decoded(reader, kind, parsed, parsed.content if parsed else None)


def decode_template(data: bytes, content_type: ObjectIdentifier) -> Decoded:
    """Stage 1 for a signed object of an unknown type: only what RFC 6488 asks of every type."""
    reader, kind = Reader(), ObjectType.OTHER
    template = SignedType(kind, "", content_type, Ca, lambda *_: None, lambda *_: None, None)
    return _decoded(reader, kind, *read_signed_object(reader, data, template))


def check_issued(decoded: Decoded, issuer: Ca) -> Summary:
    """Stage 2: check that this CA issued the object, or its EE certificate."""
    return _bind(decoded, issuer, _CRL if decoded.summary.type == ObjectType.CRL else _CERTIFICATE)


@_remembered
def check_trust_anchor(data: bytes, max_nesting: int = MAX_NESTING) -> Summary:
    """Stages 1 and 2 for a certificate that is its own issuer (RFC 8630 §2.3)."""
    reader = Reader(max_nesting)
    parsed = read_certificate(reader, data, Role.TRUST_ANCHOR)
    content = AnchorCa(*parsed.content) if parsed and isinstance(parsed.content, Ca) else None
    decoded = _decoded(reader, ObjectType.CERTIFICATE, parsed, content)
    return _bind(decoded, content, _TRUST_ANCHOR) if isinstance(content, Ca) else decoded.summary


def _decoded(
    reader: Reader, kind: str, parsed: ParsedCertificate | None, content: Content | None
) -> Decoded:
    findings = tuple(reader.findings.items)
    if parsed is None:
        # Without a certificate, the content cannot be verified.
        return Decoded(Summary(kind, findings))
    summary = Summary(kind, findings, parsed.issuance.aki, parsed.facts, content)
    return Decoded(summary, parsed.issuance)


def _bind(decoded: Decoded, issuer: Ca, rules: _Binding) -> Summary:
    summary, issuance = decoded
    if issuance is None:
        return summary
    findings = Findings({})
    name, subject = issuance.issuer, issuer.subject
    if name and subject and name.folded != subject.folded:
        findings.report(rules.name, f"the issuer is {name.text}, the CA is {subject.text}")
    if issuance.aki is not None and issuance.aki != issuer.ski:
        found = f"the AKI is {octets(issuance.aki)}, the CA's SKI is {octets(issuer.ski)}"
        findings.report(rules.aki, found)
    if rules is _CRL and not issuer.signs_crls:
        findings.report(crl.ISSUER_LACKS_CRL_SIGN, "the CA's certificate lacks cRLSign")
    if not algorithms.verifies(algorithms.issuer_key(issuer.public_key), issuance.signature):
        found = f"the CA's key {octets(issuer.ski)} does not verify the signature"
        findings.report(rules.signature, found)
    if isinstance(summary.content, Tak):
        is_anchor = isinstance(issuer, AnchorCa)
        summary.content.check_issuer(issuer.public_key, findings, is_anchor=is_anchor)
    if not findings.items:
        return summary
    return summary._replace(findings=(*summary.findings, *findings.items))
