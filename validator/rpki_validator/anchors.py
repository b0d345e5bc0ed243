"""From a TAL to the trust anchor certificate (RFC 8630 §3).

Most profiles compare the retrieved certificate with the cached one, as RFC 10097 §2 lays down.
draft-ietf-sidr-rpki-tree-validation-01 §3.1 puts it in the object store instead, and demands that
exactly one stored certificate matches the TAL.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from rpki_validator.fetch.fetcher import Fetcher
from rpki_validator.fetch.log import Log, Rejected, enforce, noted
from rpki_validator.fetch.transfers import Location
from rpki_validator.findings import Findings, Severity
from rpki_validator.objects import Ca, Context, Summary, Verdict, check_trust_anchor, judge
from rpki_validator.report import SourceType
from rpki_validator.results import Results
from rpki_validator.rules import tal as rules
from rpki_validator.store import Store
from rpki_validator.tal import Tal
from rpki_validator.wording import timestamp


class Anchor(NamedTuple):
    """A candidate trust anchor certificate."""

    uri: str
    sha256: bytes
    summary: Summary
    verdict: Verdict

    @property
    def ca(self) -> Ca | None:
        return self.summary.content if isinstance(self.summary.content, Ca) else None

    @property
    def valid(self) -> bool:
        return self.ca is not None and not self.verdict.findings.failed


@dataclass(frozen=True, slots=True)
class AnchorSearch:
    """The search for one TAL's certificate. Both public methods return a valid one, or None."""

    tal: Tal
    findings: Findings
    """The findings reported for the TAL."""
    context: Context
    store: Store
    fetcher: Fetcher
    log: Log
    results: Results
    nesting: int
    clock: Callable[[], datetime]

    def with_tiebreak(self) -> Anchor | None:
        kept = self.store.history.anchor(self.tal.key)
        cached = self._check(*kept) if kept else None
        uris = self.fetcher.certificate_uris(self.tal.uris)
        if cached and cached.valid and any(map(self.fetcher.has_recent_certificate, uris)):
            return self._record(cached)
        for uri in uris:
            try:
                with self.log.attempt(uri, SourceType.CERTIFICATE) as findings:
                    anchor = self._retrieve(uri, findings)
                    if anchor.valid and cached is not None and cached.valid:
                        _check_tiebreak(anchor, cached, findings)
            except Rejected as rejection:
                if cached is not None and rejection.rule is rules.SUPERSEDED_CERTIFICATE:
                    self.fetcher.mark_certificate_fetched(uri)
                    return self._record(cached)
                continue
            if self._record(anchor):
                self.store.history.set_anchor(self.tal.key, anchor.uri, anchor.sha256)
                self.fetcher.mark_certificate_fetched(uri)
                return anchor
            if anchor.ca is not None:
                break  # It has the TAL's key, and every URI holds the same certificate (§2.3).
        return self._record(cached) if cached is not None and self._may_use_cached() else None

    def from_store(self) -> Anchor | None:
        uris = self.fetcher.certificate_uris(self.tal.uris)
        fresh = None
        for uri in uris:
            with suppress(Rejected):
                fresh = uri if self._refresh(uri) else None
                break
        for uri in [fresh] if fresh else uris:
            stored = (
                self._check(str(uri), h) for h in self.store.objects.certificates_at(str(uri))
            )
            fitting = [each for each in stored if self._fits(each)]
            found = f"the store has {len(fitting)} certificates with this key at {uri}"
            if len(fitting) > 1 and self.findings.report(rules.AMBIGUOUS_CERTIFICATE, found):
                return None
            if fitting and (fresh or self._may_use_cached()):
                self.store.objects.mark_validated([fitting[0].sha256])
                return self._record(fitting[0])
        return None

    def _refresh(self, uri: Location) -> bool:
        """Fetch and store the certificate (§4.1.2 of the draft). False if its own checks fail."""
        objects, origin = self.store.objects, self.store.repositories.get(str(uri))
        # Another profile may have made the recent fetch, and stored nothing here.
        if self.fetcher.is_recent(uri, origin) and objects.certificates_at(str(uri)):
            return True
        try:
            with self.log.attempt(uri, SourceType.CERTIFICATE) as findings:
                anchor = self._retrieve(uri, findings)
        except Rejected as rejection:
            if rejection.rule is rules.KEY_MISMATCH:
                objects.delete_at(str(uri))
            raise
        in_itself = {finding.rule for finding in anchor.summary.findings}
        errors = {f.rule for f in anchor.verdict.findings.items if f.severity is Severity.ERROR}
        if anchor.ca is None or in_itself & errors:
            self._record(anchor)
            if anchor.ca is None:
                raise Rejected
            return False
        objects.delete_at(anchor.uri)
        size = len(self.store.read(anchor.sha256))
        objects.put(anchor.uri, anchor.sha256, size, anchor.uri, ".cer")
        origin.mark_fetched()
        return True

    def _retrieve(self, uri: Location, findings: Findings) -> Anchor:
        anchor = self._check(str(uri), self.store.write(self.fetcher.certificate(uri, findings)))
        if anchor.ca is not None and anchor.ca.public_key != self.tal.key:
            found = f"the certificate's key {anchor.ca.ski.hex().upper()} is not the TAL's key"
            enforce(findings, rules.KEY_MISMATCH, found)
        return anchor

    def _check(self, uri: str, sha256: bytes) -> Anchor:
        summary = check_trust_anchor(self.store.read(sha256), self.nesting)
        return Anchor(
            uri, sha256, summary, judge(summary, self.context._replace(time=self.clock()), uri)
        )

    def _fits(self, anchor: Anchor) -> bool:
        any_key = self.context.policy.get(rules.KEY_MISMATCH.id, Severity.ERROR) is None
        return anchor.ca is not None and (any_key or anchor.ca.public_key == self.tal.key)

    def _may_use_cached(self) -> bool:
        found = "no usable certificate was retrieved, so the cached one is used"
        return noted(self.findings, rules.CACHED_CERTIFICATE, found)

    def _record(self, anchor: Anchor) -> Anchor | None:
        self.results.add(anchor.uri, anchor.sha256, anchor.verdict.findings, anchor.summary.type)
        return anchor if anchor.valid else None


def _check_tiebreak(retrieved: Anchor, cached: Anchor, findings: Findings) -> None:
    new, old = retrieved.summary.certificate, cached.summary.certificate
    if not (new and new.not_before and new.not_after and old and old.not_before and old.not_after):
        return
    if new.not_before < old.not_before:
        earlier = timestamp(old.not_before)
        found = f"notBefore is {timestamp(new.not_before)}, and {earlier} in the cache"
        enforce(findings, rules.SUPERSEDED_CERTIFICATE, found)
    elif new.not_before == old.not_before and new.not_after > old.not_after:
        found = (
            f"notAfter is {timestamp(new.not_after)}, and {timestamp(old.not_after)} in the cache"
        )
        enforce(findings, rules.SUPERSEDED_CERTIFICATE, found)
