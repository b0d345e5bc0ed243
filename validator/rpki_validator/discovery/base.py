"""The interface and the checks shared by all ways of finding a CA's objects."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from rpki_validator.authority import Authority
from rpki_validator.expiry import earliest_end
from rpki_validator.findings import Finding, Findings
from rpki_validator.holdings import Holdings
from rpki_validator.objects import Context, Crl, Manifest, ObjectType, Summary, judge
from rpki_validator.report import Status
from rpki_validator.results import Results
from rpki_validator.rules import walk as rules
from rpki_validator.store.history import LastGood
from rpki_validator.store.objects import ManifestState
from rpki_validator.summaries import Summaries


class Entry(NamedTuple):
    """A listed file, under its listed URI."""

    uri: str
    sha256: bytes | None
    """The hash of the file found, or None if there was none."""
    findings: tuple[Finding, ...] = ()
    """What is wrong with where and how it was found."""
    usable: bool = True
    in_place: bool = True
    """False if it was found only at other URIs."""


Locate = Callable[[str, bytes], Entry]
"""Finds the file that a manifest lists under a URI and hash."""


@dataclass(slots=True)
class Candidate:
    """A manifest under examination. Its findings reach the report only through ``_record``."""

    uri: str
    sha256: bytes
    directory: str
    summary: Summary
    findings: Findings
    context: Context
    """Includes the CRL once the CRL has been validated."""
    crl: Entry | None = None
    crl_findings: Findings | None = None
    files: dict[str, bytes] = field(default_factory=dict)
    """The hash for each listed name."""

    @property
    def manifest(self) -> Manifest | None:
        return self.summary.content if isinstance(self.summary.content, Manifest) else None

    @property
    def valid(self) -> bool:
        return self.manifest is not None and not self.findings.failed

    def entries(self, locate: Locate) -> Iterator[Entry]:
        """Every listed file but the CRL."""
        for name, sha256 in self.files.items():
            uri = self.directory + name
            if self.crl is None or uri != self.crl.uri:
                yield locate(uri, sha256)


class Products(NamedTuple):
    """The files of a CA that are to be validated, and what they are validated against."""

    entries: list[Entry]
    context: Context
    fetched: bool = True
    """False if they come from the last good state."""


@dataclass(slots=True)
class Notes:
    """What a discovery asks to have written down, outside its own publication point."""

    last_good: tuple[LastGood, Collection[bytes]] | None = None
    """A new state, with the hashes of its files."""
    states: dict[bytes, ManifestState] = field(default_factory=dict)
    used: list[bytes] = field(default_factory=list)
    outdated: list[bytes] = field(default_factory=list)
    about_certificate: Findings | None = None
    """Further findings on the CA's own certificate."""


@dataclass
class Discovery(ABC):
    """The search for one CA's objects. It may run in a worker, so it cannot change the store."""

    _authority: Authority
    _holdings: Holdings
    _summaries: Summaries
    _results: Results
    _notes: Notes

    @abstractmethod
    def discover(self) -> Products | None:
        """Report on the CA's manifests, CRLs and unusable files, and return its usable files."""

    def _findings(self, items: Iterable[Finding] = ()) -> Findings:
        return Findings(self._authority.context.policy, list(items))

    def _candidate(self, uri: str, sha256: bytes, where: str) -> Candidate:
        """Check a manifest without its CRL. Its files are expected in directory ``where``."""
        summary = self._summaries.get(sha256, ObjectType.MANIFEST)
        findings = judge(summary, self._authority.context, uri).findings
        files = summary.content.files if isinstance(summary.content, Manifest) else {}
        context = self._authority.context._replace(
            expires=earliest_end(self._authority.context.expires, summary)
        )
        return Candidate(uri, sha256, where, summary, findings, context, files=files)

    def _crl_names(self, candidate: Candidate) -> list[str]:
        return [name for name in candidate.files if name.endswith(".crl")]

    def _check_crl(self, candidate: Candidate, locate: Locate) -> None:
        """Check a manifest's CRL, and then the manifest against it (RFC 9286 §6, RFC 9829 §3.2)."""
        if not candidate.valid:
            return
        names = self._crl_names(candidate)
        if not names:
            candidate.findings.report(rules.NO_CRL, "no listed name ends in .crl")
            return
        found = f"{len(names)} CRLs are listed: {', '.join(names[:5])}"
        if len(names) > 1 and candidate.findings.report(rules.SEVERAL_CRLS, found):
            return

        entry = locate(candidate.directory + names[0], candidate.files[names[0]])
        findings, crl = self._findings(entry.findings), None
        if entry.usable and entry.sha256 is not None:
            summary = self._summaries.get(entry.sha256, ObjectType.CRL)
            findings.items += judge(summary, self._authority.context, entry.uri).findings.items
            crl = summary.content
        if not isinstance(crl, Crl) or findings.failed:
            state = "missing" if entry.sha256 is None else "invalid"
            candidate.findings.report(rules.NO_USABLE_CRL, f"{names[0]} is {state}")
            candidate.crl, candidate.crl_findings = entry, findings
            return

        crl_uri = entry.uri if entry.in_place else None
        expires = earliest_end(candidate.context.expires, summary)
        candidate.context = self._authority.context._replace(
            crl=crl, crl_uri=crl_uri, expires=expires
        )
        again = judge(candidate.summary, candidate.context, candidate.uri).findings.items
        candidate.findings.items = list(dict.fromkeys([*candidate.findings.items, *again]))
        if candidate.valid:
            candidate.crl, candidate.crl_findings = entry, findings

    def _record(self, candidate: Candidate) -> None:
        self._results.add(candidate.uri, candidate.sha256, candidate.findings, ObjectType.MANIFEST)
        if candidate.crl is not None and candidate.crl_findings is not None:
            self._results.add(candidate.crl.uri, candidate.crl.sha256, candidate.crl_findings)

    def _record_gaps(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            if not entry.usable:
                self._results.add(entry.uri, entry.sha256, self._findings(entry.findings))

    def _record_no_manifest(self) -> None:
        findings = self._findings()
        fetched = self._holdings.was_fetched()
        found = "the repository has no such file" if fetched else "the repository was never fetched"
        findings.report(rules.MISSING, found)
        self._results.add(
            self._authority.manifest_uri, None, findings, ObjectType.MANIFEST, Status.MISSING
        )

    def _missing(self, uri: str, sha256: bytes, where: str) -> Entry:
        findings = self._findings()
        findings.report(rules.FILE_MISSING, f"listed with the hash {sha256.hex()}, but {where}")
        return Entry(uri, None, tuple(findings.items), usable=False)
