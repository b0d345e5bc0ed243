"""Expected results under the two drafts that look objects up in a store, by AKI and by hash."""

from dataclasses import replace
from datetime import datetime, timedelta
from itertools import takewhile
from typing import NamedTuple

from rpki_generator.tree.objects.manifest import Entry
from rpki_scenarios.model.outcomes import NO_USABLE_CRL, Outcome, Status, invalid
from rpki_scenarios.model.profiles import LOCAL_CACHE
from rpki_scenarios.model.record import Hash, Listing, Subject, Version, View
from rpki_scenarios.model.walk import Habits, Walk

_REPLAY = {"manifest.number-not-increasing", "manifest.this-update-not-later"}
_TOLERATED = {"manifest.stale", "manifest.location-mismatch"}
_BAD_SIGNATURES = {"cert.bad-signature", "cms.bad-signature"}
# RFC 8488 §3.3 leaves both periods to local policy. These are the ones in docs/profiles.md.
_KEPT_UNUSED = timedelta(days=1)
_KEPT_ONCE_USED = timedelta(days=7)


class _Candidate(NamedTuple):
    uri: str
    manifest: Version
    listing: Listing


class WalkByHash(Walk):
    def __init__(self, habits: Habits) -> None:
        super().__init__(habits)
        self._store: dict[tuple[str, Hash], datetime] = {}
        """Each URI and hash that was fetched, and until when it is kept."""
        self._chosen: list[Listing] = []

    def receive(self, view: View) -> None:
        for item in view.items():
            self._store.setdefault(item, self.record.clock + _KEPT_UNUSED)

    def visit(self, subject: Subject) -> list[Subject]:
        stored = {digest for _, digest in self._store}
        candidates = self._candidates(subject)
        in_place = self.views[subject.repository].get(subject.manifest_uri)
        self.listed.add(subject.manifest_uri)
        if in_place and all(manifest.hash != in_place for _, manifest, _ in candidates):
            self.note(subject.manifest_uri, in_place, self._own_outcome(in_place))
        elif not candidates:
            self.note_no_manifest(subject)

        chosen = self._choose_manifest(subject, candidates, stored)
        if chosen is None:
            self._reject(subject, candidates)
            if in_place and (unused := self._listing(in_place)):
                self.listed.update(subject.directory + entry.file for entry in unused.entries)
            return []

        uri, manifest, listing = chosen
        if uri != subject.manifest_uri:
            self.warn(uri, manifest.hash, "manifest.elsewhere")
        self._chosen.append(listing)
        used = {manifest.hash, *(entry.hash for entry in listing.entries)}
        self._store |= {i: self.record.clock + _KEPT_ONCE_USED for i in self._store if i[1] in used}
        self.searched.append(subject)
        found = [entry for entry in listing.entries if entry.hash in stored]
        children = self.accept(subject, manifest, found)
        for entry in listing.entries:
            self._note_place(subject, entry)
        return children

    def _choose_manifest(
        self, subject: Subject, candidates: list[_Candidate], stored: set[Hash]
    ) -> _Candidate | None:
        """The newest usable one or, under local-cache, the newest of those that is complete."""
        usable = [each for each in candidates if self._is_usable(each, stored)]
        chosen = newest = next(iter(usable), None)
        if self.habits.profile == LOCAL_CACHE:
            complete = (c for c in usable if all(e.hash in stored for e in c.listing.entries))
            chosen = next(complete, newest)
        for candidate in takewhile(lambda each: each is not chosen, candidates):
            if candidate not in usable:
                self._note_unusable(subject, candidate, stored)
        if chosen:
            self.note(chosen.uri, chosen.manifest.hash, self._own_outcome(chosen.manifest.hash))
            if chosen is not newest:
                self.warn(chosen.uri, chosen.manifest.hash, "manifest.incomplete")
        return chosen

    def _reject(self, subject: Subject, candidates: list[_Candidate]) -> None:
        """Without a usable manifest, the drafts hold the CA's own certificate invalid."""
        errors = [self._own_outcome(each.manifest.hash).errors for each in candidates]
        if self.habits.profile != LOCAL_CACHE:
            rule = "manifest.none-valid"
        elif errors and all(_BAD_SIGNATURES & broken for broken in errors):
            rule = "manifest.all-signatures-bad"
        else:
            return
        for (uri, digest), result in self.results.items():
            if digest and result.outcome.is_valid and self._leads_to(digest) == subject:
                self.results[uri, digest] = replace(result, outcome=result.outcome.amend([rule]))

    def _leads_to(self, digest: Hash) -> Subject | None:
        return self.record.versions[digest].subject

    def _note_place(self, subject: Subject, entry: Entry) -> None:
        uri = subject.directory + entry.file
        places = {place for place, digest in self._store if digest == entry.hash}
        if not places:
            self.note_missing(subject, entry)
        if places - {uri}:
            self.warn(uri, entry.hash, "manifest.file-elsewhere")
        if places and uri not in places:
            self.warn(uri, entry.hash, "manifest.file-not-at-uri")

    def finish(self) -> None:
        """Clean the store."""
        now = self.record.clock
        self._store = {item: until for item, until in self._store.items() if now <= until}
        kept = self._referenced() if self.habits.profile == LOCAL_CACHE else self._not_replaced()
        self._store = {item: self._store[item] for item in kept}
        self._chosen = []

    def _not_replaced(self) -> list[tuple[str, Hash]]:
        """The stored files, except other versions at the URIs of files examined in this step."""
        met = {d for (_, d), o in self.results.items() if o.outcome.status is not Status.UNLISTED}
        uris = {uri for uri, digest in self._store if digest in met}
        return [(uri, digest) for uri, digest in self._store if digest in met or uri not in uris]

    def _referenced(self) -> list[tuple[str, Hash]]:
        """The stored manifests that are not older than their CA's chosen one, and their files."""
        floor = {listing.issuer_key: listing.recency for listing in self._chosen}
        keep = set()
        for _, digest in self._store:
            listing = self._listing(digest)
            if listing and listing.recency >= floor.get(listing.issuer_key, listing.recency):
                keep |= {digest, *(entry.hash for entry in listing.entries)}
        return [item for item in self._store if item[1] in keep]

    def _listing(self, digest: Hash) -> Listing | None:
        version = self.record.versions.get(digest)
        return version.listing if version else None

    def _candidates(self, subject: Subject) -> list[_Candidate]:
        """The CA's distinct manifests, newest first. A copy at the SIA URI is preferred."""
        found = {
            digest: _Candidate(uri, self.record.versions[digest], listing)
            for uri, digest in sorted(self._store, key=lambda item: item[0] == subject.manifest_uri)
            if uri.endswith(".mft") and (listing := self._listing(digest))
            if listing.issuer_key == subject.key
        }
        return sorted(found.values(), key=lambda each: each.listing.recency, reverse=True)

    def _own_outcome(self, manifest: Hash) -> Outcome:
        """The manifest's stated outcome, adjusted for these drafts. They pick the highest number,
        so replay errors do not apply, and the errors in ``_TOLERATED`` become warnings."""
        outcome = self.outcome(manifest)
        outcome = replace(outcome, warnings=outcome.warnings - {"manifest.renamed"})
        return outcome.amend(outcome.errors - _REPLAY - _TOLERATED, outcome.errors & _TOLERATED)

    def _is_usable(self, candidate: _Candidate, stored: set[Hash]) -> bool:
        manifest, crl = candidate.manifest.hash, candidate.listing.crl
        if crl and not (crl.hash in stored and self.outcome(manifest, crl.hash).is_valid):
            return False
        return self._own_outcome(manifest).is_valid

    def _note_unusable(self, subject: Subject, candidate: _Candidate, stored: set[Hash]) -> None:
        manifest, crl = candidate.manifest.hash, candidate.listing.crl
        outcome = self._own_outcome(manifest)
        if outcome.is_valid and crl:
            outcome = invalid(NO_USABLE_CRL)
            if crl.hash in stored:
                self.note(subject.directory + crl.file, crl.hash, self.outcome(manifest, crl.hash))
            else:
                self.note_missing(subject, crl)
        self.note(candidate.uri, manifest, outcome)
