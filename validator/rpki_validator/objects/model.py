"""The values that pass between the three stages."""

from datetime import datetime
from typing import Final, NamedTuple, Protocol

from rpki_validator.findings import Finding, Findings
from rpki_validator.resources import Claim, ResourceSet

SUMMARY_FORMAT = 1
"""Raise this when a summary changes shape."""


class ObjectType:
    """Names of the types that need handling of their own. `registry` has all the signed types."""

    CERTIFICATE: Final = "certificate"
    CRL: Final = "crl"
    MANIFEST: Final = "manifest"
    ROUTER: Final = "router"
    OTHER: Final = "other"


class Content(Protocol):
    """The decoded content of an object, such as a ROA's prefixes."""

    def check(self, time: datetime, verified: ResourceSet, findings: Findings) -> None:
        """Make the checks of the third stage that are peculiar to this type."""


class Name(NamedTuple):
    text: str
    folded: str
    """The form in which names are compared: without case or extra spaces (RFC 5280 §7.1)."""


class Certificate(NamedTuple):
    """What the third stage needs of a certificate, or of a signed object's EE certificate."""

    serial: int
    not_before: datetime | None
    not_after: datetime | None
    claim: Claim
    rfc8360: bool
    """Whether it has the policy of RFC 8360."""
    crl_uris: tuple[str, ...]
    issuer_uris: tuple[str, ...]
    object_uris: tuple[str, ...]


class Ca(NamedTuple):
    """The content of a CA certificate: who the CA is and where it publishes."""

    subject: Name | None
    ski: bytes
    public_key: bytes
    """The SubjectPublicKeyInfo in DER, as in a TAL."""
    signs_crls: bool
    repository: str | None
    """The first caRepository rsync URI, ending in a slash."""
    manifests: tuple[str, ...]
    """Every rpkiManifest URI, the rsync ones first. Empty if there is no rsync one."""
    notify: str | None

    @property
    def manifest(self) -> str | None:
        return self.manifests[0] if self.manifests else None

    @property
    def identity(self) -> bytes:
        """The CA's fields that the second stage depends on, used as a cache key."""
        return self.public_key + repr((self.ski, self.subject, self.signs_crls)).encode()

    def check(self, time: datetime, verified: ResourceSet, findings: Findings) -> None:
        """A CA needs only the checks that every certificate gets."""


class Summary(NamedTuple):
    type: str
    findings: tuple[Finding, ...]
    """At each rule's own severity: `judge` applies the policy."""
    aki: bytes | None = None
    certificate: Certificate | None = None
    content: Content | None = None


class Signature(NamedTuple):
    value: bytes
    messages: tuple[bytes, ...]
    """The signed bytes. For an object that is not DER, both its DER and its original form."""


class Issuance(NamedTuple):
    """What a certificate or CRL says about who made it."""

    issuer: Name | None
    aki: bytes | None
    signature: Signature


class Decoded(NamedTuple):
    summary: Summary
    issuance: Issuance | None = None
