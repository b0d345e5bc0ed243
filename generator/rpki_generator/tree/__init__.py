"""A whole tree: its trust anchors, CAs and repositories, and its clock."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Literal

from rpki_generator.errors import TreeError
from rpki_generator.faults.target import Target
from rpki_generator.publication import Endpoints
from rpki_generator.resources import Resources
from rpki_generator.tree.objects.anchor import TrustAnchor
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.periodic import PERIOD
from rpki_generator.tree.repository import Repository

Transport = Literal["rrdp", "rsync", "both"]

# Objects are backdated, so that a validator with a slightly wrong clock still accepts them. Each
# edition is dated one tick later, so that thisUpdate increases even if the clock has not moved.
_BACKDATED = timedelta(hours=1)
_TICK = timedelta(seconds=10)


class Tree:
    """Valid until a fault is applied. The same seed, time and endpoints give the same bytes.

    A tree changes in place. :meth:`advance` starts its next edition (version), in which only the
    objects that are then changed are reissued.

    Certificates last a year, and manifests and CRLs a week. ``lifetime`` replaces both, except
    where a fault sets a time.
    """

    def __init__(
        self,
        *,
        seed: int = 0,
        time: datetime | None = None,
        endpoints: Endpoints | None = None,
        transport: Transport = "both",
        lifetime: timedelta | None = None,
    ) -> None:
        if time is not None and time.tzinfo is None:
            raise TreeError(f"the time {time} needs a time zone")
        if lifetime is not None and lifetime <= timedelta():
            raise TreeError(f"the lifetime must be positive, not {lifetime}")
        self.seed = seed
        self.lifetime = lifetime
        self.endpoints = endpoints or Endpoints()
        self.transport = transport
        self.anchors: list[TrustAnchor] = []
        self.cas: dict[str, Ca] = {}
        self.repositories: dict[str, Repository] = {}
        self.edition = 0
        self.one_of_many = False
        """Whether to cache keys and signatures for later trees. This slows a large tree down."""
        self._clocks = [(time or datetime.now(UTC)).astimezone(UTC).replace(microsecond=0)]
        self._turns = 0
        self.ta = self.anchor("ta")

    def anchor(self, name: str, resources: str | None = None) -> TrustAnchor:
        """One more trust anchor, with a repository of the same name."""
        held = None if resources is None else Resources.parse(resources)
        self.anchors.append(TrustAnchor(name, held, self.repository(name)))
        return self.anchors[-1]

    def repository(self, name: str = "repo") -> Repository:
        """The repository of this name. The children of a trust anchor go to ``repo`` by default."""
        if name not in self.repositories:
            self.repositories[name] = Repository(self, name)
        return self.repositories[name]

    def register(self, ca: Ca) -> None:
        if self.cas.setdefault(ca.name, ca) is not ca:
            raise TreeError(f"there is already a CA called {ca.name!r}")

    def take_turn(self) -> int:
        """The next value of a counter from 0, used to give each object a distinct payload."""
        self._turns += 1
        return self._turns - 1

    def clock(self, edition: int = -1) -> datetime:
        """The time at which an edition is meant to be validated."""
        return self._clocks[edition]

    def issued(self, edition: int) -> datetime:
        return self._clocks[edition] - _BACKDATED + edition * _TICK

    def advance(self, after: timedelta = timedelta()) -> None:
        """Start the next edition. Manifests and CRLs that are past half their life are renewed."""
        self._clocks.append(self.clock() + after)
        self.edition += 1
        for repository in self.repositories.values():
            for target in repository.targets():
                target.faults = ()
        for ca in self.cas.values():
            if self.clock() - self.clock(ca.manifest.edition) > (self.lifetime or PERIOD) / 2:
                ca.republish()

    def targets(self) -> Iterator[Target]:
        """Everything that can carry a fault."""
        for anchor in self.anchors:
            yield from (anchor.tal, anchor)
        for ca in self.cas.values():
            yield from (ca.manifest, ca.crl, *ca.objects)
        for repository in self.repositories.values():
            yield from repository.targets()
