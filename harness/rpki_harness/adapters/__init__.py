"""Runs any validator through one interface, and returns its payloads, log and way of ending.

::

    adapter = load_adapter("rpki-client")       # or "fort=/path/to/fort", "mine.toml", "reference"
    adapter.name, adapter.version, adapter.features
    with scratch_folder() as scratch, adapter.session() as validate:    # one for each scenario
        seen = validate(Job(tals, scratch, servers.tls_root))           # once for each step
        seen.ending, seen.payloads, seen.report, seen.lines_about(uri)

* `load_adapter` starts the program to learn its version, so call it once and hand the adapter to
  the workers. It raises `NotInstalledError` for a missing program. `NAMES` are the built-in ones.
* A step returns an `Observation` however the validator behaves. Empty output means no
  payloads. A signal or an unexpected exit status is `Ending.CRASHED`, never a rejection.
  `AdapterError` means that the harness is at fault, or could not read the output.
* `features` is complete only once `engine.probe.learn` has settled the adapter's `unknowns`.
* Compare only the payloads for which `features.shows` is true.
* The URIs in the tree decide the transport. The job does not.
* `adapter.offline()` takes jobs with a `mirror`, and opens no connection.
* `adapter.daemon()` keeps the validator running through a session, and reads it over RTR.
* A validator that gives up on all TALs because of one is run again on each TAL alone.
* `shell_command(job)` gives a line for people to paste, and fills `job.scratch` with what the line
  needs. Keep the job's files for as long as the line may be run.

To add a validator, subclass `launch.external.KnownAdapter` in `builtin` (`routinator.py` is a short
example) and list it in `registry`. `custom` handles validators described by a TOML file. `launch`
starts a program without privileges, and `payload_reader` reads its output. `daemons` drives one
that keeps running.
"""

from rpki_harness.adapters.interface import (
    Adapter,
    AdapterError,
    Clock,
    Ending,
    Features,
    Job,
    NotInstalledError,
    Observation,
    Session,
    Unknowns,
)
from rpki_harness.adapters.launch.workspace import scratch_folder
from rpki_harness.adapters.registry import NAMES, RELYING_PARTIES, load_adapter

__all__ = [
    "NAMES",
    "RELYING_PARTIES",
    "Adapter",
    "AdapterError",
    "Clock",
    "Ending",
    "Features",
    "Job",
    "NotInstalledError",
    "Observation",
    "Session",
    "Unknowns",
    "load_adapter",
    "scratch_folder",
]
