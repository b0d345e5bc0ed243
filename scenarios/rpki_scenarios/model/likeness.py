"""Telling that two healthy twins are the same repository, without signing either."""

import hashlib
import pickle

from rpki_generator import Tree
from rpki_scenarios.model.expected import Level
from rpki_scenarios.model.scenario import Scenario


class DryTwin(Scenario):
    """Hashes each state of the tree instead of publishing it. Equal states give equal files."""

    def __init__(self, tree: Tree, level: Level) -> None:
        super().__init__(tree, level, twin=True, publish=False)
        self.likeness: bytes | None = b""
        """The running digest. None if the tree cannot be pickled, as when it holds a lambda."""

    def _close(self, *, visited: bool) -> None:
        super()._close(visited=visited)
        if self.likeness is not None:
            try:
                routing = self._routing.needs_daemon, self._routing.script
                state = pickle.dumps((visited, self.tree, routing, self._slurm.contents()))
            except (pickle.PicklingError, AttributeError, TypeError, RecursionError):
                self.likeness = None
            else:
                self.likeness = hashlib.sha256(self.likeness + state).digest()
