"""A repository: one rsync module and one RRDP session, and the documents that faults can name."""

from typing import TYPE_CHECKING, ClassVar

from rpki_generator.faults import base as kinds
from rpki_generator.faults.target import Target

if TYPE_CHECKING:
    from rpki_generator.tree import Tree


class Repository(Target):
    """Its faults, and those of its documents, last for one step."""

    accepts: ClassVar = {"": (kinds.Session, kinds.Outage, kinds.OldCopy, kinds.Vanishing)}

    def __init__(self, tree: "Tree", name: str) -> None:
        super().__init__()
        self.tree = tree
        self.name = name
        self.rrdp = tree.transport != "rsync"
        """Whether certificates point to its notification file."""
        self.rsync = tree.transport != "rrdp"
        """Whether its rsync module is served."""
        self.rsync_origin = tree.endpoints.rsync
        self.https_origin = tree.endpoints.https
        """Certificates name both origins, so set them before any CA is added."""
        self.notification = Document(self, "notification")
        self.snapshot = Document(self, "snapshot")
        self._deltas: dict[int | None, Document] = {}

    @property
    def label(self) -> str:
        return f"repository {self.name}"

    @property
    def uri(self) -> str:
        return f"{self.rsync_origin}/{self.name}/"

    @property
    def delta(self) -> "Document":
        """The delta that leads to this step."""
        return self.delta_at(None)

    def delta_at(self, serial: int | None) -> "Document":
        return self._deltas.setdefault(serial, Document(self, "delta", serial))

    def targets(self) -> list[Target]:
        return [self, self.notification, self.snapshot, *self._deltas.values()]


class Document(Target):
    accepts: ClassVar = {
        "": (
            kinds.XmlEdit,
            kinds.ByteEdit,
            kinds.Placement,
            kinds.Serving,
            kinds.Location,
            kinds.Omission,
        )
    }

    def __init__(self, repository: Repository, kind: str, serial: int | None = None) -> None:
        super().__init__()
        self.repository = repository
        self.kind = kind
        self.serial = serial

    @property
    def label(self) -> str:
        return f"{self.kind}{f' {self.serial}' if self.serial else ''} of {self.repository.name}"

    @property
    def origin(self) -> str:
        moves = self.faults_of(kinds.Location)
        return moves[-1].origin if moves else self.repository.https_origin

    @property
    def url(self) -> str:
        """Valid for the notification file only. Snapshot and delta URLs depend on the session."""
        return f"{self.origin}/{self.repository.name}/{self.kind}.xml"
