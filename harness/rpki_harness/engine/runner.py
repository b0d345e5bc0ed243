"""Runs one scenario on one validator: build, serve, validate and judge, step by step.

::

    with start_servers() as servers:
        result = run_scenario(definition, load_adapter("rpki-client"), servers)
"""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from rpki_generator import Publication
from rpki_generator.tree import Transport
from rpki_harness.adapters import Adapter, Job, Observation, scratch_folder
from rpki_harness.engine.twins import SharedTwins
from rpki_harness.errors import HarnessError
from rpki_harness.judge import Judge
from rpki_harness.payload_kinds import OPTIONAL_KINDS
from rpki_harness.results import Result, StepResult, Trial, Verdict, worst
from rpki_harness.servers import Servers
from rpki_scenarios.model.case import NO_NEEDS, Case, Needs
from rpki_scenarios.model.definition import Definition, ScenarioError
from rpki_scenarios.model.step import Step

# Reuse one build time for this long. Trees with the same build time share their trust anchor,
# control and sibling, which saves signing them again. Objects are backdated by far more than this.
_SAME_TIME_FOR = timedelta(seconds=10)


@dataclass(frozen=True)
class Settings:
    profile: str = "current"
    seed: int = 0
    time_limit: float = 60
    """In seconds, for each step."""


class Evidence(NamedTuple):
    """A trial, with the built scenario and the validator's output at each step."""

    trial: Trial
    case: Case | None = None
    observations: Sequence[Observation] = ()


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


def lacking(adapter: Adapter, transport: str, needs: Needs = NO_NEEDS, *, has_rsync: bool) -> str:
    """Why a scenario with these needs cannot be run, or "" if it can."""
    features, name = adapter.features, adapter.name
    over_rsync = transport == "rsync" or needs.rsync
    reasons = {
        "rsync is not installed": over_rsync and not has_rsync,
        f"{name} does not fetch over rsync": over_rsync and "rsync" not in features.transports,
        f"{name} does not fetch over RRDP": transport == "rrdp"
        and "rrdp" not in features.transports,
        **{
            f"{name} has no support for {kind.title}": kind.carrier in needs.object_types
            for kind in OPTIONAL_KINDS
            if kind not in features.payloads
        },
        f"{name} cannot be told the time": needs.clock and not features.clock,
    }
    return next((reason for reason, holds in reasons.items() if holds), "")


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
        self.validator_seconds = 0.0
        """The sum over all the runs of the validator so far."""
        self._adapter = adapter
        self._servers = servers
        self._transport = transport
        self._settings = settings
        self._shared = shared
        self._time = datetime.now(UTC)
        self._twins: dict[str, Evidence] = {}

    def run(self, definition: Definition, *, twin: bool = True) -> tuple[Result, list[Evidence]]:
        evidence = [self._attempt(definition, twin=False)]
        trial = evidence[0].trial
        name, profile = self._adapter.name, self._settings.profile
        result = result_of(definition, name, self._transport, profile, trial)
        if twin and trial.verdict not in (Verdict.SKIPPED, Verdict.ERROR):
            evidence.append(self._attempt(definition, twin=True))
            result = replace(result, twin=evidence[1].trial)
        return result, evidence

    def _attempt(self, definition: Definition, *, twin: bool) -> Evidence:
        if self._transport not in definition.transports:
            return Evidence(Trial(Verdict.SKIPPED, reason=f"for {definition.transports[0]} only"))
        try:
            return self._twin(definition) if twin else self._try(definition, twin=False)
        except (ScenarioError, HarnessError, OSError) as error:
            return Evidence(Trial(Verdict.ERROR, reason=str(error), is_twin=twin))

    def _twin(self, definition: Definition) -> Evidence:
        likeness = definition.twin_likeness(self._transport, self._settings.seed)
        if likeness is None:
            return self._try_twin(definition)
        key = hashlib.sha256(f"{self._adapter.name} {likeness.hex()}".encode()).hexdigest()
        if key in self._twins:
            return self._twins[key]
        if self._shared and (passed := self._shared.get(key)):
            return Evidence(passed)
        evidence = self._twins[key] = self._try_twin(definition)
        if self._shared and not evidence.trial.verdict.departs:
            self._shared.add(key, evidence.trial)
        return evidence

    def _try_twin(self, definition: Definition) -> Evidence:
        """Run the twin. If it passes, drop its files and per-object results."""
        evidence = self._try(definition, twin=True)
        if evidence.trial.verdict.departs:
            return evidence
        steps = tuple(replace(step, objects=()) for step in evidence.trial.steps)
        return Evidence(replace(evidence.trial, steps=steps))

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

    def _try(self, definition: Definition, *, twin: bool) -> Evidence:
        adapter, profile = self._adapter, self._settings.profile
        case = self._build(definition, twin=twin)
        has_rsync = self._servers.has_rsync
        if reason := lacking(adapter, self._transport, case.needs, has_rsync=has_rsync):
            return Evidence(Trial(Verdict.SKIPPED, reason=reason, is_twin=twin))
        permitted = definition.expected(case, profile)
        judge = Judge(case, permitted, adapter.features, profile=profile)
        steps, observations = zip(*self._steps(case, judge), strict=True)
        verdict = worst(step.verdict for step in steps)
        return Evidence(Trial(verdict, steps, is_twin=twin), case, observations)

    def _steps(self, case: Case, judge: Judge) -> Iterator[tuple[StepResult, Observation]]:
        with scratch_folder() as scratch, self._adapter.session() as validate:
            for step in case.steps:
                self._servers.publish(step.publication, step.number)
                seen = validate(self._job(step, scratch, alone=len(case.steps) == 1))
                self.validator_seconds += seen.seconds
                requests = self._servers.requests()
                result = judge.step(step, seen, [request.url for request in requests])
                yield replace(result, requests=tuple(map(str, requests[:100]))), seen
                if result.verdict in (Verdict.CRASH, Verdict.TIMEOUT):
                    return  # The validator's cache is now in an unknown state.

    def _job(self, step: Step, scratch: Path, *, alone: bool) -> Job:
        tals = write_tals(step.publication, scratch)
        time = step.time if self._adapter.features.clock else None
        settings = self._settings
        tls_root = self._servers.tls_root
        return Job(
            tals, scratch, tls_root, time, settings.profile, settings.time_limit, step.tuning, alone
        )


def write_tals(publication: Publication, folder: Path) -> list[Path]:
    tals = {folder / f"{name}.tal": data for name, data in publication.tals.items()}
    for file, data in tals.items():
        file.write_bytes(data)
    return list(tals)
