"""What a failed fetch affects: the CA and everything below it, and nothing else."""

from rpki_generator import faults
from rpki_scenarios import (
    BY_HASH,
    MUST,
    OPEN,
    Scenario,
    invalid,
    missing,
    scenario,
    unlisted,
    unreached,
    valid,
)
from rpki_scenarios.manifest._parts import NO_MANIFEST, STALE, update


@scenario(MUST, "RFC 9286 §6.6", "RFC 9286 §6.3")
def stale_above_healthy_children(s: Scenario) -> None:
    """A CA's manifest is stale, while its child and grandchild are in good order.

    The child's certificate is one of the files that may not be used. Everything below it is lost
    too, even though the manifests there are current.
    """
    ca = s.ta.ca("ca")
    roa = ca.ca("child").ca("grandchild").roa("a")
    s.fault(ca.manifest, faults.stale())
    s.expect(ca.manifest, invalid(STALE))
    s.expect(roa, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.6", "RFC 9286 §6.1")
def failure_in_a_subdirectory(s: Scenario) -> None:
    """A child publishes in a subdirectory of its parent's, and one of its files is missing.

    One transfer fetches both directories, but each CA's fetch is judged by its own manifest. The
    parent keeps its ROA, and so does the next child on the parent's manifest.
    """
    ca = s.ta.ca("ca")
    child = ca.ca("child", directory=f"{ca.directory}child/")
    gone, other = child.roa("gone"), child.roa("other")
    s.fault(gone, faults.dropped())
    s.expect(other, unreached(), under={BY_HASH: valid()})
    s.expect(ca.ca("next", directory=f"{ca.directory}next/").roa("a"), valid())
    s.expect(ca.roa("a"), valid())


@scenario(MUST, "RFC 9286 §6.3", "RFC 9286 §6.6")
def trust_anchor_stale(s: Scenario) -> None:
    """The trust anchor's own manifest is stale.

    The rules make no exception for it, so its whole tree is lost. Another trust anchor's is not.
    """
    s.fault(s.ta.manifest, faults.stale())
    s.expect(s.ta.manifest, invalid(STALE))
    s.expect(s.sibling, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.6", "RFC 9286 §6.5")
def invalid_roa_is_no_failed_fetch(s: Scenario) -> None:
    """An update adds one ROA, and replaces another with one that has expired.

    Every file is there with its hash, so the fetch is good. The expired ROA alone is lost: its
    cached predecessor does not return, and the new ROA is not held back.
    """
    _, old, new = update(s, "The update holds an expired ROA")
    s.fault(old, faults.expired())
    s.expect(old, invalid("cert.expired"))
    s.expect(new, valid())


@scenario(MUST, "RFC 9286 §6.6")
def new_child_in_failed_fetch(s: Scenario) -> None:
    """An update brings a new child CA in another repository, and lacks a listed ROA.

    After a failed fetch a validator must not try to acquire and validate subordinate objects. The
    child's certificate arrived intact, but may not be used until the rest of the update has arrived
    too.
    """
    ca, old, new = update(s, "The update lacks a file")
    child = ca.ca("child", repository=s.tree.repository("child"))
    s.fault(new, faults.dropped())
    s.expect(old, valid())
    s.expect(child, unreached(), under={"tree-validation": valid(), "local-cache": unlisted()})


@scenario(OPEN, "RFC 9286 §6.6")
def child_updates_below_failed_fetch(s: Scenario) -> None:
    """A CA's manifest vanishes just as its child adds a ROA.

    The cached objects should stay in use, the child's certificate among them. Yet the same
    section forbids acquiring and validating subordinate objects. So a validator may fetch the
    child as usual, use only what it has cached of the child, or stop at the parent.
    """
    ca = s.ta.ca("ca")
    child = ca.ca("child")
    s.step("The parent's manifest is gone")
    s.fault(ca.manifest, faults.dropped())
    s.expect(ca.manifest, missing(NO_MANIFEST), under={BY_HASH: valid()})
    s.expect(child.roa("new"), valid())
