"""Why a mirror cannot show a scenario, going by what the built scenario does."""

from collections.abc import Sequence

from rpki_generator.tree.objects.anchor import Tal
from rpki_generator.tree.objects.base import Object
from rpki_generator.tree.repository import Document, Repository
from rpki_harness.text import decode
from rpki_scenarios.model.case import Case
from rpki_scenarios.model.expected import Expected
from rpki_scenarios.model.step import Step, Tuning

_FETCHING = "it is about fetching, which needs a server"


def obstacle(case: Case, expected: Sequence[Sequence[Expected]], transports: Sequence[str]) -> str:
    """The reason, or "" if a validator that reads each step's mirror meets all that is tested."""
    if case.needs.daemon:
        return "it needs a validator that keeps running, and serves routers"
    changes = [change for step in case.steps for change in step.changes]
    if "rsync" not in transports and not any(isinstance(c.target, Object | Tal) for c in changes):
        return _FETCHING
    if has_https_only_tal(case) or any(map(_is_about_fetching, case.steps, expected)):
        return _FETCHING
    if any(step.tuning.limits for step in case.steps):
        return "it exceeds only a lowered limit of the reference validator"
    if any(step.tuning.time_zone != Tuning().time_zone for step in case.steps):
        return "it needs the validator to run in another time zone"
    return ""


def has_https_only_tal(case: Case) -> bool:
    """Offline modes look for a trust anchor at its rsync URI."""
    tals = (tal for step in case.steps for tal in step.publication.tals.values())
    texts = (decode(tal, errors="replace").lower() for tal in tals)
    return any("https://" in text and "rsync://" not in text for text in texts)


def _is_about_fetching(step: Step, permitted: Sequence[Expected]) -> bool:
    # A bad TAL shows in a mirror too, and so does a trust anchor's certificate that is not there.
    failures = [rule for rule in permitted[0].source_rules if not rule.startswith("tal.")]
    return bool(
        step.requests
        or step.publication.replies
        or any(isinstance(change.target, Document | Repository) for change in step.changes)
        or not all(all(expected.fetches.values()) for expected in permitted)
        or (failures and all(anchor.served for anchor in step.record.anchors))
    )
