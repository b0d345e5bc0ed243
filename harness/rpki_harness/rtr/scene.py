"""What the routers of one cache share."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rpki_harness.rtr.exchange import Exchange
from rpki_harness.rtr.table import Table


@dataclass
class Scene:
    patience: float
    """How long a router waits for the next PDU, in seconds."""
    port: int = 0
    highest: int = 0
    """The cache's highest version."""
    keys: Mapping[str, bytes] = field(default_factory=dict)
    loads: list[Table] = field(default_factory=list)
    """What a fresh full load gave at each step so far."""
    exchange: Exchange = field(default_factory=Exchange)
