"""The costly part of validation, done once for each object and issuer.

A summary is what decoding an object and checking its signatures yields. It does not depend on the
time, so it is kept in the store, encoded by ``codec``.
"""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import cryptography

from rpki_validator import objects
from rpki_validator.holdings import Holdings
from rpki_validator.objects import Ca, ObjectType, Summary, check_issued, decode
from rpki_validator.summaries import codec

_LARGE = 8 * 1024

File = tuple[bytes, str]
"""The hash of an object, and the type to read it as."""


def fingerprint(issuer: Ca, nesting: int) -> bytes:
    """A hash of everything that a summary depends on, apart from the object itself."""
    return hashlib.sha256(b"%b%d %b" % (_code_version(), nesting, issuer.identity)).digest()[:16]


class Summaries:
    """Those of one CA's objects."""

    def __init__(self, holdings: Holdings, issuer: Ca, nesting: int, *, keep_all: bool) -> None:
        self.made: dict[tuple[bytes, bytes], bytes] = {}
        """The new ones that are worth storing, by hash and context."""
        self._holdings = holdings
        self._issuer = issuer
        self._nesting = nesting
        self._keep_all = keep_all
        self._fingerprint = fingerprint(issuer, nesting)

    def get(self, sha256: bytes, kind: str) -> Summary:
        return self.several([(sha256, kind)])[sha256, kind]

    def several(self, files: Iterable[File]) -> dict[File, Summary]:
        """Each stage runs over all the files, so that its code stays in the processor's cache."""
        summaries = {file: self._stored(*file) for file in files}
        decoded, worth_keeping = {}, []
        for sha256, kind in (file for file, summary in summaries.items() if summary is None):
            data = self._holdings.content(sha256)
            decoded[sha256, kind] = decode(data, kind, self._nesting)
            # Even without a cache, since manifests can list the same large file many times.
            if self._keep_all or len(data) > _LARGE:
                worth_keeping.append((sha256, kind))
        made = {file: check_issued(each, self._issuer) for file, each in decoded.items()}
        for sha256, kind in worth_keeping:
            if encoded := codec.dump(made[sha256, kind]):
                self.made[sha256, self._fingerprint + kind.encode()] = encoded
        return {file: summary or made[file] for file, summary in summaries.items()}

    def _stored(self, sha256: bytes, kind: str) -> Summary | None:
        if kind == ObjectType.OTHER:
            return Summary(kind, ())
        key = sha256, self._fingerprint + kind.encode()
        stored = self.made.get(key) or self._holdings.summary(*key)
        return codec.load(stored) if stored else None


@cache
def _code_version() -> bytes:
    """A digest of the code that makes summaries, which changes more often than a version number."""
    package = Path(__file__).parent.parent
    digest = hashlib.sha256(f"{objects.SUMMARY_FORMAT} {cryptography.__version__}".encode())
    for pattern in ("objects/*.py", "rules/*.py", "resources.py", "wording.py", "*/codec.py"):
        for path in sorted(package.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.digest()
