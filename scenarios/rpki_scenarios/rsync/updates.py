"""Changes to an rsync module between validation runs, and outages."""

from rpki_generator import faults
from rpki_scenarios import (
    MUST,
    OPEN,
    SHOULD,
    Scenario,
    either,
    fetched,
    not_fetched,
    scenario,
    valid,
)
from rpki_scenarios.model.outcomes import NOTHING_NEW

_REPOSITORY = "RFC 6481 §3"
_SYNCHRONISING = "RFC 6481 §5"


@scenario(MUST, _SYNCHRONISING, "RFC 9286 §6", transport="rsync")
def same_name_same_size(s: Scenario) -> None:
    """A ROA gives way to another with the same name and length.

    By default rsync treats a file as unchanged if its size and modification time are the same. Here
    only the time differs, so a validator that compares sizes alone keeps the old payload.
    """
    ca = s.ta.ca("ca")
    first = ca.roa("a")
    s.step("The ROA is replaced")
    ca.withdraw(first)
    s.expect(ca.roa("a"), valid())


@scenario(MUST, _SYNCHRONISING, "RFC 9286 §6", transport="rsync")
def new_directory_and_module(s: Scenario) -> None:
    """Two CAs appear between visits: one in a known module, and one in a new module.

    A validator that refreshes only the places it knew must still follow the new certificates.
    """
    parent = s.ta.ca("parent")
    s.step("Two new children")
    s.expect(parent.ca("near").roa("a"), valid())
    s.expect(parent.ca("far", repository=s.tree.repository("other")).roa("a"), valid())


@scenario(MUST, _SYNCHRONISING, _REPOSITORY, transport="rsync")
def file_becomes_directory(s: Scenario) -> None:
    """A ROA is withdrawn, and a child CA's directory takes its very name.

    In any cache that stores files by URI, the old file has to be removed before the directory can
    be created.
    """
    ca = s.ta.ca("ca")
    ca.roa("kept")
    gone = ca.roa("a")
    s.step("a.roa is a directory")
    ca.withdraw(gone)
    s.expect(ca.ca("child", directory=f"{gone.uri}/").roa("a"), valid())


@scenario(MUST, "RFC 9286 §6.2", _REPOSITORY, transport="rsync")
def unknown_module(s: Scenario) -> None:
    """The server does not know the module of one CA.

    That CA's fetch fails. The server's other modules work, so a validator that gives up on the
    whole host loses CAs that are in good order.
    """
    lost = s.tree.repository("lost")
    s.ta.ca("ca", repository=lost)
    s.ta.ca("parent").ca("child", repository=s.tree.repository("other"))
    s.fault(lost, faults.down())
    s.expect(lost, not_fetched("rsync.failed"))


@scenario(SHOULD, "RFC 9286 §6.6", transport="rsync")
def outage_passes(s: Scenario) -> None:
    """A module is gone for one visit, and comes back with a new ROA.

    The validator should use its cached objects during the outage, and must fetch from the module
    again afterwards.
    """
    ca = s.ta.ca("ca")
    s.step("The module is gone")
    s.fault(s.repo, faults.down())
    s.expect(s.repo, not_fetched("rsync.failed"))
    s.step("It is back")
    ca.roa("new")
    s.expect(s.repo, fetched())


@scenario(SHOULD, "RFC 9286 §6.6", transport="rsync")
def module_emptied(s: Scenario) -> None:
    """A module answers, and has no files in it, as when a disk is not mounted.

    rsync reports success and deletes the local copy. The last good objects should be kept somewhere
    that rsync does not write to.
    """
    own = s.tree.repository("own")
    ca = s.ta.ca("ca", repository=own)
    roa = ca.roa("a")
    s.step("The module is empty")
    for product in (ca.manifest, ca.crl, roa):
        s.fault(product, faults.dropped())
    s.expect(roa, valid())


@scenario(
    OPEN,
    "RFC 9286 §6.4",
    "RFC 9286 §6.5",
    transport="rsync",
    reports=("https://github.com/NICMx/FORT-validator/pull/174",),
)
def staging_file_vanishes(s: Scenario) -> None:
    """A file in a hidden staging directory vanishes during the transfer, so rsync ends with 24.

    Every listed file arrives, and a validator that does not ask for hidden files sees no error at
    all. No RFC says what rsync's status means for a fetch, so the module may also be given up.
    """
    s.fault(s.repo, faults.vanishing(f"{s.repo.uri}.staging/half-written.roa"))
    s.expect(s.repo, either(fetched(), NOTHING_NEW))


@scenario(OPEN, "RFC 9286 §6.4", "RFC 9286 §6.6", transport="rsync")
def old_file_vanishes(s: Scenario) -> None:
    """During an update, the server deletes a file that is no longer listed, so rsync ends with 24.

    That happens wherever files are changed in place. The new manifest and all that it lists arrive,
    so the validator can use them. If it takes the status for a failure, it should keep what it had.
    """
    ca = s.ta.ca("ca")
    s.step("A ROA is added, and an old file vanishes")
    ca.roa("new")
    s.fault(s.repo, faults.vanishing(f"{ca.directory}superseded.roa"))
    s.expect(s.repo, either(fetched(), NOTHING_NEW))
