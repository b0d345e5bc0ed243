"""The long-running validator: each cycle's report goes through SLURM, and then to the routers."""

from collections.abc import Generator, Sequence
from contextlib import ExitStack
from pathlib import Path

from rpki_validator import slurm, watch
from rpki_validator.errors import SlurmError
from rpki_validator.fetch.fetcher import Intervals
from rpki_validator.report import Report
from rpki_validator.rtr.server import Address, Log, Server, listening
from rpki_validator.settings import Settings


def cycles(
    settings: Settings,
    intervals: Intervals,
    slurm_files: Sequence[Path],
    address: Address | None,
    log: Log,
) -> Generator[Report, None, None]:
    """Each report, once it is being served. Programs wait for the lines that this logs."""
    outlet = Outlet(slurm_files, log)
    with ExitStack() as stack:
        stack.enter_context(watch.holding_signal())  # First, for the server's thread inherits it.
        server = stack.enter_context(listening(address, log)) if address else None
        if server:
            log(f"rtr: listening on {server.address}")
        for number, validated in enumerate(watch.watch(settings, intervals), 1):
            report, serial = outlet.serve(validated, server)
            yield report
            serving = f", serving serial {serial} on {server.address}" if server else ""
            log(f"cycle {number} done{serving}")


class Outlet:
    def __init__(self, slurm_files: Sequence[Path], log: Log) -> None:
        self._files, self._log = slurm_files, log
        self._entries = slurm.load(slurm_files)

    def serve(self, report: Report, server: Server | None) -> tuple[Report, int | None]:
        """The report after SLURM, and the serial under which routers now get it."""
        try:
            self._entries = slurm.load(self._files)
        except SlurmError as error:
            self._log(f"slurm: keeping the last good set of files: {error}")
        report = slurm.apply(self._entries, report)
        return report, server.publish(report) if server else None
