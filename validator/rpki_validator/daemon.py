"""The long-running validator: each cycle's report goes through SLURM, and then to the routers."""

from collections.abc import Generator, Sequence
from contextlib import ExitStack
from pathlib import Path

from rpki_validator import slurm, watch
from rpki_validator.errors import ValidatorError
from rpki_validator.fetch.fetcher import Intervals
from rpki_validator.report import Report
from rpki_validator.rtr.server import Address, Log, listening
from rpki_validator.settings import Settings


def cycles(
    settings: Settings,
    intervals: Intervals,
    slurm_files: Sequence[Path],
    address: Address | None,
    log: Log,
) -> Generator[Report, None, None]:
    """Each report, once it is being served. Programs wait for the lines that this logs."""
    entries = slurm.load(slurm_files)
    with ExitStack() as stack:
        stack.enter_context(watch.holding_signal())  # First, for the server's thread inherits it.
        server = stack.enter_context(listening(address, log)) if address else None
        if server:
            log(f"rtr: listening on {server.address}")
        for number, report in enumerate(watch.watch(settings, intervals), 1):
            try:
                entries = slurm.load(slurm_files)
            except ValidatorError as error:
                log(f"slurm: keeping the last good set of files: {error}")
            report = slurm.apply(entries, report)
            done = f"cycle {number} done"
            if server:
                done += f", serving serial {server.publish(report)} on {server.address}"
            yield report
            log(done)
