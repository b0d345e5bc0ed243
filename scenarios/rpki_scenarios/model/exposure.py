"""What a validator has to fetch at one step in order to meet that step's faults and variations.

A validator that always takes the snapshot gives the right payloads beside any bad delta. That is
legal, but it tests nothing, so it must not count as a pass.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rpki_generator.faults.target import Target
from rpki_generator.publishing.publisher import Edition
from rpki_generator.tree.objects.anchor import MODULE, TrustAnchor
from rpki_generator.tree.objects.base import Object
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.repository import Document, Repository
from rpki_scenarios.model.expected import UrlPattern


class Fetch(NamedTuple):
    what: str
    """In words, such as "the delta of repo"."""
    repository: str
    patterns: tuple[UrlPattern, ...]
    """A request for any of these will do."""
    needs_success: bool = False
    """Whether it applies only if the repository can be fetched at this step."""

    def is_met(self, urls: Sequence[str]) -> bool:
        return any(pattern.matches(urls) for pattern in self.patterns)


def pattern_of(what: Document | Repository) -> UrlPattern:
    """The URL of an RRDP document, or of a repository's rsync module."""
    if isinstance(what, Repository):
        return UrlPattern(what.uri, "")
    serial = f"/{what.serial}" if what.serial else ""
    return UrlPattern(f"{what.origin}/{what.repository.name}/", f"{serial}/{what.kind}.xml")


def must_fetch(
    changed: Sequence[tuple[Target, str]], now: Edition, before: Edition | None
) -> tuple[Fetch, ...]:
    """`changed` has each target and layer with a new fault. `before` is the last step's edition."""
    fetches: list[Fetch] = []
    for target, layer in changed:
        if isinstance(target, Document | Repository):
            repository = target.repository if isinstance(target, Document) else target
            fetches += _visit(repository)
            fetches += _unusual_documents(repository, now, before)
        elif isinstance(target, TrustAnchor) and not layer:
            origins = target.tree.endpoints.https, target.tree.endpoints.rsync
            patterns = tuple(UrlPattern(f"{origin}/{MODULE}/", "") for origin in origins)
            fetches.append(
                Fetch("the trust anchor certificate", target.repository.name, patterns, True)
            )
        elif isinstance(target, Object):
            ca = target if isinstance(target, Ca) and layer == "point" else target.issuer
            fetches += _for_file(ca.repository, now, before)
    return tuple(dict.fromkeys(fetches))


def _unusual_documents(
    repository: Repository, now: Edition, before: Edition | None
) -> Iterator[Fetch]:
    """Each snapshot or new delta with a fault, even one from a serial between the two steps."""
    site, earlier = now.sites[repository], before.sites.get(repository) if before else None
    seen = earlier.deltas if earlier else {}
    # The notification file alone shows a rewritten delta, and then no delta is to be used.
    if any(site.deltas.get(at, digest) != digest for at, digest in seen.items()):
        return
    may_stop = bool(repository.notification.faults)  # If that file is refused, no other is due.
    for at, label in site.unusual.items():
        if at not in seen:
            pattern = UrlPattern(repository.https_origin + at, "")
            yield Fetch(f"{label} of {repository.name}", repository.name, (pattern,), may_stop)


def _for_file(repository: Repository, now: Edition, before: Edition | None) -> Iterator[Fetch]:
    for visit in _visit(repository):
        yield visit
        if before is None or before.contents.get(repository) != now.contents[repository]:
            sources: list[Document | Repository] = [
                repository.snapshot,
                repository.delta,
                repository,
            ]
            what = f"the new files of {repository.name}"
            yield Fetch(what, repository.name, tuple(map(pattern_of, sources)), True)


def _visit(repository: Repository) -> Iterator[Fetch]:
    """Nothing, where a failed connection or TLS handshake keeps a request out of our log."""
    endpoints = repository.tree.endpoints
    logged = (endpoints.https, endpoints.other_https)
    if repository.notification.origin in logged and repository.rsync_origin == endpoints.rsync:
        patterns = pattern_of(repository.notification), pattern_of(repository)
        yield Fetch(f"anything from {repository.label}", repository.name, patterns)
