"""Adding objects to the local copy of a repository, and enforcing the size limits."""

from typing import Self

from rpki_validator.fetch.log import enforce
from rpki_validator.findings import Findings
from rpki_validator.limits import Limits
from rpki_validator.rules import fetch as rules
from rpki_validator.store.repositories import Repository


class Intake:
    """Skips an oversized object without failing the fetch, so other CAs are not affected.

    Skipped objects are reported only when the ``with`` block ends, so that inside the block
    ``findings.failed`` means that the whole fetch failed.
    """

    def __init__(self, repository: Repository, findings: Findings, limits: Limits) -> None:
        self.findings = findings
        self.limits = limits
        self._repository = repository
        self._count, self._size = repository.extent()
        self._oversized: list[str] = []
        self._left_out = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._repository.set_extent(self._count, self._size)
        if self._left_out:
            more = self._left_out - len(self._oversized)
            names = ", ".join(self._oversized) + (f" and {more} more" if more else "")
            message = f"larger than the limit object-size={self.limits.object_size} bytes: {names}"
            self.findings.report(rules.OBJECT_TOO_LARGE, message)

    def add(self, uri: str, content: bytes | None, stamp: str | None = None) -> bool:
        """Add an object, or skip an oversized one (content None). False if the URI is taken."""
        if content is None:
            self._left_out += 1
            if len(self._oversized) < 10:
                self._oversized.append(uri)
            return True
        if not self._repository.add(uri, content, stamp):
            return False
        self._count += 1
        self._size += len(content)
        if self._count > self.limits.repository_objects:
            self._too_large(f"repository-objects={self.limits.repository_objects}")
        if self._size > self.limits.repository_size:
            self._too_large(f"repository-size={self.limits.repository_size} bytes")
        return True

    def remove(self, uri: str) -> None:
        size = self._repository.remove(uri)
        if size is not None:
            self._count -= 1
            self._size -= size

    def clear(self) -> None:
        self._repository.clear()
        self._count = self._size = 0

    def _too_large(self, limit: str) -> None:
        enforce(self.findings, rules.REPOSITORY_TOO_LARGE, f"larger than the limit {limit}")
