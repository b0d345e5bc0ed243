"""Joins saved runs into one, such as the shards of a CI matrix, or a run and its rerun."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple, replace
from itertools import islice

from rpki_harness.errors import HarnessError
from rpki_harness.results import Result, Run, Validator, Verdict

_MOST_SHARDS = 20


def merged(runs: Sequence[Run], order: Sequence[str]) -> Run:
    """`order` has the scenarios' ids. Of two results for one thing, the later run's is kept."""
    for setting in ("profile", "seed", "daemon"):
        if len(values := {str(getattr(run, setting)) for run in runs}) > 1:
            listed = " and ".join(sorted(values))
            raise HarnessError(
                f"the runs differ in --{setting} ({listed}), so they cannot be joined"
            )
    validators = _validators(validator for run in runs for validator in run.validators)
    every = [r for run in sorted(runs, key=lambda run: run.started) for r in run.results]
    results = {_place(result): result for result in every}
    scenarios = {name: number for number, name in enumerate(order)}
    names = [validator.name for validator in validators]

    def position(r: Result) -> tuple[int, str, str, int]:
        number = scenarios.get(r.scenario, len(scenarios))
        return number, r.scenario, r.transport, names.index(r.validator)

    notes = [*dict.fromkeys(note for run in runs for note in run.notes), *_missing_shards(runs)]
    if repeated := len(every) - len(results):
        notes.append(f"Results that a later run replaced: {repeated}.")
    pending = dict.fromkeys(each for run in runs for each in run.pending)
    return replace(
        runs[0],
        command="; ".join(run.command for run in runs),
        started=min(run.started for run in runs),
        seconds=sum(run.seconds for run in runs),
        strict=any(run.strict for run in runs),
        validators=validators,
        probes=_probes(runs, results.values()),
        results=tuple(sorted(results.values(), key=position)),
        notes=tuple(notes),
        validator_seconds=sum(run.validator_seconds for run in runs),
        shard="",
        pending=tuple(each for each in pending if astuple(each) not in results),
    )


def _place(result: Result) -> tuple[str, str, str]:
    return result.scenario, result.validator, result.transport


def _validators(every: Iterable[Validator]) -> tuple[Validator, ...]:
    by_name: dict[str, Validator] = {}
    for validator in every:
        first = by_name.setdefault(validator.name, validator)
        if first.version != validator.version:
            raise HarnessError(
                f"the runs are of {first} and {validator}. Compare them with `rpki-harness diff`, "
                "or run each under a label, as --validator LABEL:NAME"
            )
    return tuple(by_name.values())


def _probes(runs: Sequence[Run], results: Iterable[Result]) -> tuple[Result, ...]:
    """The latest of each, unless an earlier one failed and still stands for blocked results."""
    blocked = {(result.validator, result.transport) for result in results if result.blocked}
    probes: dict[tuple[str, str], Result] = {}
    for run in sorted(runs, key=lambda run: run.started):
        for probe in run.probes:
            place = probe.validator, probe.transport
            if place not in blocked or place not in probes or probe.verdict is not Verdict.PASS:
                probes[place] = probe
    return tuple(probes.values())


def _missing_shards(runs: Sequence[Run]) -> list[str]:
    given = {run.shard for run in runs if run.shard}
    counts = sorted({int(shard.partition("/")[2]) for shard in given})
    every = (f"{number}/{count}" for count in counts for number in range(1, count + 1))
    missing = list(islice((shard for shard in every if shard not in given), _MOST_SHARDS))
    return [f"Missing from this report: shard {', '.join(missing)}."] if missing else []
