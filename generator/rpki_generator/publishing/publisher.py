"""Turning a tree into what is served, step after step, in memory."""

from dataclasses import dataclass
from urllib.parse import urlsplit

from rpki_generator.faults.base import OldCopy, Outage, Serving, Vanishing
from rpki_generator.publication import Publication, Reply
from rpki_generator.publishing.point import Files, Issued, Point, at_step, issue_point, place
from rpki_generator.publishing.rrdp import Feed, Site
from rpki_generator.tree import Tree
from rpki_generator.tree.objects.anchor import MODULE, TrustAnchor
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.repository import Repository

_ALIAS = "/alias"


@dataclass(frozen=True)
class Edition:
    """A publication, with the issued objects and RRDP files that it was assembled from."""

    publication: Publication
    anchors: dict[TrustAnchor, Issued]
    points: dict[Ca, Point]
    contents: dict[Repository, Files]
    sites: dict[Repository, Site]


class Publisher:
    """Remembers each step, for the deltas and old copies of later ones."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._feeds: dict[Repository, Feed] = {}
        self._steps: list[Edition] = []

    def publish(self, *, step: bool = True) -> Edition:
        """Publish the tree as it stands. With ``step=False``, add an RRDP serial but no step."""
        tree = self._tree
        anchors = {anchor: Issued.of(anchor) for anchor in tree.anchors}
        points = {ca: issue_point(ca, self._served_by(ca)) for ca in tree.cas.values()}
        contents: dict[Repository, Files] = {}
        sites: dict[Repository, Site] = {}
        for repository in tree.repositories.values():
            contents[repository], sites[repository] = self._contents(repository, points)

        mirror = {uri: data for files in contents.values() for uri, data in files.items()}
        web = {at: data for site in sites.values() for at, data in site.files.items()}
        replies = {url: reply for site in sites.values() for url, reply in site.replies.items()}
        for anchor, issued in anchors.items():
            files = place(issued, [edition.publication.mirror for edition in self._steps])
            mirror |= files
            web |= {urlsplit(uri).path: data for uri, data in files.items()}
            for serving in anchor.faults_of(Serving):
                replies[anchor.url] = serving.reply
        for reply in replies.values():
            at = urlsplit(reply.location or "").path
            if at.removeprefix(_ALIAS) in web:
                web[at] = web[at.removeprefix(_ALIAS)]

        for repository in tree.repositories.values():
            replies |= {v.uri: Reply(vanishes=True) for v in repository.faults_of(Vanishing)}

        tals = {anchor.name: anchor.tal.encode() for anchor in tree.anchors}
        omitted = frozenset(uri for site in sites.values() for uri in site.not_in_deltas)
        publication = Publication(tals, mirror, self._modules(), web, replies, omitted)
        edition = Edition(publication, anchors, points, contents, sites)
        if step:
            self._steps.append(edition)
        return edition

    def _served_by(self, ca: Ca) -> list[Files]:
        return [step.points[ca].files if ca in step.points else {} for step in self._steps]

    def _contents(self, repository: Repository, points: dict[Ca, Point]) -> tuple[Files, Site]:
        for copy in repository.faults_of(OldCopy):
            edition = at_step(self._steps, copy)
            return edition.contents[repository], edition.sites[repository]
        # A file belongs to the repository that its URI is in or, failing that, to its CA's.
        known = tuple(other.uri for other in self._tree.repositories.values())
        files = {
            uri: data
            for ca, point in points.items()
            for uri, data in point.files.items()
            if uri.startswith(repository.uri)
            or (ca.repository is repository and not uri.startswith(known))
        }
        if not repository.rrdp:
            return files, Site()
        site = self._feeds.setdefault(repository, Feed(repository)).update(files)
        if any(outage.rrdp for outage in repository.faults_of(Outage)):
            site.replies[repository.notification.url] = Reply(status=503)
        return files, site

    def _modules(self) -> frozenset[str]:
        served = {
            repository.name
            for repository in self._tree.repositories.values()
            if repository.rsync and not any(outage.rsync for outage in repository.faults_of(Outage))
        }
        if any(anchor.repository.rsync for anchor in self._tree.anchors):
            served.add(MODULE)
        return frozenset(served)
