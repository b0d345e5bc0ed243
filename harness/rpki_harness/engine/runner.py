"""Runs one scenario on one validator: build, serve, validate and judge, step by step.

::

    with start_servers() as servers:
        result = run_scenario(definition, load_adapter("rpki-client"), servers)
"""

import hashlib
import time
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from rpki_generator.tree import Transport
from rpki_harness.adapters import Adapter, AdapterError, Observation
from rpki_harness.engine.mistakes import check_names, with_expectation_checked
from rpki_harness.engine.probe import PROBE, learn
from rpki_harness.engine.skips import lacking, out_of_scope, unearned, untestable
from rpki_harness.engine.twins import PassedTwin, SharedTwins
from rpki_harness.engine.visits import Settings, visiting
from rpki_harness.errors import HarnessError
from rpki_harness.judge import Judge
from rpki_harness.judge.clues import log_patterns, with_clues
from rpki_harness.results import Result, Trial, Verdict, worst
from rpki_harness.servers import Servers
from rpki_harness.system.pausing import Pausing, wait_for
from rpki_scenarios.model.case import Case, Needs
from rpki_scenarios.model.definition import Definition, ScenarioError

# Reuse one build time for this long. Trees with the same build time share their trust anchor,
# control and sibling, which saves signing them again. Objects are backdated by far more than this.
_SAME_TIME_FOR = timedelta(seconds=10)
_TWIN_POLL_SECONDS = 0.25


class Evidence(NamedTuple):
    """A trial, with the built scenario and the validator's output at each step."""

    trial: Trial
    case: Case | None = None
    observations: Sequence[Observation] = ()
    log_patterns: frozenset[str] = frozenset()
    """For a twin: what the validator logs when nothing is wrong."""


def run_scenario(
    definition: Definition,
    adapter: Adapter,
    servers: Servers,
    *,
    transport: Transport = "rrdp",
    profile: str = "current",
    seed: int = 0,
    time_limit: float = 60,
    twin: bool = True,
) -> Result:
    """Judge a validator on a scenario and, unless told otherwise, on its healthy twin.

    A mistake in the scenario, or a fault of the harness, is the verdict `error`.
    """
    runner = Runner(adapter, servers, transport, Settings(profile, seed, time_limit))
    return runner.run(definition, twin=twin)[0]


def result_of(
    definition: Definition, validator: str, transport: str, profile: str, trial: Trial
) -> Result:
    d = definition
    return Result(d.id, d.title, d.level.value, d.spec, validator, transport, profile, trial)


class Runner:
    """One validator on one transport. Identical twins are run only once."""

    def __init__(
        self,
        adapter: Adapter,
        servers: Servers,
        transport: Transport,
        settings: Settings,
        shared: SharedTwins | None = None,
    ) -> None:
        learn(adapter, servers, settings)
        self._seconds = 0.0
        self._adapter = adapter
        self._servers = servers
        self._transport = transport
        self._settings = settings
        self._shared = shared
        self._time = datetime.now(UTC)
        self._twins: dict[str, Evidence] = {}
        self._running_twins: set[str] = set()

    def run(self, definition: Definition, *, twin: bool = True) -> tuple[Result, list[Evidence]]:
        return wait_for(self.start(definition, twin=twin))

    def start(
        self, definition: Definition, *, twin: bool
    ) -> Pausing[tuple[Result, list[Evidence]]]:
        """Like `run`, but leaves the pauses between steps to the caller."""
        own = yield from self._attempt(definition, twin=False)
        name, profile = self._adapter.name, self._settings.profile
        if twin and own.case:  # Without twins, a run only observes, as `fingerprint` does.
            own = own._replace(
                trial=with_expectation_checked(definition, own.case, own.trial, profile)
            )
        result = result_of(definition, name, self._transport, profile, own.trial)
        if not twin or own.trial.verdict in (Verdict.SKIPPED, Verdict.ERROR):
            return result, [own]
        healthy = yield from self._attempt(definition, twin=True)
        if healthy.trial.verdict is Verdict.PASS:
            logs = [seen.log for seen in own.observations]
            own = own._replace(trial=with_clues(own.trial, logs, healthy.log_patterns))
        return replace(result, trial=own.trial, twin=healthy.trial), [own, healthy]

    def take_seconds(self) -> float:
        """For how long the validator has run since this was last called."""
        seconds, self._seconds = self._seconds, 0.0
        return seconds

    def _attempt(self, definition: Definition, *, twin: bool) -> Pausing[Evidence]:
        if self._transport not in definition.transports:
            return Evidence(Trial(Verdict.SKIPPED, reason=f"for {definition.transports[0]} only"))
        try:
            return (
                yield from self._twin(definition) if twin else self._try(definition, twin=False)
            )
        except (ScenarioError, HarnessError, OSError) as error:
            return Evidence(Trial(Verdict.ERROR, reason=str(error), is_twin=twin))

    def _twin(self, definition: Definition) -> Pausing[Evidence]:
        likeness = definition.twin_likeness(self._transport, self._settings.seed)
        if likeness is None:
            return (yield from self._try_twin(definition))
        key = hashlib.sha256(f"{self._adapter.name} {likeness.hex()}".encode()).hexdigest()
        while key in self._running_twins:
            yield time.time() + _TWIN_POLL_SECONDS
        if key in self._twins:
            return self._twins[key]
        if self._shared and (passed := self._shared.get(key)):
            return Evidence(passed.trial, log_patterns=passed.log_patterns)
        self._running_twins.add(key)
        try:
            evidence = self._twins[key] = yield from self._try_twin(definition)
        finally:
            self._running_twins.remove(key)
        if self._shared and not evidence.trial.verdict.departs:
            self._shared.add(key, PassedTwin(evidence.trial, evidence.log_patterns))
        return evidence

    def _try_twin(self, definition: Definition) -> Pausing[Evidence]:
        """Run the twin. If it passes, drop its files and per-object results."""
        evidence = yield from self._try(definition, twin=True)
        if evidence.trial.verdict.departs:
            return evidence
        steps = tuple(replace(step, objects=()) for step in evidence.trial.steps)
        logged = log_patterns(seen.log for seen in evidence.observations)
        return Evidence(replace(evidence.trial, steps=steps), log_patterns=logged)

    def _build(self, definition: Definition, *, twin: bool) -> Case:
        now = datetime.now(UTC)
        if abs(now - self._time) > _SAME_TIME_FOR:
            self._time = now
        return definition.build(
            transport=self._transport,
            endpoints=self._servers.endpoints,
            seed=self._settings.seed,
            time=self._time,
            twin=twin,
        )

    def _adapter_for(self, needs: Needs) -> Adapter:
        """Raises AdapterError if the scenario needs a daemon, and the validator cannot be one."""
        if not needs.daemon:
            return self._adapter
        daemon = self._adapter.daemon()
        learn(daemon, self._servers, self._settings)
        return daemon

    def _try(self, definition: Definition, *, twin: bool) -> Pausing[Evidence]:
        def skipped(reason: str) -> Evidence:
            return Evidence(Trial(Verdict.SKIPPED, reason=reason, is_twin=twin))

        is_probe = definition is PROBE
        if self._adapter.features.only_a_cache and not is_probe:
            needs = definition.outline(self._transport).needs
            if reason := out_of_scope(self._adapter, needs):
                return skipped(reason)
        case = self._build(definition, twin=twin)
        if not twin:
            check_names(definition, case)
        try:
            adapter = self._adapter_for(case.needs)
        except AdapterError as error:
            return skipped(str(error))
        if is_probe and adapter.features.daemon and not adapter.features.refreshes:
            case = Case(case.tree, case.steps[:1], case.level, case.needs._replace(refresh=False))
        if reason := lacking(adapter, self._transport, case.needs) or untestable(adapter, case):
            return skipped(reason)
        evidence = yield from self._play(definition, adapter, case, is_control=twin or is_probe)
        return evidence._replace(trial=replace(evidence.trial, is_twin=twin))

    def _play(
        self, definition: Definition, adapter: Adapter, case: Case, *, is_control: bool
    ) -> Pausing[Evidence]:
        """A control shows that the validator has the right data, so it is not judged on RTR."""
        profile = self._settings.profile
        judge = Judge(case, definition.expected(case, profile), adapter.features, profile=profile)
        steps, observations, unfetched = [], [], []
        with visiting(self._servers, self._settings) as visits:
            for step in case.steps:
                if visits.not_before:
                    yield visits.not_before
                visits.publish(step.publication, step.time)
                seen = visits.validate(
                    adapter,
                    tuning=step.tuning,
                    alone=len(case.steps) == 1,
                    script=step.script,
                    follow=not (is_control or case.has_routers),
                    moves_clock=case.needs.clock,
                )
                self._seconds += seen.seconds
                if untested := seen.untested or judge.untested(step, seen):
                    return Evidence(Trial(Verdict.SKIPPED, reason=f"{adapter.name} {untested}"))
                requests = self._servers.requests()
                urls = [request.url for request in requests]
                result = judge.step(step, seen, urls, is_control=is_control)
                steps.append(replace(result, requests=tuple(map(str, requests[:100]))))
                observations.append(seen)
                unfetched += judge.unfetched(step, urls)
                # After a crash or timeout, the validator's cache is in an unknown state.
                broken = result.verdict in (Verdict.CRASH, Verdict.TIMEOUT)
                if broken or (definition is PROBE and result.verdict.fails()):
                    break
        trial = Trial(worst(step.verdict for step in steps), tuple(steps))
        if trial.verdict is Verdict.PASS and (
            why := unearned(adapter, case, observations, unfetched)
        ):
            trial = replace(trial, verdict=Verdict.SKIPPED, reason=why)
        return Evidence(trial, case, observations)
