"""The parameters of a large tree, which every worker receives."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from rpki_generator import Endpoints, Tree
from rpki_generator.large.plan import Size
from rpki_generator.tree import Transport
from rpki_harness.folders.layout import StepFolder


@dataclass(frozen=True)
class Order:
    folder: Path
    size: Size
    fault_rate: float
    seed: int
    time: datetime
    endpoints: Endpoints
    transport: Transport
    lifetime: timedelta | None = None

    @property
    def steps(self) -> range:
        return range(1, self.size.steps + 1)

    @property
    def pieces(self) -> Path:
        """Where the pieces of large files lie until they are joined."""
        return self.folder / "pieces"

    def piece(self, kind: str, step: int, batch: int) -> Path:
        return self.pieces / f"{kind}-{step}-{batch}"

    def step_folder(self, step: int) -> StepFolder:
        return StepFolder(self.folder, step)

    def new_tree(self) -> Tree:
        return Tree(
            seed=self.seed,
            time=self.time,
            endpoints=self.endpoints,
            transport=self.transport,
            lifetime=self.lifetime,
        )
