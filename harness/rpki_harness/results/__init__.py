"""What a run found, as plain values that every report is made from.

A `Run` has one `Result` for each scenario, validator and transport. A result holds two `Trial`s,
the scenario's and its healthy twin's. A trial has a `StepResult` for each step, with what became
of each object and the `Departure`s from the RFCs, if any.

:mod:`.causes` groups the departures, by their rules and :mod:`.loglines`, and orders them by
their :mod:`.impacts`. :mod:`.scorecards` counts them. :mod:`.json` saves and reads a run,
:mod:`.merging` joins several, and :mod:`.changes` compares two.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from rpki_harness.results.loglines import without_ports

PROBE_ID = "probe/healthy-tree"

NOT_RUN, INCONCLUSIVE, UNOBSERVED = "not run", "inconclusive", "unobserved"
"""The values of `Result.outcome` that are no verdict."""


class Verdict(StrEnum):
    """From least to most severe."""

    SKIPPED = "skipped"
    PASS = "pass"
    ADVISORY = "advisory"
    FAIL = "fail"
    TIMEOUT = "timeout"
    CRASH = "crash"
    ERROR = "error"

    @property
    def departs(self) -> bool:
        """Whether there is something to look into."""
        return self not in (Verdict.SKIPPED, Verdict.PASS)

    def fails(self, *, strict: bool = False) -> bool:
        return self.departs and (strict or self is not Verdict.ADVISORY)


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=list(Verdict).index)


class Kind(StrEnum):
    """How a validator departs."""

    WRONGLY_ACCEPTED = "wrongly-accepted"
    WRONGLY_REJECTED = "wrongly-rejected"
    WRONG_PAYLOADS = "wrong-payloads"
    WRONG_STATUS = "wrong-status"
    """Neither side calls it valid, but one says `missing` and the other `invalid`, say."""
    WRONG_RULES = "wrong-rules"
    WRONG_REQUESTS = "wrong-requests"
    WRONG_ANSWER = "wrong-answer"
    """To a router."""
    CRASHED = "crashed"
    TIMED_OUT = "timed-out"

    @property
    def words(self) -> str:
        return self.replace("-", " ")


@dataclass(frozen=True)
class Departure:
    kind: Kind
    label: str
    """The label of an object, repository or TAL. For a request or a crash, a few words."""
    expected: str
    observed: str
    advisory: bool = False
    """Whether it departs only from a SHOULD."""
    log: tuple[str, ...] = ()
    rules: tuple[str, ...] = ()
    """For a wrong acceptance, request or answer: the rules that should have prevented it."""


@dataclass(frozen=True)
class ObjectResult:
    """One version of one file, at one step."""

    label: str
    issuer: str | None
    type: str
    uri: str
    sha256: str | None
    earlier: bool
    """Whether this version dates from an earlier step, and has since been replaced."""
    under_test: bool
    expected: str
    """Its status in the permitted result that is nearest to what the validator did."""
    expected_rules: tuple[str, ...]
    permitted: tuple[str, ...]
    observed: str
    """A status that the validator reported, or else accepted, rejected or unobserved."""
    observed_rules: tuple[str, ...]
    inferred: bool
    departure: Kind | None
    log: tuple[str, ...]


@dataclass(frozen=True)
class Message:
    """One PDU, or one thing that is done to the connection, between a router and the cache."""

    router: str
    sender: str
    """Either "router" or "cache"."""
    text: str
    octets: str = ""
    """In hex, the start of what a router sent."""
    wrong: bool = False


@dataclass(frozen=True)
class StepResult:
    number: int
    title: str
    time: datetime
    verdict: Verdict
    command: str
    seconds: float
    departures: tuple[Departure, ...]
    objects: tuple[ObjectResult, ...] = ()
    notes: tuple[str, ...] = ()
    """Such as that the control was lost."""
    unobserved: tuple[str, ...] = ()
    """The objects under test whose acceptance cannot be inferred from payloads."""
    payloads: tuple[str, ...] = ()
    """All the payloads that the validator output."""
    unexpected_payloads: tuple[str, ...] = ()
    lost_payloads: tuple[str, ...] = ()
    requests: tuple[str, ...] = ()
    log: str = ""
    """The end of the validator's log, unless the step passed."""
    clues: tuple[str, ...] | None = None
    """The log lines that the twin's log lacks. None if the step passed, or no twin did."""
    exchange: tuple[Message, ...] = ()
    """What was said over RTR, if the scenario has routers or the step did not pass."""


@dataclass(frozen=True)
class Trial:
    """A scenario, or its twin, on one validator."""

    verdict: Verdict
    steps: tuple[StepResult, ...] = ()
    reason: str = ""
    """Why it was not run to the end."""
    is_twin: bool = False

    def place(self, step: StepResult) -> str:
        """What to put before a departure, to tell the steps and the twin apart."""
        words = ["twin"] if self.is_twin else []
        words += [f"step {step.number}"] if len(self.steps) > 1 else []
        return ", ".join(words) + ": " if words else ""


class Standing(StrEnum):
    """How a result compares with a baseline."""

    KNOWN = "known"
    NEW = "new"
    STALE = "stale"
    """The baseline lists a departure that no longer occurs."""


@dataclass(frozen=True)
class Result:
    scenario: str
    title: str
    level: str
    spec: tuple[str, ...]
    validator: str
    transport: str
    profile: str
    trial: Trial
    twin: Trial | None = None
    blocked: bool = False
    """Not run, because the validator failed the probe. The verdict is the probe's."""
    repeat: str = ""
    kept: str | None = None
    """The folder with the evidence."""
    standing: Standing | None = None
    baseline_reason: str = ""

    @property
    def trials(self) -> tuple[Trial, ...]:
        return (self.trial, self.twin) if self.twin else (self.trial,)

    @property
    def verdict(self) -> Verdict:
        """The worse of the scenario's verdict and its twin's."""
        return worst(trial.verdict for trial in self.trials)

    @property
    def inconclusive(self) -> bool:
        """Whether the twin fails, so that a rejection shows nothing about the fault."""
        return self.twin is not None and self.twin.verdict.fails()

    @property
    def unobserved(self) -> list[str]:
        return list(dict.fromkeys(label for step in self.trial.steps for label in step.unobserved))

    @property
    def outcome(self) -> str:
        """How every report counts it: the verdict, unless that would claim too much."""
        if self.blocked:
            return NOT_RUN
        if self.inconclusive and self.verdict is not Verdict.ERROR:
            return INCONCLUSIVE
        return (
            UNOBSERVED if self.verdict is Verdict.PASS and self.unobserved else self.verdict.value
        )

    @property
    def departures(self) -> list[str]:
        """The departures as baselines record them: without ports, which vary between runs."""
        lines = (
            f"{trial.place(step)}{departure.label} {departure.kind.words}"
            for trial in self.trials
            for step in trial.steps
            for departure in step.departures
        )
        return sorted(set(map(without_ports, lines)))

    def fails(self, *, strict: bool = False) -> bool:
        """Whether it fails the run."""
        if self.standing is Standing.STALE:
            return True
        return self.standing is not Standing.KNOWN and self.verdict.fails(strict=strict)


def probe_failure(probe: Result) -> str:
    """What a validator that fails the probe cannot do."""
    saw_the_tree = len(probe.trial.steps) > 1
    return (
        "cannot follow an update of a healthy tree"
        if saw_the_tree
        else "cannot validate a healthy tree"
    )


@dataclass(frozen=True)
class Validator:
    name: str
    version: str
    reports_objects: bool
    """If not, its outcomes are inferred from payloads."""
    payloads: tuple[str, ...] | None = None
    """The names of the kinds of payload that it outputs. Earlier releases did not record them."""
    adapter: str = ""
    """What it is called without a label. Two builds of one validator have the same."""

    def __str__(self) -> str:
        return f"{self.name} {self.version}".strip()


@dataclass(frozen=True)
class Pending:
    """A result that an interrupted run did not get to."""

    scenario: str
    validator: str
    transport: str


@dataclass(frozen=True)
class Run:
    command: str
    started: datetime
    seconds: float
    profile: str
    seed: int
    strict: bool
    validators: tuple[Validator, ...]
    probes: tuple[Result, ...]
    """One healthy tree for each validator and transport."""
    results: tuple[Result, ...]
    """In the catalogue's order."""
    notes: tuple[str, ...] = ()
    validator_seconds: float = 0
    """The sum over all the runs of validators that were made. A shared twin counts once."""
    shard: str = ""
    """Such as "2/4", if the run is one of several parts."""
    pending: tuple[Pending, ...] = ()
    daemon: bool = False
    """Whether the validators ran as daemons in every scenario."""

    @property
    def partial(self) -> bool:
        return bool(self.pending)

    @property
    def findings(self) -> list[Result]:
        """The probes and results to look into. A failed probe stands for all that it blocked."""
        every = (result for result in (*self.probes, *self.results) if not result.blocked)
        return [result for result in every if result.verdict.departs or result.standing]

    @property
    def failures(self) -> list[Result]:
        return [result for result in self.findings if result.fails(strict=self.strict)]

    @property
    def exit_status(self) -> int:
        if any(result.verdict is Verdict.ERROR for result in self.findings):
            return 2
        if self.failures:
            return 1
        judged = any(result.verdict is not Verdict.SKIPPED for result in self.results)
        return 0 if judged and not self.partial else 2
