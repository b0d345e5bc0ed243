"""Manifests by the CA's key identifier and files by their hash, wherever they were fetched.

This is what draft-ietf-sidr-rpki-tree-validation-01 and draft-rpki-validation-local-cache share.
Each has a subclass that chooses among the manifests and cleans up in its own way.
"""

from abc import abstractmethod
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import takewhile

from rpki_validator.authority import Authority
from rpki_validator.discovery.base import Candidate, Discovery, Entry, Notes, Products
from rpki_validator.discovery.keeper import Keeper
from rpki_validator.fetch.log import noted
from rpki_validator.findings import Findings
from rpki_validator.holdings import Holdings
from rpki_validator.objects import Manifest, ObjectType, decode
from rpki_validator.rules import walk as rules
from rpki_validator.rules.fetch import TOO_MUCH_UNUSED
from rpki_validator.store.database import Damaged
from rpki_validator.store.objects import ManifestState
from rpki_validator.store.repositories import Repository
from rpki_validator.uri import canonical, split
from rpki_validator.wording import listing

KEEP_ONCE_VALIDATED = timedelta(days=7)
KEEP_NEVER_VALIDATED = timedelta(days=1)


class ByKey(Discovery):
    @abstractmethod
    def _choose(self, candidates: list[Candidate]) -> Candidate | None:
        """Examine the candidates, which come newest first, until one is usable."""

    @abstractmethod
    def _check_rejected(self, candidates: list[Candidate], findings: Findings) -> None:
        """Add findings to a CA's certificate when none of its manifests is usable."""

    def discover(self) -> Products | None:
        in_place = self._holdings.published(self._authority.manifest_uri)
        stored = (self._stored(sha256) for sha256 in self._holdings.manifests)
        candidates = [each for each in stored if each.manifest is not None]
        candidates.sort(key=lambda each: (_rank(each), each.sha256 == in_place), reverse=True)
        chosen = self._choose(candidates)
        for candidate in takewhile(lambda each: each is not chosen, candidates):
            if not candidate.valid:
                self._record(candidate)
        self._record_in_place(in_place, candidates)

        if chosen is None:
            self._check_rejected(candidates, findings := self._findings())
            self._notes.about_certificate = findings
            return None
        if chosen.uri != self._authority.manifest_uri:
            chosen.findings.report(rules.ELSEWHERE, f"the CA names {self._authority.manifest_uri}")
        self._record(chosen)
        self._notes.used = [chosen.sha256, *chosen.files.values()]
        entries = list(chosen.entries(self._locate))
        self._record_gaps(entries)
        return Products([entry for entry in entries if entry.usable], chosen.context)

    def _examine(self, candidate: Candidate) -> bool:
        self._check_crl(candidate, self._locate)
        state = ManifestState.VALID if candidate.valid else ManifestState.INVALID
        self._notes.states[candidate.sha256] = state
        return candidate.valid

    def _stored(self, sha256: bytes) -> Candidate:
        """Load a stored manifest, under the CA's manifest URI if it was found there."""
        places = self._holdings.places(sha256)
        if not places:
            raise Damaged(f"the manifest with the hash {sha256.hex()} is missing")
        uri = (
            self._authority.manifest_uri
            if canonical(self._authority.manifest_uri) in places
            else places[0]
        )
        return self._candidate(uri, sha256, self._authority.directory)

    def _record_in_place(self, sha256: bytes | None, candidates: list[Candidate]) -> None:
        """Report why the file at the manifest URI is not a candidate, or that it is missing."""
        uri = self._authority.manifest_uri
        if sha256 is None and not candidates:
            self._record_no_manifest()
        elif sha256 is not None and all(each.sha256 != sha256 for each in candidates):
            self._record(self._candidate(uri, sha256, self._authority.directory))

    def _locate(self, uri: str, listed: bytes) -> Entry:
        """draft-ietf-sidr-rpki-tree-validation-01 §3.2.2"""
        places = self._holdings.places(listed)
        if not places:
            return self._missing(uri, listed, "no fetched object has that hash")
        directory, name = split(uri)
        others = [place for place in places if place != canonical(directory) + name]
        findings = self._findings()
        if others:
            findings.report(rules.FILE_ELSEWHERE, f"found at {listing(others)}")
        if others == places:
            findings.report(rules.FILE_NOT_AT_URI, "no object at the listed URI has this hash")
        return Entry(uri, listed, tuple(findings.items), in_place=others != places)


@dataclass
class ByKeyKeeper(Keeper):
    accumulates = True
    _admitted: set[str] = field(default_factory=set, init=False)
    _outdated: set[bytes] = field(default_factory=set, init=False)

    def admit(self, repositories: Iterable[Repository]) -> None:
        objects = self._store.objects
        new = {each.uri: each for each in repositories if each.uri not in self._admitted}
        self._admitted.update(new)
        for repository in new.values():
            objects.put_published(repository)
        for sha256 in objects.unindexed_manifests() if new else ():
            data = self._store.read(sha256)
            summary = decode(data, ObjectType.MANIFEST, self._limits.nesting).summary
            if isinstance(summary.content, Manifest):
                objects.index_manifest(sha256, summary.aki, summary.content.files.values())
            else:
                objects.index_manifest(sha256, None, ())

    def holdings(self, authority: Authority, repository: Repository | None) -> Holdings:
        manifests = self._store.objects.manifests_by_aki(authority.ca.ski)
        return Holdings(self._store, repository, manifests=manifests)

    def keep(self, authority: Authority, notes: Notes) -> None:
        for sha256, state in notes.states.items():
            self._store.objects.set_manifest_state(sha256, state)
        self._store.objects.mark_validated(notes.used)
        self._outdated.update(notes.outdated)
        if notes.about_certificate is not None:
            self._results.amend(authority.uri, authority.sha256, notes.about_certificate)

    def clean_up(self) -> None:
        """Rules 2 and 3 of draft-ietf-sidr-rpki-tree-validation-01 §3.3, and `unused-size`."""
        objects, limit = self._store.objects, self._limits.unused_size
        objects.delete_last_validated_before(KEEP_ONCE_VALIDATED)
        objects.delete_never_validated(KEEP_NEVER_VALIDATED)
        for origin, size in objects.origins_with_unused(limit):
            found = f"{size} bytes were never used, past the limit unused-size={limit}; removed"
            if noted(self._log.findings_of(origin), TOO_MUCH_UNUSED, found):
                objects.delete_unused_from(origin)
        objects.unindex_deleted_manifests()

    def _pack(self, authority: Authority, holdings: Holdings) -> Collection[bytes]:
        holdings.pack_directory(authority.directory)
        hashes = {*holdings.manifests, *self._store.objects.listed_by(authority.ca.ski)}
        holdings.pack_places(hashes)
        return hashes


def _rank(candidate: Candidate) -> tuple[int, datetime]:
    assert candidate.manifest is not None
    return candidate.manifest.number, candidate.manifest.this_update
