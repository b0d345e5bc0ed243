"""The descent from one trust anchor, a level of CAs at a time.

All repositories of a level are fetched before any of its CAs is validated. Together with the order
of each manifest's entries, this makes the processing order the same for any number of workers.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from rpki_validator.authority import Authority
from rpki_validator.discovery.base import Discovery, Entry
from rpki_validator.discovery.unlisted import Unlisted
from rpki_validator.expiry import earliest_end
from rpki_validator.fetch.fetcher import Fetcher
from rpki_validator.fetch.log import noted
from rpki_validator.findings import Findings
from rpki_validator.limits import Limits
from rpki_validator.objects import Ca, Context, Manifest, ObjectType, judge, type_of
from rpki_validator.results import Results
from rpki_validator.rules import tak
from rpki_validator.rules import walk as rules
from rpki_validator.summaries import Request, Summaries


@dataclass(slots=True)
class Walk:
    name: str
    """The trust anchor's name."""
    fetcher: Fetcher
    discovery: Discovery
    summaries: Summaries
    unlisted: Unlisted
    results: Results
    limits: Limits
    _keys: set[bytes] = field(default_factory=set, init=False)
    _paths: Counter[bytes] = field(default_factory=Counter, init=False)

    def descend(self, uri: str, sha256: bytes, ca: Ca, context: Context) -> None:
        """Validate all below a trust anchor, whose products have the given context."""
        level = self._authority(uri, sha256, ca, context, ())
        while level:
            self._fetch(level)
            level = list(self.summaries.prepared(level, self._manifest_requests))
            ready = self.summaries.prepared(level, self._file_requests)
            level = [child for authority in ready for child in self._visit(authority)]

    def _fetch(self, level: list[Authority]) -> None:
        for authority in level:
            notification = authority.issuer.ca.notify
            authority.repository = self.fetcher.publication_point(authority.directory, notification)
        self.discovery.admit(each.repository for each in level if each.repository is not None)

    def _manifest_requests(self, authority: Authority) -> Iterator[Request]:
        for sha256 in self.discovery.manifests(authority):
            yield Request(sha256, ObjectType.MANIFEST, authority.issuer)

    def _file_requests(self, authority: Authority) -> Iterator[Request]:
        for request in self._manifest_requests(authority):
            summary = self.summaries.get(*request)
            if isinstance(summary.content, Manifest):
                for name, sha256 in summary.content.files.items():
                    yield Request(sha256, type_of(name), request.issuer)

    def _visit(self, authority: Authority) -> Iterator[Authority]:
        """Validate a CA's products, and give the CAs among them that are to be visited next."""
        products = self.discovery.discover(authority)
        self.unlisted.note(authority, fetched=products is not None and products.fetched)
        if products is None:
            return
        taks = [entry.uri for entry in products.entries if entry.uri.endswith(".tak")]
        for entry in products.entries:
            if len(taks) > 1 and entry.uri.endswith(".tak"):
                findings = Findings(products.context.policy, list(entry.findings))
                findings.report(tak.NOT_ALONE, f"the manifest lists {len(taks)} TAKs")
                entry = entry._replace(findings=tuple(findings.items))
            yield from self._validate(authority, entry, products.context)

    def _validate(self, issuer: Authority, entry: Entry, context: Context) -> list[Authority]:
        uri, sha256 = entry.uri, entry.sha256
        assert sha256 is not None
        summary = self.summaries.get(sha256, type_of(uri), issuer.issuer)
        findings, resources = judge(summary, context, uri)
        findings.items += entry.findings
        content, children = summary.content, []
        expires = earliest_end(context.expires, summary)
        if isinstance(content, Ca):
            if not findings.failed and self._may_follow(issuer, sha256, content, findings):
                below = issuer.context._replace(
                    resources=resources, issuer_uris=(uri,), expires=expires
                )
                children = self._authority(uri, sha256, content, below, issuer.keys)
        else:
            self.results.add_payload(uri, sha256, content, findings, self.name, expires)
        self.results.add(uri, sha256, findings, summary.type)
        return children

    def _may_follow(self, issuer: Authority, sha256: bytes, ca: Ca, findings: Findings) -> bool:
        key, depth, paths = ca.ski, self.limits.depth, self.limits.paths
        if key in self._keys:
            found = f"the key {key.hex().upper()} has been validated already"
            if noted(findings, rules.REPEATED_KEY, found):
                return False
        if key in issuer.keys:
            findings.report(rules.LOOP, f"the key {key.hex().upper()} is that of a CA above it")
            return False
        if len(issuer.keys) > depth:
            findings.report(rules.TOO_DEEP, f"it lies deeper than the limit depth={depth}")
        self._paths[sha256] += 1
        if self._paths[sha256] > paths:
            findings.report(rules.TOO_MANY_PATHS, f"more paths lead here than the limit {paths=}")
        return not findings.failed

    def _authority(
        self, uri: str, sha256: bytes, ca: Ca, context: Context, keys: tuple[bytes, ...]
    ) -> list[Authority]:
        """The CA in a list, which is empty if it lacks an SIA URI (when that rule is ignored)."""
        self._keys.add(ca.ski)
        if ca.repository is None or ca.manifest is None:
            return []
        issuer = self.summaries.issuer(ca)
        return [
            Authority(uri, sha256, issuer, context, ca.repository, ca.manifest, (*keys, ca.ski))
        ]
