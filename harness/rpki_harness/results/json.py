"""A run as JSON. `schemas/results.schema.json` describes it."""

import json
from dataclasses import is_dataclass
from datetime import datetime
from importlib import metadata
from typing import Any

from rpki_harness.results import Result, Run, Trial

FORMAT = 1

Json = dict[str, Any]


def render(run: Run) -> str:
    return _dumps(
        {"format": FORMAT, "harness": metadata.version("rpki-harness")}
        | vars(run)
        | {
            "exit_status": run.exit_status,
            "probes": [_result(probe) for probe in run.probes],
            "results": [_result(result) for result in run.results],
        }
    )


def render_result(result: Result) -> str:
    return _dumps({"format": FORMAT} | _result(result), indent=2)


def _result(result: Result) -> Json:
    own = {key: value for key, value in vars(result).items() if key not in ("trial", "twin")}
    summary = {
        "verdict": result.verdict,
        "own_verdict": result.trial.verdict,
        "inconclusive": result.inconclusive,
        "departures": result.departures,
        "unobserved": result.unobserved,
    }
    return own | _trial(result.trial) | summary | {"twin": result.twin and _trial(result.twin)}


def _trial(trial: Trial) -> Json:
    return {
        "verdict": trial.verdict,
        "is_twin": trial.is_twin,
        "reason": trial.reason,
        "steps": [{k: v for k, v in vars(s).items() if k != "objects"} for s in trial.steps],
        "objects": [{"step": s.number} | vars(o) for s in trial.steps for o in s.objects],
    }


def _dumps(value: Json, indent: int | None = None) -> str:
    return json.dumps(value, default=_plain, indent=indent) + "\n"


def _plain(value: object) -> object:
    if isinstance(value, datetime):
        return value.strftime("%Y-%m-%dT%H:%M:%SZ")
    if is_dataclass(value):
        return vars(value)
    raise TypeError(f"{value!r} has no JSON form")
