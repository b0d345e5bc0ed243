"""Reads and checks the TOML file that describes a validator. docs/validators.md lists its keys."""

import difflib
import re
import shlex
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rpki_harness.adapters.interface import TRANSPORTS, AdapterError, Clock, Features, Unknowns
from rpki_harness.adapters.payload_reader import FORMATS
from rpki_harness.payload_kinds import OPTIONAL_KINDS, ROAS
from rpki_harness.text import decode

PLACEHOLDER = re.compile(r"(?<!\$)\{([A-Za-z_-]+)\}")

_OFFLINE = "offline_command"
_TALS = {"tal", "tals", "tal_dir"}
_TIMES = {"time", "epoch"}
_PLACEHOLDERS = _TALS | _TIMES | {"cache", "out", "output", "tls_root", "tls_dir", "here", "mirror"}
_KINDS = {kind.name.replace("-", "_"): kind for kind in OPTIONAL_KINDS}
_KEYS = {
    "adapter_format": (int, "a number"),
    "name": (str, "a string"),
    "version": (str, "a string"),
    "version_command": (str | list, "a string or a list of strings"),
    "command": (str | list, "a string or a list of strings"),
    _OFFLINE: (str | list, "a string or a list of strings"),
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


def placeholder_name(found: re.Match[str]) -> str:
    return _plain(found[1])


def read_description(file: Path) -> tuple[Description, Description | None]:
    """The validator as `command` runs it and, if the file has one, as `offline_command` does."""
    try:
        table = _checked(tomllib.loads(decode(file.read_bytes())))
        online = _describe(table, "command", file.stem)
        return online, _describe(table, _OFFLINE, file.stem) if _OFFLINE in table else None
    except OSError as error:
        problem = str(error.strerror)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        problem = f"line {line} is not UTF-8; save the file as UTF-8"
    except tomllib.TOMLDecodeError as error:
        problem = f"not valid TOML: {error}"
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
        table[key] = value.strip() if isinstance(value, str) else value
    if table.get("adapter_format", 1) != 1:
        raise ValueError(f"adapter_format {table['adapter_format']} needs a newer rpki-harness")
    return table


def _describe(table: Mapping[str, Any], key: str, stem: str) -> Description:
    command, environment = _words(table, key), table.get("environment", {})
    if not command and key != _OFFLINE:
        raise ValueError('it needs a command, such as command = "my-validator --tal {tal}"')
    used = _placeholders([*command, *environment.values()])
    if key == _OFFLINE and "mirror" not in _placeholders(command):
        raise ValueError("the offline_command must name the folder to read, with {mirror}")
    if key != _OFFLINE and "mirror" in used:
        raise ValueError("{mirror} goes only in the offline_command")
    if not used & _TALS:
        raise ValueError(f"the {key} must name the TALs, with {{tal}}, {{tals}} or {{tal_dir}}")
    output = table.get("output", "payloads" if "output" in used else "-")
    outputs = [output] if isinstance(output, str) else output
    if not outputs or not all(outputs) or "output" in _placeholders(outputs):
        raise ValueError('output must name a file, such as "{out}/vrps.json", or be "-"')
    form = table.get("format", "csv" if outputs[0].lower().endswith(".csv") else "json")
    form = _one_of(form.lower(), FORMATS, "format")
    transports = table.get("transports", TRANSPORTS)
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
        ),
        unknowns=Unknowns(
            frozenset(kind for key, kind in _KINDS.items() if key not in table),
            () if used & _TIMES else (Clock.LIBFAKETIME,),
        ),
        trust_anchor_statuses=table.get("trust_anchor_statuses", []),
        placeholders=used,
    )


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
