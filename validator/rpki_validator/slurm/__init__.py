"""Local filters and assertions: RFC 8416, and draft-ietf-sidrops-aspa-slurm-04 for ASPA.

``document`` reads JSON and knows the line of each value, ``entries`` checks one file, ``overlap``
compares several, and ``applying`` changes a report's payloads.
"""

from collections.abc import Iterable
from pathlib import Path

from rpki_validator.errors import SlurmError
from rpki_validator.rules import slurm as rules
from rpki_validator.slurm.applying import apply
from rpki_validator.slurm.document import parse
from rpki_validator.slurm.entries import Entry, entries_of
from rpki_validator.slurm.overlap import refuse_overlap

__all__ = ["Entry", "apply", "load"]


def load(paths: Iterable[Path]) -> list[Entry]:
    """The entries of all files. One defect or overlap refuses the whole set (§4.1, §4.2)."""
    entries: list[Entry] = []
    for path in {path.absolute(): path for path in paths}.values():
        try:
            data = path.read_bytes()
        except OSError as error:
            message = f"cannot read the SLURM file {path}: {error.strerror}"
            raise SlurmError(rules.UNREADABLE, message) from error
        entries += entries_of(parse(str(path), data))
    refuse_overlap(entries)
    return entries
