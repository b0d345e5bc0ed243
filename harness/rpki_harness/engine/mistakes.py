"""Mistakes in a user's scenario that would otherwise turn into a validator's verdict."""

import inspect
import logging
from collections.abc import Collection
from contextlib import suppress
from dataclasses import fields, replace

from rpki_harness.results import Trial, Verdict
from rpki_scenarios.catalogue import nearest
from rpki_scenarios.model.case import Case
from rpki_scenarios.model.definition import Definition, ScenarioError
from rpki_scenarios.model.statements import named_rules
from rpki_validator.limits import Limits
from rpki_validator.rules import all_rules

_LISTED_BY = {"rule": "rules", "limit": "validate --help"}


def check_names(definition: Definition, case: Case) -> None:
    """Only the reference validator would notice a misspelt rule or limit, and would be blamed."""
    limits = {name for step in case.steps for name, _ in step.tuning.limits}
    _check(definition, "rule", named_rules(case), all_rules())
    _check(definition, "limit", limits, [field.name for field in fields(Limits)])


def with_expectation_checked(
    definition: Definition, case: Case, trial: Trial, profile: str
) -> Trial:
    """A scenario with a fault and no `s.expect` demands that the faulty object be accepted."""
    faulty = [change.label for step in case.steps for change in step.changes if change.is_fault]
    if not faulty or any(step.subjects or step.requests for step in case.steps):
        return trial
    if any(first.rules for first, *_ in definition.expected(case, profile)):
        return trial  # The model derives what follows, as it does for a missing file.
    message = (
        f"{_place(definition, '.fault(')}: {faulty[0]} has a fault but no s.expect(), so it counts "
        "as valid. State its outcome, such as invalid('cert.expired'), or use s.vary() for what "
        "is legal"
    )
    if trial.verdict is Verdict.FAIL:
        return replace(trial, verdict=Verdict.ERROR, reason=message)
    logging.getLogger(__name__).warning("Warning: %s", message)
    return trial


def _check(
    definition: Definition, what: str, used: Collection[str], known: Collection[str]
) -> None:
    for name in sorted(set(used).difference(known), key=str):
        near = nearest(str(name), list(known))
        hint = (
            f"did you mean {' or '.join(near)}?"
            if near
            else f"see `rpki-harness {_LISTED_BY[what]}`"
        )
        raise ScenarioError(f"{_place(definition, str(name))}: there is no {what} {name!r}; {hint}")


def _place(definition: Definition, text: str) -> str:
    """The first line of the scenario that has this text, or else its first line."""
    code = definition.function.__code__
    number = code.co_firstlineno
    with suppress(OSError, SyntaxError, UnicodeError):
        lines, first = inspect.getsourcelines(code)
        number = next((n for n, line in enumerate(lines, first) if text in line), number)
    return f"{code.co_filename}, line {number}: {definition.id}"
