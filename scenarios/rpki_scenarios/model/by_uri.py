"""Expected results under RFC 9286 §6: a publication point is used whole or not at all."""

from rpki_generator.tree.objects.manifest import Entry
from rpki_scenarios.model.outcomes import FAILED_FETCH, HASH_MISMATCH, NO_USABLE_CRL, invalid, valid
from rpki_scenarios.model.record import Subject, Version, View
from rpki_scenarios.model.walk import Habits, Walk


class WalkByUri(Walk):
    def __init__(self, habits: Habits) -> None:
        super().__init__(habits)
        self._last_good: dict[bytes, tuple[Subject, Version]] = {}
        self._below_failure: set[bytes] = set()
        """The keys of the CAs that this step reached through a parent's cached objects."""
        self._kept: set[tuple[str, bytes]] = set()

    def receive(self, view: View) -> None:
        if self.habits.keeps_files:
            self._kept.update(view.items())

    def visit(self, subject: Subject) -> list[Subject]:
        fetches = self.habits.below_failure == "fetch" or subject.key not in self._below_failure
        manifest = self._fetch_point(subject, self.views[subject.repository]) if fetches else None
        if manifest is None or manifest.listing is None:
            children = self._fall_back(subject.key)
            self._below_failure.update(child.key for child in children)
            return [] if self.habits.below_failure == "nothing" else children
        self._last_good[subject.key] = subject, manifest
        self.searched.append(subject)
        return self.accept(subject, manifest, list(manifest.listing.entries))

    def finish(self) -> None:
        self._below_failure.clear()

    def _fetch_point(self, subject: Subject, view: View) -> Version | None:
        """The manifest, if it and all that it lists are in order."""
        uri = subject.manifest_uri
        self.listed.add(uri)
        if uri not in view:
            self.note_no_manifest(subject)
            return None
        manifest, outcome = self.record.versions[view[uri]], self.outcome(view[uri])
        self.note(uri, manifest.hash, outcome)
        listing = manifest.listing
        if listing is None:
            return None
        self.listed.update(subject.directory + entry.file for entry in listing.entries)
        if not outcome.is_valid or listing.issuer_key != subject.key:
            return None
        if listing.crl and not self._is_usable(subject, view, manifest, listing.crl):
            self.note(uri, manifest.hash, invalid(NO_USABLE_CRL))
            return None
        gaps = [entry for entry in listing.entries if not self._is_there(subject, view, entry)]
        if gaps:
            self.note(uri, manifest.hash, outcome.amend((), [FAILED_FETCH]))
            return None
        return manifest

    def _is_usable(self, subject: Subject, view: View, manifest: Version, crl: Entry) -> bool:
        if not self._is_there(subject, view, crl):
            return False
        outcome = self.outcome(manifest.hash, crl.hash)
        self.note(subject.directory + crl.file, crl.hash, outcome)
        return outcome.is_valid

    def _is_there(self, subject: Subject, view: View, entry: Entry) -> bool:
        uri = subject.directory + entry.file
        if (uri, entry.hash) in self._kept:
            return True
        if uri not in view:
            self.note_missing(subject, entry)
        elif view[uri] != entry.hash:
            self.note(uri, view[uri], invalid(HASH_MISMATCH), like=entry.hash)
        return view.get(uri) == entry.hash

    def _fall_back(self, key: bytes) -> list[Subject]:
        """Use the last good state, unless its manifest or CRL has gone bad (RFC 9286 §6.6)."""
        if key not in self._last_good or not self.habits.keeps_points:
            return []
        subject, manifest = self._last_good[key]
        listing = manifest.listing
        if listing is None or not self.outcome(manifest.hash).is_valid:
            return []
        if listing.crl and not self.outcome(manifest.hash, listing.crl.hash).is_valid:
            return []
        self.note(manifest.uri, manifest.hash, valid("manifest.cached"))
        return self.accept(subject, manifest, list(listing.entries))
