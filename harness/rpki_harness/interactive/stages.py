"""The steps to be served, whether they are held in memory or lie in a generated folder."""

from collections.abc import Callable, Mapping
from dataclasses import astuple, dataclass
from datetime import datetime
from pathlib import Path

from rpki_generator import Endpoints, Publication
from rpki_harness.errors import HarnessError
from rpki_harness.explain import sequence
from rpki_harness.folders.lab import NGINX, recipe
from rpki_harness.folders.layout import Serving, StepFolder, read_index, read_slurm, read_tals
from rpki_harness.folders.origins import is_on_localhost
from rpki_harness.servers import PublishedFolder
from rpki_scenarios.model.case import Case
from rpki_scenarios.model.step import Step


@dataclass(frozen=True)
class Stage:
    number: int
    title: str
    time: datetime
    tals: Mapping[str, bytes]
    content: Publication | PublishedFolder
    slurm: Mapping[str, bytes | None]
    """None for a file that is named to the validator, and does not exist."""
    has_routers: bool
    exchange: tuple[sequence.Event, ...] = ()
    """A folder does not record it."""


@dataclass(frozen=True)
class Programme:
    title: str
    endpoints: Endpoints | None
    """None lets the operating system choose the ports."""
    stages: Callable[[Endpoints], list[Stage]]
    """A function, because a scenario can be signed only once the ports are known."""


def from_scenario(
    name: str, endpoints: Endpoints | None, build: Callable[[Endpoints], Case]
) -> Programme:
    def stages(held: Endpoints) -> list[Stage]:
        return list(map(_in_memory, build(held).steps))

    return Programme(name, endpoints, stages)


def _in_memory(step: Step) -> Stage:
    served, events = step.publication, sequence.expected(step.script)
    about = step.number, step.title, step.time
    return Stage(*about, served.tals, served, served.slurm, bool(events), events)


def from_folder(root: Path) -> Programme:
    index = read_index(root)
    if others := [origin for origin in astuple(index.endpoints) if not is_on_localhost(origin)]:
        has_recipe = (StepFolder(root, 1).path / NGINX).exists()
        raise HarnessError(
            f"{root} was generated for {' and '.join(others[:2])}, and serve binds only to "
            "loopback, on ports of localhost. "
            + (
                f"Serve it with nginx and rsyncd:\n{recipe(root, index.endpoints)}"
                if has_recipe
                else f"Read its mirror offline, or run: rpki-harness serve {index.title}"
            )
        )
    stages = [_on_disk(StepFolder(root, n), step) for n, step in enumerate(index.steps, 1)]
    return Programme(index.title, index.endpoints, lambda _: stages)


def _on_disk(folder: StepFolder, step: Serving) -> Stage:
    for part in (folder.web, folder.mirror):
        if not part.is_dir():
            raise HarnessError(f"{part} is missing: generate the folder again")
    content = PublishedFolder(folder.web, folder.mirror, step.modules, step.replies)
    tals, slurm = read_tals(folder), read_slurm(folder, step.slurm)
    return Stage(folder.number, step.title, step.time, tals, content, slurm, step.has_routers)
