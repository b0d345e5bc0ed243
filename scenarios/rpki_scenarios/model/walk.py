"""A simulated validator that walks the recorded tree at each step.

It checks nothing itself: it takes the stated outcome of each object that it reaches, and derives
the consequences. A subclass defines how a CA's objects are found.
"""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from rpki_generator.tree.objects.manifest import Entry
from rpki_scenarios.model import outcomes
from rpki_scenarios.model.expected import Expected, ExpectedObject
from rpki_scenarios.model.outcomes import HEALTHY, Either, Outcome, Statement, Status
from rpki_scenarios.model.profiles import TREE_VALIDATION
from rpki_scenarios.model.record import Anchor, Hash, Record, Subject, Version, View

_CACHED_ANCHOR_RULES = frozenset({"tal.cached-certificate", "tal.superseded-certificate"})


@dataclass(frozen=True)
class Habits:
    """The simulated validator's behaviour where the specifications leave a choice."""

    profile: str
    choices: Mapping[Either, int] = field(default_factory=dict)
    keeps_points: bool = True
    """Whether it uses a CA's cached objects after a failed fetch."""
    keeps_repositories: bool = True
    """Whether it uses its cached copy of a repository that it cannot fetch."""
    keeps_files: bool = False
    """Whether a file that it once fetched, with the listed URI and hash, need not be served again.
    RFC 9286 §6 allows incremental fetches, and RFC 8182 §3.4.5 advises keeping old objects."""
    below_failure: Literal["fetch", "cached", "nothing"] = "fetch"
    """After a CA's fetch fails, whether its child CAs are fetched, taken from the cache or dropped.
    RFC 9286 §6.6 can be read each way."""


class Walk:
    def __init__(self, habits: Habits) -> None:
        self.habits = habits
        self.views: dict[str, View] = {}
        self._anchors: dict[str, Hash] = {}

    def step(self, record: Record) -> Expected:
        self.record = record
        self.results: dict[tuple[str, Hash | None], ExpectedObject] = {}
        self.listed: set[str] = set()
        """The URIs that some manifest accounts for."""
        self.searched: list[Subject] = []
        """The CAs whose directories are searched for unlisted files."""
        self._fetched: dict[str, bool] = {}
        self._source_rules: set[str] = set()
        self._present = {
            *(version.hash for version in record.issued),
            *(anchor.served for anchor in record.anchors),
            *(digest for view in record.served.values() for digest in view.values()),
        }

        seen = set()
        queue = deque(subject for anchor in record.anchors for subject in self._anchor(anchor))
        while queue:
            subject = queue.popleft()
            if subject.key not in seen:
                seen.add(subject.key)
                self._fetch(subject.repository)
                queue.extend(self.visit(subject))
        for subject in self.searched:
            self._note_unlisted(subject)
        self.finish()
        return Expected(self._with_the_unreached(), frozenset(self._source_rules), self._fetched)

    def visit(self, subject: Subject) -> list[Subject]:
        """Record the outcomes of one CA's objects, and return its valid child CAs."""
        raise NotImplementedError

    def receive(self, view: View) -> None:
        """Called with the validator's copy of each repository that it reaches."""

    def finish(self) -> None:
        """Called when the whole tree has been walked."""

    def choose(self, statement: Statement) -> Outcome:
        said = statement.for_profile(self.habits.profile)
        return said.outcomes[self.habits.choices.get(said, 0)] if isinstance(said, Either) else said

    def outcome(self, *key: Hash) -> Outcome:
        """A file's stated outcome, plus errors if it has since expired or gone stale."""
        said = self.choose(self.record.statements.get(key, HEALTHY))
        return said.amend(said.errors | self.record.versions[key[-1]].lapsed(self.record.clock))

    def accept(self, subject: Subject, manifest: Version, entries: list[Entry]) -> list[Subject]:
        """Use these entries of a good manifest, and return the valid CAs among them."""
        children = []
        for entry in entries:
            outcome = self.outcome(manifest.hash, entry.hash)
            self.note(subject.directory + entry.file, entry.hash, outcome)
            child = self.record.versions[entry.hash].subject
            if child and outcome.is_valid:
                children.append(child)
        return children

    def note(
        self, uri: str, digest: Hash | None, outcome: Outcome, like: Hash | None = None
    ) -> None:
        """Record a file's outcome. ``like`` is the expected hash of a missing or altered file."""
        versions = self.record.versions
        version = versions.get(like or digest or b"")
        version = version or next((v for v in self.record.issued if v.uri == uri), None)
        sha256 = digest.hex() if digest else None
        if version is None:
            name = "/".join(uri.split("/")[-2:])
            self.results[uri, digest] = ExpectedObject(
                name, None, "other", uri, sha256, outcome, ()
            )
            return
        payloads = version.payloads if outcome.payloads is None else outcome.payloads
        earlier = digest is not None and digest not in self._present
        self.results[uri, digest] = ExpectedObject(
            version.label, version.issuer, version.type, uri, sha256, outcome, payloads, earlier
        )

    def warn(self, uri: str, digest: Hash, rule: str) -> None:
        """Add a warning to a file whose outcome is already recorded."""
        result = self.results[uri, digest]
        outcome = result.outcome.amend(result.outcome.errors, [rule])
        self.results[uri, digest] = replace(result, outcome=outcome)

    def note_missing(self, subject: Subject, entry: Entry) -> None:
        self.note(subject.directory + entry.file, None, outcomes.missing(), like=entry.hash)

    def note_no_manifest(self, subject: Subject) -> None:
        self.note(subject.manifest_uri, None, outcomes.missing("manifest.missing"))

    def _source(self, statement: Statement) -> bool:
        outcome = self.choose(statement)
        self._source_rules |= outcome.errors | outcome.warnings
        return outcome.is_valid

    def _anchor(self, anchor: Anchor) -> Iterator[Subject]:
        """Use the retrieved trust anchor certificate if it is valid, or else the last valid one.

        If none is retrieved, the cached one is used only if the TAL's stated outcome says so.
        """
        is_fetched = self._source(anchor.tal)
        retrieved = anchor.served if is_fetched else None
        said = self.choose(anchor.tal)
        stands_in = (said.errors | said.warnings) & _CACHED_ANCHOR_RULES or (
            is_fetched and self.habits.profile != TREE_VALIDATION
        )
        keeps = stands_in and self.habits.keeps_repositories
        cached = self._anchors.get(anchor.name) if keeps else None
        for digest in filter(None, (retrieved, cached)):
            version, outcome = self.record.versions[digest], self.outcome(digest)
            self.note(version.uri, digest, outcome)
            if outcome.is_valid and version.subject:
                self._anchors[anchor.name] = digest
                yield version.subject
                return

    def _fetch(self, repository: str) -> None:
        if repository in self._fetched:
            return
        self._fetched[repository] = self._source(self.record.fetches[repository])
        if self._fetched[repository]:
            self.views[repository] = self.record.served[repository]
        elif repository not in self.views or not self.habits.keeps_repositories:
            self.views[repository] = {}
        self.receive(self.views[repository])

    def _note_unlisted(self, subject: Subject) -> None:
        for uri, digest in self.views[subject.repository].items():
            inside = uri.rpartition("/")[0] + "/" == subject.directory
            if inside and uri not in self.listed and (uri, digest) not in self.results:
                self.note(uri, digest, outcomes.unlisted())

    def _with_the_unreached(self) -> tuple[ExpectedObject, ...]:
        """Every object of the tree as it now stands, in the tree's order."""
        settled = {uri for uri, digest in self.results if digest not in self.record.versions}
        for version in self.record.issued:
            if (version.uri, version.hash) not in self.results and version.uri not in settled:
                self.note(version.uri, version.hash, Outcome(Status.UNREACHED))
        order = {version.label: position for position, version in enumerate(self.record.issued)}
        return tuple(sorted(self.results.values(), key=lambda o: order.get(o.label, len(order))))
