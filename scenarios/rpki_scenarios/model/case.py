"""A scenario once it is built: signed steps, and the results that they should lead to."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

from rpki_generator import Tree, TreeError
from rpki_generator.payloads import Payload
from rpki_scenarios.model.derive import derive
from rpki_scenarios.model.exceptions import readings
from rpki_scenarios.model.expected import Expected, Level
from rpki_scenarios.model.profiles import CURRENT
from rpki_scenarios.model.record import Record
from rpki_scenarios.model.routing import Routing
from rpki_scenarios.model.slurm_files import SlurmFile
from rpki_scenarios.model.step import Step


class Slurm(StrEnum):
    """What a validator may be able to do with SLURM. Each completes "It takes no ..."."""

    FILE = "SLURM file"
    SEVERAL = "second SLURM file"
    ASPA = "ASPA entries in SLURM"


class Needs(NamedTuple):
    """What a scenario requires of the validator or the machine, besides its transport."""

    object_types: frozenset[str]
    """The object types in the tree. Not every validator outputs the payloads of every type."""
    clock: bool
    rsync: bool
    daemon: bool = False
    """The validator must keep running, and serve RTR."""
    refresh: bool = False
    """If it runs as a daemon, it must start a cycle on request."""
    rtr_versions: frozenset[int] = frozenset()
    slurm: frozenset[Slurm] = frozenset()


NO_NEEDS = Needs(frozenset(), clock=False, rsync=False)


def needs_of(
    tree: Tree, routing: Routing, files: Sequence[SlurmFile], types: frozenset[str]
) -> Needs:
    """`types` are those of the objects at any step."""
    uses = {
        Slurm.FILE: bool(files),
        Slurm.SEVERAL: len(files) > 1,
        Slurm.ASPA: any(file.version == 2 for file in files),
    }
    return Needs(
        types.union(*(file.object_types for file in files)),
        clock=tree.clock() != tree.clock(0),
        rsync=any(repository.rsync for repository in tree.repositories.values()),
        daemon=routing.needs_daemon,
        refresh=routing.needs_refresh,
        rtr_versions=frozenset(routing.versions),
        slurm=frozenset(feature for feature, is_used in uses.items() if is_used),
    )


class Case:
    def __init__(self, tree: Tree, steps: Sequence[Step], level: Level, needs: Needs) -> None:
        self.tree = tree
        """As it stands after the last step."""
        self.steps = tuple(steps)
        self.level = level
        self.needs = needs

    @property
    def has_routers(self) -> bool:
        return any(step.script.acts or step.script.early for step in self.steps)

    def expected(self, profile: str = CURRENT) -> list[tuple[Expected, ...]]:
        """For each step, the permitted results. The reference validator must match the first in
        every status and rule; the others differ from it in their payloads."""
        histories = [[step.record for step in self.steps]]
        if any(step.publication.not_in_deltas for step in self.steps):
            histories.insert(0, [_by_deltas(step) for step in self.steps])
        results = derive(histories, profile, self.level)
        for step, (first, *_) in zip(self.steps, results, strict=True):
            _check_claims(step, profile, first)
            if not first.payloads:
                raise TreeError(f"step {step.number} leaves no payload to serve as a control")
        return _after_slurm(self.steps, results) if self.needs.slurm else results


def _after_slurm(
    steps: Sequence[Step], validated: Sequence[tuple[Expected, ...]]
) -> list[tuple[Expected, ...]]:
    """Where the files have a defect, a validator may also exit, and then has no result."""
    results: list[tuple[Expected, ...]] = []
    for step, permitted in zip(steps, validated, strict=True):
        defect = step.slurm.defect
        rules = frozenset([defect.rule] if defect else [])
        every = [
            replace(expected, slurm=entries, slurm_rules=rules)
            for entries in readings([each.slurm for each in steps[: step.number]])
            for expected in permitted
        ]
        if defect and results:  # No clause forbids a daemon to pause until its files are mended.
            every += results[-1]
        distinct: dict[frozenset[Payload], Expected] = {}
        for expected in every:
            distinct.setdefault(expected.payloads, expected)
        results.append(tuple(distinct.values()))
    return results


def _by_deltas(step: Step) -> Record:
    """The step as a validator sees it that has followed the deltas, and lacks what they omit."""
    lacking = step.publication.not_in_deltas
    served = {
        repository: {uri: digest for uri, digest in view.items() if uri not in lacking}
        for repository, view in step.record.served.items()
    }
    return replace(step.record, served=served)


def _check_claims(step: Step, profile: str, expected: Expected) -> None:
    for label, _, outcome in (claim for claim in step.claims if claim.profile == profile):
        derived = [o.outcome for o in expected.objects if o.label == label]
        if all(d.status != outcome.status for d in derived):
            raise TreeError(
                f"at step {step.number} under {profile}, {label} is stated to be {outcome}, but "
                f"the model derives {' and '.join(map(str, derived)) or 'no such object'}"
            )
