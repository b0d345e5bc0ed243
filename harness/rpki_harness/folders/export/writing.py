"""Filling the folder of fixtures, on every core."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from rpki_harness.errors import as_harness_errors
from rpki_harness.folders.export.fixture import END, START, build_fixture
from rpki_harness.folders.export.obstacles import obstacle
from rpki_harness.folders.export.paths import unportable
from rpki_harness.folders.layout import StepFolder
from rpki_harness.folders.replacing import owning, replacing
from rpki_harness.folders.scenario import write_scenario
from rpki_harness.system.workers import workers
from rpki_harness.text import timestamp
from rpki_scenarios.model.case import Case, Slurm
from rpki_scenarios.model.definition import Definition, ScenarioError

FORMAT = 1
INDEX = "index.json"

_SCHEMAS = ("index.schema.json", "expected.schema.json")
_PLAIN, _WITH_SLURM = "scenarios", "slurm_scenarios"
"""Two lists, so that a loop which knows nothing of SLURM meets no scenario that needs it."""
_ATTRIBUTES = ".gitattributes"
_KEEP_BYTES = b"# Signatures and hashes cover these files, so no line ending may change.\n* -text\n"


class Entry(NamedTuple):
    """What became of one scenario."""

    left_out: str = ""
    """The reason, if it was not written."""
    steps: int = 0
    needs_clock: bool = False
    slurm: frozenset[Slurm] = frozenset()


def export(
    folder: Path,
    definitions: Sequence[Definition],
    profile: str,
    jobs: int,
    check: Callable[[Definition, Case], None],
    advance: Callable[[int], object],
) -> dict[str, Entry]:
    """Replace what was exported to `folder`.

    `check` raises an error for a mistake in a scenario. `advance` is told of each finished one.
    """
    by_id = {definition.id: definition for definition in definitions}
    entries = dict.fromkeys(sorted(by_id), Entry())
    with owning(folder, "export"), replacing(folder, _exported_in) as draft:

        def write(name: str) -> Entry:
            with as_harness_errors():  # A worker would pass on a ScenarioError as a traceback.
                return _write(draft, by_id[name], profile, check)

        with workers(lambda: nullcontext(write), min(jobs, len(by_id))) as run_all:
            for name, entry in run_all(list(by_id)):
                entries[name] = entry
                advance(1)
        _write_index(draft, [(by_id[name], entry) for name, entry in entries.items()], profile)
    return entries


def _exported_in(folder: Path) -> list[Path]:
    """The index, then all else that is ours. The user's files at the top are left alone."""
    names = {*_SCHEMAS, _ATTRIBUTES, *_topics_in(folder / INDEX)}
    others = (entry for entry in folder.iterdir() if entry.name in names)
    return [*filter(Path.exists, [folder / INDEX]), *others]


def _topics_in(index: Path) -> set[str]:
    """Without a readable index, no folder is known to be ours."""
    try:
        document = json.loads(index.read_bytes())
        scenarios = [*document[_PLAIN], *document.get(_WITH_SLURM, ())]
        return {scenario["path"].partition("/")[0] for scenario in scenarios}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return set()


def _write(
    root: Path, definition: Definition, profile: str, check: Callable[[Definition, Case], None]
) -> Entry:
    try:
        case, needs_clock = build_fixture(definition)
    except ScenarioError:
        definition.build(time=START)  # A mistake in the scenario is raised again here.
        return Entry("it can be built only for the harness's own servers and lifetimes")
    check(definition, case)
    expected = definition.expected(case, profile)
    reason = obstacle(case, expected, definition.transports)
    if reason := reason or unportable(_paths(definition.id, case), _modules(definition.id, case)):
        return Entry(reason)
    write_scenario(root / definition.id, definition, case, profile)
    return Entry("", len(case.steps), needs_clock, case.needs.slurm)


def _paths(name: str, case: Case) -> Iterator[str]:
    for step in case.steps:
        folder, publication = StepFolder(Path(name), step.number), step.publication
        yield from (f"{folder.tals}/{anchor}.tal" for anchor in publication.tals)
        yield from (f"{folder.mirror}/{uri.partition('://')[2]}" for uri in publication.mirror)
        yield from (f"{folder.web}{path}" for path in publication.web)
        yield from (str(folder.slurm(file)) for file in publication.slurm)


def _modules(name: str, case: Case) -> Iterator[str]:
    host = case.tree.endpoints.rsync.partition("://")[2]
    for step in case.steps:
        mirror = StepFolder(Path(name), step.number).mirror
        yield from (f"{mirror}/{host}/{module}" for module in step.publication.modules)


def _listed(definition: Definition, entry: Entry) -> dict[str, object]:
    needs = {
        "needs_several_files": Slurm.SEVERAL in entry.slurm,
        "needs_aspa": Slurm.ASPA in entry.slurm,
    }
    return {
        "id": definition.id,
        "title": definition.title,
        "level": definition.level.value,
        "spec": definition.spec,
        "path": definition.id,
        "steps": entry.steps,
        "needs_clock": entry.needs_clock,
        **(needs if entry.slurm else {}),
    }


def _write_index(root: Path, entries: Sequence[tuple[Definition, Entry]], profile: str) -> None:
    written = [(definition, entry) for definition, entry in entries if not entry.left_out]
    index = {
        "format": FORMAT,
        "profile": profile,
        "valid_from": timestamp(START),
        "valid_until": timestamp(END),
        _PLAIN: [_listed(d, e) for d, e in written if not e.slurm],
        _WITH_SLURM: [_listed(d, e) for d, e in written if e.slurm],
        "left_out": [{"id": d.id, "reason": e.left_out} for d, e in entries if e.left_out],
    }
    (root / INDEX).write_bytes(json.dumps(index, indent=2, ensure_ascii=False).encode() + b"\n")
    (root / _ATTRIBUTES).write_bytes(_KEEP_BYTES)
    for name in _SCHEMAS:
        (root / name).write_bytes((files("rpki_harness") / "schemas" / name).read_bytes())
