"""The options that choose scenarios and validators, for the commands that list or run them."""

import re
import shlex
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rpki_harness.cli.options.common import PATH, F, NumberRange, files_option, together
from rpki_harness.errors import HarnessError
from rpki_scenarios.model.profiles import CURRENT, PROFILES

if TYPE_CHECKING:
    from rpki_harness.engine.suite import Candidate


def scenario_options(function: F) -> F:
    """Adds `globs`, `files`, `clauses` and `levels`: the fields of a `Selection`."""
    return together(
        click.argument("globs", nargs=-1, metavar="[GLOB]..."),
        files_option("Your own scenarios, in place of the catalogue. Repeatable."),
        click.option(
            "--spec",
            "clauses",
            multiple=True,
            metavar="CLAUSE",
            help="Only scenarios that cite this clause, such as 'RFC 9286 §6'. Repeatable.",
        ),
        click.option(
            "--level",
            "levels",
            multiple=True,
            type=click.Choice(["MUST", "SHOULD", "OPEN"], case_sensitive=False),
            help="Only scenarios of this level. Repeatable.",
        ),
    )(function)


def validator_options(function: F) -> F:
    """Adds `validators`, `wrapper`, `arguments` and `timeout`."""
    return together(
        click.option(
            "--validator",
            "validators",
            multiple=True,
            metavar="[LABEL:]NAME[=PROGRAM]|FILE.toml",
            help="Repeatable; see `rpki-harness validators`.  [default: reference]",
        ),
        click.option(
            "--wrapper", default="", metavar="WORDS", help="Put before the validator's command."
        ),
        click.option(
            "--validator-args",
            "arguments",
            default="",
            metavar="WORDS",
            help="Added to the validator's options.",
        ),
        click.option(
            "--timeout",
            type=NumberRange(0.01, 86_400),
            default=60,
            show_default=True,
            metavar="SECONDS",
            help="The time limit for each run of a validator.",
        ),
    )(function)


jobs_option = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(1, 256),
    metavar="N",
    help="Worker processes.  [default: by the number of cores]",
)
one_transport_option = click.option(
    "--transport",
    type=click.Choice(["rrdp", "rsync"], case_sensitive=False),
    default="rrdp",
    show_default=True,
)
ignore_option = click.option(
    "--ignore", multiple=True, metavar="RULE", help="Switch a rule off in the reference validator."
)
baseline_option = click.option(
    "--baseline",
    "baselines",
    multiple=True,
    type=PATH,
    metavar="FILE",
    help="One validator's known departures, which do not count as failures. Repeatable.",
)


def profile_option(meaning: str) -> Callable[[F], F]:
    choices = click.Choice(PROFILES, case_sensitive=False)
    return click.option("--profile", type=choices, default=CURRENT, show_default=True, help=meaning)


def candidates(
    validators: Sequence[str],
    wrapper: str,
    arguments: str,
    ignore: Sequence[str] = (),
    *,
    daemon: bool = False,
) -> list["Candidate"]:
    """Find the validators, and give each a unique name."""
    from rpki_harness.adapters import load_adapter
    from rpki_harness.engine.suite import Candidate

    _check_rules(ignore)
    extras = {"--wrapper": wrapper, "--validator-args": arguments}
    before, among = (_split(option, words) for option, words in extras.items())
    found: list[Candidate] = []
    for validator in dict.fromkeys(validators or ["reference"]):
        label, which = split_label(validator)
        adapter = load_adapter(which, wrapper=before, arguments=among, ignore=ignore)
        adapter = adapter.daemon() if daemon else adapter
        if adapter.features.in_process:
            options = ["--validator", validator] if label else []
            options += [word for rule in ignore for word in ("--ignore", rule)]
        else:
            options = ["--validator", validator, *(f"{o}={w}" for o, w in extras.items() if w)]
        options += ["--daemon"] * daemon
        own_name, adapter.name = adapter.name, label or adapter.name
        while any(other.adapter.name.lower() == adapter.name.lower() for other in found):
            if label:
                raise HarnessError(f"two validators are called {label}: give each its own label")
            adapter.name += f"-{len(found) + 1}"
        wrapped = "" if adapter.features.in_process else wrapper
        found.append(Candidate(adapter, options, own_name, wrapped))
    features = [candidate.adapter.features for candidate in found]
    if ignore and not any(each.tunable for each in features):
        raise HarnessError("--ignore is for the reference validator, which is not in this run")
    if (before or among) and all(each.in_process for each in features):
        raise HarnessError("--wrapper and --validator-args are not for the reference validator")
    return found


def refuse_caches(chosen: Sequence["Candidate"]) -> None:
    for adapter, *_ in chosen:
        if adapter.features.only_a_cache:
            raise HarnessError(f"{adapter.name} validates nothing, so only `run` can judge it")


def split_label(validator: str) -> tuple[str, str]:
    """`LABEL:NAME` in its two parts. The label is empty if there is none."""
    found = re.fullmatch(r"(\w[\w.+-]*):(.+)", validator.strip())
    return (found[1], found[2]) if found and not Path(validator).is_file() else ("", validator)


def _check_rules(names: Sequence[str]) -> None:
    if not names:
        return
    from rpki_validator.errors import ValidatorError
    from rpki_validator.settings import check_ignored

    try:
        check_ignored(names)
    except ValidatorError as error:
        raise HarnessError(str(error)) from None


def _split(option: str, words: str) -> list[str]:
    try:
        return shlex.split(words)
    except ValueError as error:
        raise HarnessError(f"{option} {words}: {str(error).lower()}") from None
