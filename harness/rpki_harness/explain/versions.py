"""Telling apart the versions of one file: the one served, one from the cache, one held back."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from rpki_scenarios.model.expected import Expected, ExpectedObject
from rpki_scenarios.model.outcomes import FAILED_FETCH, Either, Outcome, Statement, Status
from rpki_scenarios.model.step import Step


class Source(NamedTuple):
    """A TAL or repository, and the outcome of fetching from it."""

    label: str
    name: str
    type: str
    outcome: Outcome


class Versions:
    """What is served at one step."""

    def __init__(self, step: Step, profile: str) -> None:
        record = step.record
        hashes = [digest for view in record.served.values() for digest in view.values()]
        hashes += [anchor.served for anchor in record.anchors if anchor.served]
        self._served = {digest.hex() for digest in hashes}
        self._files = record.versions
        tals = {f"{anchor.name}.tal": anchor.tal for anchor in record.anchors}
        self.sources = [Source(n, n, "tal", _first(said, profile)) for n, said in tals.items()]
        self.sources += [
            Source(f"repository {name}", name, "repository", _first(said, profile))
            for name, said in record.fetches.items()
        ]

    def is_cached(self, o: ExpectedObject) -> bool:
        return self._is_absent(o) and o.outcome.status is not Status.UNREACHED

    def is_withheld(self, o: ExpectedObject) -> bool:
        """Whether it was issued, and no validator can get it."""
        return self._is_absent(o) and o.outcome.status is Status.UNREACHED

    def worth_telling(self, expected: Expected) -> list[ExpectedObject]:
        """The expected objects, except withheld versions of files that have another version."""
        uses = Counter(o.label for o in expected.objects)
        return [o for o in expected.objects if uses[o.label] == 1 or not self.is_withheld(o)]

    def left_behind(self, expected: Expected) -> set[ExpectedObject]:
        """The files that do not match their CA's new manifest, but are valid under its cached one.

        The served file and the cached file are then one version, with one expected outcome.
        """
        listed = {
            uri: digest
            for manifest in expected.objects
            if FAILED_FETCH in manifest.outcome.warnings
            for uri, digest in self._entries(manifest)
        }
        served = (o for o in expected.objects if o.outcome.is_valid and not self._is_absent(o))
        return {o for o in served if listed.get(o.uri, o.sha256) != o.sha256}

    def _entries(self, manifest: ExpectedObject) -> Iterator[tuple[str, str]]:
        listing = self._files[bytes.fromhex(manifest.sha256 or "")].listing
        for entry in listing.entries if listing else ():
            yield f"{manifest.uri.rpartition('/')[0]}/{entry.file}", entry.hash.hex()

    def _is_absent(self, o: ExpectedObject) -> bool:
        return o.sha256 is not None and o.sha256 not in self._served


def _first(statement: Statement, profile: str) -> Outcome:
    said = statement.for_profile(profile)
    return said.outcomes[0] if isinstance(said, Either) else said
