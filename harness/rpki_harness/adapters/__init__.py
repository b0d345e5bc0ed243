"""Runs a validator, whichever it is, and says what came of it.

::

    adapter = load_adapter("rpki-client")       # or "fort=/path/to/fort", "mine.toml", "reference"
    adapter.name, adapter.version, adapter.features
    with scratch_folder() as scratch, adapter.session() as validate:    # one for each scenario
        seen = validate(Job(tals, scratch, servers.tls_root))           # once for each step
        seen.ending, seen.payloads, seen.report, seen.lines_about(uri)

* `load_adapter` starts the program to learn its version, so call it once and hand the adapter to
  the workers. It raises `NotInstalledError` for a missing program. `NAMES` are the built-in ones.
* A step returns an `Observation` however the validator behaves. No output is no payloads; a
  signal or an unexpected exit status is `Ending.CRASHED`, never a rejection. `AdapterError` means
  that we are at fault, or could not read the output.
* Compare only the payloads that `features.shows`. The tree decides the transport, not the job.
* A validator that gives up on all TALs because of one is run again on each TAL alone.
* `shell_command(job)` gives a line for people to paste, and fills `job.scratch` with what the line
  needs. The job's own files must outlast the line.

To add a validator, subclass `external.KnownAdapter` (`routinator.py` is a short example) and list
it in `registry.py`. `workspace` lays out the scratch folder, `launcher` and `unprivileged` start
the program without privileges, and `output` reads what it printed.
"""

from rpki_harness.adapters.interface import (
    Adapter,
    AdapterError,
    Ending,
    Features,
    Job,
    NotInstalledError,
    Observation,
    Session,
)
from rpki_harness.adapters.launch.workspace import scratch_folder
from rpki_harness.adapters.registry import NAMES, load_adapter

__all__ = [
    "NAMES",
    "Adapter",
    "AdapterError",
    "Ending",
    "Features",
    "Job",
    "NotInstalledError",
    "Observation",
    "Session",
    "load_adapter",
    "scratch_folder",
]
