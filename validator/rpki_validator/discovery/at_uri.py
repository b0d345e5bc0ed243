"""RFC 9286 §6 and RFC 9981: the manifest at the CA's URI, with all of its files or none.

A missing or altered file fails the fetch. The CA's last good manifest and files are then used until
they are stale.
"""

from collections.abc import Collection, Iterable
from datetime import UTC, datetime, timedelta

from rpki_validator.authority import Authority
from rpki_validator.discovery.base import Candidate, Discovery, Entry, Notes, Products
from rpki_validator.discovery.keeper import Keeper
from rpki_validator.fetch.log import noted
from rpki_validator.holdings import Holdings
from rpki_validator.objects import Ca, Manifest
from rpki_validator.rules import walk as rules
from rpki_validator.store.history import LastGood
from rpki_validator.store.repositories import Repository
from rpki_validator.uri import split
from rpki_validator.wording import number, timestamp

KEEP_STALE_STATE = timedelta(days=30)


class AtUri(Discovery):
    def discover(self) -> Products | None:
        last = self._holdings.last_good
        products = self._fetched(last)
        if products is None and last is not None:
            return self._cached(last)
        return products

    def _fetched(self, last: LastGood | None) -> Products | None:
        sha256 = self._holdings.published(self._authority.manifest_uri)
        if sha256 is None:
            self._record_no_manifest()
            return None
        candidate = self._candidate(self._authority.manifest_uri, sha256, self._authority.directory)
        manifest, locate = candidate.manifest, self._published
        is_new = last is None or last.sha256 != sha256
        if manifest is not None and candidate.valid and last is not None and is_new:
            _check_replay(self._authority.ca, candidate, manifest, last)
        self._check_crl(candidate, locate)
        if manifest is None or not candidate.valid:
            self._record(candidate)
            return None

        entries = list(candidate.entries(locate))
        gaps = [each for each in entries if each.findings and self._findings(each.findings).failed]
        if gaps:
            found = f"{len(gaps)} of {len(manifest.files)} listed files are missing or altered"
            candidate.findings.report(rules.FAILED_FETCH, found)
        self._record(candidate)
        self._record_gaps(entries)
        if gaps:
            return None
        if is_new:
            times = (int(time.timestamp()) for time in (manifest.this_update, manifest.next_update))
            state = LastGood(candidate.uri, sha256, manifest.number, *times)
            self._notes.last_good = state, list(manifest.files.values())
        return Products([entry for entry in entries if entry.usable], candidate.context)

    def _cached(self, last: LastGood) -> Products | None:
        candidate = self._candidate(last.uri, last.sha256, split(last.uri)[0])
        self._check_crl(candidate, self._kept)
        found = f"the fetch failed, so manifest {number(last.number)} from the cache is used"
        if not candidate.valid or not noted(candidate.findings, rules.CACHED, found):
            return None
        self._record(candidate)
        entries = [entry for entry in candidate.entries(self._kept) if entry.usable]
        return Products(entries, candidate.context, fetched=False)

    def _published(self, uri: str, listed: bytes) -> Entry:
        sha256 = self._holdings.published(uri)
        if sha256 == listed:
            return Entry(uri, listed)
        if sha256 is None:
            return self._missing(uri, listed, "the repository has no such file")
        findings = self._findings()
        found = f"the hash is {sha256.hex()}, and the manifest lists {listed.hex()}"
        failed = findings.report(rules.HASH_MISMATCH, found)
        return Entry(uri, sha256, tuple(findings.items), usable=not failed)

    def _kept(self, uri: str, listed: bytes) -> Entry:
        """Find a file of the last good state. One can be absent only if a rule was ignored."""
        if self._holdings.has(listed):
            return Entry(uri, listed)
        return self._missing(uri, listed, "the cache has no such file")


class AtUriKeeper(Keeper):
    discovery = AtUri

    def admit(self, repositories: Iterable[Repository]) -> None:
        """Nothing to do: files are read directly from the CA's own repository."""

    def holdings(self, authority: Authority, repository: Repository | None) -> Holdings:
        return Holdings(self._store, repository, self._store.history.last_good(authority.ca.ski))

    def keep(self, authority: Authority, notes: Notes) -> None:
        if notes.last_good and self._store.persistent:
            self._store.history.set_last_good(authority.ca.ski, *notes.last_good)

    def clean_up(self) -> None:
        self._store.history.forget_stale(KEEP_STALE_STATE)

    def _pack(self, authority: Authority, holdings: Holdings) -> Collection[bytes]:
        return holdings.pack_directory(authority.directory)


def _check_replay(ca: Ca, candidate: Candidate, manifest: Manifest, last: LastGood) -> None:
    """RFC 9286 §4.2.1, as RFC 9981 §2 and §3 amend it."""
    findings, old_name = candidate.findings, split(last.uri)[1]
    if all(split(uri)[1] != old_name for uri in ca.manifests):
        findings.report(rules.RENAMED, f"the last good manifest was called {old_name}")
    elif manifest.number <= last.number:
        found = f"the number is {number(manifest.number)}, and was {number(last.number)} before"
        findings.report(rules.NUMBER_NOT_INCREASING, found)
    before = datetime.fromtimestamp(0, UTC) + timedelta(seconds=last.this_update)
    if manifest.this_update <= before:
        found = (
            f"thisUpdate is {timestamp(manifest.this_update)}, and was {timestamp(before)} before"
        )
        findings.report(rules.THIS_UPDATE_NOT_LATER, found)
