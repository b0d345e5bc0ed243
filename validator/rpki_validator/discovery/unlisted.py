"""Files in a CA's directory that no manifest accounts for (RFC 9286 §6).

Several CAs may share a directory, as they do in a key rollover (RFC 6489 §2). So unlisted files are
reported only after the walk. If a CA's fetch failed, the files on its manifest are not reported.
"""

from collections.abc import Iterable

from rpki_validator.authority import Authority
from rpki_validator.findings import Findings, Policy
from rpki_validator.objects import Manifest, ObjectType, decode
from rpki_validator.report import Status
from rpki_validator.results import Results
from rpki_validator.rules.walk import UNLISTED_FILE
from rpki_validator.store import Store
from rpki_validator.store.repositories import Repository
from rpki_validator.uri import canonical


class Unlisted:
    def __init__(self, store: Store, nesting: int) -> None:
        self._store = store
        self._nesting = nesting
        self._directories: dict[tuple[Repository, str], None] = {}
        self._named: set[str] = set()
        self._failed: set[str] = set()

    def expect(self, uris: Iterable[str]) -> None:
        """Files that a TAL or a certificate names need no manifest to list them."""
        self._named.update(uris)

    def note(self, authority: Authority, repository: Repository | None) -> None:
        """``repository`` is None if the CA's fetch failed."""
        self._named.add(authority.manifest_uri)
        if repository is not None:
            self._directories[repository, authority.directory] = None
        else:
            self._failed.add(authority.manifest_uri)

    def report(self, results: Results, policy: Policy) -> None:
        findings = Findings(policy)
        findings.report(UNLISTED_FILE, "no manifest in use lists this name with this hash")
        for repository, directory in self._directories:
            files = dict(repository.listing(canonical(directory)))
            failed = (sha256 for name, sha256 in files.items() if directory + name in self._failed)
            listed = {name for sha256 in failed for name in self._names_on(sha256)}
            for name, sha256 in files.items():
                uri = directory + name
                if (uri, sha256) not in results and uri not in self._named and name not in listed:
                    results.add(uri, sha256, findings, status=Status.UNLISTED)

    def _names_on(self, manifest: bytes) -> Iterable[str]:
        data = self._store.read(manifest)
        content = decode(data, ObjectType.MANIFEST, self._nesting).summary.content
        return content.files if isinstance(content, Manifest) else ()
