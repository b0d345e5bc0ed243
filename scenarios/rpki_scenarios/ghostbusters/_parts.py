"""Helpers that build the Ghostbusters record under test and edit its vCard."""

from rpki_generator import faults
from rpki_generator.faults import Fault
from rpki_generator.tree.objects.ghostbusters import Ghostbusters
from rpki_scenarios import Scenario

NAME = "FN:Network operations"
EMAIL = "EMAIL:noc@example.com"


def specimen(s: Scenario) -> Ghostbusters:
    """A record whose CA also has a ROA, which must stay valid even if the record is not."""
    return s.ta.ca("ca").ghostbusters("contact")


def lines(*texts: str) -> Fault:
    """A fault that replaces the vCard with exactly these lines."""
    data = "".join(f"{text}\r\n" for text in texts).encode()
    return faults.edit_bytes(lambda _: data, f"reads {' | '.join(texts)}")


def vcard(*properties: str) -> Fault:
    """A fault that writes these properties between correct BEGIN, VERSION and END lines."""
    return lines("BEGIN:VCARD", "VERSION:4.0", *properties, "END:VCARD")
