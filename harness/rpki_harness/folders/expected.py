"""``expected.json``: the payloads of one step, and the outcome of each object.

The lists of a large tree are made in pieces by several processes and do not fit in memory. So
entries are turned into :func:`rows`, and the file is written from any number of those.
"""

import json
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from rpki_harness.payload_kinds import KINDS, Json
from rpki_harness.text import timestamp
from rpki_scenarios.model.exceptions import Exceptions
from rpki_scenarios.model.outcomes import Outcome

FORMAT = 1
LISTS = (*(kind.json_list for kind in KINDS), "objects", "alternatives")


class Header(NamedTuple):
    scenario: str | None
    """None for a tree of a given size."""
    step: int
    profile: str
    time: datetime


def object_entry(uri: str, kind: str, sha256: str | None, outcome: Outcome) -> Json:
    """``rules`` are exactly the expected errors. ``warnings`` are a minimum: more may occur."""
    return {
        "uri": uri,
        "type": kind,
        "sha256": sha256,
        "status": outcome.status,
        "rules": sorted(outcome.errors),
        "warnings": sorted(outcome.warnings),
    }


def alternative_entry(advisory: str | None, payloads: Mapping[str, list[Json]]) -> Json:
    """An alternative set of payloads. It passes or, if `advisory` is set, is an advisory."""
    return {"advisory": advisory, **payloads}


def rows(entries: Iterable[Json]) -> bytes:
    """A piece of a list, with one entry on each line."""
    return "".join([f",\n{json.dumps(entry)}" for entry in entries]).encode()


def slurm_entry(files: Iterable[str], said: Exceptions) -> Json:
    """A validator that may refuse the files may also exit, and give no payloads."""
    rule = said.defect.rule if said.defect else None
    return {"files": list(files), "rule": rule, "may_exit": bool(rule) or said.is_refusable}


def write_expected(
    file: Path, header: Header, lists: Mapping[str, Iterable[bytes]], slurm: Json | None = None
) -> None:
    """``lists`` has the :func:`rows` of any of ``LISTS``. The others are written empty."""
    opening = {"format": FORMAT, **header._asdict(), "time": timestamp(header.time)}
    opening |= {"slurm": slurm} if slurm else {}
    with file.open("wb") as out:
        out.write(json.dumps(opening).removesuffix("}").encode())
        for name in LISTS:
            pieces = filter(None, lists.get(name, ()))
            out.write(f',\n"{name}": ['.encode() + next(pieces, b"").removeprefix(b","))
            out.writelines(pieces)
            out.write(b"]")
        out.write(b"}\n")
