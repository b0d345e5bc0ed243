"""The files at a publication point differ from what its manifest lists."""

from rpki_generator import faults
from rpki_scenarios import BY_HASH, MUST, Scenario, missing, scenario, unreached, valid


@scenario(MUST, "RFC 9286 §6.1", "RFC 9286 §6.4")
def moved_object(s: Scenario) -> None:
    """A listed ROA lies in another directory of the same repository.

    The bytes are there, with the right hash, but a listed file must lie beside its manifest.
    The fetch fails, and the ROA that stayed in place is lost with it. Validators that look
    files up by hash, as two early drafts did, find both.
    """
    ca = s.ta.ca("ca")
    moved, other = ca.roa("moved"), ca.roa("other")
    s.fault(moved, faults.moved("elsewhere/moved.roa"))
    s.expect(moved, missing(), under={BY_HASH: valid()})
    s.expect(other, unreached(), under={BY_HASH: valid()})
