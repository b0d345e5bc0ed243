"""Why a validator cannot be judged on a scenario. Each function gives a reason, or ""."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from rpki_harness.adapters import Adapter, Observation
from rpki_harness.adapters.launch import faketime
from rpki_harness.payload_kinds import KINDS
from rpki_harness.servers import rsync_problem
from rpki_harness.system.files import differ_only_in_case, ignores_case
from rpki_scenarios.model.case import NO_NEEDS, Case, Needs, Slurm


def lacking(adapter: Adapter, transport: str, needs: Needs = NO_NEEDS) -> str:
    features, name = adapter.features, adapter.name
    over_rsync = transport == "rsync" or needs.rsync
    if over_rsync and (problem := rsync_problem()):
        return problem
    unoffered = needs.rtr_versions - (features.rtr_versions or needs.rtr_versions)
    reasons = {
        f"{name} does not fetch over rsync": over_rsync and "rsync" not in features.transports,
        f"{name} does not fetch over RRDP": transport == "rrdp"
        and "rrdp" not in features.transports,
        f"{name} cannot be told the time{faketime.hint()}": needs.clock and not features.clock,
        f"{name} cannot be told to refresh while it runs as a daemon": features.daemon
        and needs.refresh
        and not features.refreshes,
        f"{name} does not offer RTR version {min(unoffered, default=0)}": bool(unoffered),
        **{f"{name} takes no {it}": it in needs.slurm - features.slurm for it in Slurm},
    }
    return next((reason for reason, holds in reasons.items() if holds), "")


def untestable(adapter: Adapter, case: Case) -> str:
    """Why this validator or this disk would not meet the scenario as it is written."""
    if any(step.tuning.limits for step in case.steps) and not adapter.features.tunable:
        return "the tree exceeds only a lowered limit of the reference validator"
    clash = case.needs.rsync and any(differ_only_in_case(s.publication.mirror) for s in case.steps)
    if clash and ignores_case(Path(tempfile.gettempdir())):
        return "two file names differ only in case, and this disk cannot hold both for rsync"
    return ""


def out_of_scope(adapter: Adapter, needs: Needs) -> str:
    if adapter.features.only_a_cache and not (needs.daemon or needs.slurm):
        return f"{adapter.name} validates nothing, and is judged on RTR and SLURM only"
    return ""


def unearned(
    adapter: Adapter, case: Case, observations: Sequence[Observation], unfetched: Sequence[str]
) -> str:
    """Why the right outcome at every step shows nothing."""
    name = adapter.name
    if unfetched:
        return f"{name} never requested {unfetched[0]}, so it did not meet the fault"
    for seen in observations:
        if seen.exchange and seen.exchange.untested:
            return f"{name} {seen.exchange.untested}, which is legal and leaves this untested"
    for kind in KINDS if case.has_routers or case.needs.slurm else ():
        if kind.carrier in case.needs.object_types and kind not in adapter.features.payloads:
            return f"{name} gives no {kind.title}, which this scenario is about"
    return ""
