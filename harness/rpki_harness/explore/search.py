"""Runs random trees until a validator gives an unexpected result, and shrinks that tree."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import NamedTuple

import hypothesis
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.errors import NoSuchExample

from rpki_generator.tree import Transport
from rpki_harness.adapters import Adapter, scratch_folder
from rpki_harness.baseline import Baseline
from rpki_harness.engine.probe import PROBE
from rpki_harness.engine.runner import Runner
from rpki_harness.engine.skips import lacking
from rpki_harness.engine.visits import Settings
from rpki_harness.errors import HarnessError
from rpki_harness.explore import script
from rpki_harness.explore.defects import DEFECTS, HOLDINGS, PRODUCTS
from rpki_harness.explore.plan import Plan, plans
from rpki_harness.explore.script import Script
from rpki_harness.results import Result, Verdict
from rpki_harness.servers import start_servers
from rpki_harness.system.files import writing
from rpki_scenarios import catalogue


class Found(NamedTuple):
    script: Script
    result: Result


class _Stop(BaseException):
    """Ends the search, because of the error in `__cause__` or because the budget is spent.

    It is not an Exception, which Hypothesis would treat as a failure and shrink.
    """


def _settings(budget: int) -> hypothesis.settings:
    """Not derived from the active profile, which differs in CI."""
    return hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=10 * budget,  # Different plans can make one tree, which counts once.
        database=None,
        deadline=None,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        verbosity=hypothesis.Verbosity.quiet,
    )


@dataclass
class Search:
    """One validator on one transport. The same seed draws the same trees."""

    adapter: Adapter
    transport: Transport = "rrdp"
    settings: Settings = field(default_factory=Settings)
    baseline: Baseline | None = None
    strict: bool = False
    on_progress: Callable[["Search"], None] = lambda _: None
    tried: int = 0
    """The number of distinct trees tried up to the first disagreement."""
    shrinks: int = 0
    """The number of distinct trees tried while shrinking."""

    def run(self, budget: int) -> Found | None:
        """The smallest disagreement, if there is one among ``budget`` trees."""
        self._catalogue = {definition.id: definition for definition in catalogue.load()}
        self._failures: dict[Script, Result | None] = {}
        self._shrinking = False
        with start_servers() as servers, scratch_folder() as scratch:
            runner = Runner(self.adapter, servers, self.transport, self.settings)
            self._probe(runner)
            set_hypothesis_home_dir(scratch)
            try:
                smallest = hypothesis.find(
                    self._plans(),
                    lambda plan: self._disagrees(plan, runner, scratch, budget),
                    settings=_settings(budget),
                    random=Random(self.settings.seed),
                )
            except (NoSuchExample, _Stop) as end:
                if isinstance(end.__cause__, HarnessError):
                    raise end.__cause__ from None
                return None
            finally:
                set_hypothesis_home_dir(None)
        found = self._script(smallest)
        result = self._failures[found]
        assert result is not None
        return Found(found, result)

    def _probe(self, runner: Runner) -> None:
        name, transport = self.adapter.name, self.transport
        if reason := lacking(self.adapter, transport):
            raise HarnessError(f"there is nothing to explore: {reason}")
        if runner.run(PROBE, twin=False)[0].verdict is not Verdict.PASS:
            raise HarnessError(
                f"{name} cannot validate a healthy tree over {transport}; "
                f"`rpki-harness run --transport {transport}` with this validator shows its log"
            )

    def _plans(self) -> hypothesis.strategies.SearchStrategy[Plan]:
        features = self.adapter.features
        known = self.baseline.scenarios(self.transport, self.strict) if self.baseline else set()
        carriers = {kind.carrier for kind in features.payloads}
        defects = [defect for defect in DEFECTS if defect.like not in known]
        if not defects:
            raise HarnessError("there is nothing to explore: the baseline knows every fault")
        return plans(
            [holding for holding in HOLDINGS if holding.like not in known],
            [product for product in PRODUCTS if product.type in carriers],
            defects,
            clock=features.clock is not None,
        )

    def _script(self, plan: Plan) -> Script:
        return script.write(plan, self.transport, self._catalogue)

    def _disagrees(self, plan: Plan, runner: Runner, scratch: Path, budget: int) -> bool:
        written = self._script(plan)
        if written not in self._failures:
            if self._shrinking:
                self.shrinks += 1
            elif self.tried == budget:
                raise _Stop
            else:
                self.tried += 1
            try:
                self._failures[written] = self._failure(written, runner, scratch)
            except HarnessError as error:
                raise _Stop from error
            self._shrinking |= self._failures[written] is not None
            self.on_progress(self)
        return self._failures[written] is not None

    def _failure(self, written: Script, runner: Runner, scratch: Path) -> Result | None:
        file = scratch / f"{written.name}.py"
        with writing(file):
            file.write_text(written.source, encoding="utf-8")
        (definition,) = catalogue.load(files=[file])
        result, _ = runner.run(definition, twin=False)
        file.unlink()
        if result.verdict is Verdict.ERROR:
            raise HarnessError(f"{result.trial.reason}\n\n{written.source}")
        if self.baseline:
            result = self.baseline.compare(result, self.strict)
        return result if result.verdict.departs and result.fails(strict=self.strict) else None
