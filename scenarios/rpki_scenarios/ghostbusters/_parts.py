"""A record to experiment on, and edits to its vCard."""

from rpki_generator import faults
from rpki_generator.faults import Fault
from rpki_generator.tree.objects.ghostbusters import Ghostbusters
from rpki_scenarios import Scenario

NAME = "FN:Network operations"
EMAIL = "EMAIL:noc@example.com"


def specimen(s: Scenario) -> Ghostbusters:
    """A record beside a ROA, which has to stay whatever becomes of the record."""
    return s.ta.ca("ca").ghostbusters("contact")


def lines(*texts: str) -> Fault:
    """Write exactly these lines."""
    data = "".join(f"{text}\r\n" for text in texts).encode()
    return faults.edit_bytes(lambda _: data, f"reads {' | '.join(texts)}")


def vcard(*properties: str) -> Fault:
    """Write these properties in a well-formed frame."""
    return lines("BEGIN:VCARD", "VERSION:4.0", *properties, "END:VCARD")
