"""Things that faults attach to."""

from typing import ClassVar, TypeVar

from rpki_generator.errors import TreeError
from rpki_generator.faults.base import Fault, Signing

F = TypeVar("F", bound=Fault)


class Target:
    """An object, TAL, repository or RRDP document, with the faults that it carries.

    Some have layers that take faults of their own: a signed object has its EE certificate and its
    content inside its CMS wrapper. The layer "" is the thing itself.
    """

    __slots__ = ("faults",)

    accepts: ClassVar[dict[str, tuple[type[Fault], ...]]]
    """The kinds of fault that each layer accepts."""

    def __init__(self) -> None:
        self.faults: tuple[tuple[str, Fault], ...] = ()

    @property
    def label(self) -> str:
        """What reports call it."""
        raise NotImplementedError

    def apply(self, *faults: Fault, layer: str = "") -> None:
        for fault in faults:
            if not isinstance(fault, self.accepts[layer]):
                what = f"'{fault.description}'" if isinstance(fault, Fault) else repr(fault)
                raise TreeError(f"{what} cannot be applied to {f'{self.label} {layer}'.strip()}")
        self.faults += tuple((layer, fault) for fault in faults)
        self._changed(faults)

    def remove(self, *faults: Fault) -> None:
        self.faults = tuple((layer, f) for layer, f in self.faults if f not in faults)
        self._changed(faults)

    def faults_of(self, kind: type[F], layer: str | None = None) -> list[F]:
        """The faults of one kind, oldest first: on one layer, or on any."""
        return [f for at, f in self.faults if isinstance(f, kind) and layer in (None, at)]

    def signing(self, layer: str) -> Signing:
        chosen = self.faults_of(Signing, layer) if self.faults else []
        return chosen[-1] if chosen else _HEALTHY

    def _changed(self, faults: tuple[Fault, ...]) -> None:
        """Called after these faults were applied or removed."""


_HEALTHY = Signing("")


class Layer:
    """A handle on one layer of a target, such as ``roa.ee``."""

    def __init__(self, target: Target, name: str) -> None:
        self.target = target
        self.name = name

    def apply(self, *faults: Fault) -> None:
        self.target.apply(*faults, layer=self.name)
