"""A CA whose certificate was found valid, as the walk carries it down the tree."""

from dataclasses import dataclass

from rpki_validator.objects import Context
from rpki_validator.store.repositories import Repository
from rpki_validator.summaries import Issuer
from rpki_validator.uri import canonical, split


@dataclass(slots=True)
class Authority:
    uri: str
    sha256: bytes
    issuer: Issuer
    context: Context
    """For validating the objects it issued. The CRL is added once a manifest is chosen."""
    directory: str
    manifest_uri: str
    keys: tuple[bytes, ...]
    """The key identifiers of its chain, from the trust anchor's to its own."""
    repository: Repository | None = None
    """None before the fetch, or if the CA's URIs are unusable."""

    def published(self, uri: str) -> bytes | None:
        """The hash of the file that its repository has at a URI."""
        if self.repository is None:
            return None
        directory, name = split(uri)
        return self.repository.hash_at(canonical(directory) + name)
