"""Where things lie in a generated folder, and its index."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

from rpki_generator.publication import Endpoints, Reply
from rpki_generator.publishing.folder import write_files
from rpki_harness.errors import HarnessError
from rpki_harness.folders.origins import parse_origin
from rpki_harness.folders.replacing import owning, replacing
from rpki_harness.text import format_problem, timestamp

FORMAT = 1
INDEX = "generated.json"

T = TypeVar("T")


@dataclass(frozen=True)
class StepFolder:
    root: Path
    """The generated folder."""
    number: int

    @property
    def path(self) -> Path:
        return self.root / f"step-{self.number}"

    @property
    def tals(self) -> Path:
        return self.path / "tals"

    @property
    def mirror(self) -> Path:
        return self.path / "mirror"

    @property
    def web(self) -> Path:
        return self.path / "rrdp"

    def slurm(self, name: str) -> Path:
        return self.path / "slurm" / f"{name}.slurm"

    @property
    def expected(self) -> Path:
        return self.path / "expected.json"


@dataclass(frozen=True)
class Serving:
    """What is needed to serve a step, besides its files."""

    title: str
    time: datetime
    modules: frozenset[str]
    replies: Mapping[str, Reply]
    slurm: Sequence[str] = ()
    """The names of the SLURM files. One may be absent on purpose."""
    has_routers: bool = False


@dataclass(frozen=True)
class Index:
    title: str
    endpoints: Endpoints
    steps: Sequence[Serving]


@contextmanager
def generating(folder: Path) -> Iterator[Path]:
    """Give an empty folder to fill, which then replaces what was generated in `folder`."""
    with owning(folder, "generate"), replacing(folder, _generated_in) as draft:
        yield draft


def _generated_in(folder: Path) -> list[Path]:
    """The index, then the TALs and the steps. Whatever else the user keeps there is left alone."""
    steps = [entry for entry in folder.iterdir() if re.fullmatch(r"step-\d+", entry.name)]
    tals = {folder / tal.name for step in steps for tal in step.glob("tals/*.tal")}
    return [entry for entry in (folder / INDEX, *tals, *steps) if entry.exists()]


def write_tals(folder: StepFolder, tals: Mapping[str, bytes]) -> None:
    """Write a step's TALs, and put those that are new at the top of the folder too."""
    files = {f"{name}.tal": data for name, data in tals.items()}
    write_files(files, folder.tals)
    write_files({n: d for n, d in files.items() if not (folder.root / n).exists()}, folder.root)


def read_tals(folder: StepFolder) -> dict[str, bytes]:
    try:
        tals = {file.stem: file.read_bytes() for file in sorted(folder.tals.glob("*.tal"))}
    except OSError as error:
        raise HarnessError(f"cannot read {error.filename}: {error.strerror}") from None
    if not tals:
        raise HarnessError(f"{folder.tals} holds no TAL: generate the folder again")
    return tals


def write_slurm(folder: StepFolder, files: Mapping[str, bytes | None]) -> None:
    for name, data in files.items():
        if data is not None:
            file = folder.slurm(name)
            write_files({file.name: data}, file.parent)


def read_slurm(folder: StepFolder, names: Sequence[str]) -> dict[str, bytes | None]:
    files = {name: folder.slurm(name) for name in names}
    try:
        return {name: file.read_bytes() if file.exists() else None for name, file in files.items()}
    except OSError as error:
        raise HarnessError(f"cannot read {error.filename}: {error.strerror}") from None


def write_index(root: Path, index: Index) -> None:
    steps = [
        {
            "title": step.title,
            "time": timestamp(step.time),
            "modules": sorted(step.modules),
            "replies": {
                url: vars(reply) | {"headers": dict(reply.headers)}
                for url, reply in step.replies.items()
            },
        }
        | ({"slurm": step.slurm} if step.slurm else {})
        | ({"has_routers": True} if step.has_routers else {})
        for step in index.steps
    ]
    document = {"title": index.title, "endpoints": asdict(index.endpoints), "steps": steps}
    (root / INDEX).write_bytes(
        json.dumps({"format": FORMAT, **document}, indent=2).encode() + b"\n"
    )


def read_index(root: Path) -> Index:
    file = root / INDEX
    try:
        document = json.loads(file.read_bytes())
        if problem := format_problem(document["format"], FORMAT):
            raise HarnessError(f"cannot read {file}: {problem}")
        return _index(document)
    except OSError as error:
        raise HarnessError(f"cannot read {file}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise HarnessError(f"{file} is damaged ({cause}): generate the folder again") from None


def _index(document: Any) -> Index:
    for origin in document["endpoints"].values():
        if parse_origin(origin) is None:
            raise ValueError(f"{origin!r} is not a port on localhost or on another host")
    steps = [
        Serving(
            _typed(step["title"], str),
            _moment(step["time"]),
            frozenset(_typed(module, str) for module in _typed(step["modules"], list)),
            {url: Reply(**reply) for url, reply in step["replies"].items()},
            [_plain_name(name) for name in _typed(step.get("slurm", []), list)],
            _typed(step.get("has_routers", False), bool),
        )
        for step in document["steps"]
    ]
    if not steps:
        raise ValueError("it has no step")
    return Index(_typed(document["title"], str), Endpoints(**document["endpoints"]), steps)


def _plain_name(name: object) -> str:
    if not re.fullmatch(r"[\w-]+", text := _typed(name, str)):
        raise ValueError(f"{name!r} is not the name of a SLURM file")
    return text


def _moment(text: str) -> datetime:
    moment = datetime.fromisoformat(text)
    if moment.tzinfo is None:
        raise ValueError(f"the time {text} has no time zone")
    return moment


def _typed(value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{value!r} is not a {kind.__name__}")
    return value
