"""Consequences under the two drafts that keep a store, and look in it by AKI and by hash."""

from rpki_scenarios.model.outcomes import NO_USABLE_CRL, Outcome, invalid
from rpki_scenarios.model.profiles import LOCAL_CACHE
from rpki_scenarios.model.record import Hash, Listing, Subject, Version, View
from rpki_scenarios.model.walk import Habits, Walk

_REPLAY = {"manifest.number-not-increasing", "manifest.this-update-not-later"}
_STALE = {"manifest.stale"}


class WalkByHash(Walk):
    def __init__(self, habits: Habits) -> None:
        super().__init__(habits)
        self._store: set[tuple[str, Hash]] = set()
        self._chosen: list[Listing] = []

    def receive(self, view: View) -> None:
        self._store.update(view.items())

    def visit(self, subject: Subject) -> list[Subject]:
        stored = {digest for _, digest in self._store}
        candidates = self._candidates(subject)
        in_place = self.views[subject.repository].get(subject.manifest_uri)
        self.listed.add(subject.manifest_uri)
        if in_place and all(manifest.hash != in_place for _, manifest, _ in candidates):
            self.note(subject.manifest_uri, in_place, self._own_outcome(in_place))
        elif not candidates:
            self.note_no_manifest(subject)

        usable = []
        for uri, manifest, listing in candidates:
            self.listed.add(uri)
            if self._is_usable(subject, uri, manifest, listing, stored):
                usable.append((uri, manifest, listing))
                complete = all(entry.hash in stored for entry in listing.entries)
                if complete or self.habits.profile != LOCAL_CACHE:
                    usable = usable[-1:]
                    break
        if not usable:
            return []

        uri, manifest, listing = usable[0]
        self.note(uri, manifest.hash, self._own_outcome(manifest.hash))
        self._chosen.append(listing)
        self.searched.append(subject)
        for entry in listing.entries:
            if entry.hash not in stored:
                self.note_missing(subject, entry)
        return self.accept(subject, manifest, [e for e in listing.entries if e.hash in stored])

    def finish(self) -> None:
        """Clean the store."""
        if self.habits.profile == LOCAL_CACHE:
            self._prune()
        else:
            met = {(uri, digest) for uri, digest in self.results if digest}
            uris = {uri for uri, _ in met}
            self._store = {item for item in self._store if item in met or item[0] not in uris}
        self._chosen = []

    def _prune(self) -> None:
        """Drop the manifests below each chosen one, and what no remaining manifest lists."""
        floor = {listing.issuer_key: listing.recency for listing in self._chosen}
        keep = set()
        for _, digest in self._store:
            listing = self._listing(digest)
            if listing and listing.recency >= floor.get(listing.issuer_key, listing.recency):
                keep |= {digest, *(entry.hash for entry in listing.entries)}
        keep.update(digest for view in self.views.values() for digest in view.values())
        self._store = {item for item in self._store if item[1] in keep}

    def _listing(self, digest: Hash) -> Listing | None:
        version = self.record.versions.get(digest)
        return version.listing if version else None

    def _candidates(self, subject: Subject) -> list[tuple[str, Version, Listing]]:
        """The CA's manifests, newest first, each once and at its proper URI if it lies there."""
        found = {
            digest: (uri, self.record.versions[digest], listing)
            for uri, digest in sorted(self._store, key=lambda item: item[0] == subject.manifest_uri)
            if uri.endswith(".mft") and (listing := self._listing(digest))
            if listing.issuer_key == subject.key
        }
        return sorted(found.values(), key=lambda item: item[2].recency, reverse=True)

    def _own_outcome(self, manifest: Hash) -> Outcome:
        """The highest number wins, so nothing is a replay; and staleness only earns a warning."""
        outcome = self.outcome(manifest)
        return outcome.amend(outcome.errors - _REPLAY - _STALE, outcome.errors & _STALE)

    def _is_usable(
        self, subject: Subject, uri: str, manifest: Version, listing: Listing, stored: set[Hash]
    ) -> bool:
        outcome = self._own_outcome(manifest.hash)
        if outcome.is_valid and (crl := listing.crl):
            if crl.hash not in stored:
                self.note_missing(subject, crl)
                outcome = invalid(NO_USABLE_CRL)
            elif not (crl_outcome := self.outcome(manifest.hash, crl.hash)).is_valid:
                self.note(subject.directory + crl.file, crl.hash, crl_outcome)
                outcome = invalid(NO_USABLE_CRL)
        if not outcome.is_valid:
            self.note(uri, manifest.hash, outcome)
        return outcome.is_valid
