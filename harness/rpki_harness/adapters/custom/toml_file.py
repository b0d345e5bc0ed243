"""Reads and checks the TOML file that describes a validator. docs/validators.md lists its keys."""

import difflib
import re
import shlex
import signal
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from rpki_harness.adapters.interface import TRANSPORTS, AdapterError, Clock, Features, Unknowns
from rpki_harness.adapters.launch.external import Serving
from rpki_harness.adapters.payload_reader import FORMATS
from rpki_harness.payload_kinds import OPTIONAL_KINDS, ROAS
from rpki_harness.text import decode
from rpki_scenarios.model.case import Slurm
from rpki_validator.wording import line_of

PLACEHOLDER = re.compile(r"(?<!\$)\{([A-Za-z_-]+)\}")

_OFFLINE, _DAEMON = "offline_command", "daemon_command"
_PATTERNS = ("daemon_done", "daemon_begun")
_TALS = {"tal", "tals", "tal_dir"}
_TIMES = {"time", "epoch"}
SLURM_PLACEHOLDERS = {"slurm", "slurm_dir"}
_ONLY_IN = {"mirror": _OFFLINE, "port": _DAEMON, "payloads": _DAEMON}
_PLACEHOLDERS = {"cache", "out", "output", "tls_root", "tls_dir", "here"}.union(
    _TALS, _TIMES, SLURM_PLACEHOLDERS, _ONLY_IN
)
_KINDS = {kind.name.replace("-", "_"): kind for kind in OPTIONAL_KINDS}
_KEYS = {
    "adapter_format": (int, "a number"),
    "name": (str, "a string"),
    "version": (str, "a string"),
    "version_command": (str | list, "a string or a list of strings"),
    "command": (str | list, "a string or a list of strings"),
    _OFFLINE: (str | list, "a string or a list of strings"),
    _DAEMON: (str | list, "a string or a list of strings"),
    "daemon_done": (str, "a string"),
    "daemon_signal": (str, "a string"),
    "daemon_begun": (str, "a string"),
    "several_slurm_files": (bool, "true or false"),
    "output": (str | list, "a string or a list of strings"),
    "format": (str, "a string"),
    "environment": (dict, "a table of strings"),
    **dict.fromkeys(_KINDS, (bool, "true or false")),
    "transports": (list, "a list of strings"),
    "trust_anchor_statuses": (list, "a list of numbers"),
}


@dataclass(frozen=True)
class Description:
    name: str
    version: str
    version_command: list[str]
    command: list[str]
    outputs: list[str]
    format: str
    environment: dict[str, str]
    features: Features
    unknowns: Unknowns
    trust_anchor_statuses: list[int]
    placeholders: frozenset[str]
    """The placeholders that the command and its environment use."""
    serving: Serving | None


class Descriptions(NamedTuple):
    """The validator as each of the file's commands runs it."""

    plain: Description
    """That of the `daemon_command`, if there is no `command`."""
    offline: Description | None
    daemon: Description | None


def placeholder_name(found: re.Match[str]) -> str:
    return _plain(found[1])


def read_description(file: Path) -> Descriptions:
    try:
        text = decode(file.read_bytes())
        table = _checked(tomllib.loads(text))
        offline, daemon = (
            _describe(table, key, file.stem) if key in table else None
            for key in (_OFFLINE, _DAEMON)
        )
        if stray := [key for key in table if key.startswith("daemon_") and not daemon]:
            raise ValueError(f"{stray[0]} needs a {_DAEMON}")
        if daemon and "command" not in table:
            return Descriptions(daemon, offline, daemon)
        return Descriptions(_describe(table, "command", file.stem), offline, daemon)
    except OSError as error:
        problem = str(error.strerror)
    except UnicodeDecodeError as error:
        problem = f"line {line_of(error)} is not UTF-8; save the file as UTF-8"
    except tomllib.TOMLDecodeError as error:
        problem = f"not valid TOML: {error}"
        if "\xa0" in text:
            line = text.count("\n", 0, text.index("\xa0")) + 1
            problem += f"; line {line} has a no-break space, which TOML does not take for a space"
    except RecursionError:
        problem = "brackets are nested too deeply"
    except ValueError as error:
        problem = str(error)
    raise AdapterError(f"{file}: {problem}")


def _checked(document: Mapping[str, Any]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for written, value in document.items():
        key = _one_of(_plain(written), _KEYS, "key")
        kind, in_words = _KEYS[key]
        items = value.values() if isinstance(value, dict) else value
        item_kind = int if key == "trust_anchor_statuses" else str
        if not isinstance(value, kind) or (
            isinstance(value, list | dict) and not all(isinstance(i, item_kind) for i in items)
        ):
            raise ValueError(f"{written} must be {in_words}, not {value!r}")
        if key in table:
            raise ValueError(f"{key} is given twice")
        if isinstance(value, str):  # In a regular expression, a space at either end counts.
            value = value.strip("\n") if key in _PATTERNS else value.strip()
        table[key] = value
    if table.get("adapter_format", 1) != 1:
        raise ValueError(f"adapter_format {table['adapter_format']} needs a newer rpki-harness")
    return table


def _describe(table: Mapping[str, Any], key: str, stem: str) -> Description:
    command, environment = _words(table, key), table.get("environment", {})
    if not command and key == "command":
        raise ValueError('it needs a command, such as command = "my-validator --tal {tal}"')
    used = _placeholders([*command, *environment.values()])
    if key == _OFFLINE and "mirror" not in _placeholders(command):
        raise ValueError("the offline_command must name the folder to read, with {mirror}")
    if misplaced := [name for name in _ONLY_IN if name in used and _ONLY_IN[name] != key]:
        raise ValueError(f"{{{misplaced[0]}}} goes only in the {_ONLY_IN[misplaced[0]]}")
    serving = _serving(table, used) if key == _DAEMON else None
    if not used & (_TALS | {"payloads"}):
        raise ValueError(f"the {key} must name the TALs, with {{tal}}, {{tals}} or {{tal_dir}}")
    output = table.get("output", "payloads" if "output" in used else "-")
    outputs = [output] if isinstance(output, str) else output
    if not outputs or not all(outputs) or "output" in _placeholders(outputs):
        raise ValueError('output must name a file, such as "{out}/vrps.json", or be "-"')
    form = table.get("format", "csv" if outputs[0].lower().endswith(".csv") else "json")
    form = _one_of(form.lower(), FORMATS, "format")
    transports = table.get("transports", TRANSPORTS)
    slurm = [Slurm.FILE, *[Slurm.SEVERAL] * table.get("several_slurm_files", True)]
    return Description(
        name=table.get("name") or stem,
        version=table.get("version") or "unknown",
        version_command=_words(table, "version_command"),
        command=command,
        outputs=outputs,
        format=form,
        environment=environment,
        features=Features(
            payloads=frozenset({ROAS, *(kind for key, kind in _KINDS.items() if table.get(key))}),
            clock=Clock.OPTION if used & _TIMES else None,
            transports=frozenset(_one_of(_plain(t), TRANSPORTS, "transport") for t in transports),
            report=form == "report",
            slurm=frozenset(slurm if used & SLURM_PLACEHOLDERS else ()),
            only_a_cache="payloads" in used,
        ),
        unknowns=Unknowns(
            frozenset(kind for key, kind in _KINDS.items() if key not in table),
            () if used & _TIMES else (Clock.LIBFAKETIME,),
            slurm_aspa=bool(used & SLURM_PLACEHOLDERS),
        ),
        trust_anchor_statuses=table.get("trust_anchor_statuses", []),
        placeholders=used,
        serving=serving,
    )


def _serving(table: Mapping[str, Any], used: frozenset[str]) -> Serving:
    if "port" not in used:
        raise ValueError(f"the {_DAEMON} must say where to listen, as in 127.0.0.1:{{port}}")
    if fixed := used & (_TIMES | {"tal"}):
        raise ValueError(f"a daemon is started only once, so it cannot take {{{min(fixed)}}}")
    if not table.get("daemon_done"):
        raise ValueError(f"the {_DAEMON} needs daemon_done: what it logs when a cycle is over")
    done, begun = (_pattern(key, table.get(key, "")) for key in _PATTERNS)
    refresh = _signal(table["daemon_signal"]) if table.get("daemon_signal") else None
    if begun and not refresh:
        raise ValueError("daemon_begun needs a daemon_signal")
    return Serving(done, refresh, begun)


def _pattern(key: str, pattern: str) -> str:
    try:
        compiled = re.compile(pattern)
    except (re.error, OverflowError, ValueError) as error:
        raise ValueError(f"{key} is not a regular expression: {error}") from None
    if "\b" in pattern:
        raise ValueError(f"{key} holds a backspace: write it in single quotes, which keep \\b")
    if pattern and compiled.search("") and compiled.search("\0"):
        raise ValueError(f"{key} matches every line")
    return pattern


def _signal(written: str) -> signal.Signals:
    name = written.upper().removeprefix("SIG")
    if name.isdigit():
        raise ValueError(f'daemon_signal must be a name, such as "SIGUSR1", not {written!r}')
    if name in ("KILL", "STOP"):
        raise ValueError(f"daemon_signal cannot be SIG{name}, which no program can catch")
    return signal.Signals[_one_of(f"SIG{name}", signal.Signals.__members__, "signal")]


def _words(table: Mapping[str, Any], key: str) -> list[str]:
    value = table.get(key, [])
    try:
        words = shlex.split(value) if isinstance(value, str) else list(value)
    except ValueError as error:
        raise ValueError(f"{key}: {str(error).lower()}") from None
    if isinstance(value, str) and {"|", ">", "&&", "2>&1"} & {*words}:
        raise ValueError(f'{key} is not run by a shell: write ["sh", "-c", "..."] to get one')
    if any("\0" in word for word in words):
        raise ValueError(f"{key} holds a NUL character")
    return words


def _placeholders(templates: list[str]) -> frozenset[str]:
    return frozenset(
        _one_of(placeholder_name(found), _PLACEHOLDERS, "placeholder")
        for template in templates
        for found in PLACEHOLDER.finditer(template)
    )


def _one_of(word: str, known: Collection[str], what: str) -> str:
    if word in known:
        return word
    near = difflib.get_close_matches(word, known, n=1)
    advice = f"did you mean {near[0]}?" if near else f"use one of {', '.join(sorted(known))}"
    raise ValueError(f"unknown {what} {word!r}: {advice}")


def _plain(name: str) -> str:
    return name.strip().lower().replace("-", "_")
