"""Files in a CA's directory that no manifest accounts for (RFC 9286 §6).

Several CAs may share a directory, as they do in a key rollover (RFC 6489 §2). So this waits until
the walk is over, and leaves alone what the manifest of a failed or invalid neighbour lists.
"""

from collections.abc import Iterable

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

    def look_in(self, repository: Repository, directory: str) -> None:
        self._directories[repository, directory] = None

    def expect(self, uris: Iterable[str]) -> None:
        """Files that a TAL or a certificate names need no manifest to list them."""
        self._named.update(uris)

    def report(self, results: Results, policy: Policy) -> None:
        findings = Findings(policy)
        findings.report(UNLISTED_FILE, "no manifest in use lists this name with this hash")
        for repository, directory in self._directories:
            files = dict(repository.listing(canonical(directory)))
            named = {name for name in files if directory + name in self._named}
            left = {
                (name, sha256)
                for name, sha256 in files.items()
                if (directory + name, sha256) not in results and name not in named
            }
            for name in named if left else ():
                data = self._store.read(files[name])
                content = decode(data, ObjectType.MANIFEST, self._nesting).summary.content
                if isinstance(content, Manifest):
                    left.difference_update(content.files.items())
            for name, sha256 in left:
                results.add(directory + name, sha256, findings, status=Status.UNLISTED)
