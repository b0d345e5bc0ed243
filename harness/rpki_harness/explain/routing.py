"""What a scenario asks of a validator as a cache, besides the exchange and the SLURM files."""

from collections.abc import Iterator
from typing import NamedTuple

from rpki_harness.explain.consequences import words
from rpki_harness.explain.glossary import some
from rpki_scenarios.model.case import Case, Slurm
from rpki_scenarios.model.expected import Expected
from rpki_scenarios.model.messages import DRAFT, Relative
from rpki_scenarios.model.script import Connect, Expect

_NO_DATA = 2
_SLURM = {Slurm.SEVERAL: "several SLURM files", Slurm.ASPA: "ASPA entries in SLURM"}


class Data(NamedTuple):
    """The cache's payloads at one step, compared with the step before."""

    added: tuple[str, ...]
    removed: tuple[str, ...]
    unchanged: int


def data_of(now: Expected, before: Expected | None) -> Data:
    new, old = now.payloads, before.payloads if before else frozenset()
    return Data(words(new - old), words(old - new), len(new & old))


def conditions(case: Case) -> Iterator[str]:
    """Sentences on which validators take part, and on what holds throughout."""
    yield from _of_daemon(case) if case.needs.daemon else ()
    if case.needs.slurm:
        wanted = [text for feature, text in _SLURM.items() if feature in case.needs.slurm]
        yield f"A validator is skipped unless it takes {some(wanted) or 'a SLURM file'}."
    lacking = ["the routers"] * case.has_routers
    lacking += ["the SLURM entries and faults under test"] * bool(case.needs.slurm)
    if lacking and not any(step.changes for step in case.steps):
        yield f"The tree is healthy. The twin has the same tree and steps, without {some(lacking)}."


def _of_daemon(case: Case) -> Iterator[str]:
    versions = [str(version) for version in sorted(case.needs.rtr_versions)]
    offer = f"version{'s' * (len(versions) > 1)} {some(versions)}" if versions else "in any version"
    yield f"The validator runs as a daemon, and is skipped unless it serves RTR {offer}."
    acts = [act for step in case.steps for act in (*step.script.early, *step.script.acts)]
    spoken = {act.version for act in acts if isinstance(act, Connect)}
    if {2, *Relative} & {*spoken, *case.needs.rtr_versions}:
        name, _, revision = DRAFT.rpartition("-")
        yield f"Version 2 is that of {name}, revision {revision}."
    if not acts:
        return
    replies = [reply for act in acts if isinstance(act, Expect) for reply in act.permitted]
    yield (
        "Every PDU is checked for its form, and after End of Data a router must hold what a fresh "
        "full load gives."
    )
    if any(reply.kind == "error" and reply.codes != (_NO_DATA,) for reply in replies):
        yield "After a fatal Error Report, the cache must disconnect, or should in version 0."
