"""Planted bugs, which prove the rules that cannot be switched off.

The modules ``proofs/planted_*.py`` have them. Each patches the reference validator, which runs
inside this process, and undoes that afterwards::

    @bug("rtr.timers", "rtr/timers-in-full-load")
    def hasty_expiry() -> Patches:
        '''The Expire interval is one minute.'''
        yield patch.object(pdus, "EXPIRE", 60)
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any
from unittest.mock import patch

Patch = AbstractContextManager[Any]
Patches = Iterator[Patch]


@dataclass(frozen=True)
class Bug:
    rule: str
    """The rule that it breaks."""
    summary: str
    scenarios: str
    """A glob for the scenarios to try. The name of the one that catches it is quickest."""
    report: str
    """The link to a report of the same bug in the field, if there is one."""
    advisory: bool
    """It departs only from a recommendation, so the verdict is to be `advisory` and not `fail`."""
    patches: Callable[[], Patches]

    @contextmanager
    def planted(self) -> Iterator[None]:
        with ExitStack() as stack:
            for each in self.patches():
                stack.enter_context(each)
            yield


def bug(
    rule: str, scenarios: str = "", *, report: str = "", advisory: bool = False
) -> Callable[[Callable[[], Patches]], Bug]:
    """The function's docstring says in one sentence what the bug is. Without `scenarios`, all of
    the rule's topic are tried."""

    def define(patches: Callable[[], Patches]) -> Bug:
        if not patches.__doc__:
            raise ValueError(f"{patches.__name__} needs a docstring that says what the bug is")
        glob = scenarios or f"{rule.partition('.')[0]}/*"
        return Bug(rule, " ".join(patches.__doc__.split()), glob, report, advisory, patches)

    return define


def around(owner: object, name: str, wrapper: Callable[..., object]) -> Patch:
    """Replace a function or method. `wrapper` gets the original, and then the call's arguments."""
    original = getattr(owner, name)
    return patch.object(owner, name, lambda *args, **named: wrapper(original, *args, **named))


@cache
def all_bugs() -> tuple[Bug, ...]:
    files = sorted(Path(__file__).parent.glob("planted_*.py"))
    modules = (import_module(f"proofs.{file.stem}") for file in files)
    return tuple(each for m in modules for each in vars(m).values() if isinstance(each, Bug))
