"""What the scenarios on SLURM share."""

from rpki_generator.slurm import Entry
from rpki_scenarios import Scenario
from rpki_scenarios.model.slurm_files import SlurmFile
from rpki_scenarios.slurm import EcKey, PrefixFilter

DRAFT = "draft-ietf-sidrops-aspa-slurm-04"
ERRORS, ATOMIC = "RFC 8416 §3.1", "RFC 8416 §4.1"


def sound_file(s: Scenario, *entries: Entry, version: int = 1) -> SlurmFile:
    """A file that the twin has too. Its first entry, a filter, and its last, the witness, each
    change the payloads, so that it shows if any part of the file is used."""
    ca = s.ta.ca("ca")
    ca.roa("filtered", "203.0.113.0/24", asn=65003)
    ca.roa("a", "192.0.2.0/24", asn=65001)
    file = s.slurm(version=version)
    file.add(PrefixFilter("203.0.113.0/24"), *entries, twin=True)
    return file


def local_key() -> EcKey:
    """A key that no certificate has. In base64, its SKI has only letters and digits."""
    return EcKey("local 1")
