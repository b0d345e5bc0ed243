"""A run as JSON, and back. `schemas/results.schema.json` describes it."""

import json
import re
from collections.abc import Mapping
from dataclasses import is_dataclass
from datetime import datetime
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from rpki_harness import __version__
from rpki_harness.errors import HarnessError
from rpki_harness.results import Kind, Result, Run, Trial
from rpki_harness.results.causes import Cause, causes
from rpki_harness.results.scorecards import scorecards
from rpki_harness.text import decode, format_problem, timestamp

FORMAT = 1

Json = dict[str, Any]


def render(run: Run) -> str:
    return _dumps(
        {
            "format": FORMAT,
            "harness": __version__,
            "partial": run.partial,
            "causes": [_cause(cause) for cause in causes(run)],
            "scorecards": [
                {"validator": card.validator.name, "transport": card.transport}
                | {"counts": card.counts, "total": card.total, "known": card.known}
                for card in scorecards(run)
            ],
        }
        | vars(run)
        | {
            "exit_status": run.exit_status,
            "probes": [_result(probe) for probe in run.probes],
            "results": [_result(result) for result in run.results],
        }
    )


def render_result(result: Result) -> str:
    return _dumps({"format": FORMAT} | _result(result), indent=2)


def _cause(cause: Cause) -> Json:
    return {
        "validator": cause.validator,
        "impact": cause.impact,
        "summary": cause.summary,
        "rules": cause.rules,
        "scenarios": cause.scenarios,
        "key": cause.key,
        "count": len(cause.results),
        "repeat": cause.simplest.repeat,
        "known": cause.known,
        "reason": cause.reason,
    }


def _result(result: Result) -> Json:
    own = {key: value for key, value in vars(result).items() if key not in ("trial", "twin")}
    summary = {
        "verdict": result.verdict,
        "own_verdict": result.trial.verdict,
        "outcome": result.outcome,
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
        return timestamp(value)
    if is_dataclass(value):
        return vars(value)
    raise TypeError(f"{value!r} has no JSON form")


def read_run(file: Path) -> Run:
    """Read what `render` wrote. A key that an earlier release did not write gets its default."""
    try:
        document = json.loads(decode(file.read_bytes()))
        if problem := format_problem(document["format"], FORMAT):
            raise HarnessError(f"{file}: {problem}")
        lists = {key: list(map(_nested, document[key])) for key in ("probes", "results")}
        run: Run = _value(Run, document | lists)
        _check(run)
    except OSError as error:
        raise HarnessError(f"cannot read {file}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise HarnessError(f"{file} is not the JSON of `rpki-harness run`: {cause}") from None
    return run


def _check(run: Run) -> None:
    names = {validator.name for validator in run.validators}
    if strangers := {result.validator for result in (*run.probes, *run.results)} - names:
        raise ValueError(f"{min(strangers)!r} has results, and is not among its validators")
    if not re.fullmatch(r"(\d{1,9}/\d{1,9})?", run.shard):
        raise ValueError(f"its shard is {run.shard!r}")


def _nested(result: Json) -> Json:
    """Undo `_result`, which puts the trial's keys beside the result's own."""

    def trial(flat: Json) -> Json:
        steps = [
            step
            | {"objects": [o for o in flat["objects"] if o["step"] == step["number"]]}
            | {"departures": list(map(_with_rules, step["departures"]))}
            for step in flat["steps"]
        ]
        return flat | {"steps": steps}

    own = trial(result) | {"verdict": result["own_verdict"]}
    return result | {"trial": own, "twin": result["twin"] and trial(result["twin"])}


def _with_rules(departure: Json) -> Json:
    """Earlier releases gave the rules only within `expected`, as in "invalid (crl.stale)"."""
    named = re.search(r"\((.*)\)$", departure["expected"])
    if "rules" in departure or not named or departure["kind"] != Kind.WRONGLY_ACCEPTED:
        return departure
    return departure | {"rules": named[1].split(", ")}


def _value(kind: Any, data: Any) -> Any:
    """Build a value of an annotated type from its JSON."""
    if get_origin(kind) is UnionType:
        (present,) = set(get_args(kind)) - {NoneType}
        return None if data is None else _value(present, data)
    if get_origin(kind) is tuple:
        return tuple(_value(get_args(kind)[0], item) for item in data)
    if hints := _fields(kind):
        return kind(**{key: _value(hint, data[key]) for key, hint in hints.items() if key in data})
    if kind is float and isinstance(data, int):
        return data  # So that it is written back as it was.
    return datetime.fromisoformat(data) if kind is datetime else kind(data)


@cache
def _fields(kind: Any) -> Mapping[str, Any]:
    return get_type_hints(kind) if is_dataclass(kind) else {}
