"""Validated payloads, normalised so that the output of different validators can be compared."""

from typing import NamedTuple


class Vrp(NamedTuple):
    asn: int
    prefix: str
    """As :mod:`ipaddress` prints it."""
    max_length: int

    def __str__(self) -> str:
        return f"{self.prefix}-{self.max_length} from AS{self.asn}"


class Vap(NamedTuple):
    """One customer and provider pair. Validators merge ASPAs, so only pairs can be compared."""

    customer: int
    provider: int

    def __str__(self) -> str:
        return f"AS{self.customer} has provider AS{self.provider}"


class RouterKey(NamedTuple):
    asn: int
    ski: str
    """Upper-case hexadecimal, without separators."""

    def __str__(self) -> str:
        return f"router key {self.ski} of AS{self.asn}"


Payload = Vrp | Vap | RouterKey
