"""The ``@scenario`` decorator, and what it makes of a function."""

import inspect
import re
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import NamedTuple

from rpki_generator import Endpoints, Tree, TreeError
from rpki_generator.tree import Transport
from rpki_scenarios.model.arguments import wrong_argument
from rpki_scenarios.model.case import Case, Needs
from rpki_scenarios.model.expected import Expected, Level
from rpki_scenarios.model.likeness import DryTwin
from rpki_scenarios.model.misfit import MisfitError
from rpki_scenarios.model.scenario import Scenario

Function = Callable[[Scenario], None]

TRANSPORTS = ("rrdp", "rsync")
CITATION = re.compile(
    r"(?P<document>RFC \d+|draft-[a-z0-9-]+)(?: §(?P<section>[A-Z\d]+(?:\.\d+)*))?"
)
_ANY_TIME = datetime(2030, 1, 1, tzinfo=UTC)


class ScenarioError(Exception):
    """A mistake in a scenario or its file. The message says where."""


class Outline(NamedTuple):
    steps: int
    needs: Needs


@dataclass(frozen=True)
class Definition:
    id: str
    level: Level
    spec: tuple[str, ...]
    title: str
    """The docstring's first paragraph."""
    story: str
    """The rest of it."""
    transports: tuple[str, ...]
    reports: tuple[str, ...]
    """Links to public reports of this situation."""
    function: Function

    @property
    def topic(self) -> str:
        return self.id.partition("/")[0]

    def build(
        self,
        *,
        transport: Transport = "both",
        endpoints: Endpoints | None = None,
        seed: int = 0,
        time: datetime | None = None,
        twin: bool = False,
        lifetime: timedelta | None = None,
    ) -> Case:
        """Sign every step. With ``both``, a scenario about one transport gets only that one."""
        offered = self._offer(transport)
        tree = Tree(seed=seed, time=time, endpoints=endpoints, transport=offered, lifetime=lifetime)
        with self._blamed():
            described = Scenario(tree, self.level, twin=twin)
            self.function(described)
            return Case(tree, described.finish(), self.level, described.needs())

    def expected(self, case: Case, profile: str) -> list[tuple[Expected, ...]]:
        """:meth:`Case.expected`, with errors reported at this scenario's file and line."""
        with self._blamed():
            return case.expected(profile)

    def outline(self, transport: Transport = "rrdp") -> Outline:
        """The number of steps and the requirements, found without signing anything."""
        tree = Tree(transport=self._offer(transport))
        with self._blamed():
            described = Scenario(tree, self.level, twin=False, publish=False)
            self.function(described)
            described.finish()
        return Outline(described.number, described.needs())

    def twin_likeness(self, transport: Transport, seed: int) -> bytes | None:
        """A digest that is equal only for identical twins, or None if it cannot be computed."""
        tree = Tree(seed=seed, time=_ANY_TIME, transport=self._offer(transport))
        with self._blamed():
            described = DryTwin(tree, self.level)
            self.function(described)
            described.finish()
        return described.likeness

    def _offer(self, transport: Transport) -> Transport:
        if self.transports == TRANSPORTS:
            return transport
        return "rrdp" if "rrdp" in self.transports else "rsync"

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            code = self.function.__code__
            again = Scenario(Tree(), self.level, twin=False, publish=False)
            explained = isinstance(error, TreeError)
            describe = partial(self.function, again)
            cause = wrong_argument(describe, code.co_filename, only_uncalled=explained) or error
            raise blame(cause, code.co_filename, code.co_firstlineno, f"{self.id}: ") from error


def blame(error: BaseException, file: str, line: int, context: str = "") -> ScenarioError:
    """Name the last line of a scenario file that an exception passed through."""
    frames = reversed(traceback.extract_tb(error.__traceback__))
    places = [(f.filename, f.lineno) for f in frames]
    places = error.places + places if isinstance(error, MisfitError) else places
    line = next((number or line for name, number in places if name == file), line)
    kind = "" if isinstance(error, TreeError) else f"{type(error).__name__}: "
    return ScenarioError(f"{file}, line {line}: {context}{kind}{error}")


def scenario(
    level: Level, *spec: str, transport: str | None = None, reports: tuple[str, ...] = ()
) -> Callable[[Function], Definition]:
    """Make a function a scenario, called ``topic/function-name`` after its package or file.

    ``spec`` are the clauses that decide it, such as ``RFC 9286 §6.3``. ``transport`` confines it
    to ``rrdp`` or ``rsync``.
    """
    if not isinstance(level, Level):
        raise TreeError("@scenario takes a level and clauses: @scenario(MUST, 'RFC 9286 §6.3')")
    if not spec or not all(
        isinstance(clause, str) and CITATION.fullmatch(clause) for clause in spec
    ):
        raise TreeError(f"a scenario cites clauses in the form 'RFC 9286 §6.3', not {spec!r}")
    if transport not in (None, *TRANSPORTS):
        raise TreeError(f"the transport is rrdp or rsync, not {transport!r}")

    def define(function: Function) -> Definition:
        package, *modules = function.__module__.split(".")
        topic = modules[0] if package == "rpki_scenarios" else (package, *modules)[-1]
        name = f"{topic}/{function.__name__.strip('_')}".replace("_", "-")
        title, _, story = (inspect.getdoc(function) or name).partition("\n\n")
        transports = (transport,) if transport else TRANSPORTS
        return Definition(
            name, level, spec, " ".join(title.split()), story, transports, reports, function
        )

    return define
